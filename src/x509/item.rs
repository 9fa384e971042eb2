//! Certificates and certificate requests: the key, its stated use, and what tells a leaf from its issuers.
//!
//! Only the fields that are needed are decoded, so a flaw in another one does no harm.

use crate::Result;
use crate::key::PssParameters;
use crate::keyfile::Format;
use crate::keyfile::foreign;
use crate::keyfile::item::{Item, Usage};
use crate::keyfile::syntax::asn1::{Node, damaged};
use crate::keyfile::syntax::rsa;
use crate::x509::Time;
use der::asn1::ObjectIdentifier;
use der::oid::AssociatedOid;
use der::oid::db::rfc5280::{ID_KP_CODE_SIGNING, ID_KP_OCSP_SIGNING, ID_KP_TIME_STAMPING};
use der::{Decode, Tag};
use std::ops::RangeInclusive;
use x509_cert::ext::pkix::{BasicConstraints, ExtendedKeyUsage, KeyUsage};
use x509_cert::name::Name;

pub(crate) struct Certificate {
    pub subject: String,
    pub issuer: String,
    /// Its SubjectPublicKeyInfo, which tells keys apart whatever their algorithm.
    pub key: Vec<u8>,
    /// Basic constraints say CA, as they do by default in whatever OpenSSL self-signs.
    pub is_marked_ca: bool,
    /// Key usage says keyCertSign, as it does in a real authority.
    pub states_key_cert_sign: bool,
    /// Old roots are of version 1, which has no extensions.
    pub is_version_1: bool,
    /// The whole certificate, exactly as it stands in the file.
    pub encoded: Vec<u8>,

    pub algorithm: ObjectIdentifier,
    pub pss: Option<PssParameters>,
    pub signature: Vec<u8>,
}

impl Certificate {
    pub fn is_self_issued(&self) -> bool {
        self.subject == self.issuer
    }

    /// Whether some program would accept it as the issuer of another certificate.
    pub fn may_issue(&self) -> bool {
        self.is_marked_ca
            || self.states_key_cert_sign
            || (self.is_version_1 && self.is_self_issued())
    }
}

/// `whole` is the encoding of the structure that has these `fields`.
pub fn read(whole: &[u8], fields: &[Node]) -> Result<Item> {
    use Tag::{Integer, Sequence};
    let [signed, _, _] = fields else { return Err(damaged()) };
    let parts = signed.children()?;
    let has_version = parts.first().is_some_and(|first| first.tag().is_context_specific());
    let parts = &parts[usize::from(has_version)..];
    match parts.iter().map(Node::tag).collect::<Vec<_>>()[..] {
        [Integer, Sequence, Sequence, Sequence, Sequence, Sequence, ..] => {
            read_certificate(whole, fields, parts)
        }
        // A certificate request: its version, subject, key and optional attributes.
        [Integer, Sequence, Sequence]
        | [Integer, Sequence, Sequence, Tag::ContextSpecific { .. }] => {
            let item = Item::from(read_key(&parts[2], Format::Request));
            Ok(Item { format: Some(Format::Request), request: Some(whole.to_vec()), ..item }
                .labelled(&name(&parts[1])))
        }
        // A revocation list, with or without its version.
        [Integer, Sequence, Sequence, Tag::UtcTime | Tag::GeneralizedTime, ..]
        | [Sequence, Sequence, Tag::UtcTime | Tag::GeneralizedTime, ..] => {
            Ok(foreign::CRL_DER.into())
        }
        _ => Err(damaged()),
    }
}

