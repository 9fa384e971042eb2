//! One certificate, decoded.

use super::algorithm::SignatureAlgorithm;
use super::alt_name::AltName;
use super::extensions::Extensions;
use super::name::Name;
use super::subject_key;
use crate::keyfile::syntax::asn1::Node;
use crate::signature::Verified;
use crate::x509::Time;
use crate::{Error, ErrorKind, Hash, PublicKey, Result, text};
use der::Decode;
use std::fmt;
use std::sync::Arc;
use x509_cert::certificate::{CertificateInner, Raw, TbsCertificateInner, Version};
use x509_cert::ext::pkix::name::GeneralName;

/// An exponent this long only serves to make verification slow.
const MAX_EXPONENT_BITS: usize = 64;

/// An X.509 certificate with a key of any algorithm. Nothing in it is trusted until [`super::verify`] says so.
///
/// Clones are cheap. Two certificates are equal when their bytes are.
#[derive(Clone)]
pub struct Certificate {
    inner: Arc<Decoded>,
    /// The name of its file, for messages.
    source: Option<String>,
    /// Whether its file says for which uses it is trusted.
    pub(super) has_trust_settings: bool,
}

struct Decoded {
    der: Vec<u8>,
    signed_bytes: Vec<u8>,
    /// The profile `Raw` accepts the overlong serial numbers of some real certificates.
    structure: CertificateInner<Raw>,
    subject: Name,
    issuer: Name,
    extensions: Extensions,
    /// For messages. A search may need it many times.
    short_name: String,
}

/// The first member of a signed structure, exactly as it is encoded, since that is what the signature covers.
pub(super) fn signed_part(der: &[u8]) -> Result<Vec<u8>> {
    let irregularities = Default::default();
    let members = Node::root(der, &irregularities)?.children()?;
    Ok(members.first().map_or(Vec::new(), |first| first.encoded.to_vec()))
}

pub(super) fn malformed(what: &str, cause: der::Error) -> Error {
    use der::ErrorKind::{DateTime, OidMalformed, TagUnknown};
    // These are also what the decoder says of some rare but valid values, such as a date before 1970.
    if matches!(cause.kind(), OidMalformed | DateTime | TagUnknown { .. }) {
        return ErrorKind::Unsupported
            .because(format!(
                "the {what} has an OID, a date or a type of string that rsakit cannot read, or \
                 is damaged"
            ))
            .with_hint("read it with another tool, such as OpenSSL");
    }
    ErrorKind::MalformedKey
        .because(format!("the {what} is malformed: {cause}"))
        .with_hint(format!("get a fresh copy of the {what}"))
}

impl Certificate {
    /// Decodes one certificate from DER.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedKey`] if it is anything else, and [`ErrorKind::Unsupported`] for a rare encoding.
    pub fn from_der(der: &[u8]) -> Result<Self> {
        let structure = CertificateInner::<Raw>::from_der(der)
            .map_err(|cause| malformed("certificate", cause))?;
        let fields = structure.tbs_certificate();
        let subject = Name::new(fields.subject().clone());
        let extensions = Extensions::decode(fields.extensions().map_or(&[], Vec::as_slice));
        let short_name = match extensions.alt_names.first() {
            Some(alt_name) if subject.decoded.is_empty() => text::quoted(&alt_name.to_string()),
            _ => subject.brief(),
        };
        let issuer = Name::new(fields.issuer().clone());
        let decoded = Decoded {
            der: der.into(),
            signed_bytes: signed_part(der)?,
            subject,
            issuer,
            extensions,
            short_name,
            structure,
        };
        Ok(Self { inner: Arc::new(decoded), source: None, has_trust_settings: false })
    }

    /// Its DER, exactly as it was read.
    pub fn as_der(&self) -> &[u8] {
        &self.inner.der
    }

    /// The text of a `CERTIFICATE` block.
    pub fn to_pem(&self) -> Vec<u8> {
        text::framed("CERTIFICATE", self.as_der(), 64)
    }

    /// Whom it is for.
    pub fn subject(&self) -> &Name {
        &self.inner.subject
    }

    /// Who claims to have signed it.
    pub fn issuer(&self) -> &Name {
        &self.inner.issuer
    }

    /// The start of its validity.
    pub fn not_before(&self) -> Time {
        Time::decoded(self.fields().validity().not_before)
    }

    /// The end of its validity.
    pub fn not_after(&self) -> Time {
        Time::decoded(self.fields().validity().not_after)
    }

    /// The hosts and addresses that it is for.
    pub fn alt_names(&self) -> &[AltName] {
        &self.extensions().alt_names
    }

    /// Whether its basic constraints say `CA:TRUE`.
    pub fn is_ca(&self) -> bool {
        self.extensions().is_ca
    }

