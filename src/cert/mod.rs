//! X.509 certificates and requests: making them, reading them, and verifying a chain.
//!
//! ```
//! use rsakit::cert::{self, Options, VerifyOptions};
//! use rsakit::keygen;
//!
//! let (ca_key, server_key) = (keygen::generate(2048)?, keygen::generate(2048)?);
//! let mut as_ca = Options::default();
//! as_ca.is_ca = true;
//! let root = cert::self_signed(&ca_key, &"CN=Lab CA,O=Example".parse()?, &as_ca)?.certificate;
//!
//! let request = cert::request(&server_key, &"www.example.test".parse()?, &Options::default())?;
//! let leaf = cert::issue(&request, &[root.clone()], &ca_key, &Options::default())?.certificate;
//!
//! let mut options = VerifyOptions::default();
//! options.name = Some("www.example.test".parse()?);
//! assert_eq!(cert::verify(&leaf, &[], &[root], &options)?.path.len(), 2);
//! # Ok::<(), rsakit::Error>(())
//! ```
//!
//! To read certificates from a file in any format, use [`Keyring::certificates`](crate::keyring::Keyring::certificates).

// Reading.
mod chain;
mod contents;
mod crl_description;
mod description;
mod in_file;
mod signing_request;

// Making.
mod builder;
mod convert;
mod create;
mod pkcs12;
mod revoke;
mod usage;

// Verifying.
mod path;
mod path_rules;

#[cfg(test)]
pub(crate) mod tests;

pub use crate::x509::{AltName, Certificate, Crl, Name, Time};
pub use convert::{ConvertOptions, convert};
pub use create::{Issued, Options, issue, renewal, request, self_signed};
pub use path::{VerifiedPath, VerifyOptions, verify};
pub use pkcs12::{Pkcs12Options, write_pkcs12};
pub use revoke::{RevokeOptions, Revoked, revoke};
pub use signing_request::Request;
pub use usage::Usage;

/// What only the front ends need.
pub(crate) mod internal {
    pub use super::chain::{chain_of, leaf_of};
    pub use super::contents::Described;
    pub use super::crl_description::{CrlDescription, Revocation};
    pub use super::description::Description;
    pub use super::path::{MAX_PATH_LENGTH, MAX_SIGNATURE_CHECKS};
    pub use super::revoke::keeps_entries_of;
}
#[allow(unused_imports)]
pub(crate) use internal::*;
