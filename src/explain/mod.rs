//! The working of real RSA: a key file, signature, ciphertext, certificate or token, taken apart.
//!
//! The values come from the parsers and the padding code that the real commands use, and so does each
//! verdict. This module only puts them in order and says what they mean.

// Each group imports only from those above it.
pub(crate) mod layouts;
mod options;
mod writer;

mod python;

mod ciphertext;
mod signature;

mod age;
mod block;
mod certificate;
mod messages;

mod key;

mod real_file;

#[cfg(test)]
mod tests;

pub use certificate::check_certificate;
pub use options::ExplainOptions;
pub use real_file::RealFile;
