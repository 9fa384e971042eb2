//! The public key in a certificate or request, which may be of any algorithm.

use super::algorithm::unencodable;
use crate::keyfile::syntax::asn1::Node;
use crate::keyfile::syntax::rsa;
use crate::{Hash, PublicKey, Result};
use der::asn1::ObjectIdentifier as Oid;
use der::{Decode, Encode};
use x509_cert::spki::SubjectPublicKeyInfoOwned as KeyInfo;

/// Fails if the key is not RSA, or is invalid.
pub fn rsa_key(info: &KeyInfo) -> Result<PublicKey> {
    let encoded = info.to_der().map_err(unencodable)?;
    rsa::read_spki(&Node::root(&encoded, &Default::default())?.children()?)?.public_half()
}

pub fn key_info(key: &PublicKey) -> Result<KeyInfo> {
    KeyInfo::from_der(&rsa::public_spki(key).map_err(unencodable)?).map_err(unencodable)
}

/// The usual subject key identifier: the SHA-1 of the key's bits (RFC 5280, 4.2.1.2).
pub fn key_identifier(key: &PublicKey) -> Vec<u8> {
    // A validated key always has an encoding.
    Hash::Sha1.of(&[&rsa::public_pkcs1(key).unwrap_or_default()])
}

/// The algorithm and the size or curve, such as "RSA, 3072 bits".
pub fn describe(info: &KeyInfo) -> String {
    if let Ok(key) = rsa_key(info) {
        return format!(
            "{}, {} bits",
            if key.is_pss_only() { "RSA for PSS only" } else { "RSA" },
            key.bits()
        );
    }
    let curve = info
        .algorithm
        .parameters
        .as_ref()
        .and_then(|parameters| parameters.decode_as::<Oid>().ok());
    let curve = curve.map(|oid| oid.to_string());
    match (info.algorithm.oid.to_string().as_str(), curve.as_deref()) {
        ("1.2.840.113549.1.1.1" | "1.2.840.113549.1.1.10", _) => "RSA, but not a valid key".into(),
        ("1.2.840.10045.2.1", Some("1.2.840.10045.3.1.7")) => "EC, P-256".into(),
        ("1.2.840.10045.2.1", Some("1.3.132.0.34")) => "EC, P-384".into(),
        ("1.2.840.10045.2.1", Some("1.3.132.0.35")) => "EC, P-521".into(),
        ("1.2.840.10045.2.1", _) => "EC".into(),
        ("1.2.840.10040.4.1", _) => "DSA".into(),
        ("1.3.101.110", _) => "X25519".into(),
        ("1.3.101.112", _) => "Ed25519".into(),
        ("1.3.101.113", _) => "Ed448".into(),
        (other, _) => format!("the algorithm {other}"),
    }
}
