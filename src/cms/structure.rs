//! The outer layers of a CMS structure, which lie around content of any size.
//!
//! The types of the `cms` crate own their bytes, so each layer would copy the content once more. They
//! serve for the small members. The layers around the content are walked and written here, with `der`.

use crate::key_encoding::asn1::{Irregularities, Node, is_filler};
use crate::x509::algorithm::unencodable;
use crate::{Error, ErrorKind, Result};
use const_oid::db::rfc5911;
use der::asn1::ObjectIdentifier as Oid;
use der::{Decode, Encode, Header, Tag, TagNumber};
use std::io::Read;

pub const DATA: Oid = rfc5911::ID_DATA;
pub const SIGNED_DATA: Oid = rfc5911::ID_SIGNED_DATA;
pub const ENVELOPED_DATA: Oid = rfc5911::ID_ENVELOPED_DATA;
pub const AUTH_ENVELOPED_DATA: Oid = rfc5911::ID_CT_AUTH_ENVELOPED_DATA;

/// The most signers, recipients or certificates in one message.
pub const MAX_MEMBERS: usize = 1024;
/// The most bytes in one of them.
const MAX_MEMBER_SIZE: usize = 1 << 17;
/// How deeply BER may nest the pieces of one string.
const MAX_STRING_DEPTH: usize = 4;

/// The tag `[number]` of a constructed value.
pub const fn tagged(number: u32) -> Tag {
    Tag::ContextSpecific { constructed: true, number: TagNumber(number) }
}

pub fn damaged() -> Error {
    ErrorKind::DamagedPayload
        .because("the CMS message is damaged or cut off")
        .with_hint("get a fresh copy, and transfer it as binary data")
}

fn over_limit(what: String) -> Error {
    ErrorKind::Limit
        .because(format!("the CMS message has {what}"))
        .with_hint("open it with another tool, such as OpenSSL")
}

/// The type of a ContentInfo, and the members of the sequence in it.
pub fn open<'a>(
    bytes: &'a [u8],
    irregularities: &'a Irregularities,
) -> Result<(Oid, Vec<Node<'a>>)> {
    let (root, rest) = Node::first(bytes, irregularities).map_err(|_| damaged())?;
    if !is_filler(rest) {
        return Err(crate::wrapped::second_message());
    }
    let [content_type, explicit] = &members(&root)?[..] else { return Err(damaged()) };
    let [content] = &members(explicit)?[..] else { return Err(damaged()) };
    Ok((decode(content_type)?, members(content)?))
}

pub fn members<'a>(node: &Node<'a>) -> Result<Vec<Node<'a>>> {
    let all: Result<Vec<_>> = node.each_child().take(MAX_MEMBERS + 1).collect();
    match all.map_err(|_| damaged())? {
        all if all.len() > MAX_MEMBERS => {
            Err(over_limit(format!("a list that is over the limit of {MAX_MEMBERS} entries")))
        }
        all => Ok(all),
    }
}

/// The encoding of a member that is not the content.
pub fn encoding_within_limit<'a>(node: &Node<'a>) -> Result<&'a [u8]> {
    if node.encoded.len() > MAX_MEMBER_SIZE {
        return Err(over_limit(format!(
            "an entry that is over the limit of {} KiB",
            MAX_MEMBER_SIZE >> 10
        )));
    }
    Ok(node.encoded)
}

pub fn decode<'a, T: Decode<'a>>(node: &Node<'a>) -> Result<T> {
    T::from_ber(encoding_within_limit(node)?).map_err(|_| damaged())
}

/// Attributes are signed or authenticated as a SET, whatever tag they have in the message (RFC 5652, 5.4).
pub fn as_set(attributes: &Node) -> Result<Vec<u8>> {
    Ok([&[0x31], &encoding_within_limit(attributes)?[1..]].concat())
}

/// The bytes of an octet string, which BER may cut into pieces.
pub fn octets(string: &Node) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(string.encoded.len());
    append_pieces(string, &mut bytes, MAX_STRING_DEPTH).ok_or_else(damaged)?;
    Ok(bytes)
}

fn append_pieces(string: &Node, bytes: &mut Vec<u8>, depth_left: usize) -> Option<()> {
    if !string.is_constructed() {
        bytes.extend_from_slice(string.any.value());
        return Some(());
    }
    for piece in string.each_child() {
        let piece = piece.ok().filter(|piece| piece.tag() == Tag::OctetString)?;
        append_pieces(&piece, bytes, depth_left.checked_sub(1)?)?;
    }
    Some(())
}

/// A structure that is built from the inside out, without copying its content.
#[derive(Default)]
pub struct Encoded {
    before: Vec<u8>,
    content: Vec<u8>,
    after: Vec<u8>,
}

impl Encoded {
    pub fn new(content: Vec<u8>) -> Self {
        Self { content, ..Self::default() }
    }

    /// Puts encoded members before and after what is there, and `tag` around them all.
    pub fn inside(mut self, tag: Tag, before: &[u8], after: &[u8]) -> Result<Self> {
        self.before.splice(..0, before.iter().copied());
        self.after.extend(after);
        let length = self.before.len() + self.content.len() + self.after.len();
        let header = Header::new(tag, length.try_into().map_err(unencodable)?);
        self.before.splice(..0, encode(&header)?);
        Ok(self)
    }

    pub fn into_content_info(self, content_type: Oid) -> Result<Self> {
        self.inside(tagged(0), &[], &[])?.inside(Tag::Sequence, &encode(&content_type)?, &[])
    }

    pub fn reader(&self) -> impl Read {
        self.before.chain(&self.content[..]).chain(&self.after[..])
    }
}

pub fn encode(value: &impl Encode) -> Result<Vec<u8>> {
    value.to_der().map_err(unencodable)
}

/// A SET OF these encoded members under `tag`. DER demands that they are sorted.
pub fn set_of(tag: Tag, mut members: Vec<Vec<u8>>) -> Result<Vec<u8>> {
    members.sort();
    Ok(Encoded::default().inside(tag, &members.concat(), &[])?.before)
}
