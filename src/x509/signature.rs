//! The signature on a certificate or a CRL. RSA is ours, and the elliptic curves are those of `ring`.

use super::algorithm;
use super::subject_key;
use crate::key::PssParameters;
use crate::key_encoding::asn1::Node;
use crate::key_encoding::rsa::read_pss_parameters;
use crate::signature::Algorithm;
use crate::{Error, ErrorKind, Hash, Result};
use der::Decode;
use der::asn1::ObjectIdentifier as Oid;
use der::oid::db::rfc5912::{
    ECDSA_WITH_SHA_256, ECDSA_WITH_SHA_384, ID_EC_PUBLIC_KEY, ID_RSASSA_PSS, SECP_256_R_1,
    SECP_384_R_1,
};
use der::oid::db::rfc8410::ID_ED_25519;
use ring::signature::{self as curves, UnparsedPublicKey, VerificationAlgorithm};
use x509_cert::spki::{AlgorithmIdentifierOwned as AlgorithmIdentifier, SubjectPublicKeyInfoRef};

/// An exponent this long only serves to make verification slow.
const MAX_EXPONENT_BITS: usize = 64;

pub struct Signature {
    pub value: Vec<u8>,
    /// The AlgorithmIdentifier inside the signed part, as it is encoded.
    inner_algorithm: Vec<u8>,
    /// Its copy beside the signature, from which the other two fields come.
    outer_algorithm: Vec<u8>,
    pub oid: Oid,
    pub pss: Option<PssParameters>,
}

impl Signature {
    pub fn read(inner_algorithm: &Node, outer_algorithm: &Node, value: &Node) -> Result<Self> {
        let (oid, parameters) = outer_algorithm.algorithm()?;
        let pss_parameters = parameters.filter(|_| oid == ID_RSASSA_PSS);
        Ok(Self {
            // One that is not in whole bytes is no signature, and never verifies.
            value: value.bits().unwrap_or_default().into(),
            inner_algorithm: inner_algorithm.encoded.into(),
            outer_algorithm: outer_algorithm.encoded.into(),
            oid,
            pss: pss_parameters.and_then(|node| read_pss_parameters(&node).ok()),
        })
    }

    /// The algorithm that the signed part names.
    pub fn identifier(&self) -> Result<AlgorithmIdentifier> {
        AlgorithmIdentifier::from_der(&self.inner_algorithm).map_err(|cause| {
            ErrorKind::MalformedKey
                .because(format!("the signature algorithm is malformed: {cause}"))
                .with_hint("get a fresh copy of the file")
        })
    }

    fn agreed_identifier(&self) -> Result<AlgorithmIdentifier> {
        // Only the inner copy is signed, so the outer one must not differ (RFC 5280, 4.1.1.2).
        if self.outer_algorithm != self.inner_algorithm {
            return Err(ErrorKind::BadSignature
                .because("it names two different signature algorithms")
                .with_hint("get a fresh copy of the file"));
        }
        self.identifier()
    }

    /// Fails unless it is RSA.
    pub fn rsa_algorithm(&self) -> Result<Algorithm> {
        Algorithm::decode(&self.agreed_identifier()?)
    }

    pub fn uses_sha1(&self) -> bool {
        self.rsa_algorithm().is_ok_and(|algorithm| algorithm.hash == Hash::Sha1)
    }

    /// Fails unless rsakit can check signatures with its algorithm.
    pub fn check_algorithm(&self) -> Result<()> {
        let identifier = self.agreed_identifier()?;
        let is_curve = [ECDSA_WITH_SHA_256, ECDSA_WITH_SHA_384, ID_ED_25519].contains(&self.oid);
        if algorithm::is_rsa(self.oid) {
            Algorithm::decode(&identifier).map(drop)
        } else if is_curve && identifier.parameters.is_none() {
            Ok(())
        } else {
            Err(unsupported(format!("the signature is {}", algorithm::describe(&identifier))))
        }
    }

    /// Whether the key in the SubjectPublicKeyInfo `key_info` made it. This accepts SHA-1.
    ///
    /// Fails if rsakit cannot tell, for want of the algorithm or the curve.
    pub fn is_by(&self, key_info: &[u8], message: &[u8]) -> Result<bool> {
        self.check_algorithm()?;
        if let Ok(algorithm) = self.rsa_algorithm() {
            return Ok(subject_key::rsa_key(key_info).is_ok_and(|key| {
                key.exponent().bit_length() <= MAX_EXPONENT_BITS
                    && algorithm.verify(&key, message, &self.value).is_ok()
            }));
        }
        let Ok(key) = SubjectPublicKeyInfoRef::from_der(key_info) else { return Ok(false) };
        let Some(point) = key.subject_public_key.as_bytes() else { return Ok(false) };
        let is_ecdsa = self.oid != ID_ED_25519 && key.algorithm.oid == ID_EC_PUBLIC_KEY;
        let is_compressed = point.first() != Some(&4);
        let curve = key.algorithm.parameters_oid().ok().filter(|_| is_ecdsa && !is_compressed);
        let verifier: &dyn VerificationAlgorithm = match (self.oid, curve) {
            (ECDSA_WITH_SHA_256, Some(SECP_256_R_1)) => &curves::ECDSA_P256_SHA256_ASN1,
            (ECDSA_WITH_SHA_384, Some(SECP_256_R_1)) => &curves::ECDSA_P256_SHA384_ASN1,
            (ECDSA_WITH_SHA_256, Some(SECP_384_R_1)) => &curves::ECDSA_P384_SHA256_ASN1,
            (ECDSA_WITH_SHA_384, Some(SECP_384_R_1)) => &curves::ECDSA_P384_SHA384_ASN1,
            (ID_ED_25519, _) if key.algorithm.oid == ID_ED_25519 => &curves::ED25519,
            _ if is_ecdsa => {
                let form = if is_compressed { ", in compressed form" } else { "" };
                let key = subject_key::describe(key_info);
                return Err(unsupported(format!("the issuer's key is {key}{form}")));
            }
            _ => return Ok(false),
        };
        Ok(UnparsedPublicKey::new(verifier, point).verify(message, &self.value).is_ok())
    }
}

fn unsupported(what: String) -> Error {
    ErrorKind::Unsupported
        .because(format!(
            "{what}, and rsakit checks only RSA, Ed25519, and ECDSA on P-256 or P-384 with \
             SHA-256 or SHA-384"
        ))
        .with_hint("check it with another tool, such as OpenSSL")
}
