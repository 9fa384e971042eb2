//! Variants of a message with other line ends or byte order mark, hashed as the message is read.
//!
//! If a signature fits one of them, an editor or a text-mode transfer changed the message.

use crate::Hash;
use crate::primitives::hash::Hasher;

const BOM: &[u8] = b"\xef\xbb\xbf";

/// The changes that make the first variant whose digest `is_signed`.
pub fn signed_among(
    variants: &[Variant],
    is_signed: impl Fn(&[u8]) -> bool,
) -> Option<Vec<&'static str>> {
    let mut digests = variants.iter().flat_map(Variant::digests);
    digests.find(|(_, digest)| is_signed(digest)).map(|(changes, _)| changes)
}

/// As [`signed_among`], for the variants of a message that is in memory.
pub fn signed_of(
    hash: Hash,
    message: &[u8],
    is_signed: impl Fn(&[u8]) -> bool,
) -> Option<Vec<&'static str>> {
    let mut variants = Variant::all(hash, message);
    variants.iter_mut().for_each(|variant| variant.update(message));
    signed_among(&variants, is_signed)
}

pub struct Variant {
    /// How this variant differs from the message, in words for the user.
    changes: Vec<&'static str>,
    /// What each line end becomes. None leaves it as it is.
    line_end: Option<&'static [u8]>,
    /// How many more bytes to drop from the start, to remove a byte order mark.
    to_skip: usize,
    hasher: Hasher,
    /// CR and LF bytes at the end so far. They are not hashed yet, so that several endings can be
    /// tried.
    trailing_newlines: Vec<u8>,
}

impl Variant {
    /// The variants worth trying for a message that begins with `start`. A zero byte marks binary
    /// data, for which only the ending is varied.
    pub fn all(hash: Hash, start: &[u8]) -> Vec<Self> {
        let new = |change: &[_], line_end, to_skip, prefix: &[u8]| {
            let mut hasher = hash.hasher();
            hasher.update(prefix);
            Self {
                changes: change.to_vec(),
                line_end,
                to_skip,
                hasher,
                trailing_newlines: Vec::new(),
            }
        };
        let mut all = vec![new(&[], None, 0, b"")];
        if !start.contains(&0) {
            all.push(new(&["with LF line ends in place of CRLF"], Some(b"\n"), 0, b""));
            all.push(new(&["with CRLF line ends in place of LF"], Some(b"\r\n"), 0, b""));
            if start.starts_with(BOM) {
                all.push(new(&["without its byte order mark"], None, BOM.len(), b""));
                all.push(new(
                    &["without its byte order mark", "with LF line ends"],
                    Some(b"\n"),
                    BOM.len(),
                    b"",
                ));
            } else {
                all.push(new(&["with a byte order mark"], None, 0, BOM));
            }
        }
        all
    }

    pub fn update(&mut self, piece: &[u8]) {
        let skipped = self.to_skip.min(piece.len());
        self.to_skip -= skipped;
        let text = [&self.trailing_newlines, &piece[skipped..]].concat();
        let is_line_end = |byte: &&u8| b"\r\n".contains(byte);
        let mut cut = text.len() - text.iter().rev().take(16).take_while(is_line_end).count();
        // Never cut between a CR and its LF.
        cut -= usize::from(text[..cut].ends_with(b"\r"));
        self.hasher.update(&self.converted(&text[..cut]));
        self.trailing_newlines = text[cut..].to_vec();
    }

    fn converted(&self, text: &[u8]) -> Vec<u8> {
        let Some(line_end) = self.line_end else { return text.to_vec() };
        let mut converted = Vec::with_capacity(text.len());
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let bare = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n"));
            converted.extend_from_slice(bare.unwrap_or(line));
            converted.extend_from_slice(bare.map_or(b"", |_| line_end));
        }
        converted
    }

    /// The digest for each possible ending, with the list of changes that gives it.
    fn digests(&self) -> [(Vec<&'static str>, Box<[u8]>); 5] {
        let end = self.converted(&self.trailing_newlines);
        let shorter = end.strip_suffix(b"\r\n").or(end.strip_suffix(b"\n")).unwrap_or(&end);
        let endings: [(Option<_>, [&[u8]; 2]); 5] = [
            (None, [&end, b""]),
            (Some("without its last newline"), [shorter, b""]),
            (Some("without the newlines at its end"), [b"", b""]),
            (Some("with a newline added at its end"), [&end, b"\n"]),
            (Some("with a CRLF newline added at its end"), [&end, b"\r\n"]),
        ];
        endings.map(|(change, parts)| {
            let mut hasher = self.hasher.box_clone();
            hasher.update(&parts.concat());
            (self.changes.iter().copied().chain(change).collect(), hasher.finalize())
        })
    }
}
