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
//! assert_eq!(selection.diagnostics[0].code, Code::Revoked);
//! # Ok::<(), rsakit::Error>(())
//! ```
//!
//! Two things always hold:
//!
//! 1. **Packaging does not change the result.** The same items give the same keys as one file, as a
//!    folder, and as several files.
//! 2. **The keys used are exactly those that the user meant, or the job is refused.**
//!
//! To audit the policy, read `policy/rules.rs`, and then `fitness.rs` and `issuers.rs` beside it.

// What goes in, and what comes out.
mod job;
mod selection;
mod source;

// The selection.
mod policy;

// The ways in.
mod algorithm;
mod certificates;
pub(crate) mod key_set;
mod listing;
pub(crate) mod one_file;
mod reprotect;
mod review;
mod ring;

#[cfg(test)]
pub(crate) mod tests;

pub use job::Job;
pub use ring::Keyring;
pub use selection::{Selected, Selection};
pub use source::Source;

/// What only the front ends need.
pub(crate) mod internal {
    pub use super::algorithm::{BlockRequest, SignRequest};
    pub use super::listing::{Entry, State, entries};
    pub use super::ring::PassphraseRequest;
}
#[allow(unused_imports)]
pub(crate) use internal::*;
