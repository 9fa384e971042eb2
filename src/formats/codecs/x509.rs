//! Certificates and certificate requests as items of a key file: the key, and its stated use.

use crate::Result;
use crate::formats::item::{Item, Usage};
use crate::key_encoding::Format;
use crate::key_encoding::asn1::{Node, damaged};
use crate::key_encoding::rsa;
use crate::x509::{Certificate, Name, malformed, split_version};
use der::asn1::{AnyRef, ObjectIdentifier};
use der::oid::db::rfc5280::{ID_KP_CODE_SIGNING, ID_KP_OCSP_SIGNING, ID_KP_TIME_STAMPING};
use der::{Decode, Tag};

// The first byte of KeyUsage (RFC 5280, 4.2.1.3).
const SIGNING: u8 = 0b1100_0000;
const ENCIPHERING: u8 = 0b0011_0000;

/// `whole` is the encoding of the structure that has these `fields`.
pub fn read(whole: &[u8], fields: &[Node]) -> Result<Item> {
    use Tag::{Integer, Sequence};
    let [signed, _, _] = fields else { return Err(damaged()) };
    let parts = signed.children()?;
    let (_, parts) = split_version(&parts);
    match parts.iter().map(Node::tag).collect::<Vec<_>>()[..] {
        [Integer, Sequence, Sequence, Sequence, Sequence, Sequence, ..] => {
            Ok(certificate_item(Certificate::read(whole, fields)?, &parts[5]))
        }
        // A certificate request: its version, subject, key and optional attributes.
        [Integer, Sequence, Sequence]
        | [Integer, Sequence, Sequence, Tag::ContextSpecific { .. }] => {
            let item = Item::from(read_key(&parts[2], Format::Request));
            Ok(Item { format: Some(Format::Request), request: Some(whole.to_vec()), ..item }
                .labelled(&Name::read(parts[1].encoded).label()))
        }
        // A revocation list, with or without its version.
        [Integer, Sequence, Sequence, Tag::UtcTime | Tag::GeneralizedTime, ..]
        | [Sequence, Sequence, Tag::UtcTime | Tag::GeneralizedTime, ..] => Ok(Item::crl(whole)),
        _ => Err(damaged()),
    }
}

/// The item for a certificate or a CRL whose end is missing. None for anything else.
pub fn cut_off(bytes: &[u8]) -> Option<Item> {
    // The length of a header, if it is that of a sequence.
    let header = |bytes: &[u8]| match *bytes {
        [0x30, long @ 0x81..=0x84, ..] => Some(2 + usize::from(long - 0x80)),
        [0x30, ..] => Some(2),
        _ => None,
    };
    let signed = bytes.get(header(bytes)?..)?;
    let members = signed.get(header(signed)?..)?;
    let cause = AnyRef::from_der(bytes).err()?;
    if !matches!(cause.kind(), der::ErrorKind::Incomplete { .. }) {
        return None;
    }
    match members {
        // A request has version 0, and a CRL has version 1 or none.
        [2, 1, 0, ..] => Some(malformed("certificate request", cause).into()),
        [2, 1, 1, ..] | [0x30, ..] if !has_validity(members) => Some(Item::crl(bytes)),
        [0xa0 | 2, ..] => Some(malformed("certificate", cause).into()),
        _ => None,
    }
}

/// Whether a sequence follows a serial number, an algorithm and a name, as in a certificate of version 1.
fn has_validity(mut members: &[u8]) -> bool {
    let irregularities = Default::default();
    for _ in 0..3 {
        let Ok((member, _)) = Node::first(members, &irregularities) else { return false };
        members = &members[member.encoded.len()..];
    }
    matches!(members, [0x30, _, 0x17 | 0x18, ..])
}

fn certificate_item(certificate: Certificate, key_info: &Node) -> Item {
    // A certificate for another kind of key still has its place in a chain.
    let item = Item::from(read_key(key_info, Format::Certificate))
        .labelled(&certificate.subject().label());
    let extensions = certificate.extensions();
    let stated = extensions
        .key_usage_byte
        .map(|bits| Usage { signs: bits & SIGNING != 0, encrypts: bits & ENCIPHERING != 0 });
    let extended = extensions
        .purposes
        .as_deref()
        .filter(|_| extensions.long_purposes.is_empty())
        .and_then(usage_of_purposes);
    Item {
        format: Some(Format::Certificate),
        usage: item.usage.into_iter().chain(stated).chain(extended).reduce(Usage::and),
        validity: Some(certificate.not_before()..=certificate.not_after()),
        certificate: Some(certificate.into()),
        ..item
    }
}

fn read_key(spki: &Node, format: Format) -> Result<Item> {
    Ok(Item::key(format, rsa::read_spki(&spki.children()?)?))
}

/// What an extended key usage leaves, if all its purposes are special kinds of signature.
fn usage_of_purposes(purposes: &[ObjectIdentifier]) -> Option<Usage> {
    let usage_of = |&purpose| match purpose {
        ID_KP_CODE_SIGNING => Some(Usage::SIGNATURES),
        ID_KP_TIME_STAMPING | ID_KP_OCSP_SIGNING => Some(Usage { signs: false, encrypts: false }),
        _ => None,
    };
    purposes.iter().map(usage_of).collect::<Option<Vec<_>>>()?.into_iter().reduce(Usage::or)
}
