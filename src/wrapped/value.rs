//! Finding a signature or ciphertext in the text that a program or a service wrapped it in.
//!
//! The caller says which lengths fit. That separates a value from its wrapping, and decides
//! between its readings: the ways to decode it, such as hex and base64.

use crate::secret::Bytes;
use crate::text::base64::{base64_readings, from_cloudfront, is_base64_digit};
use crate::text::hex::{decode_byte_list, decode_hex};
use crate::text::{Encoding, blocks, decode_base64_parts, quoted, strip_layout};

/// Fewer bytes than this may be read out of other text by accident.
pub(super) const CONVINCING_LENGTH: usize = 16;
/// The most members that a message lists.
const MAX_NAMED: usize = 8;

/// The bytes that a text holds.
pub(crate) struct Value {
    pub bytes: Bytes,
    pub encoding: Encoding,
    /// How many pieces the text had, with separators between them.
    pub pieces: usize,
}

impl Value {
    fn single(bytes: Bytes, encoding: Encoding) -> Self {
        Self { bytes, encoding, pieces: 1 }
    }
}

/// Why a text gave no value.
#[derive(Debug, PartialEq)]
pub(crate) enum NoValue {
    NotEncoded,
    /// It is JSON, and no member has a length that fits.
    NoMember,
    /// It is JSON, and several members fit. This lists them, for a message.
    SeveralMembers(String),
}

/// The bytes of a signature or ciphertext, in text that has been through [`crate::text::repair`]. They
/// are base64 or hex, perhaps between BEGIN and END lines, after a name, in a JSON member, or in
/// pieces with separators between them.
///
/// A reading whose length `fits` is preferred. JSON members and pieces must fit.
pub(crate) fn decode_value(text: &str, fits: impl Fn(usize) -> bool) -> Result<Value, NoValue> {
    if !is_json(text) {
        return decode_bare(text, &fits).ok_or(NoValue::NotEncoded);
    }
    let mut members = fitting_members(text, &fits);
    if members.len() > 1 {
        let mut names: Vec<_> =
            members.iter().take(MAX_NAMED).map(|member| quoted(member.name)).collect();
        if members.len() > MAX_NAMED {
            names.push(format!("and {} more", members.len() - MAX_NAMED));
        }
        return Err(NoValue::SeveralMembers(names.join(", ")));
    }
    members.pop().map(|member| member.value).or_else(|| byte_list(text)).ok_or(NoValue::NoMember)
}

/// Whether `text` starts as a JSON object or an array of objects does, even inside a string literal.
pub(crate) fn is_json(text: &str) -> bool {
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || "[\"'".contains(c));
    start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '\'']))
}

/// A string in JSON that holds a value.
pub(crate) struct Member<'a> {
    /// The last member name before the string.
    pub name: &'a str,
    pub value: Value,
}

/// The strings at any depth whose value `fits`.
///
/// [`crate::text::repair`] has undone the escapes, so the text is no longer strict JSON, and is only cut
/// at its quotes. That also reads Python's dictionaries, and JSON that is a string in other JSON.
pub(crate) fn fitting_members<'a>(json: &'a str, fits: &dyn Fn(usize) -> bool) -> Vec<Member<'a>> {
    let mut members = Vec::new();
    let mut name = "";
    let mut parts = json.split(['"', '\'']).peekable();
    while let (Some(part), Some(next)) = (parts.next(), parts.peek()) {
        if next.trim_start().starts_with(':') {
            name = part;
        } else if part.len() >= CONVINCING_LENGTH {
            let value =
                decode_bare(part, fits).filter(|value| value.pieces > 1 || fits(value.bytes.len()));
            members.extend(value.map(|value| Member { name, value }));
        }
    }
    members
}

/// A value that is not in JSON.
fn decode_bare(text: &str, fits: &dyn Fn(usize) -> bool) -> Option<Value> {
    let framed = blocks(text).into_iter().next();
    let (body, line_prefix) = framed.map_or((text, ""), |block| (block.content, block.prefix));
    let body = body.trim_matches(['\0', '\n']);
    byte_list(body)
        .or_else(|| Separators::ALL.iter().find_map(|between| between.decode(body, fits)))
        .or_else(|| decode_digits(body, line_prefix, fits))
}

pub(super) fn byte_list(text: &str) -> Option<Value> {
    let bytes = decode_byte_list(text).filter(|bytes| bytes.len() >= CONVINCING_LENGTH)?;
    Some(Value::single(bytes, Encoding::Hex))
}

