//! One certificate revocation list, decoded (RFC 5280, section 5).

use super::certificate::{Certificate, malformed, range};
use super::form::{self, Extension, Revoked, require};
use super::general_name::GeneralName;
use super::name::Name;
use super::signature::Signature;
use super::time::Time;
use crate::key_encoding::asn1::Node;
use crate::{Error, ErrorKind, Result, text};
use der::asn1::{Any, AnyRef, BitString};
use der::oid::db::rfc5280;
use der::{Decode, Sequence, Tag, Tagged};
use std::collections::HashSet;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use x509_cert::ext::pkix::{CrlNumber, CrlReason};

/// The most bytes in a CRL, and in its file.
pub const MAX_CRL_SIZE: usize = 64 << 20;

/// The most entries in a CRL.
const MAX_CRL_ENTRIES: usize = 1_000_000;

/// A certificate revocation list (CRL). Nothing in it is trusted until `cert::verify` has checked it.
///
/// Clones are cheap. Two lists are equal when their bytes are.
#[derive(Clone)]
pub struct Crl {
    inner: Arc<Decoded>,
    /// The name of its file, for messages.
    source: Option<String>,
}

/// Each range is a part of `encoded`.
struct Decoded {
    encoded: Vec<u8>,
    signed: Range<usize>,
    issuer: Name,
    this_update: Time,
    next_update: Option<Time>,
    entries: Vec<Place>,
    /// The entries, in the order of their serial numbers.
    by_serial: Vec<usize>,
    extensions: CrlExtensions,
    signature: Signature,
}

struct Place {
    entry: Range<usize>,
    serial: Range<usize>,
}

/// What the extensions of a CRL and of its entries say about the whole list.
#[derive(Default)]
pub(crate) struct CrlExtensions {
    number: Option<CrlNumber>,
    pub is_delta: bool,
    pub is_indirect: bool,
    pub is_for_some_reasons: bool,
    pub is_only_for_leaves: bool,
    pub is_only_for_cas: bool,
    pub is_only_for_attributes: bool,
    /// If it has these names, it covers only the certificates that point to one of them.
    pub distribution_point: Option<Vec<GeneralName>>,
    /// The first thing that rsakit cannot check, such as "an unknown critical extension, 1.2.3".
    pub unchecked: Option<String>,
}

#[derive(Sequence)]
struct IssuingDistributionPoint {
    #[asn1(context_specific = "0", optional = "true")]
    name: Option<Any>,
    #[asn1(context_specific = "1", tag_mode = "IMPLICIT", default = "Default::default")]
    only_leaves: bool,
    #[asn1(context_specific = "2", tag_mode = "IMPLICIT", default = "Default::default")]
    only_cas: bool,
    #[asn1(context_specific = "3", tag_mode = "IMPLICIT", optional = "true")]
    only_reasons: Option<BitString>,
    #[asn1(context_specific = "4", tag_mode = "IMPLICIT", default = "Default::default")]
    indirect: bool,
    #[asn1(context_specific = "5", tag_mode = "IMPLICIT", default = "Default::default")]
    only_attributes: bool,
}

/// One revoked certificate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CrlEntry<'a> {
    /// The content of the INTEGER, as in `Certificate::serial_number`.
    pub serial: &'a [u8],
    pub date: Time,
    pub reason: Option<CrlReason>,
    /// The DER of the whole entry.
    pub encoded: &'a [u8],
}

impl<'a> CrlEntry<'a> {
    /// Also returns its extensions, decoded.
    fn read(encoded: &'a [u8]) -> der::Result<(Self, Vec<Extension<'a>>)> {
        let revoked = Revoked::from_der(encoded)?;
        require(revoked.extensions.is_none_or(|list| list.tag() == Tag::Sequence))?;
        let extensions = revoked.extensions.map_or(&[][..], |list| list.value());
        let all: Vec<Extension> = form::members(extensions)?;
        let reason = all.iter().find(|extension| extension.oid.is(rfc5280::ID_CE_CRL_REASONS));
        let entry = Self {
            serial: revoked.serial_number.as_bytes(),
            date: Time::from_any(revoked.date)?,
            // A reason that cannot be read leaves the certificate revoked.
            reason: reason.and_then(|reason| CrlReason::from_der(reason.value.as_bytes()).ok()),
            encoded,
        };
        Ok((entry, all))
    }

