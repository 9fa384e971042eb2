//! The public key blob that all of SSH's formats hold.

use super::errors::{malformed, not_rsa};
use crate::key::Numbers;
use crate::primitives::ssh_wire::{take_field, take_fields};
use crate::secret::{Bytes, Nat};
use crate::{Error, Result, text};

/// Every blob starts with the length of its type, and so in base64 with these characters.
pub const BLOB_START: &str = "AAAA";
pub const PRIVATE_MAGIC: &[u8] = b"openssh-key-v1\0";
pub const PUTTY_MAGIC: &str = "PuTTY-User-Key-File-";
const RSA_CERTIFICATE: &str = "ssh-rsa-cert-v01@openssh.com";

/// Whether `name` starts like an SSH key type.
pub fn is_type(name: &str) -> bool {
    ["ssh-", "ecdsa-", "sk-"].iter().any(|family| name.starts_with(family))
}

/// The key type that a blob starts with, if it does.
pub fn blob_type(mut blob: &[u8]) -> Option<&str> {
    str::from_utf8(take_field(&mut blob)?).ok().filter(|name| is_type(name))
}

/// Whether `blob` is one key or certificate of any type, with nothing missing and nothing more.
pub fn is_whole(mut blob: &[u8]) -> bool {
    let Some(name) = blob_type(blob) else { return false };
    let key_fields = match name {
        _ if name.starts_with("ssh-dss") => 4,
        _ if name.starts_with("sk-ecdsa") => 3,
        _ if ["ssh-rsa", "ecdsa-", "sk-"].iter().any(|family| name.starts_with(family)) => 2,
        _ => 1,
    };
    // Each pair is a count of length-prefixed fields, and then a count of bytes of fixed-width numbers.
    // The layout of a certificate is in OpenSSH's PROTOCOL.certkeys.
    let certificate = [(2 + key_fields, 12), (2, 16), (5, 0)];
    let layout = if name.contains("-cert-") { &certificate[..] } else { &[(1 + key_fields, 0)] };
    let take = |&(fields, bytes)| {
        (0..fields).all(|_| take_field(&mut blob).is_some()) && blob.split_off(..bytes).is_some()
    };
    layout.iter().all(take) && blob.is_empty()
}

/// The content of an `mpint` for a private key file. It is signed, so it has room for a zero bit on top.
pub fn private_mpint(number: &Nat) -> Bytes {
    super::rsa::private_bytes_of_length(number, number.bit_length() / 8 + 1)
}

/// The error for a key whose type is not RSA.
pub fn other_type(name: &str) -> Error {
    not_rsa(&match name {
        _ if name.contains("ed25519") => "an Ed25519 key".into(),
        _ if name.contains("ecdsa") => "an ECDSA (elliptic curve) key".into(),
        _ if name.contains("dss") => "a DSA key".into(),
        _ => format!("an SSH key of type {}", text::quoted(name)),
    })
}

pub fn damaged() -> Error {
    malformed("the SSH public key is truncated or damaged")
}

pub fn read_blob(mut blob: &[u8]) -> Result<Numbers> {
    let name = blob_type(blob).filter(|_| is_whole(blob)).ok_or_else(damaged)?;
    match name {
        "ssh-rsa" => take_fields(&mut blob).map(|[_, e, n]| Numbers::public(n, e)),
        RSA_CERTIFICATE => take_fields(&mut blob).map(|[_, _nonce, e, n]| Numbers::public(n, e)),
        other => return Err(other_type(other)),
    }
    .ok_or_else(damaged)
}
