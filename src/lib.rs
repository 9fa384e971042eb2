//! RSA keys, streaming encryption and signatures: safe by default, and able to show its working.
//!
//! ```
//! use rsakit::{Hash, keygen, signature, stream};
//!
//! let key = keygen::generate(3072)?;
//! let message = "Lab 4 is due on Friday.".as_bytes();
//!
//! let (mut sealed, mut opened) = (Vec::new(), Vec::new());
//! stream::encrypt(&[key.public_key().clone()], message, &mut sealed)?;
//! stream::decrypt(&[key.clone()], &sealed[..], &mut opened)?;
//! assert_eq!(opened, message);
//!
//! let signed = signature::sign(&key, message)?;
//! signature::verify_exact(key.public_key(), message, &signed, signature::Scheme::Pss, Hash::Sha256)?;
//! # Ok::<(), rsakit::Error>(())
//! ```
//!
//! [`signature::verify_exact`] accepts one scheme, one hash and raw bytes. [`signature::verify`] detects
//! all three, for signatures that people bring.
//!
//! | Feature | Modules | Their job |
//! | --- | --- | --- |
//! | None | [`keygen`], [`keyfile`] | Generating keys; reading and writing one key file |
//! | None | [`stream`], [`encryption`] | Encrypting data of any length; encrypting one block with OAEP or PKCS #1 v1.5 |
//! | None | [`signature`], [`diagnostic`] | Signing and verifying; errors and warnings as data |
//! | `formats` | `keyring`, `folder` | Every key format, choosing the keys for a job from many files, and signing a folder |
//! | `pki` | `cert`, `cms`, `jwe`, `message`, `inspect` | Certificates, signed messages, envelopes and tokens; saying what a file is |
//! | `lab` | `math`, `lab`, `audit` | Explaining and attacking. Only these compute on secrets in variable time |
//!
//! The code has had no outside audit.

// Each part has helpers that only the parts above it call.
#![cfg_attr(not(feature = "lab"), allow(dead_code, unused_imports))]

// The base.
pub mod diagnostic;
pub mod encryption;
mod key;
mod key_encoding;
pub mod keygen;
mod montgomery;
mod padding;
mod primitives;
mod runtime;
mod secret;
pub mod signature;
pub mod stream;
mod text;
mod wrapped;

// Exchange: key formats.
#[cfg(feature = "formats")]
mod file_type;
#[cfg(feature = "formats")]
pub mod folder;
#[cfg(feature = "formats")]
mod formats;
#[cfg(feature = "formats")]
pub mod keyring;
#[cfg(feature = "formats")]
mod x509;

// Exchange: certificates and messages.
#[cfg(feature = "pki")]
pub mod cert;
#[cfg(feature = "pki")]
pub mod cms;
#[cfg(feature = "pki")]
pub mod inspect;
#[cfg(feature = "pki")]
mod jose;
#[cfg(feature = "pki")]
pub mod jwe;
#[cfg(feature = "pki")]
pub mod message;

// Teaching.
#[cfg(feature = "lab")]
pub mod audit;
#[cfg(feature = "lab")]
mod class;
#[cfg(feature = "lab")]
mod explain;
#[cfg(feature = "lab")]
pub mod lab;
#[cfg(feature = "lab")]
pub mod math;
#[cfg(feature = "lab")]
mod textbook;
#[cfg(feature = "lab")]
mod working;

// These two gather names from every part, and nothing in the library imports them.
#[doc(hidden)]
pub mod internal;
pub mod keyfile;

#[cfg(test)]
extern crate self as rsakit;

#[cfg(test)]
mod testing;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

pub use diagnostic::{Error, ErrorKind, Result};
pub use key::{PrivateKey, PublicKey, Secrets};
pub use primitives::hash::Hash;
pub use runtime::threads::set_threads;
pub use text::Encoding;
