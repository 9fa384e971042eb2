//! Signing and verifying, with PSS or PKCS #1 v1.5. Messages are hashed as a stream.
//!
//! A program that knows how a message was signed checks it with [`verify_exact`], which accepts one
//! scheme, one hash and raw bytes only.
//!
//! ```
//! use rsakit::signature::{self, Scheme};
//! use rsakit::{Hash, keygen};
//!
//! let key = keygen::generate(2048)?;
//! let message = "Lab 4 is due on Friday.".as_bytes();
//! let signed = signature::sign(&key, message)?;
//! signature::verify_exact(key.public_key(), message, &signed, Scheme::Pss, Hash::Sha256)?;
//! assert!(signature::verify_exact(key.public_key(), message, &signed, Scheme::Pkcs1, Hash::Sha256).is_err());
//!
//! // `verify` detects the scheme, the hash and the encoding, for signatures of unknown origin.
//! let in_base64 = rsakit::Encoding::Base64.encode(&signed);
//! assert_eq!(signature::verify(key.public_key(), message, &in_base64)?.scheme, Scheme::Pss);
//! assert!(signature::verify_exact(key.public_key(), message, &in_base64, Scheme::Pss, Hash::Sha256).is_err());
//! # Ok::<(), rsakit::Error>(())
//! ```

mod algorithm;
mod candidates;
pub(crate) mod claim;
pub(crate) mod decode;
mod diagnose;
mod digest;
mod extra_checks;
mod hashed;
mod options;
mod peek;
mod recover;
mod sign;
pub(crate) mod ssh;
#[cfg(test)]
mod tests;
#[cfg(feature = "signature")]
mod traits;
mod verified;
mod verify;

pub(crate) use algorithm::Algorithm;
pub(crate) use diagnose::{bad, unpadded_advice};
pub use digest::Digest;
pub(crate) use extra_checks::{ExtraChecks, Spelling, Spellings};
pub(crate) use hashed::HashedMessage;
pub use options::{Scheme, SignOptions, VerifyOptions};
pub(crate) use recover::opens_unpadded;
pub use recover::{recover, sign_recoverable};
pub(crate) use sign::Plan;
pub use sign::{sign, sign_digest, sign_many, sign_with};
#[cfg(feature = "signature")]
pub use traits::Signature;
pub use verified::Verified;
pub use verify::{verify, verify_any, verify_digest, verify_exact, verify_with};
pub(crate) use verify::{verify_any_raw, verify_raw, verify_raw_digest};

/// What only the front ends need.
pub(crate) mod internal {
    /// `items.iter().map(check)` on all threads, with the results in order.
    pub fn on_all_threads<I: Sync, T: Send>(items: &[I], check: impl Fn(&I) -> T + Sync) -> Vec<T> {
        crate::runtime::threads::map(items, check)
    }

    pub use super::peek::{Description, peek};
    pub use super::recover::{recover_unpadded, recover_with};
}
#[allow(unused_imports)]
pub(crate) use internal::*;
