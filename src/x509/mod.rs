//! Reading X.509 certificates and CRLs, and finding issuers.

// The parts of a certificate.
pub(crate) mod algorithm;
mod alt_name;
pub(crate) mod extensions;
mod form;
pub(crate) mod general_name;
mod name;
mod name_constraints;
mod oid;
mod signature;
pub(crate) mod subject_key;
mod time;

mod certificate;
mod crl;
mod issuers;

pub use alt_name::AltName;
pub use certificate::Certificate;
pub(crate) use certificate::{malformed, signed_part, split_version};
pub(crate) use crl::CrlEntry;
pub use crl::{Crl, MAX_CRL_SIZE};
pub(crate) use issuers::IssuerSearch;
pub use name::Name;
pub use time::Time;
