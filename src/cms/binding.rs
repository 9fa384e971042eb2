//! The signed attributes by which a signer says which certificate is theirs (RFC 2634, 5.4, and
//! RFC 5035), as in CAdES. A signer's identifier is not signed, so without them anyone can swap in
//! another certificate for the same key.

use crate::cert::Certificate;
use crate::diagnostic::Advice;
use crate::{Error, ErrorKind, Hash};
use der::Tagged;
use der::asn1::{Any, ObjectIdentifier as Oid, OctetString};
use x509_cert::attr::Attributes;
use x509_cert::spki::AlgorithmIdentifierOwned;

const SIGNING_CERTIFICATE: Oid = Oid::new_unwrap("1.2.840.113549.1.9.16.2.12");
const SIGNING_CERTIFICATE_V2: Oid = Oid::new_unwrap("1.2.840.113549.1.9.16.2.47");

/// The digests that the signer's certificate must have. None stands for one that cannot be read,
/// and fits no certificate.
#[derive(Clone, Debug, Default)]
pub struct Binding(Vec<Option<(Hash, OctetString)>>);

impl Binding {
    pub fn of(attributes: &Attributes) -> Self {
        let mut digests = Vec::new();
        for attribute in attributes.iter() {
            let default_hash = match attribute.oid {
                SIGNING_CERTIFICATE => Hash::Sha1,
                SIGNING_CERTIFICATE_V2 => Hash::Sha256,
                _ => continue,
            };
            digests.push(match attribute.values.as_slice() {
                [value] => first_digest(value, default_hash),
                _ => None,
            });
        }
        Self(digests)
    }

    pub fn allows(&self, certificate: &Certificate) -> bool {
        let fits = |(hash, digest): &(Hash, OctetString)| {
            hash.of(&[certificate.as_der()]) == digest.as_bytes()
        };
        self.0.iter().all(|stated| stated.as_ref().is_some_and(fits))
    }
}

/// The error for a certificate that a binding does not allow.
pub fn other_certificate(certificate: &Certificate, advice: impl Into<Advice>) -> Error {
    ErrorKind::BadSignature
        .because(format!(
            "the signature names its certificate in a signed attribute, and that is not {}",
            certificate.brief()
        ))
        .with_hint(advice)
}

/// The attribute starts with a list of certificates, of which the first is the signer's.
fn first_digest(value: &Any, default_hash: Hash) -> Option<(Hash, OctetString)> {
    let members = |sequence: &Any| sequence.decode_as::<Vec<Any>>().ok();
    let certificates = members(members(value)?.first()?)?;
    match &members(certificates.first()?)?[..] {
        [digest, ..] if digest.tag() == der::Tag::OctetString => {
            Some((default_hash, digest.decode_as().ok()?))
        }
        [algorithm, digest, ..] => {
            let algorithm: AlgorithmIdentifierOwned = algorithm.decode_as().ok()?;
            Some((Hash::from_oid(algorithm.oid)?, digest.decode_as().ok()?))
        }
        _ => None,
    }
}
