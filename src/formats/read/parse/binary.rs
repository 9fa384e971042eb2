//! Choosing the format of binary data, by its magic bytes or by the tags of its DER fields.

use crate::Result;
use crate::formats::codecs::{encrypted_pkcs8, microsoft, openssh, pkcs7, pkcs12, ssh_line, x509};
use crate::formats::foreign::Foreign;
use crate::formats::item::Item;
use crate::key_encoding::asn1::{self, Irregularities, Node};
use crate::key_encoding::{rsa, ssh};
use crate::secret::Bytes;
use der::Tag::{BitString, Integer, ObjectIdentifier, OctetString, Sequence};
use std::sync::Arc;

/// Reads one structure, or several in a row, as `cat` makes of a certificate chain.
pub fn read(bytes: &[u8]) -> Vec<Item> {
    if let Some(outcome) = read_by_magic_bytes(bytes) {
        return vec![Item::from(outcome).read_from(Arc::new(Bytes::new(bytes.into())))];
    }
    let ignored = Irregularities::default();
    let mut items = Vec::new();
    let mut unread = bytes;
    // 0x30 is the tag of a sequence, so this loop takes every structure but the last.
    while let Ok((node, rest @ [0x30, ..])) = Node::first(unread, &ignored) {
        items.extend(read_der(node.encoded));
        unread = rest;
    }
    items.extend(read_der(unread));
    items
}

/// Reads the formats that are not DER. Returns None if `bytes` starts like none of them.
fn read_by_magic_bytes(bytes: &[u8]) -> Option<Result<Item>> {
    match bytes {
        _ if bytes.starts_with(ssh::PRIVATE_MAGIC) => Some(openssh::read(bytes)),
        _ if ssh::blob_type(bytes).is_some() => Some(ssh_line::read_blob(bytes)),
        // PUBLICKEYBLOB is 6 and PRIVATEKEYBLOB is 7. The version, 2, follows.
        [6 | 7, 2, 0, 0, ..] => Some(microsoft::read_capi(bytes)),
        [b'R', b'S', b'A', b'1'..=b'3', ..] => Some(microsoft::read_cng(bytes)),
        _ => None,
    }
}

/// Reads one DER structure. Each irregularity in its encoding becomes a warning on its items.
fn read_der(bytes: &[u8]) -> Vec<Item> {
    if let Some(foreign) = Foreign::of_binary(bytes) {
        return vec![foreign.into()];
    }
    if let Some(item) = x509::cut_off(bytes) {
        return vec![item];
    }
    let irregularities = Irregularities::default();
    let items = read_by_tags(bytes, &irregularities).unwrap_or_else(|error| vec![error.into()]);
    let warnings = irregularities.take();
    let structure = Arc::new(Bytes::new(bytes.into()));
    let items = items.into_iter().map(|item| item.read_from(Arc::clone(&structure)));
    items.map(|item| warnings.iter().fold(item, Item::with_warning)).collect()
}

fn read_by_tags(bytes: &[u8], irregularities: &Irregularities) -> Result<Vec<Item>> {
    let root = Node::root(bytes, irregularities)?;
    if root.tag() != Sequence {
        return Err(asn1::damaged());
    }
    let fields = root.children()?;
    let tags: Vec<_> = fields.iter().map(Node::tag).collect();
    Ok(match tags[..] {
        [Sequence, OctetString] => vec![encrypted_pkcs8::read(&fields)?],
        [Sequence, Sequence, BitString] => {
            vec![x509::read(root.encoded, &fields)?]
        }
        [Integer, Sequence] | [Integer, Sequence, Sequence] => vec![pkcs12::read(&fields)?],
        [ObjectIdentifier, _] => pkcs7::read(&root)?,
        _ => {
            let (format, numbers) = rsa::read_any(&fields)?.ok_or_else(asn1::damaged)?;
            vec![Item::key(format, numbers)]
        }
    })
}
