//! Certificates and certificate requests as items of a key file: the key, and its stated use.

use crate::Result;
use crate::formats::item::{Item, Usage};
use crate::key_encoding::Format;
use crate::key_encoding::asn1::{Node, damaged};
use crate::key_encoding::rsa;
use crate::x509::{Certificate, Name, split_version};
use der::Tag;
use der::asn1::ObjectIdentifier;
use der::oid::db::rfc5280::{ID_KP_CODE_SIGNING, ID_KP_OCSP_SIGNING, ID_KP_TIME_STAMPING};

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
