//! CMS (RFC 5652): signed messages and envelopes, as `openssl cms` writes them and a `.p7m` holds them.
//!
//! A message is written as a stream, and has up to [`MAX_SIZE`] bytes of content. Opening one returns
//! its content in memory. For larger data, use [`crate::stream`] and a detached signature.
//!
//! ```
//! use rsakit::cms::{self, EncryptOptions, SignOptions, Trust};
//!
//! let (alice, bob) = (rsakit::keygen::generate(2048)?, rsakit::keygen::generate(2048)?);
//! let (mut signed, mut sealed) = (Vec::new(), Vec::new());
//! cms::sign_attached(&alice, &b"hello"[..], &mut signed, &SignOptions::default())?;
//! cms::encrypt(&[bob.public_key().clone().into()], &signed[..], &mut sealed, &EncryptOptions::default())?;
//!
//! let opened = cms::decrypt(&[bob], &[], &sealed[..])?;
//! let trust = Trust::Keys(&[alice.public_key().clone()]);
//! let verified = cms::verify_attached(trust, &opened.content[..], &Default::default())?;
//! assert_eq!(verified.content, b"hello");
//! # Ok::<(), rsakit::Error>(())
//! ```

// The layers of a file, from the outside in.
mod armor;
pub(crate) mod container;
mod identifier;
pub(crate) mod mail;
mod reader;
mod structure;
mod writer;

// The content.
mod held;
mod tap;

// Signed messages.
pub(crate) mod binding;
mod certificates;
mod sign;
pub(crate) mod signed_data;
mod trust;
mod verify;

// Envelopes.
mod decrypt;
mod encrypt;
pub(crate) mod enveloped_data;
mod gcm;

#[cfg(test)]
mod tests;

pub(crate) use certificates::all_names;
pub use decrypt::{DecryptOptions, Opened, decrypt, decrypt_with};
pub(crate) use decrypt::{Holder, Sealed};
pub use encrypt::{EncryptOptions, Recipient, encrypt};
pub use sign::{SignOptions, sign_attached, sign_detached};
pub use signed_data::certificates;
pub(crate) use signed_data::{is_detached, is_time_stamp};
pub use trust::{Roots, Signer, Trust, VerifiedMessage};
pub(crate) use verify::{algorithm_of, signed_digest};
pub use verify::{verify_attached, verify_detached};

/// What only the front ends need.
pub(crate) mod internal {
    pub use super::container::{MAX_SIZE, length_of, require_size};
    pub use super::held::Held;
    pub use super::verify::verify_attached_into;
}
#[allow(unused_imports)]
pub(crate) use internal::*;
