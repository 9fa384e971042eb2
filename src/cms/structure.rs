//! What the fields of every CMS structure share, and the layers that are written around its content.
//!
//! The types of the `cms` crate own their bytes, so they serve only for the small members.

use crate::key_encoding::asn1::{Irregularities, Node};
use crate::x509::algorithm::unencodable;
use crate::{Error, ErrorKind, Result};
use const_oid::db::rfc5911;
use der::asn1::ObjectIdentifier as Oid;
use der::{Decode, Encode, Header, Tag, TagNumber};

pub const DATA: Oid = rfc5911::ID_DATA;
pub const SIGNED_DATA: Oid = rfc5911::ID_SIGNED_DATA;
pub const ENVELOPED_DATA: Oid = rfc5911::ID_ENVELOPED_DATA;
pub const AUTH_ENVELOPED_DATA: Oid = rfc5911::ID_CT_AUTH_ENVELOPED_DATA;

/// The most signers, recipients or certificates in one message.
pub const MAX_MEMBERS: usize = 1024;
/// The most bytes in one of them.
const MAX_MEMBER_SIZE: usize = 1 << 17;

/// The bit of a tag that marks a value which is made of other values.
pub const CONSTRUCTED: u8 = 0x20;
/// In BER, the length byte of a value that ends with [`END_MARK`].
pub const INDEFINITE: u8 = 0x80;
pub const END_MARK: [u8; 2] = [0, 0];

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

/// Encoded fields, ready to be decoded.
pub fn nodes<'a>(
    fields: &'a [Vec<u8>],
    irregularities: &'a Irregularities,
) -> Result<Vec<Node<'a>>> {
    fields.iter().map(|field| Node::root(field, irregularities).map_err(|_| damaged())).collect()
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

/// The bytes around some content, which are built from the inside out.
pub struct Frame {
    pub before: Vec<u8>,
    /// If this is not known, every layer has an indefinite length.
    pub content_length: Option<usize>,
    pub after: Vec<u8>,
}

impl Frame {
    pub fn new(content_length: Option<usize>) -> Self {
        Self { before: Vec::new(), content_length, after: Vec::new() }
    }

    /// Puts encoded members before and after what is there, and `tag` around them all.
    pub fn inside(mut self, tag: Tag, before: &[u8], after: &[u8]) -> Result<Self> {
        self.before.splice(..0, before.iter().copied());
        self.after.extend(after);
        let header = match self.content_length {
            Some(length) => header(tag, self.before.len() + length + self.after.len())?,
            None => {
                self.after.extend(END_MARK);
                vec![encode(&tag)?[0] | CONSTRUCTED, INDEFINITE]
            }
        };
        self.before.splice(..0, header);
        Ok(self)
    }

    pub fn into_content_info(self, content_type: Oid) -> Result<Self> {
        self.inside(tagged(0), &[], &[])?.inside(Tag::Sequence, &encode(&content_type)?, &[])
    }
}

pub fn header(tag: Tag, length: usize) -> Result<Vec<u8>> {
    encode(&Header::new(tag, length.try_into().map_err(unencodable)?))
}

pub fn encode(value: &impl Encode) -> Result<Vec<u8>> {
    value.to_der().map_err(unencodable)
}

/// A SET OF these encoded members under `tag`. DER demands that they are sorted.
pub fn set_of(tag: Tag, mut members: Vec<Vec<u8>>) -> Result<Vec<u8>> {
    members.sort();
    Ok(Frame::new(Some(0)).inside(tag, &members.concat(), &[])?.before)
}
