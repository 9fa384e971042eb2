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
//! | Module | Its job |
//! | --- | --- |
//! | [`keygen`], [`keyfile`] | Generating keys; reading and writing one key file |
//! | [`keyring`] | Choosing the keys for a job from many files |
//! | [`stream`], [`encryption`] | Encrypting data of any length; encrypting one block with OAEP or PKCS #1 v1.5 |
//! | [`signature`] | Signing and verifying |
//! | [`cert`] | Making, reading and verifying X.509 certificates |
//! | [`cms`], [`jwe`], [`message`] | Signed messages, envelopes and encrypted tokens; opening any format |
//! | [`inspect`], [`diagnostic`] | Saying what a file is; errors and warnings as data |
//! | [`math`], [`lab`], [`audit`] | Explaining and attacking. Only these compute on secrets in variable time |
//!
//! The code has had no outside audit.

pub mod audit;
pub mod cert;
pub mod cms;
pub mod diagnostic;
pub mod encryption;
pub mod inspect;
#[doc(hidden)]
pub mod internal;
pub mod jwe;
pub mod keyfile;
pub mod keygen;
pub mod keyring;
pub mod lab;
pub mod math;
pub mod message;
pub mod signature;

pub mod stream;

mod class;
mod explain;
mod file_type;
mod formats;
mod jose;
mod key;
mod key_encoding;
mod textbook;
mod wrapped;
mod x509;

mod montgomery;
mod padding;
mod primitives;
mod runtime;
mod secret;
mod text;
mod working;

#[cfg(test)]
extern crate self as rsakit;

#[cfg(test)]
mod testing;

pub use diagnostic::{Error, ErrorKind, Result};
pub use key::{PrivateKey, PublicKey, Secrets};
#[doc(hidden)]
pub use lab::speed;
pub use primitives::hash::Hash;
pub use runtime::threads::set_threads;
pub use text::Encoding;
#[doc(hidden)]
pub use text::{Shell, decode_hex_bytes};
