//! One file for each format: a span or a binary structure in, items out.
//!
//! No format knows another, or the scanner. What one wraps, it hands back as `Content::Wrapped`.

pub mod bare;
pub mod dkim;
pub mod encrypted_pkcs8;
pub mod jwk;
pub mod legacy_pem;
pub mod microsoft;
pub mod openssh;
pub mod pem;
pub mod pkcs12;
pub mod pkcs7;
pub mod putty;
pub mod rfc4716;
pub mod ssh_line;
pub mod x509;
pub mod xml;
