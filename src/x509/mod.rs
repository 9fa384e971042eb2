//! Reading X.509 certificates, and finding their issuers.

// The parts of a certificate.
pub(crate) mod algorithm;
mod alt_name;
pub(crate) mod extensions;
mod name;
pub(crate) mod subject_key;
mod time;

mod certificate;
mod issuers;
mod item;

pub use alt_name::AltName;
pub use certificate::Certificate;
// SHIM: use Certificate
pub(crate) use certificate::Certificate as ItemCertificate;
pub(crate) use certificate::{malformed, signed_part};
pub(crate) use issuers::IssuerSearch;
pub(crate) use item::read;
pub use name::Name;
pub use time::Time;
