//! A message as it may have been before an editor or a transfer touched it, hashed on the fly.

use crate::Hash;
use crate::primitives::hash::Hasher;

const BOM: &[u8] = b"\xef\xbb\xbf";

pub(super) struct Respelling {
    changes: Vec<&'static str>,
    /// What each line end becomes. None leaves it as it is.
    line_end: Option<&'static [u8]>,
    to_skip: usize,
    hasher: Hasher,
    /// Trailing CR and LF bytes, held back so that the end can be tried in several ways.
    held: Vec<u8>,
}

impl Respelling {
    pub fn all(hash: Hash, start: &[u8]) -> Vec<Self> {
        let new = |change: &[_], line_end, to_skip, prefix: &[u8]| {
            let mut hasher = hash.hasher();
            hasher.update(prefix);
            Self { changes: change.to_vec(), line_end, to_skip, hasher, held: Vec::new() }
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
        let text = [&self.held, &piece[skipped..]].concat();
        let is_line_end = |byte: &&u8| b"\r\n".contains(byte);
        let mut cut = text.len() - text.iter().rev().take(16).take_while(is_line_end).count();
        cut -= usize::from(text[..cut].ends_with(b"\r"));
        self.hasher.update(&self.converted(&text[..cut]));
        self.held = text[cut..].to_vec();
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

    /// The digest under each way to end, with the changes that give it.
    pub fn digests(&self) -> [(Vec<&'static str>, Box<[u8]>); 5] {
        let end = self.converted(&self.held);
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
