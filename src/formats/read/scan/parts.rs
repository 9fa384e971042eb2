//! Cutting a file where binary data and text meet, as they do when files of both kinds are joined.

use crate::key_encoding::asn1::{Irregularities, Node, is_filler};
use crate::key_encoding::ssh;
use crate::text;

pub enum Part<'a> {
    Binary(&'a [u8]),
    Text(&'a [u8]),
}

pub fn parts(mut bytes: &[u8]) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    while !bytes.is_empty() {
        // The tag of a sequence is also the character "0", so it does not decide by itself.
        let is_der = bytes[0] == 0x30
            && (starts_like_binary_key(bytes)
                || !text::looks_like_text(&bytes[..bytes.len().min(16)]));
        let is_binary = is_der || starts_like_binary_key(bytes);
        let length = if is_der {
            der_length(bytes)
        } else if is_binary {
            bytes.len()
        } else {
            text_length(bytes)
        };
        let (part, rest) = bytes.split_at(length);
        parts.push(if is_binary { Part::Binary(part) } else { Part::Text(part) });
        bytes = rest;
    }
    parts
}

/// Whether these first bytes are unmistakably those of a binary key.
pub fn starts_like_binary_key(bytes: &[u8]) -> bool {
    match bytes {
        // A DER sequence that starts with a sequence, an integer or an OID.
        [0x30, 0x82, _, _, 0x30 | 2 | 6, ..] | [0x30, 0x81, _, 0x30 | 2 | 6, ..] => true,
        // BER with an indefinite length.
        [0x30, 0x80, 2 | 6, ..] => true,
        // An SSH public key blob.
        [0, 0, 0, ..] => ssh::blob_type(bytes).is_some(),
        // Microsoft's CryptoAPI and CNG blobs.
        [6 | 7, 2, 0, 0, 0, _, 0, 0, ..] | [b'R', b'S', b'A', b'1'..=b'3', _, _, 0, 0, ..] => true,
        _ => bytes.starts_with(ssh::PRIVATE_MAGIC),
    }
}

/// The length of one DER value, with any filler after it. A damaged value takes all of `bytes`.
fn der_length(bytes: &[u8]) -> usize {
    let irregularities = Irregularities::default();
    match Node::first(bytes, &irregularities) {
        Ok((node, rest)) if !is_filler(rest) => node.encoded.len(),
        _ => bytes.len(),
    }
}

/// The length up to the next binary key. Japanese text in UTF-16 can look like DER, so in UTF-16 a
/// key is only looked for after a line end.
fn text_length(bytes: &[u8]) -> usize {
    let is_wide = text::has_utf16_mark(bytes);
    let is_start = |&at: &usize| {
        starts_like_binary_key(&bytes[at..])
            && (!is_wide || bytes[..at].ends_with(b"\n\0") || bytes[..at].ends_with(b"\0\n"))
    };
    // Every such start has a byte that ASCII text lacks. OpenSSH's magic has it the furthest in.
    let is_ascii_text =
        |chunk: &&[u8]| chunk.iter().fold(true, |all, byte| all & (b'\t'..=b'~').contains(byte));
    let ascii_length: usize = bytes.chunks(64).take_while(is_ascii_text).map(<[u8]>::len).sum();
    let first_possible = ascii_length.saturating_sub(ssh::PRIVATE_MAGIC.len()).max(1);
    (first_possible..bytes.len()).find(is_start).unwrap_or(bytes.len())
}

#[test]
fn a_binary_key_is_found_after_text_of_any_length() {
    let starts: [&[u8]; 5] = [
        ssh::PRIVATE_MAGIC,
        b"\x30\x82AA\x30",
        b"\0\0\0\x07ssh-rsa",
        b"\x06\x02\0\0\0A\0\0",
        b"RSA1AA\0\0",
    ];
    for start in starts {
        for length in 1..200 {
            assert_eq!(text_length(&[&vec![b'x'; length], start].concat()), length);
        }
    }
}
