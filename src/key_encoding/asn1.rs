//! Walking ASN.1 values, and accepting the harmless departures from DER that some programs write.

use super::errors::malformed;
use crate::secret::Bytes;
use crate::{Error, Result};
use der::asn1::{AnyRef, ObjectIdentifier};
use der::{Decode, Encode, EncodingRules, Header, Reader, SliceReader, Tag, Tagged};
use std::cell::RefCell;

/// The irregularities met while reading one structure, each named once.
#[derive(Default)]
pub struct Irregularities {
    warnings: RefCell<Vec<String>>,
}

impl Irregularities {
    pub fn note(&self, irregularity: &str) {
        let warning = format!("the DER encoding has a harmless flaw: {irregularity}");
        let mut warnings = self.warnings.borrow_mut();
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub fn take(&self) -> Vec<String> {
        self.warnings.take()
    }
}

/// One value, with its content not yet looked at.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub any: AnyRef<'a>,
    /// The value as it was encoded, with its header.
    pub encoded: &'a [u8],
    pub irregularities: &'a Irregularities,
}

pub fn damaged() -> Error {
    malformed("the key's DER structure is damaged")
}

/// The sequence of these encoded values, in memory that is wiped.
pub fn sequence(fields: &[&[u8]]) -> der::Result<Bytes> {
    AnyRef::new(Tag::Sequence, &Bytes::new(fields.concat()))?.to_der().map(Bytes::new)
}

/// Whether `bytes` is only what editors and transfers leave after a binary file.
pub fn is_filler(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| b"\0\r\n \x1a".contains(byte))
}

/// Whether `bytes` is exactly one sequence, which data decrypted with a wrong passphrase almost never is.
pub fn is_one_sequence(bytes: &[u8]) -> bool {
    let irregularities = Irregularities::default();
    let Ok((node, [])) = Node::first(bytes, &irregularities) else { return false };
    node.tag() == Tag::Sequence && node.children().is_ok()
}

/// The first value and what follows it, under BER, in which Windows and Java write their bundles.
fn split(bytes: &[u8]) -> der::Result<(AnyRef<'_>, &[u8])> {
    let mut reader = SliceReader::new_with_encoding_rules(bytes, EncodingRules::Ber)?;
    let header = Header::decode(&mut reader)?;
    let start = usize::try_from(reader.position())?;
    let content = reader.read_slice(header.length())?;
    // An indefinite length counts the two zeros that end the content.
    let end_mark = if bytes[start - 1] == 0x80 && start == 2 { 2 } else { 0 };
    let any = AnyRef::new(header.tag(), &content[..content.len() - end_mark])?;
    Ok((any, &bytes[start + content.len()..]))
}

impl<'a> Node<'a> {
    /// The value that `bytes` holds. Line ends or zeros after it are noted as an irregularity.
    pub fn root(bytes: &'a [u8], irregularities: &'a Irregularities) -> Result<Self> {
        let (node, rest) = Self::first(bytes, irregularities)?;
        if !is_filler(rest) {
            return Err(damaged());
        } else if !rest.is_empty() {
            irregularities.note("extra bytes follow its end");
        }
        Ok(node)
    }

    /// The first value in `bytes`, and the bytes after it.
    pub fn first(bytes: &'a [u8], irregularities: &'a Irregularities) -> Result<(Self, &'a [u8])> {
        let (any, rest) = match split(bytes) {
            Ok(found) => found,
            Err(error) => match (error.kind(), bytes) {
                (der::ErrorKind::Incomplete { .. }, _) => {
                    return Err(malformed("the key is truncated: its data stops early"));
                }
                // Hand-written exporters give every length two bytes, which `der` refuses.
                (
                    _,
                    &[tag, 0x82, 0, length, ref rest @ ..] | &[tag, 0x81, length, ref rest @ ..],
                ) => {
                    irregularities.note("a length takes more bytes than it needs");
                    let (value, rest) = rest.split_at_checked(length.into()).ok_or_else(damaged)?;
                    let any = Tag::from_der(&[tag]).and_then(|tag| AnyRef::new(tag, value));
                    (any.map_err(|_| damaged())?, rest)
                }
                _ => return Err(damaged()),
            },
        };
        Ok((Self { any, encoded: &bytes[..bytes.len() - rest.len()], irregularities }, rest))
    }

    pub fn tag(&self) -> Tag {
        self.any.tag()
    }

    /// The content of a primitive value, which must have this tag.
    pub fn content(&self, tag: Tag) -> Result<&'a [u8]> {
        if self.tag() == tag && !self.is_constructed() {
            Ok(self.any.value())
        } else {
            Err(damaged())
        }
    }

    /// The content of an octet string under any tag. BER may cut it into pieces.
    pub fn octets(&self) -> Result<Bytes> {
        let pieces = if self.is_constructed() { self.children()? } else { vec![*self] };
        let mut bytes = Bytes::new(Vec::with_capacity(self.encoded.len()));
        for piece in pieces {
            bytes.extend_from_slice(if self.is_constructed() {
                piece.content(Tag::OctetString)?
            } else {
                piece.any.value()
            });
        }
        Ok(bytes)
    }

    pub fn is_constructed(&self) -> bool {
        self.encoded[0] & 0x20 != 0
    }

    /// The members of a constructed value.
    pub fn children(&self) -> Result<Vec<Self>> {
        self.each_child().collect()
    }

    /// As [`Self::children`], one at a time. It ends after an error.
    pub fn each_child(&self) -> impl Iterator<Item = Result<Self>> + use<'a> {
        let irregularities = self.irregularities;
        let mut rest = if self.is_constructed() { self.any.value() } else { &[] };
        let not_constructed = (!self.is_constructed()).then(|| Err(damaged()));
        not_constructed.into_iter().chain(std::iter::from_fn(move || {
            let bytes = Some(std::mem::take(&mut rest)).filter(|bytes| !bytes.is_empty())?;
            let Ok((child, after)) = Self::first(bytes, irregularities) else {
                return Some(Err(damaged()));
            };
            rest = after;
            Some(Ok(child))
        }))
    }

    /// The magnitude of an integer. No number of a key is negative, so a set top bit is only noted.
    pub fn unsigned(&self) -> Result<&'a [u8]> {
        let bytes = self.content(Tag::Integer)?;
        match bytes {
            [0x80..=0xff, ..] => self
                .irregularities
                .note("a number is missing its leading zero, so it looks negative"),
            [0, 0..0x80, ..] => self.irregularities.note("a number has a needless leading zero"),
            _ => {}
        }
        Ok(bytes)
    }

    /// An integer that counts something. It saturates at `u64::MAX`.
    pub fn count(&self) -> Result<u64> {
        let digits = self.content(Tag::Integer)?.iter();
        Ok(digits.fold(0u64, |count, &byte| count.saturating_mul(256).saturating_add(byte.into())))
    }

    /// A bit string of whole bytes.
    pub fn bits(&self) -> Result<&'a [u8]> {
        self.content(Tag::BitString)?.strip_prefix(&[0]).ok_or_else(damaged)
    }

    /// The OID that starts a sequence, such as an AlgorithmIdentifier, and the member after it.
    pub fn algorithm(&self) -> Result<(ObjectIdentifier, Option<Self>)> {
        let children = self.children()?;
        let oid = children.first().and_then(|oid| oid.any.decode_as().ok()).ok_or_else(damaged)?;
        Ok((oid, children.get(1).copied()))
    }
}
