//! Finding BEGIN and END lines, and removing the layout from the text between them.

use super::{Text, escapes, is_clean, plain_characters, unescape, with_capacity};
use encoding_rs::{UTF_8, WINDOWS_1252};
use std::io::{self, Read};

/// A BEGIN or END line, wherever it stands and however many dashes it has left.
pub(crate) struct Marker<'a> {
    pub before: &'a str,
    pub label: String,
    pub after: &'a str,
}

impl<'a> Marker<'a> {
    /// The comment signs that begin the marker's line, and so probably every line.
    pub fn line_prefix(&self) -> &'a str {
        Self::prefix_of(self.before)
    }

    /// The last line of `before`, if it has only comment signs.
    pub fn prefix_of(before: &str) -> &str {
        let line = before.rsplit('\n').next().unwrap_or_default().trim();
        if line.chars().all(|c| "#/*;| \t".contains(c)) { line } else { "" }
    }
}

/// The first marker with this keyword.
pub(crate) fn find_marker<'a>(text: &'a str, keyword: &str) -> Option<Marker<'a>> {
    text.match_indices('-').find_map(|(dash, _)| {
        let (before, after_dash) = (&text[..dash], &text[dash + 1..]);
        let rest = after_dash.strip_prefix(' ').unwrap_or(after_dash).strip_prefix(keyword)?;
        let in_label = |byte: u8| byte.is_ascii_alphanumeric() || b" \n#.".contains(&byte);
        let (label, after) = rest.split_at(rest.bytes().take(64).position(|byte| !in_label(byte))?);
        // A run of dashes may close this marker and open the next, so one is left for that.
        let dashes = after.bytes().take(5).take_while(|&byte| byte == b'-').count();
        (dashes > 0).then(|| Marker {
            before: before.trim_end_matches('-'),
            label: label.split_whitespace().collect::<Vec<_>>().join(" "),
            after: &after[dashes..],
        })
    })
}

/// A block that starts with a BEGIN line. `prefix` is any comment sign before each of its lines.
pub(crate) struct Block<'a> {
    pub label: String,
    pub prefix: &'a str,
    pub content: &'a str,
    pub has_end: bool,
}

/// `text` up to the next BEGIN line. Searching only this far for an END line keeps scanning linear.
pub(crate) fn before_next_block(text: &str) -> &str {
    find_marker(text, "BEGIN").map_or(text, |next| {
        let dashes = text[next.before.len()..].bytes().take_while(|&byte| byte == b'-');
        &text[..next.before.len() + dashes.count().saturating_sub(1)]
    })
}

pub(crate) fn blocks(mut text: &str) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    while let Some(begin) = find_marker(text, "BEGIN") {
        let reach = before_next_block(begin.after).len();
        let end = find_marker(&begin.after[..reach], "END");
        let content = end.as_ref().map_or(&begin.after[..reach], |end| end.before);
        text = &begin.after[reach - end.as_ref().map_or(0, |end| end.after.len())..];
        let prefix = begin.line_prefix();
        blocks.push(Block { label: begin.label, prefix, content, has_end: end.is_some() });
    }
    blocks
}

/// Drops white space, line prefixes, and the quotes and operators that join strings.
pub(crate) fn strip_layout(text: &str, prefix: &str) -> Text {
    const QUOTES: [char; 3] = ['"', '\'', '`'];
    let mut kept = with_capacity(text.len());
    if prefix.is_empty() && is_clean(text.trim_end_matches(['=', '\n'])) {
        text.split('\n').for_each(|line| kept.push_str(line));
        return kept;
    }
    let is_operator = |part: &str| part.chars().all(|c| c.is_whitespace() || "+.,&_".contains(c));
    let parts = text.split(QUOTES).count();
    for (index, part) in text.split(QUOTES).enumerate() {
        if index > 0 && index + 1 < parts && is_operator(part) {
            continue;
        }
        for (number, line) in part.split('\n').enumerate() {
            let line = line.trim_start();
            let line = if number > 0 { line.strip_prefix(prefix).unwrap_or(line) } else { line };
            line.split([' ', '\t']).for_each(|word| kept.push_str(word));
        }
    }
    kept
}

