//! Reading X.509 certificates, and finding their issuers.

mod item;
mod time;

pub(crate) use item::{Certificate as ItemCertificate, read};
pub use time::Time;
