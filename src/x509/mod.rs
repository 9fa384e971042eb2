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

pub use alt_name::AltName;
pub use certificate::Certificate;
pub(crate) use certificate::{malformed, signed_part, split_version};
pub(crate) use issuers::IssuerSearch;
pub use name::Name;
pub use time::Time;