/// A stream of any length, as pieces of repaired text.
pub(crate) struct Pieces<R> {
    input: R,
    decoder: encoding_rs::Decoder,
    /// What has been read of the next piece. It is kept if a read fails.
    bytes: Vec<u8>,
    /// Decoded text that waits for the rest of its line.
    held: String,
    has_read_all: bool,
    has_ended: bool,
}

const PIECE: usize = 1 << 16;

impl<R: Read> Pieces<R> {
    /// `start` is a copy of the first bytes that `input` will give.
    pub fn new(input: R, start: &[u8]) -> Self {
        // A character that is merely cut off at the end has no error length.
        let is_legacy = str::from_utf8(start).is_err_and(|error| error.error_len().is_some());
        // The decoder follows a byte order mark, if there is one.
        let decoder = if is_legacy { WINDOWS_1252 } else { UTF_8 }.new_decoder();
        Self {
            input,
            decoder,
            bytes: Vec::new(),
            held: String::new(),
            has_read_all: false,
            has_ended: false,
        }
    }

    fn read_ahead(&mut self) -> io::Result<()> {
        if !self.has_read_all {
            let missing = PIECE.saturating_sub(self.bytes.len());
            self.bytes.reserve(missing);
            (&mut self.input).take(missing as u64).read_to_end(&mut self.bytes)?;
            self.has_read_all = self.bytes.len() < PIECE;
        }
        Ok(())
    }

    /// Shows `take` the bytes that come next, before any repair, and drops as many as it returns. It must
    /// take only ASCII that needs no repair. The result says whether it took any.
    pub fn offer_unrepaired(&mut self, take: impl FnOnce(&[u8]) -> usize) -> io::Result<bool> {
        if self.has_ended {
            return Ok(false);
        }
        // This is None for UTF-16, and in the middle of a character.
        let is_between_characters = self.decoder.latin1_byte_compatible_up_to(b"").is_some();
        if !is_between_characters || !self.held.is_ascii() {
            return Ok(false);
        }
        // ASCII decodes to itself, so the held text can be read again as bytes.
        self.bytes.splice(..0, self.held.drain(..).map(|c| c as u8));
        self.read_ahead()?;
        let taken = take(&self.bytes);
        self.bytes.drain(..taken);
        Ok(taken > 0)
    }

    pub fn next(&mut self) -> io::Result<Option<Text>> {
        if self.has_ended {
            return Ok(None);
        }
        self.read_ahead()?;
        self.has_ended = self.has_read_all;
        self.held.reserve(3 * self.bytes.len() + 16);
        let _ = self.decoder.decode_to_string(&self.bytes, &mut self.held, self.has_ended);
        self.bytes.clear();
        let cut = if self.has_ended { self.held.len() } else { safe_cut(&self.held) };
        let piece = &self.held[..cut];
        // A legacy code page may first show late, in a space or a greeting, when UTF-8 has been assumed.
        let repair =
            || unescape(&plain_characters(&piece.replace(char::REPLACEMENT_CHARACTER, " ")));
        let repaired = if is_clean(piece) { Text::new(piece.into()) } else { repair() };
        self.held.drain(..cut);
        Ok(Some(repaired))
    }
}

/// A position near the end where `text` can be cut without splitting an escape, a marker or the
/// operator between two strings: the middle of a long run of letters and digits.
fn safe_cut(text: &str) -> usize {
    let run = 2 * escapes::LONGEST;
    let is_run = |window: &[u8]| window.iter().all(u8::is_ascii_alphanumeric);
    let tail = text.ceil_char_boundary(text.len().saturating_sub(4096));
    let found = text.as_bytes()[tail..].windows(run).rposition(is_run);
    let after_line = || text[tail..].rfind('\n').map(|at| tail + at);
    found.map(|start| tail + start + run / 2).or_else(after_line).unwrap_or(text.len())
}

/// Writes `content` between BEGIN and END lines. It must be public: this base64 is not constant-time.
pub(crate) fn framed(label: &str, content: &[u8], width: usize) -> Vec<u8> {
    let layout = pem::EncodeConfig::new().set_line_ending(pem::LineEnding::LF).set_line_wrap(width);
    pem::encode_config(&pem::Pem::new(label, content), layout).into_bytes()
}
