//! One certificate, decoded.
//!
//! Reading is lenient, so that a flaw in one field does not hide the key. A certificate reaches a caller,
//! or counts in a path, only after [`Certificate::well_formed`].

use super::algorithm;
use super::alt_name::AltName;
use super::extensions::Extensions;
use super::form;
use super::general_name::GeneralName;
use super::name::Name;
use super::signature::Signature;
use super::subject_key;
use super::time::Time;
use crate::key::PssParameters;
use crate::key_encoding::asn1::{Node, damaged};
use crate::padding::pkcs1_signature;
use crate::padding::pss::Pss;
use crate::signature::{Algorithm, Verified};
use crate::{Error, ErrorKind, Hash, PublicKey, Result, text};
use der::asn1::Int;
use der::{Decode, Tag};
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use x509_cert::spki::AlgorithmIdentifierOwned as AlgorithmIdentifier;

/// The bit of keyCertSign in the first byte of a key usage (RFC 5280, 4.2.1.3).
const KEY_CERT_SIGN: u8 = 0b0000_0100;

/// An X.509 certificate with a key of any algorithm. Nothing in it is trusted until `cert::verify` says so.
///
/// Clones are cheap. Two certificates are equal when their bytes are.
#[derive(Clone)]
pub struct Certificate {
    inner: Arc<Decoded>,
    /// The name of its file, for messages.
    source: Option<String>,
    /// Whether its file says for which uses it is trusted.
    pub(crate) has_trust_settings: bool,
}

pub struct Decoded {
    pub(crate) encoded: Vec<u8>,
    /// The place of the tbsCertificate in `encoded`.
    signed: Range<usize>,
    is_version_1: bool,
    serial_number: Int,
    pub(crate) issuer: Name,
    not_before: Time,
    not_after: Time,
    pub(crate) subject: Name,
    key_info: Vec<u8>,
    /// Whether anything follows the key. Version 1 allows nothing there.
    has_optional_fields: bool,
    has_extensions: bool,
    extensions: Extensions,
    signature: Signature,
    /// For messages. A search may need it many times.
    short_name: String,
    /// Set once [`check_form`] has found no flaw.
    has_passed_check: OnceLock<()>,
}

/// The first member of a signed structure, exactly as it is encoded, since that is what the signature covers.
pub(crate) fn signed_part(der: &[u8]) -> Result<Vec<u8>> {
    let irregularities = Default::default();
    let members = Node::root(der, &irregularities)?.children()?;
    Ok(members.first().map_or(Vec::new(), |first| first.encoded.to_vec()))
}

pub(crate) fn malformed(what: &str, cause: der::Error) -> Error {
    let problem = match cause.kind() {
        // This is also what the decoder says of some rare but valid values.
        der::ErrorKind::OidMalformed | der::ErrorKind::TagUnknown { .. } => {
            return ErrorKind::Unsupported
                .because(format!(
                    "the {what} has an OID or a type of string that rsakit cannot read, or is \
                     damaged"
                ))
                .with_hint("read it with another tool, such as OpenSSL");
        }
        der::ErrorKind::DateTime => {
            return ErrorKind::Unsupported
                .because(format!("the {what} has a date that is not written as RFC 5280 requires"))
                .with_hint("read it with another tool, such as OpenSSL");
        }
        der::ErrorKind::Incomplete { .. } => "cut off: its data stops early".into(),
        _ => format!("malformed: {cause}"),
    };
    ErrorKind::MalformedKey
        .because(format!("the {what} is {problem}"))
        .with_hint(format!("get a fresh copy of the {what}"))
}

/// The members of a tbsCertificate or of a similar structure: the version if it is tagged, and the others.
pub(crate) fn split_version<'a, 'b>(
    parts: &'b [Node<'a>],
) -> (Option<&'b Node<'a>>, &'b [Node<'a>]) {
    match parts {
        [version, others @ ..] if version.tag().is_context_specific() => (Some(version), others),
        _ => (None, parts),
    }
}

/// Where `part`, which is a slice of `whole`, lies in it.
pub(super) fn range(whole: &[u8], part: &[u8]) -> Range<usize> {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    start..start + part.len()
}

/// The one value inside an explicit tag.
fn untagged<'a>(node: &Node<'a>) -> Option<Node<'a>> {
    node.each_child().next()?.ok()
}

