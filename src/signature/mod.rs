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

mod claim;
mod decode;
mod diagnose;
mod recover;
mod respell;
mod sign;
#[cfg(test)]
mod tests;
mod verify;

pub use recover::recover;
#[cfg(test)]
pub(crate) use sign::Plan;
pub use sign::{SignOptions, sign, sign_many, sign_with};
pub use verify::{Verified, VerifyOptions, verify, verify_seekable, verify_with};

use std::fmt;

/// A signature scheme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// RSASSA-PSS: randomised, and with a proof of security.
    #[default]
    Pss,
    /// RSASSA-PKCS1-v1_5: deterministic, and what most other tools assume.
    Pkcs1,
}

impl Scheme {
    /// The name as a flag takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pss => "pss",
            Self::Pkcs1 => "pkcs1",
        }
    }
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Pss { "PSS" } else { "PKCS#1 v1.5" })
    }
}
