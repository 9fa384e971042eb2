//! JSON Web Signatures, Tokens and Encryption (RFC 7515, 7519 and 7516).

mod header;
pub mod jwe;
pub mod jws;
mod jwt;
pub(crate) mod unverified;
