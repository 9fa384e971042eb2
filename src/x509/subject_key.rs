//! The public key in a certificate or request, which may be of any algorithm.

use super::algorithm::unencodable;
use crate::key_encoding::asn1::Node;
use crate::key_encoding::rsa;
use crate::{Hash, PublicKey, Result};
use der::Decode;
use der::asn1::ObjectIdentifier as Oid;
use der::oid::db::{rfc5912, rfc8410};
use x509_cert::spki::SubjectPublicKeyInfoOwned as KeyInfo;

/// The key in an encoded SubjectPublicKeyInfo. Fails if it is not RSA, or is invalid.
pub fn rsa_key(info: &[u8]) -> Result<PublicKey> {
    rsa::read_spki(&Node::root(info, &Default::default())?.children()?)?.public_half()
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
pub fn describe(info: &[u8]) -> String {
    if let Ok(key) = rsa_key(info) {
        return format!(
            "{}, {} bits",
            if key.is_pss_only() { "RSA for PSS only" } else { "RSA" },
            key.bits()
        );
    }
    let Ok(KeyInfo { algorithm, .. }) = KeyInfo::from_der(info) else { return "malformed".into() };
    let curve = algorithm.parameters.and_then(|parameters| parameters.decode_as::<Oid>().ok());
    let name = match (algorithm.oid, curve) {
        (rfc5912::RSA_ENCRYPTION | rfc5912::ID_RSASSA_PSS, _) => "RSA, but not a valid key",
        (rfc5912::ID_EC_PUBLIC_KEY, Some(rfc5912::SECP_256_R_1)) => "EC, P-256",
        (rfc5912::ID_EC_PUBLIC_KEY, Some(rfc5912::SECP_384_R_1)) => "EC, P-384",
        (rfc5912::ID_EC_PUBLIC_KEY, Some(rfc5912::SECP_521_R_1)) => "EC, P-521",
        (rfc5912::ID_EC_PUBLIC_KEY, _) => "EC",
        (rfc5912::ID_DSA, _) => "DSA",
        (rfc8410::ID_X_25519, _) => "X25519",
        (rfc8410::ID_ED_25519, _) => "Ed25519",
        (rfc8410::ID_ED_448, _) => "Ed448",
        (other, _) => return format!("the algorithm {other}"),
    };
    name.into()
}
