//! RSA keys, streaming encryption and signatures: safe by default, and able to show its working.
//!
//! ```
//! use rsakit::{keygen, signature, stream};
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
//! signature::verify(key.public_key(), message, &signed)?;
//! # Ok::<(), rsakit::Error>(())
//! ```
//!
//! [`keygen`], [`keyfile`], [`stream`] and [`signature`] are for real keys, and compute on secrets in
//! constant time. [`math`], [`lab`] and [`audit`] explain and attack, in variable time.
//!
//! The code has had no outside audit.

pub mod audit;
pub mod diagnostic;
pub mod inspect;
pub mod keyfile;
pub mod keygen;
pub mod lab;
pub mod math;
pub mod signature;
#[doc(hidden)]
pub mod speed;
pub mod stream;

mod foreign;
mod hash;
mod host;
mod key;
mod mac;
mod montgomery;
mod padding;
mod secret;
mod shell;
mod text;
mod threads;
mod wire;

#[cfg(test)]
extern crate self as rsakit;
#[cfg(test)]
mod conformance;
#[cfg(all(test, feature = "valgrind"))]
mod constant_time;
#[cfg(test)]
mod testing;

pub use diagnostic::{Error, ErrorKind, Result};
pub use hash::Hash;
pub use key::{PrivateKey, PublicKey, Secrets};
pub use shell::Shell;
pub use text::Encoding;
pub use threads::set_threads;
