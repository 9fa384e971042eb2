//! Telling DER structures apart by their shape, and forgiving the harmless flaws of known writers.

use super::item::{Item, malformed, not_rsa};
use super::{encrypted_pkcs8, pkcs, x509};
use crate::{Error, ErrorKind, Result};
use der::asn1::{AnyRef, ObjectIdentifier};
use der::{Decode, Tag, Tagged};
use std::cell::RefCell;

/// The flaws met while reading one structure, each named once.
#[derive(Default)]
pub(super) struct Flaws(RefCell<Vec<String>>);

impl Flaws {
    pub fn note(&self, flaw: &str) {
        let warning = format!("the DER encoding has a harmless flaw: {flaw}");
        if !self.0.borrow().contains(&warning) {
            self.0.borrow_mut().push(warning);
        }
    }
}

/// One value, with its content not yet looked at.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub any: AnyRef<'a>,
    /// With its header.
    pub encoded: &'a [u8],
    pub flaws: &'a Flaws,
}

pub(super) fn damaged() -> Error {
    malformed("the key's DER structure is damaged")
}

impl<'a> Node<'a> {
    /// The value that `bytes` holds. Line ends or zeros after it are a flaw.
    pub fn root(bytes: &'a [u8], flaws: &'a Flaws) -> Result<Self> {
        let (node, rest) = Self::first(bytes, flaws)?;
        if !rest.iter().all(|byte| b"\0\r\n \x1a".contains(byte)) {
            return Err(damaged());
        } else if !rest.is_empty() {
            flaws.note("bytes follow its end");
        }
        Ok(node)
    }

    pub fn first(bytes: &'a [u8], flaws: &'a Flaws) -> Result<(Self, &'a [u8])> {
        let (any, rest) = match AnyRef::from_der_partial(bytes) {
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
                    flaws.note("a length takes more bytes than it needs");
                    let (value, rest) = rest.split_at_checked(length.into()).ok_or_else(damaged)?;
                    (
                        Tag::from_der(&[tag])
                            .and_then(|tag| AnyRef::new(tag, value))
                            .map_err(|_| damaged())?,
                        rest,
                    )
                }
                _ => return Err(damaged()),
            },
        };
        Ok((Self { any, encoded: &bytes[..bytes.len() - rest.len()], flaws }, rest))
    }

    pub fn tag(&self) -> Tag {
        self.any.tag()
    }

    pub fn content(&self, tag: Tag) -> Result<&'a [u8]> {
        if self.tag() == tag { Ok(self.any.value()) } else { Err(damaged()) }
    }

    /// The members of a constructed value.
    pub fn children(&self) -> Result<Vec<Self>> {
        let (mut rest, mut children) = (self.any.value(), Vec::new());
        while !rest.is_empty() {
            let child;
            (child, rest) = Self::first(rest, self.flaws).map_err(|_| damaged())?;
            children.push(child);
        }
        if self.tag().is_constructed() { Ok(children) } else { Err(damaged()) }
    }

    /// The magnitude of an integer. No number of a key is negative, so a set top bit is a flaw.
    pub fn unsigned(&self) -> Result<&'a [u8]> {
        let bytes = self.content(Tag::Integer)?;
        match bytes {
            [0x80..=0xff, ..] => {
                self.flaws.note("a number lacks its leading zero, and reads as negative")
            }
            [0, 0..0x80, ..] => self.flaws.note("a number has a needless leading zero"),
            _ => {}
        }
        Ok(bytes)
    }

    /// A bit string of whole bytes.
    pub fn bits(&self) -> Result<&'a [u8]> {
        self.content(Tag::BitString)?.strip_prefix(&[0]).ok_or_else(damaged)
    }

    /// An AlgorithmIdentifier: its OID and parameters.
    pub fn algorithm(&self) -> Result<(ObjectIdentifier, Option<Self>)> {
        let children = self.children()?;
        let oid = children.first().and_then(|oid| oid.any.decode_as().ok()).ok_or_else(damaged)?;
        Ok((oid, children.get(1).copied()))
    }
}

/// Whatever one DER value is.
pub(super) fn read(bytes: &[u8]) -> Result<Item> {
    use Tag::{BitString, Integer, ObjectIdentifier, OctetString, Sequence};
    // Windows and Java write these in BER, which goes no further than this.
    if let [0x30, 0x80, 2, 1, 3, ..] = bytes {
        return Err(pkcs12());
    }
    let flaws = Flaws::default();
    let fields = Node::root(bytes, &flaws)?.children()?;
    let tags: Vec<_> = fields.iter().map(Node::tag).collect();
    let item: Item = match tags[..] {
        [Integer, Integer] => pkcs::read_pkcs1_public(&fields)?.into(),
        [Integer, Integer, Integer, Integer, Integer, Integer] => return Err(not_rsa("a DSA key")),
        [Integer, Integer, ..] => pkcs::read_pkcs1_private(&fields)?.into(),
        [Integer, Sequence, OctetString, ..] => pkcs::read_pkcs8(&fields)?.into(),
        [Sequence, BitString] => pkcs::read_spki(&fields)?.into(),
        [Sequence, OctetString] => encrypted_pkcs8::read(&fields)?,
        [Sequence, Sequence, BitString] => x509::read(&fields)?,
        [Integer, OctetString, ..] => return Err(not_rsa("an EC (elliptic curve) key")),
        [Integer, Sequence, ..] => return Err(pkcs12()),
        [ObjectIdentifier, ..] => return Err(pkcs7()),
        _ => return Err(damaged()),
    };
    Ok(flaws.0.take().into_iter().fold(item, Item::warn))
}

/// One value, or several in a row, as `cat` makes of a certificate chain.
pub(super) fn read_all(file: &[u8]) -> Vec<Item> {
    let (flaws, mut items) = (Flaws::default(), Vec::new());
    let mut bytes = file;
    while let Ok((node, rest @ [0x30, ..])) = Node::first(bytes, &flaws) {
        items.push(read(node.encoded).into());
        bytes = rest;
    }
    items.push(read(bytes).into());
    items
}

/// The key inside what a passphrase decrypted. Garbage there means that the passphrase was wrong.
pub(super) fn read_decrypted(bytes: &[u8]) -> Result<super::Entry> {
    let flaws = Flaws::default();
    let fills_it = matches!(Node::first(bytes, &flaws), Ok((node, [])) if node.children().is_ok());
    match fills_it.then(|| read(bytes)) {
        Some(Ok(Item::Key(entry))) => Ok(*entry),
        Some(Err(error)) if error.kind() != ErrorKind::MalformedKey => Err(error),
        _ => Err(super::item::wrong_passphrase()),
    }
}

fn pkcs12() -> Error {
    ErrorKind::Unsupported
        .because("this is a PKCS#12 bundle (.p12, .pfx), which rsakit does not open")
        .with_hint("unpack it with `openssl pkcs12 -in FILE -out key.pem`, and use key.pem")
}

pub(super) fn pkcs7() -> Error {
    ErrorKind::Unsupported
        .because("this is a PKCS#7 bundle (.p7b), which rsakit does not open")
        .with_hint("unpack it with `openssl pkcs7 -print_certs -in FILE -out chain.pem`, and use chain.pem")
}
