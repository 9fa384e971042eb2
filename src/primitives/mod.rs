//! Hashes, MACs and SSH's length-prefixed fields: small parts that any layer may use.

pub mod hash;
pub mod mac;
pub mod ssh_wire;
