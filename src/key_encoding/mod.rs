//! The common key files: PKCS #1, PKCS #8 and SPKI as PEM or DER, and OpenSSH's.
//!
//! The readers here take a file that is exactly one such key. `formats` builds on the same parts to
//! read everything else.

pub(crate) mod asn1;
pub(crate) mod errors;
mod format;
pub(crate) mod kdf;
pub(crate) mod openssh;
mod options;
mod passphrase;
pub(crate) mod pbes2;
// With the feature `formats`, the keyring's readers stand in for these.
#[allow(dead_code)]
mod read;
pub(crate) mod rsa;
mod secret_bytes;
pub(crate) mod ssh;
#[cfg(test)]
mod tests;
mod write;

pub use format::Format;
pub use options::WriteOptions;
pub(crate) use options::{JsonText, Members};
pub use passphrase::Passphrase;
pub use read::MAX_SIZE;
pub(crate) use read::check_size;
#[allow(unused_imports)]
pub use read::{read_private, read_protected, read_public};
pub use secret_bytes::SecretBytes;
pub use write::{write_one_line, write_pem, write_private, write_public};
