//! The RSA structures of PKCS #1, and the two wrappers that name their algorithm: PKCS #8 and SPKI.

use super::asn1::{Node, damaged, sequence};
use super::errors::{multi_prime, not_rsa};
use super::format::Format;
use crate::key::{Numbers, PssOnly, PssParameters};
use crate::secret::{Bytes, Nat, Public, declassify};
use crate::{ErrorKind, Hash, PrivateKey, PublicKey, Result};
use const_oid::db::rfc5912::{ID_MGF_1 as MGF1, RSA_ENCRYPTION as RSA};
use der::asn1::{AnyRef, BitStringRef, OctetStringRef, UintRef};
use der::{Decode, Encode, Tag};
use spki::{AlgorithmIdentifierRef, SubjectPublicKeyInfoRef};

pub use const_oid::db::rfc5912::ID_RSASSA_PSS as RSASSA_PSS;

/// Reads the members of an outer sequence. None if they are not those of PKCS #1, PKCS #8 or SPKI.
pub fn read_any(fields: &[Node]) -> Result<Option<(Format, Numbers)>> {
    use Tag::{BitString, Integer, OctetString, Sequence};
    Ok(Some(match fields.iter().map(Node::tag).collect::<Vec<_>>()[..] {
        [Integer, Integer] => (Format::Pkcs1, read_pkcs1_public(fields)?),
        [Integer, Integer, Integer, Integer, Integer, Integer] => return Err(not_rsa("a DSA key")),
        [Integer, Integer, ..] => (Format::Pkcs1, read_pkcs1_private(fields)?),
        [Integer, Sequence, OctetString, ..] => (Format::Pkcs8, read_pkcs8(fields)?),
        [Sequence, BitString] => (Format::Spki, read_spki(fields)?),
        [Integer, OctetString, ..] => return Err(not_rsa("an EC (elliptic curve) key")),
        _ => return Ok(None),
    }))
}

pub fn read_pkcs1_public(fields: &[Node]) -> Result<Numbers> {
    let [n, e] = fields else { return Err(damaged()) };
    Ok(Numbers::public(n.unsigned()?, e.unsigned()?))
}

pub fn read_pkcs1_private(fields: &[Node]) -> Result<Numbers> {
    let integers: Result<Vec<_>> = fields.iter().take(9).map(Node::unsigned).collect();
    match (&integers?[..], fields.len()) {
        (&[[0], n, e, d, p, q, dp, dq, qinv], 9) => {
            Ok(Numbers::private(n, e, d, [p, q, dp, dq, qinv]))
        }
        ([[1], ..], 10) => Err(multi_prime()),
        _ => Err(damaged()),
    }
}

pub fn read_pkcs8(fields: &[Node]) -> Result<Numbers> {
    let [_version, algorithm, key, ..] = fields else { return Err(damaged()) };
    let pss_only = read_algorithm(algorithm)?;
    let numbers = read_pkcs1_private(
        &Node::root(key.content(Tag::OctetString)?, key.irregularities)?.children()?,
    )?;
    Ok(Numbers { pss_only, ..numbers })
}

pub fn read_spki(fields: &[Node]) -> Result<Numbers> {
    let [algorithm, key] = fields else { return Err(damaged()) };
    let pss_only = read_algorithm(algorithm)?;
    let numbers = read_pkcs1_public(&Node::root(key.bits()?, key.irregularities)?.children()?)?;
    Ok(Numbers { pss_only, ..numbers })
}

/// Checks that the algorithm is RSA, and returns its restriction to PSS if it has one.
fn read_algorithm(algorithm: &Node) -> Result<Option<PssOnly>> {
    let (oid, parameters) = algorithm.algorithm()?;
    let parameters_are_null = parameters.is_some_and(|node| node.any.is_null());
    if oid == RSASSA_PSS {
        let parameters = parameters.filter(|_| !parameters_are_null);
        return Ok(Some(PssOnly(parameters.as_ref().map(read_pss_parameters).transpose()?)));
    } else if oid == RSA {
        if !parameters_are_null {
            algorithm.irregularities.note("the algorithm's NULL parameter is missing");
        }
        return Ok(None);
    }
    Err(not_rsa(match oid.to_string().as_str() {
        "1.2.840.10045.2.1" => "an EC (elliptic curve) key",
        "1.2.840.10040.4.1" => "a DSA key",
        "1.2.840.113549.1.3.1" | "1.2.840.10046.2.1" => "a Diffie-Hellman key",
        "1.3.101.110" => "an X25519 key",
        "1.3.101.111" => "an X448 key",
        "1.3.101.112" => "an Ed25519 key",
        "1.3.101.113" => "an Ed448 key",
        other => return Err(not_rsa(&format!("a key for the algorithm {other}"))),
    }))
}

