//! The plain DER keys: PKCS #1, PKCS #8 and SPKI.

use crate::Result;
use crate::formats::item::Item;
use crate::key_encoding::Format;
use crate::key_encoding::asn1::{Node, damaged};
use crate::key_encoding::errors::not_rsa;
use crate::key_encoding::rsa;
use der::Tag::{BitString, Integer, OctetString, Sequence};

/// `fields` are the members of the outer sequence.
pub fn read(fields: &[Node]) -> Result<Item> {
    Ok(match fields.iter().map(Node::tag).collect::<Vec<_>>()[..] {
        [Integer, Integer] => Item::key(Format::Pkcs1, rsa::read_pkcs1_public(fields)?),
        [Integer, Integer, Integer, Integer, Integer, Integer] => return Err(not_rsa("a DSA key")),
        [Integer, Integer, ..] => Item::key(Format::Pkcs1, rsa::read_pkcs1_private(fields)?),
        [Integer, Sequence, OctetString, ..] => Item::key(Format::Pkcs8, rsa::read_pkcs8(fields)?),
        [Sequence, BitString] => Item::key(Format::Spki, rsa::read_spki(fields)?),
        [Integer, OctetString, ..] => return Err(not_rsa("an EC (elliptic curve) key")),
        _ => return Err(damaged()),
    })
}