/// `fields` are the members of the Certificate, and `parts` those of its tbsCertificate after the version.
fn read_certificate(whole: &[u8], fields: &[Node], parts: &[Node]) -> Result<Item> {
    let [_, algorithm, signature] = fields else { return Err(damaged()) };
    let [_serial, _algorithm, issuer, validity, subject, spki, optional @ ..] = parts else {
        return Err(damaged());
    };
    let (oid, parameters) = algorithm.algorithm()?;
    let pss_parameters = parameters.filter(|_| oid == rsa::RSASSA_PSS);
    let extensions = optional.last();
    let key_usage = extension(extensions, KeyUsage::OID).and_then(usage_bits);
    let constraints = extension(extensions, BasicConstraints::OID)
        .and_then(|value| BasicConstraints::from_der(value).ok());
    let certificate = Certificate {
        subject: name(subject),
        issuer: name(issuer),
        key: spki.encoded.to_vec(),
        is_marked_ca: constraints.is_some_and(|constraints| constraints.ca),
        states_key_cert_sign: key_usage.is_some_and(|bits| bits & KEY_CERT_SIGN != 0),
        is_version_1: optional.is_empty(),
        encoded: whole.to_vec(),
        algorithm: oid,
        pss: pss_parameters.and_then(|node| rsa::read_pss_parameters(&node).ok()),
        signature: signature.bits()?.to_vec(),
    };
    // A certificate for another kind of key still has its place in a chain.
    let item = Item::from(read_key(spki, Format::Certificate)).labelled(&certificate.subject);
    let stated = key_usage
        .map(|bits| Usage { signs: bits & SIGNING != 0, encrypts: bits & ENCIPHERING != 0 });
    let extended = extension(extensions, ExtendedKeyUsage::OID).and_then(usage_of_purposes);
    let usage = item.usage.into_iter().chain(stated).chain(extended).reduce(Usage::and);
    Ok(Item {
        format: Some(Format::Certificate),
        usage,
        validity: Some(read_validity(validity)?),
        certificate: Some(Box::new(certificate)),
        ..item
    })
}

fn read_validity(validity: &Node) -> Result<RangeInclusive<Time>> {
    let [start, end] = &validity.children()?[..] else { return Err(damaged()) };
    Ok(read_time(start).ok_or_else(damaged)?..=read_time(end).ok_or_else(damaged)?)
}

/// A UTCTime has a year from 1950 to 2049 (RFC 5280, 4.1.2.5). Old certificates may leave out the seconds
/// or add a time zone, so only the digits count.
fn read_time(node: &Node) -> Option<Time> {
    let value = str::from_utf8(node.any.value()).ok()?;
    let digits = value.split(|c: char| !c.is_ascii_digit()).next()?;
    let century = match node.tag() {
        Tag::UtcTime if digits < "50" => "20",
        Tag::UtcTime => "19",
        _ => "",
    };
    let padded = format!("{:0<14}", format!("{century}{digits}"));
    let time = chrono::NaiveDateTime::parse_from_str(&padded, "%Y%m%d%H%M%S").ok()?;
    Some(Time::from_unix_seconds(time.and_utc().timestamp()))
}

fn read_key(spki: &Node, format: Format) -> Result<Item> {
    Ok(Item::key(format, rsa::read_spki(&spki.children()?)?))
}

// The first byte of KeyUsage (RFC 5280, 4.2.1.3).
const SIGNING: u8 = 0b1100_0000;
const ENCIPHERING: u8 = 0b0011_0000;
const KEY_CERT_SIGN: u8 = 0b0000_0100;

/// What an extended key usage leaves, if all its purposes are special kinds of signature.
fn usage_of_purposes(value: &[u8]) -> Option<Usage> {
    let usage_of = |purpose| match purpose {
        ID_KP_CODE_SIGNING => Some(Usage::SIGNATURES),
        ID_KP_TIME_STAMPING | ID_KP_OCSP_SIGNING => Some(Usage { signs: false, encrypts: false }),
        _ => None,
    };
    let purposes = ExtendedKeyUsage::from_der(value).ok()?.0;
    purposes.into_iter().map(usage_of).collect::<Option<Vec<_>>>()?.into_iter().reduce(Usage::or)
}

/// Many writers leave trailing zero bits, which the typed decoder would refuse.
fn usage_bits(value: &[u8]) -> Option<u8> {
    let irregularities = Default::default();
    Node::root(value, &irregularities).ok()?.content(Tag::BitString).ok()?.get(1).copied()
}

fn name(node: &Node) -> String {
    Name::from_der(node.encoded)
        .map_or_else(|_| crate::text::to_hex(node.encoded), |name| name.to_string())
}

fn extension<'a>(
    extensions: Option<&Node<'a>>,
    wanted: der::asn1::ObjectIdentifier,
) -> Option<&'a [u8]> {
    let extensions = extensions?.children().ok()?.first()?.children().ok()?;
    let found =
        extensions.iter().find(|node| node.algorithm().is_ok_and(|(oid, _)| oid == wanted))?;
    Some(found.children().ok()?.last()?.any.value())
}
