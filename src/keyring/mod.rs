//! Deciding which keys a job uses, from any number of files.
//!
//! ```
//! use rsakit::diagnostic::Code;
//! use rsakit::keyfile::{self, Format, WriteOptions};
//! use rsakit::keyring::{Job, Keyring, Source};
//!
//! let [alice, bob] = [rsakit::keygen::generate(2048)?, rsakit::keygen::generate(2048)?];
//! let as_line = WriteOptions::new(Format::OpenSsh);
//! let alice_line = keyfile::write_public(alice.public_key(), &as_line)?;
//! let bob_line = keyfile::write_public(bob.public_key(), &as_line)?;
//!
//! let mut keyring = Keyring::new();
//! keyring.add(Source::named("alice.pub", &alice_line));
//! keyring.add(Source::named("bob.pub", &bob_line));
//! keyring.add(Source::named("known_hosts", &[b"@revoked * ", &bob_line[..]].concat()));
//!
//! let selection = keyring.keys_for(Job::Encrypt)?;
//! assert_eq!(selection.chosen.len(), 1);
//! assert_eq!(&selection.chosen[0].public, alice.public_key());
//! assert_eq!(selection.cautions[0].code, Code::Revoked);
//! # Ok::<(), rsakit::Error>(())
//! ```
//!
//! Two things always hold:
//!
//! 1. **Packaging does not change the result.** The same items give the same keys as one file, as a
//!    folder, and as several files. The exception is an issuer, or a key meant for another use, that is
//!    alone in a file which the user named: it is used, with a caution.
//! 2. **Nobody is left out in silence.** An item that is not used gets a caution, unless it is commented
//!    out, revoked, another form of a key that is used, or an issuer. Where the job gives nobody access,
//!    as in decrypting, it gets a note.
//!
//! To audit the policy, read `rules.rs` and then `issuers.rs`.

// What goes in, and what comes out.
mod job;
mod selection;
mod signers;
mod source;

// The selection.
mod candidate;
mod certificates;
mod issuers;
mod names;
mod rules;
mod selector;

// The ways in.
mod algorithm;
mod key_file;
mod key_set;
mod listing;
mod reprotect;
mod review;
mod ring;

#[cfg(test)]
pub(crate) mod tests;

pub use algorithm::{BlockRequest, SignRequest};
pub use job::Job;
pub use key_file::{KeyFile, read_private, read_public};
pub use key_set::write_key_set;
pub use listing::{Entry, State, entries};
pub use ring::{Keyring, PassphraseRequest};
pub use selection::{Caution, Selected, Selection};
pub use source::Source;