/// Holds the whole encoding against DER and the ASN.1 of RFC 5280.
fn check_form(der: &[u8]) -> Result<()> {
    let check = || {
        let signed = form::Certificate::from_der(der)?.signed;
        form::name_parts(signed.issuer).and(form::name_parts(signed.subject))?;
        form::require(signed.validity.len() == 2)?;
        signed.validity.into_iter().try_for_each(|time| Time::from_any(time).map(drop))
    };
    check().map_err(|cause| malformed("certificate", cause))
}

impl Certificate {
    /// Decodes one certificate from DER.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedKey`] if it is anything else, and [`ErrorKind::Unsupported`] for a rare encoding.
    pub fn from_der(der: &[u8]) -> Result<Self> {
        check_form(der)?;
        Self::read(der, &Node::root(der, &Default::default())?.children()?)
    }

    /// The only parser. `whole` is the encoding of the structure that has these `members`.
    pub(crate) fn read(whole: &[u8], members: &[Node]) -> Result<Self> {
        let [signed, outer_algorithm, signature] = members else { return Err(damaged()) };
        let parts = signed.children()?;
        let (version, parts) = split_version(&parts);
        let [serial, inner_algorithm, issuer, validity, subject, key_info, optional @ ..] = parts
        else {
            return Err(damaged());
        };
        let [not_before, not_after] = &validity.children()?[..] else { return Err(damaged()) };
        let list = optional.last().and_then(untagged).and_then(|list| list.children().ok());
        let extensions = Extensions::read(list.as_deref().unwrap_or_default());
        let has_one_name = issuer.encoded == subject.encoded;
        let subject = Name::read(subject.encoded);
        let issuer = if has_one_name { subject.clone() } else { Name::read(issuer.encoded) };
        let short_name = match extensions.alt_names.first() {
            Some(alt_name) if subject.is_empty() => text::quoted(&alt_name.to_string()),
            _ => subject.brief(),
        };
        let decoded = Decoded {
            encoded: whole.into(),
            signed: range(whole, signed.encoded),
            is_version_1: version.and_then(untagged).is_none_or(|number| number.any.value() == [0]),
            serial_number: Int::new(serial.content(Tag::Integer)?).map_err(|_| damaged())?,
            issuer,
            not_before: Time::decoded(not_before.any).ok_or_else(damaged)?,
            not_after: Time::decoded(not_after.any).ok_or_else(damaged)?,
            subject,
            key_info: key_info.encoded.into(),
            has_optional_fields: !optional.is_empty(),
            has_extensions: list.is_some(),
            extensions,
            signature: Signature::read(inner_algorithm, outer_algorithm, signature)?,
            short_name,
            has_passed_check: OnceLock::new(),
        };
        Ok(Self { inner: Arc::new(decoded), source: None, has_trust_settings: false })
    }

    /// The same certificate, unless its encoding has a flaw that reading let pass.
    pub(crate) fn well_formed(&self) -> Result<Self> {
        if self.inner.has_passed_check.get().is_none() {
            check_form(self.as_der())?;
            self.inner.has_passed_check.get_or_init(|| ());
        }
        Ok(self.clone())
    }

    /// Its DER, exactly as it was read.
    pub fn as_der(&self) -> &[u8] {
        &self.inner.encoded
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
        self.inner.not_before
    }

