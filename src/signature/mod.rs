//! Signing and verifying, with PSS or PKCS #1 v1.5. Messages are hashed as a stream.
//!
//! ```
//! use rsakit::{keygen, signature};
//!
//! let key = keygen::generate(2048)?;
//! let signed = signature::sign(&key, &b"Lab 4 is due on Friday."[..])?;
//! signature::verify(key.public_key(), &b"Lab 4 is due on Friday."[..], &signed)?;
//!
//! let failure = signature::verify(key.public_key(), &b"Lab 4 is due on Monday."[..], &signed);
//! assert!(failure.unwrap_err().to_string().contains("message has changed"));
//! # Ok::<(), rsakit::Error>(())
//! ```

#[cfg(test)]
mod accident_tests;
mod claim;
mod decode;
mod diagnose;
pub mod jws;
mod options;
mod peek;
mod recover;
mod respell;
mod sign;
mod ssh;
#[cfg(test)]
mod tests;
#[cfg(feature = "signature")]
mod traits;
mod verified;
mod verify;

pub use options::{Scheme, SignOptions, VerifyOptions};
pub use peek::{Held, peek};
pub use recover::recover;
#[cfg(test)]
pub(crate) use sign::Plan;
pub use sign::{sign, sign_digest, sign_many, sign_with};
#[cfg(feature = "signature")]
pub use traits::Signature;
pub use verified::Verified;
pub use verify::{verify, verify_any, verify_digest, verify_seekable, verify_with};