    /// The name of its reason in RFC 5280, 5.3.1.
    pub fn reason_name(&self) -> Option<&'static str> {
        Some(match self.reason? {
            CrlReason::Unspecified => "unspecified",
            CrlReason::KeyCompromise => "keyCompromise",
            CrlReason::CaCompromise => "cACompromise",
            CrlReason::AffiliationChanged => "affiliationChanged",
            CrlReason::Superseded => "superseded",
            CrlReason::CessationOfOperation => "cessationOfOperation",
            CrlReason::CertificateHold => "certificateHold",
            CrlReason::RemoveFromCRL => "removeFromCRL",
            CrlReason::PrivilegeWithdrawn => "privilegeWithdrawn",
            CrlReason::AaCompromise => "aACompromise",
        })
    }
}

impl CrlExtensions {
    fn read(all: &[Extension], issuer: &Name) -> Self {
        let mut decoded = Self::default();
        let mut seen = HashSet::new();
        for extension in all {
            let oid = &extension.oid;
            if !seen.insert(oid) {
                decoded.unchecked = Some(format!("the extension {oid} twice"));
            } else if decoded.add(extension, issuer).is_err() {
                decoded.unchecked = Some(format!("a malformed extension, {oid}"));
            }
        }
        decoded
    }

    fn add(&mut self, extension: &Extension, issuer: &Name) -> der::Result<()> {
        let value = extension.value.as_bytes();
        match extension.oid.short() {
            Some(rfc5280::ID_CE_CRL_NUMBER) => self.number = Some(CrlNumber::from_der(value)?),
            Some(rfc5280::ID_CE_DELTA_CRL_INDICATOR) => self.is_delta = true,
            Some(rfc5280::ID_CE_ISSUING_DISTRIBUTION_POINT) => {
                let point = IssuingDistributionPoint::from_der(value)?;
                let names = |name| GeneralName::of_distribution_point(&name, issuer);
                self.distribution_point = point.name.map(names).transpose()?;
                self.is_only_for_leaves = point.only_leaves;
                self.is_only_for_cas = point.only_cas;
                self.is_only_for_attributes = point.only_attributes;
                self.is_for_some_reasons = point.only_reasons.is_some();
                self.is_indirect = point.indirect;
            }
            _ => self.pass_over(extension),
        }
        Ok(())
    }

    /// One entry that cannot be understood rules out the whole list (RFC 5280, 5.3).
    fn add_of_entry(&mut self, extension: &Extension) {
        if extension.oid.is(rfc5280::ID_CE_CERTIFICATE_ISSUER) {
            self.is_indirect = true;
        } else {
            self.pass_over(extension);
        }
    }

    fn pass_over(&mut self, extension: &Extension) {
        if extension.critical && self.unchecked.is_none() {
            self.unchecked = Some(format!("an unknown critical extension, {}", extension.oid));
        }
    }
}

impl Crl {
    /// Decodes one list from DER.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedKey`] if it is anything else, and [`ErrorKind::Limit`] if it has over 64 MiB
    /// or a million entries.
    pub fn from_der(der: &[u8]) -> Result<Self> {
        if der.len() > MAX_CRL_SIZE {
            return Err(over_limit("64 MiB"));
        }
        let damaged = |cause| malformed("CRL", cause);
        let misshapen = || damaged(Tag::Sequence.value_error().into());
        AnyRef::from_der(der).map_err(damaged)?;
        let irregularities = Default::default();
        let members = Node::root(der, &irregularities).and_then(|root| root.children());
        let Ok([signed, outer_algorithm, value]) = members.as_deref() else {
            return Err(misshapen());
        };
        let fields = signed.children().map_err(|_| misshapen())?;
        let mut fields = fields.iter().peekable();
        let mut next = |tags: &[Tag]| fields.next_if(|field| tags.contains(&field.tag()));
        let times = [Tag::UtcTime, Tag::GeneralizedTime];
        let version = next(&[Tag::Integer]);
        let (Some(inner_algorithm), Some(issuer), Some(this_update)) =
            (next(&[Tag::Sequence]), next(&[Tag::Sequence]), next(&times))
        else {
            return Err(misshapen());
        };
        let next_update = next(&times);
        let list = next(&[Tag::Sequence]);
        let extensions = next(&[der::TagNumber(0).context_specific(true)]);
        let is_known_version = version.is_none_or(|number| matches!(number.any.value(), [0 | 1]));
        require(is_known_version && fields.next().is_none()).map_err(damaged)?;

        let issuer = Name::from_any(issuer.any).map_err(damaged)?;
        let extensions = extensions.map(|tagged| Vec::from_der(tagged.any.value())).transpose();
        let extensions: Vec<Extension> = extensions.map_err(damaged)?.unwrap_or_default();
        let mut extensions = CrlExtensions::read(&extensions, &issuer);
        // Counting first keeps the refusal quick.
        if list.is_some_and(|list| list.each_child().nth(MAX_CRL_ENTRIES).is_some()) {
            return Err(over_limit("a million entries"));
        }
        let mut entries = Vec::new();
        for node in list.iter().flat_map(|list| list.each_child()) {
            let encoded = node.map_err(|_| misshapen())?.encoded;
            let (entry, its_extensions) = CrlEntry::read(encoded).map_err(damaged)?;
            its_extensions.iter().for_each(|extension| extensions.add_of_entry(extension));
            entries.push(Place { entry: range(der, encoded), serial: range(der, entry.serial) });
        }
        let mut by_serial: Vec<_> = (0..entries.len()).collect();
        by_serial.sort_by_key(|&index| &der[entries[index].serial.clone()]);
        let time = |node: &Node| Time::from_any(node.any).map_err(damaged);
        let decoded = Decoded {
            encoded: der.into(),
            signed: range(der, signed.encoded),
            issuer,
            this_update: time(this_update)?,
            next_update: next_update.map(time).transpose()?,
            entries,
            by_serial,
            extensions,
            signature: Signature::read(inner_algorithm, outer_algorithm, value)
                .map_err(|_| misshapen())?,
        };
        Ok(Self { inner: Arc::new(decoded), source: None })
    }

