//! x
#[cfg(test)]
mod conformance;
mod error;
mod hash;
mod key;
pub mod keyfile;
pub mod keygen;
mod mac;
pub mod math;
mod montgomery;
mod padding;
mod secret;
pub mod signature;
#[doc(hidden)]
pub mod speed;
pub mod stream;
#[cfg(test)]
mod testing;
mod text;
mod threads;

pub use error::{Error, ErrorKind, Result};
pub use hash::Hash;
pub use key::{PrivateKey, PublicKey, Secrets};
pub use text::Encoding;
pub use threads::set_threads;