    /// The subject's key.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if it is not RSA, and [`ErrorKind::InvalidKey`] if its numbers are not a key.
    pub fn public_key(&self) -> Result<PublicKey> {
        subject_key::rsa_key(self.fields().subject_public_key_info())
    }

    /// The SHA-256 of its DER, as OpenSSL and browsers show it.
    pub fn fingerprint(&self) -> String {
        let pairs: Vec<_> =
            Hash::Sha256.of(&[self.as_der()]).iter().map(|byte| format!("{byte:02X}")).collect();
        pairs.join(":")
    }

    /// The name of the file that it was read from, if that is known.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    pub(crate) fn found_in(self, source: Option<&str>, has_trust_settings: bool) -> Self {
        Self { source: source.map(String::from), has_trust_settings, ..self }
    }

    /// Its common name, and its file if that is known, for a message.
    pub(crate) fn brief(&self) -> String {
        let name = &self.inner.short_name;
        self.source.as_ref().map_or(name.clone(), |source| format!("{name} in {source}"))
    }

    pub(crate) fn fields(&self) -> &TbsCertificateInner<Raw> {
        self.inner.structure.tbs_certificate()
    }

    pub(super) fn extensions(&self) -> &Extensions {
        &self.inner.extensions
    }

    /// Its subject key identifier, if it states one.
    pub(crate) fn key_id(&self) -> Option<&[u8]> {
        self.extensions().key_id.as_deref()
    }

    pub(crate) fn is_for(&self, key: &PublicKey) -> bool {
        self.public_key().is_ok_and(|own| own == *key)
    }

    pub(super) fn is_version_1(&self) -> bool {
        self.fields().version() == Version::V1
    }

    /// Whether its subject and its issuer have the same name.
    pub(super) fn is_self_issued(&self) -> bool {
        self.subject() == self.issuer()
    }

    /// Whether it presents itself as signed by its own key. Every verifier ends a chain at such a certificate.
    pub(super) fn looks_self_signed(&self) -> bool {
        self.is_self_issued() && self.identifiers_fit(self)
    }

    /// False if its authority key identifier points to another certificate than `issuer`.
    pub(super) fn identifiers_fit(&self, issuer: &Self) -> bool {
        let authority = &self.extensions().authority;
        let key_fits = match (&authority.key_identifier, issuer.key_id()) {
            (Some(named), Some(own)) => named.as_bytes() == own,
            _ => true,
        };
        let own_serial = issuer.fields().serial_number().as_bytes();
        let is_other_issuer = |name: &GeneralName| matches!(name, GeneralName::DirectoryName(name) if Name::new(name.clone()) != *issuer.issuer());
        key_fits
            && !authority.authority_cert_issuer.iter().flatten().any(is_other_issuer)
            && authority
                .authority_cert_serial_number
                .as_ref()
                .is_none_or(|named| named.as_bytes() == own_serial)
    }

    /// The tbsCertificate, exactly as it is encoded.
    pub(crate) fn signed_bytes(&self) -> &[u8] {
        &self.inner.signed_bytes
    }

    pub(crate) fn signature(&self) -> &[u8] {
        self.inner.structure.signature().as_bytes().unwrap_or_default()
    }

    pub(crate) fn signature_algorithm(&self) -> Result<SignatureAlgorithm> {
        // Only the inner copy is signed, so the outer one must not differ (RFC 5280, 4.1.1.2).
        if self.inner.structure.signature_algorithm() != self.fields().signature() {
            return Err(ErrorKind::BadSignature
                .because("it names two different signature algorithms")
                .with_hint("get a fresh copy of the certificate"));
        }
        SignatureAlgorithm::decode(self.fields().signature())
    }

    /// Whether the key of `issuer` made its signature.
    pub(super) fn is_signed_by(&self, issuer: &Self) -> bool {
        issuer.public_key().is_ok_and(|key| {
            key.exponent().bit_length() <= MAX_EXPONENT_BITS && self.check_signature(&key).is_ok()
        })
    }

    /// The bits of its public key, of whatever algorithm.
    pub(super) fn key_bits(&self) -> &[u8] {
        self.fields().subject_public_key_info().subject_public_key.raw_bytes()
    }

    /// Checks that `issuer` signed it, and nothing else.
    pub(crate) fn check_signature(&self, issuer: &PublicKey) -> Result<Verified> {
        self.signature_algorithm()?.verify(issuer, self.signed_bytes(), self.signature())
    }
}

impl PartialEq for Certificate {
    fn eq(&self, other: &Self) -> bool {
        self.as_der() == other.as_der()
    }
}

impl Eq for Certificate {}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Certificate({}, issued by {})", self.subject(), self.issuer())
    }
}
