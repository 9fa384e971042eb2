//! The common key files: PKCS #1, PKCS #8 and SPKI as PEM or DER, and OpenSSH's.

pub(crate) mod asn1;
pub(crate) mod errors;
mod format;
mod options;
mod passphrase;
pub(crate) mod rsa;
mod secret_bytes;
pub(crate) mod ssh;

pub use format::Format;
pub use options::WriteOptions;
pub use passphrase::Passphrase;
pub use secret_bytes::SecretBytes;
