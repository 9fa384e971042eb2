//! What an OpenSSH certificate says beside its key (`PROTOCOL.certkeys`). Its signature is not checked.

use crate::key::Numbers;
use crate::keyfile::syntax::ssh::read_blob;
use crate::primitives::ssh_wire::take_fields;

/// The issuer and the dates of an SSH certificate for an RSA key.
pub struct SshCertificate {
    /// The key that signed it, if that is an RSA key.
    pub issuer: Option<Numbers>,
    /// In seconds since 1970.
    pub validity: std::ops::Range<u64>,
}

impl SshCertificate {
    /// None if `blob` is a plain key.
    pub fn read(mut blob: &[u8]) -> Option<Self> {
        let [_type, _nonce, _e, _n] = take_fields(&mut blob)?;
        let _serial_and_kind = blob.split_off(..12)?;
        let [_key_id, _principals] = take_fields(&mut blob)?;
        let mut take_time = || Some(u64::from_be_bytes(blob.split_off(..8)?.try_into().ok()?));
        let validity = take_time()?..take_time()?;
        let [_options, _extensions, _reserved, issuer] = take_fields(&mut blob)?;
        Some(Self { issuer: read_blob(issuer).ok(), validity })
    }
}