    /// Its DER, exactly as it was read.
    pub fn as_der(&self) -> &[u8] {
        &self.inner.encoded
    }

    /// The text of an `X509 CRL` block.
    pub fn to_pem(&self) -> Vec<u8> {
        text::framed("X509 CRL", self.as_der(), 64)
    }

    /// Who claims to have signed it.
    pub fn issuer(&self) -> &Name {
        &self.inner.issuer
    }

    /// When it was made.
    pub fn this_update(&self) -> Time {
        self.inner.this_update
    }

    /// When it goes out of date.
    pub fn next_update(&self) -> Option<Time> {
        self.inner.next_update
    }

    /// The name of the file that it was read from, if that is known.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    pub(crate) fn found_in(self, source: Option<&str>) -> Self {
        Self { source: source.map(String::from), ..self }
    }

    /// Its issuer, and its file if that is known, for a message.
    pub(crate) fn brief(&self) -> String {
        let name = format!("the CRL of {}", self.issuer().brief());
        self.source.as_ref().map_or(name.clone(), |source| format!("{name} in {source}"))
    }

    /// Its CRL number, with the most significant byte first.
    pub(crate) fn number(&self) -> Option<&[u8]> {
        self.extensions().number.as_ref().map(|number| number.0.as_bytes())
    }

    pub(crate) fn extensions(&self) -> &CrlExtensions {
        &self.inner.extensions
    }

    pub(crate) fn signature(&self) -> &Signature {
        &self.inner.signature
    }

    /// Whether the key of `issuer` made its signature. Fails if rsakit cannot tell.
    pub(crate) fn is_signed_by(&self, issuer: &Certificate) -> Result<bool> {
        self.signature().is_by(issuer.key_info(), &self.as_der()[self.inner.signed.clone()])
    }

    pub(crate) fn entry_count(&self) -> usize {
        self.inner.entries.len()
    }

    /// In the order of the list.
    pub(crate) fn entries(&self) -> impl Iterator<Item = CrlEntry<'_>> {
        (0..self.entry_count()).filter_map(|index| self.entry(index))
    }

    /// The entries with the serial number of `certificate`. The issuers are not compared.
    pub(crate) fn entries_for(&self, certificate: &Certificate) -> Vec<CrlEntry<'_>> {
        let Decoded { encoded, entries, by_serial, .. } = &*self.inner;
        let wanted = certificate.serial_number().as_bytes();
        let serial = |&index: &usize| &encoded[entries[index].serial.clone()];
        let first = by_serial.partition_point(|index| serial(index) < wanted);
        let matching = by_serial[first..].iter().take_while(|index| serial(index) == wanted);
        matching.filter_map(|&index| self.entry(index)).collect()
    }

    /// This is never None, since every entry was decoded once before.
    fn entry(&self, index: usize) -> Option<CrlEntry<'_>> {
        let encoded = &self.as_der()[self.inner.entries[index].entry.clone()];
        CrlEntry::read(encoded).ok().map(|(entry, _)| entry)
    }
}

fn over_limit(limit: &str) -> Error {
    ErrorKind::Limit
        .because(format!("the CRL is over the limit of {limit}"))
        .with_hint("use another tool for it, such as OpenSSL")
}

impl PartialEq for Crl {
    fn eq(&self, other: &Self) -> bool {
        self.as_der() == other.as_der()
    }
}

impl Eq for Crl {}

impl fmt::Debug for Crl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Crl({} entries, issued by {})", self.entry_count(), self.issuer())
    }
}
