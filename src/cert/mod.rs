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
mod description;
mod in_file;
mod signing_request;

// Making.
mod builder;
mod create;
mod pkcs12;

// Verifying.
mod path;
mod path_rules;

#[cfg(test)]
pub(crate) mod tests;

// SHIM: see the file
pub(crate) mod algorithm;

// SHIM: use crate::x509::subject_key::key_identifier
pub(crate) use crate::x509::subject_key::key_identifier;
pub use crate::x509::{AltName, Certificate, Name, Time};
pub use chain::{chain_of, leaf_of};
pub use create::{Issued, Options, issue, request, self_signed};
pub use description::Description;
pub use path::{MAX_PATH_LENGTH, MAX_SIGNATURE_CHECKS, VerifiedPath, VerifyOptions, verify};
pub use pkcs12::{Pkcs12Options, write_pkcs12};
pub use signing_request::Request;
