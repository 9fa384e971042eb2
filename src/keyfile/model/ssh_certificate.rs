//! What an OpenSSH certificate says beside its key (`PROTOCOL.certkeys`). Its signature is not checked.

use crate::key::Numbers;

/// The issuer and the dates of an SSH certificate for an RSA key.
pub struct SshCertificate {
    /// The key that signed it, if that is an RSA key.
    pub issuer: Option<Numbers>,
    /// In seconds since 1970.
    pub validity: std::ops::Range<u64>,
}