/// RSASSA-PSS-params (RFC 8017, A.2.3). The `pkcs1` crate's type cannot hold a salt over 255 bytes.
pub fn read_pss_parameters(node: &Node) -> Result<PssParameters> {
    let unsupported = || {
        ErrorKind::Unsupported
            .because(
                "these PSS parameters name a hash or mask function that rsakit does not support",
            )
            .with_hint("rsakit supports SHA-1, SHA-2 and SHA-3 with MGF1")
    };
    let hash = |node: &Node| {
        let (oid, _) = node.algorithm()?;
        Hash::from_oid(oid).ok_or_else(unsupported)
    };
    let der = node.any.to_der().map_err(|_| damaged())?;
    let mut parameters =
        PssParameters { hash: Hash::Sha1, mgf1_hash: Hash::Sha1, salt_length: 20, der };
    for field in node.children()? {
        let ([value], true) = (&field.children()?[..], field.tag().is_context_specific()) else {
            return Err(damaged());
        };
        let number = || value.any.decode_as::<u16>().map(usize::from).map_err(|_| damaged());
        match field.tag().number().value() {
            0 => parameters.hash = hash(value)?,
            1 => match value.algorithm()? {
                (oid, Some(inner)) if oid == MGF1 => parameters.mgf1_hash = hash(&inner)?,
                _ => return Err(unsupported()),
            },
            2 => parameters.salt_length = number()?,
            // The trailer field, which must be 1.
            3 if number()? == 1 => {}
            _ => return Err(unsupported()),
        }
    }
    Ok(parameters)
}

fn algorithm_of(key: &PublicKey) -> der::Result<AlgorithmIdentifierRef<'_>> {
    Ok(match key.pss_only() {
        None => AlgorithmIdentifierRef { oid: RSA, parameters: Some(AnyRef::NULL) },
        Some(PssOnly(fixed)) => {
            let parameters =
                fixed.as_ref().map(|fixed| AnyRef::from_der(&fixed.der)).transpose()?;
            AlgorithmIdentifierRef { oid: RSASSA_PSS, parameters }
        }
    })
}

/// n and e.
pub fn public_bytes(key: &PublicKey) -> [Bytes; 2] {
    [key.modulus(), key.exponent()].map(|x| x.reveal_bytes(Public::Output))
}

/// d, p, q, dp, dq and qinv.
pub fn private_bytes(key: &PrivateKey) -> [Bytes; 6] {
    key.secrets().map(|x| x.reveal_bytes(Public::Export))
}

/// A private number for a key file, with zeros in front. It must fit in `length` bytes.
pub fn private_bytes_of_length(number: &Nat, length: usize) -> Bytes {
    let mut bytes = number.to_be_bytes(length);
    declassify(&mut bytes, Public::Export);
    bytes
}

pub fn public_pkcs1(key: &PublicKey) -> der::Result<Vec<u8>> {
    let [n, e] = public_bytes(key);
    pkcs1::RsaPublicKeyRef { modulus: UintRef::new(&n)?, public_exponent: UintRef::new(&e)? }
        .to_der()
}

pub fn public_spki(key: &PublicKey) -> der::Result<Vec<u8>> {
    let inner = public_pkcs1(key)?;
    let subject_public_key = BitStringRef::from_bytes(&inner)?;
    SubjectPublicKeyInfoRef { algorithm: algorithm_of(key)?, subject_public_key }.to_der()
}

pub fn private_pkcs1(key: &PrivateKey) -> der::Result<Bytes> {
    let [n, e] = public_bytes(key.public_key());
    let [d, p, q, dp, dq, qinv] = private_bytes(key);
    let structure = pkcs1::RsaPrivateKeyRef {
        modulus: UintRef::new(&n)?,
        public_exponent: UintRef::new(&e)?,
        private_exponent: UintRef::new(&d)?,
        prime1: UintRef::new(&p)?,
        prime2: UintRef::new(&q)?,
        exponent1: UintRef::new(&dp)?,
        exponent2: UintRef::new(&dq)?,
        coefficient: UintRef::new(&qinv)?,
        other_prime_infos: None,
    };
    structure.to_der().map(Bytes::new)
}

pub fn private_pkcs8(key: &PrivateKey) -> der::Result<Bytes> {
    let inner = private_pkcs1(key)?;
    let version = 0u8.to_der()?;
    let algorithm = algorithm_of(key.public_key())?.to_der()?;
    sequence(&[&version, &algorithm, &Bytes::new(OctetStringRef::new(&inner)?.to_der()?)])
}