    /// The end of its validity.
    pub fn not_after(&self) -> Time {
        self.inner.not_after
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
        subject_key::rsa_key(self.key_info())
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

    pub(crate) fn serial_number(&self) -> &Int {
        &self.inner.serial_number
    }

    /// Its SubjectPublicKeyInfo, which tells keys apart whatever their algorithm.
    pub(crate) fn key_info(&self) -> &[u8] {
        &self.inner.key_info
    }

    pub(crate) fn extensions(&self) -> &Extensions {
        &self.inner.extensions
    }

    /// Its subject key identifier, if it states one.
    pub(crate) fn key_id(&self) -> Option<&[u8]> {
        self.extensions().key_id.as_deref()
    }

    pub(crate) fn is_for(&self, key: &PublicKey) -> bool {
        self.public_key().is_ok_and(|own| own == *key)
    }

    pub(crate) fn is_version_1(&self) -> bool {
        self.inner.is_version_1
    }

    pub(crate) fn has_extensions(&self) -> bool {
        self.inner.has_extensions
    }

    /// Whether its key usage says keyCertSign, as it does in a real authority.
    pub(crate) fn states_key_cert_sign(&self) -> bool {
        self.extensions().key_usage_byte.is_some_and(|bits| bits & KEY_CERT_SIGN != 0)
    }

    /// Whether some program would accept it as the issuer of another certificate.
    pub(crate) fn may_issue(&self) -> bool {
        let may_be_old_root = !self.inner.has_optional_fields && self.is_self_issued();
        self.is_ca() || self.states_key_cert_sign() || may_be_old_root
    }

    /// Whether its subject and its issuer have the same name.
    pub(crate) fn is_self_issued(&self) -> bool {
        self.subject() == self.issuer()
    }

    /// Whether it presents itself as signed by its own key. Every verifier ends a chain at such a certificate.
    pub(crate) fn looks_self_signed(&self) -> bool {
        self.is_self_issued() && self.identifiers_fit(self)
    }

    /// False if its authority key identifier points to another certificate than `issuer`.
    pub(crate) fn identifiers_fit(&self, issuer: &Self) -> bool {
        let authority = &self.extensions().authority;
        let key_fits = match (&authority.key_identifier, issuer.key_id()) {
            (Some(named), Some(own)) => named.as_bytes() == own,
            _ => true,
        };
        let own_serial = issuer.serial_number().as_bytes();
        let is_other_issuer = |name: &GeneralName| match name {
            GeneralName::Directory(name) => name != issuer.issuer(),
            _ => false,
        };
        key_fits
            && !authority.issuer_names().iter().flatten().any(is_other_issuer)
            && authority.serial_number.as_ref().is_none_or(|named| named.as_bytes() == own_serial)
    }

    /// The tbsCertificate, exactly as it is encoded.
    pub(crate) fn signed_bytes(&self) -> &[u8] {
        &self.as_der()[self.inner.signed.clone()]
    }

    pub(crate) fn signature(&self) -> &[u8] {
        &self.inner.signature.value
    }

    /// The signature algorithm that its signed part names.
    pub(crate) fn algorithm_identifier(&self) -> Result<AlgorithmIdentifier> {
        self.inner.signature.identifier()
    }

    /// Fails unless its signature is RSA.
    pub(crate) fn algorithm(&self) -> Result<Algorithm> {
        self.inner.signature.rsa_algorithm()
    }

    /// Whether the key of `issuer` made its signature. Fails if rsakit cannot tell.
    pub(crate) fn has_signature_of(&self, issuer: &Self) -> Result<bool> {
        self.inner.signature.is_by(issuer.key_info(), self.signed_bytes())
    }

    /// Whether the key of `issuer` is known to have made its signature.
    pub(crate) fn is_signed_by(&self, issuer: &Self) -> bool {
        self.has_signature_of(issuer).unwrap_or(false)
    }

    /// Why the name constraints of `issuer` rule it out. This completes a sentence that starts with its name.
    pub(crate) fn breach_of_name_constraints(
        &self,
        issuer: &Self,
        is_leaf: bool,
    ) -> Option<String> {
        let constraints = issuer.extensions().name_constraints.as_ref()?;
        let objection =
            constraints.objection(self.subject(), &self.extensions().general_names, is_leaf)?;
        Some(format!("has {objection} the name constraints of {}", issuer.brief()))
    }

    /// The bits of its public key, of whatever algorithm.
    pub(crate) fn key_bits(&self) -> &[u8] {
        let info = x509_cert::spki::SubjectPublicKeyInfoRef::from_der(self.key_info());
        info.map_or(self.key_info(), |info| info.subject_public_key.raw_bytes())
    }

    /// Whether its signature is RSA, with any hash.
    pub(crate) fn has_rsa_signature(&self) -> bool {
        algorithm::is_rsa(self.inner.signature.oid)
    }

    /// Whether its signature has a good padding under `key`, which nobody can make without the private key.
    /// This shows the issuer even if the hash is one such as MD5, but not that the content is unchanged.
    pub(crate) fn has_padding_of(&self, key: &PublicKey) -> bool {
        let Some(signature) = key.integer_below_n(self.signature()) else { return false };
        let block = key.block(key.public_op(&signature));
        let Some(PssParameters { hash, mgf1_hash, salt_length, .. }) = self.inner.signature.pss
        else {
            return pkcs1_signature::payload(&block).is_some();
        };
        let pss = Pss { hash, mgf1_hash, modulus_bits: key.bits() };
        pss.open(&block).is_some_and(|opened| opened.salt.len() == salt_length)
    }

    /// Checks that `issuer` signed it, and nothing else.
    pub(crate) fn check_signature(&self, issuer: &PublicKey) -> Result<Verified> {
        self.algorithm()?.verify(issuer, self.signed_bytes(), self.signature())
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
