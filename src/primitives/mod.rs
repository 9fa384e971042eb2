//! Ciphers, hashes, MACs and SSH's length-prefixed fields: small parts that any layer may use.

pub mod aes_modes;
pub mod hash;
pub mod mac;
pub mod pieces;
pub mod ssh_wire;