/// One run of base64 or hex, perhaps after a name or a prefix.
pub(super) fn decode_digits(
    body: &str,
    line_prefix: &str,
    fits: &dyn Fn(usize) -> bool,
) -> Option<Value> {
    // `openssl dgst -hex` puts a name first, and so do configuration files.
    let after_name = |sign| body.split_once(sign).filter(|(name, _)| !holds_data(name));
    let unnamed = [body.rsplit_once(")= "), after_name(": "), after_name("=")];
    let unnamed = unnamed.into_iter().flatten().map(|(_, value)| value);
    let bodies: Vec<_> = [body].into_iter().chain(unnamed).chain(strip_prefix(body)).collect();

    let in_hex = bodies.iter().filter_map(|body| decode_hex(body));
    let mut readings: Vec<_> = in_hex.map(|bytes| Value::single(bytes, Encoding::Hex)).collect();
    // Hex digits are base64 digits too, but real base64 is very unlikely to have a long run of only
    // those.
    if readings.iter().all(|reading| reading.bytes.len() < CONVINCING_LENGTH) {
        for body in bodies {
            // CloudFront's `_` is padding and base64url's is a digit, so the two readings never have
            // the same length.
            let cloudfront = from_cloudfront(&strip_layout(body, line_prefix))
                .and_then(|digits| decode_base64_parts(&digits));
            let in_base64 = base64_readings(body, line_prefix).into_iter().chain(cloudfront);
            readings.extend(in_base64.map(|bytes| Value::single(bytes, Encoding::Base64)));
        }
    }
    readings.retain(|reading| !reading.bytes.is_empty());
    // The first reading that fits, or else the first of all.
    readings.into_iter().min_by_key(|reading| !fits(reading.bytes.len()))
}

/// Whether `text` has a line's worth of digits in a row. If so it may be a block, and must not be
/// dropped as a name.
fn holds_data(text: &str) -> bool {
    text.split(|c| !is_base64_digit(c)).any(|word| word.len() >= 60)
}

/// What follows a prefix such as `vault:v1:`, which is a few short words and ends with a colon.
pub(super) fn strip_prefix(text: &str) -> Option<&str> {
    const LONGEST: usize = 128;
    // Looking beyond the longest prefix rules out hex that has a colon after each byte.
    let colon = text[..text.floor_char_boundary(LONGEST + 16)].rfind(':')?;
    let has_short_words = text[..colon].split(|c| !is_base64_digit(c)).all(|word| word.len() <= 40);
    (colon < LONGEST && has_short_words).then(|| &text[colon + 1..])
}

/// The characters that stand between the blocks of one text.
#[derive(Clone, Copy)]
pub(super) struct Separators {
    /// The separators besides [`Self::MARKS`]. These can also occur within a block.
    ambiguous: &'static str,
}

impl Separators {
    /// No spelling of base64 has these.
    const MARKS: &str = ",;|#$*@!.&^[](){}";
    /// The sets to try, in order, since only a successful decoding shows which one was used.
    pub const ALL: [Self; 5] = [
        Self { ambiguous: "" },
        Self { ambiguous: "\n" },
        Self { ambiguous: "\n\t " },
        Self { ambiguous: ":~" },
        Self { ambiguous: ":~\n\t " },
    ];

    pub fn contains(self, c: char) -> bool {
        !c.is_ascii_alphanumeric() && (Self::MARKS.contains(c) || self.ambiguous.contains(c))
    }

    /// The pieces of `text`, without those that are blank or only a row of dashes.
    pub fn pieces(self, text: &str) -> impl Iterator<Item = &str> {
        let is_filler = |c: char| c.is_whitespace() || "-=\0".contains(c);
        text.split(move |c| self.contains(c)).filter(move |piece| !piece.chars().all(is_filler))
    }

    /// The pieces joined, if each of them fits and all have the same encoding.
    pub fn decode(self, text: &str, fits: &dyn Fn(usize) -> bool) -> Option<Value> {
        let mut joined: Option<Value> = None;
        for piece in self.pieces(text) {
            let Value { bytes, encoding, .. } = decode_digits(piece, "", fits)?;
            let joined = joined.get_or_insert_with(|| Value {
                bytes: Bytes::new(Vec::with_capacity(text.len())),
                encoding,
                pieces: 0,
            });
            if bytes.len() < CONVINCING_LENGTH || !fits(bytes.len()) || encoding != joined.encoding
            {
                return None;
            }
            joined.bytes.extend_from_slice(&bytes);
            joined.pieces += 1;
        }
        joined
    }
}

/// Whether a file that starts like this was saved as UTF-16 text.
pub(crate) fn is_utf16(start: &[u8]) -> bool {
    encoding_rs::Encoding::for_bom(start).is_some_and(|(found, _)| found != encoding_rs::UTF_8)
}
