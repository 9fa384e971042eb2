//! The AlgorithmIdentifiers of RSA signatures (RFC 4055), as certificates, requests and CMS name them.

use crate::key_encoding::asn1::Node;
use crate::key_encoding::rsa::read_pss_parameters;
use crate::signature::{self, Algorithm, Scheme, Verified};
use crate::{Error, ErrorKind, Hash, PublicKey, Result};
use der::asn1::{Any, ObjectIdentifier as Oid};
use der::oid::db::rfc5912::{self, ID_MGF_1, ID_RSASSA_PSS, RSA_ENCRYPTION};
use der::oid::db::rfc8410;
use der::{Encode, Sequence};
use std::fmt;
use x509_cert::spki::AlgorithmIdentifierOwned as AlgorithmIdentifier;

/// PKCS #1 v1.5 with each hash.
const WITH_HASH: [(Oid, Hash); 11] = [
    (rfc5912::SHA_1_WITH_RSA_ENCRYPTION, Hash::Sha1),
    (rfc5912::SHA_256_WITH_RSA_ENCRYPTION, Hash::Sha256),
    (rfc5912::SHA_384_WITH_RSA_ENCRYPTION, Hash::Sha384),
    (rfc5912::SHA_512_WITH_RSA_ENCRYPTION, Hash::Sha512),
    (rfc5912::SHA_224_WITH_RSA_ENCRYPTION, Hash::Sha224),
    (Oid::new_unwrap("1.2.840.113549.1.1.15"), Hash::Sha512_224),
    (Oid::new_unwrap("1.2.840.113549.1.1.16"), Hash::Sha512_256),
    (Oid::new_unwrap("2.16.840.1.101.3.4.3.13"), Hash::Sha3_224),
    (Oid::new_unwrap("2.16.840.1.101.3.4.3.14"), Hash::Sha3_256),
    (Oid::new_unwrap("2.16.840.1.101.3.4.3.15"), Hash::Sha3_384),
    (Oid::new_unwrap("2.16.840.1.101.3.4.3.16"), Hash::Sha3_512),
];

/// RSASSA-PSS-params. Without the salt length, it is RSAES-OAEP-params with no label.
#[derive(Sequence)]
pub struct PaddingParameters {
    #[asn1(context_specific = "0", optional = "true")]
    hash: Option<AlgorithmIdentifier>,
    #[asn1(context_specific = "1", optional = "true")]
    mask_generation: Option<AlgorithmIdentifier>,
    #[asn1(context_specific = "2", optional = "true")]
    salt_length: Option<u64>,
}

impl PaddingParameters {
    /// DER leaves out the defaults, which are SHA-1 and a salt of 20 bytes.
    pub fn encode(hash: Hash, mgf1_hash: Hash, salt_length: Option<usize>) -> der::Result<Any> {
        let unless_default = |hash: Hash| (hash != Hash::Sha1).then(|| with_null(hash.oid()));
        let mask_hash = unless_default(mgf1_hash)
            .map(|identifier| Any::encode_from(&identifier))
            .transpose()?;
        Any::encode_from(&Self {
            hash: unless_default(hash),
            mask_generation: mask_hash
                .map(|hash| AlgorithmIdentifier { oid: ID_MGF_1, parameters: Some(hash) }),
            salt_length: salt_length.filter(|&length| length != 20).map(|length| length as u64),
        })
    }
}

pub fn with_null(oid: Oid) -> AlgorithmIdentifier {
    AlgorithmIdentifier { oid, parameters: Some(Any::null()) }
}

impl Algorithm {
    /// Fails with the algorithm's name if it is not RSA with a hash that rsakit has.
    pub fn decode(identifier: &AlgorithmIdentifier) -> Result<Self> {
        let has_no_parameters =
            identifier.parameters.as_ref().is_none_or(|parameters| parameters.is_null());
        if let Some(&(_, hash)) =
            WITH_HASH.iter().find(|(oid, _)| *oid == identifier.oid && has_no_parameters)
        {
            return Ok(Self::new(Scheme::Pkcs1, hash));
        }
        let parameters = identifier.parameters.as_ref().filter(|_| identifier.oid == ID_RSASSA_PSS);
        let Some(encoded) = parameters.and_then(|parameters| parameters.to_der().ok()) else {
            return Err(ErrorKind::Unsupported
                .because(format!(
                    "the signature is {}, and rsakit checks only RSA with SHA-1, SHA-2 or SHA-3",
                    name_of_other(identifier.oid)
                ))
                .with_hint("check it with another tool, such as OpenSSL"));
        };
        let pss = read_pss_parameters(&Node::root(&encoded, &Default::default())?)?;
        Ok(Self::pss(pss.hash, pss.mgf1_hash, pss.salt_length))
    }

    pub fn encode(self) -> der::Result<AlgorithmIdentifier> {
        let Some(mgf1_hash) = self.mgf1_hash else {
            let entry = WITH_HASH.iter().find(|(_, hash)| *hash == self.hash);
            return Ok(with_null(entry.map_or(RSA_ENCRYPTION, |&(oid, _)| oid)));
        };
        let parameters = PaddingParameters::encode(self.hash, mgf1_hash, self.salt_length)?;
        Ok(AlgorithmIdentifier { oid: ID_RSASSA_PSS, parameters: Some(parameters) })
    }

    /// This accepts SHA-1, so the caller must decide about that.
    pub fn verify(self, key: &PublicKey, message: &[u8], signature: &[u8]) -> Result<Verified> {
        signature::verify_raw(key, message, signature, &self.pinned())
    }
}

/// Whether this is one of RSA's signature algorithms, even one that rsakit does not have.
pub fn is_rsa(oid: Oid) -> bool {
    oid.parent() == Some(rfc5912::PKCS_1) || WITH_HASH.iter().any(|&(known, _)| known == oid)
}

/// The name of any signature algorithm.
pub fn describe(identifier: &AlgorithmIdentifier) -> String {
    match Algorithm::decode(identifier) {
        Ok(algorithm) => format!("RSA, {algorithm}"),
        Err(_) => name_of_other(identifier.oid),
    }
}

fn name_of_other(oid: Oid) -> String {
    const ECDSA_WITH_SHA_1: Oid = Oid::new_unwrap("1.2.840.10045.4.1");
    let name = match oid {
        ID_RSASSA_PSS => "RSA with PSS, but with parameters that are missing or unknown",
        rfc5912::MD_5_WITH_RSA_ENCRYPTION => "RSA with MD5, which is broken",
        ECDSA_WITH_SHA_1 => "ECDSA with SHA-1",
        rfc5912::ECDSA_WITH_SHA_256 => "ECDSA with SHA-256",
        rfc5912::ECDSA_WITH_SHA_384 => "ECDSA with SHA-384",
        rfc5912::ECDSA_WITH_SHA_512 => "ECDSA with SHA-512",
        rfc8410::ID_ED_25519 => "Ed25519",
        rfc8410::ID_ED_448 => "Ed448",
        rfc5912::DSA_WITH_SHA_1 | rfc5912::DSA_WITH_SHA_256 => "DSA",
        other => return format!("the algorithm {other}"),
    };
    name.into()
}

/// For a structure of our own making that `der` refuses, which only an absurd size can cause.
pub fn unencodable(cause: impl fmt::Display) -> Error {
    ErrorKind::InvalidInput
        .because(format!("the result cannot be encoded: {cause}"))
        .with_hint("use shorter names, or fewer of them")
}
