//! Matching the lines of `authorized_keys`, `known_hosts` and age's recipient files.
//!
//! An SSH line is `[MARKER] [OPTIONS] TYPE BLOB [COMMENT]`, where the blob is the key in base64.

use super::comment;
use super::span::{ESCAPED_LINE_END, Kind, Match};
use super::words::{base64_word, leading, starts_with_any};
use crate::key_encoding::ssh::{BLOB_START, PUTTY_MAGIC, is_type, is_whole};
use crate::secret::Bytes;
use crate::text;

/// A certificate for the largest key takes about 6,000 digits.
const MAX_DIGITS: usize = 1 << 13;
/// The most pieces that are joined into one blob.
const MAX_PIECES: usize = 200;
/// A word of this length, in mixed case, is a piece of a blob and not a word of its comment.
const LONG_PIECE: usize = 16;

/// If `text` starts with a key type and then a blob, returns the type and the offset of the blob.
fn type_and_blob_offset(text: &str) -> Option<(&str, usize)> {
    if !is_type(text) && !text.starts_with("rsa-sha2-") {
        return None;
    }
    let key_type = leading(&text[..text.floor_char_boundary(80)], |byte| byte.is_ascii_graphic());
    let blob = text[key_type.len()..].trim_start();
    blob.starts_with(BLOB_START).then_some((key_type, text.len() - blob.len()))
}

fn starts_with_key(text: &str) -> bool {
    type_and_blob_offset(text).is_some()
}

/// Whether `text` starts with a blob: the base64 of a four-byte length and then a key type.
fn starts_with_blob(text: &str) -> bool {
    let digits = text.get(..12).filter(|digits| digits.starts_with(BLOB_START));
    let Some(bytes) = digits.and_then(text::decode_base64) else { return false };
    is_type(&String::from_utf8_lossy(bytes.get(4..).unwrap_or_default()))
}

struct UnquotedKey {
    /// The offset of its type.
    start: usize,
    /// Whether a quoted string comes before it on the line.
    follows_quotes: bool,
}

/// The first key on `line` that is outside double quotes.
fn find_unquoted_key(line: &str) -> Option<UnquotedKey> {
    let mut is_quoted = false;
    let mut follows_quotes = false;
    let mut previous = ' ';
    for (start, c) in line.char_indices() {
        if c == '"' && previous != '\\' {
            is_quoted = !is_quoted;
            follows_quotes = true;
        } else if !is_quoted && previous.is_whitespace() && starts_with_key(&line[start..]) {
            return Some(UnquotedKey { start, follows_quotes });
        }
        previous = c;
    }
    None
}

pub fn has_unquoted_key(line: &str) -> bool {
    find_unquoted_key(line).is_some()
}

/// Where the blob ends, if `line` has a whole key that needs no repair and a comment after it.
pub fn end_of_intact_key(line: &str) -> Option<usize> {
    let start = find_unquoted_key(line)?.start;
    let (_, blob_offset) = type_and_blob_offset(&line[start..])?;
    let digits = base64_word(&line[start + blob_offset..]);
    let end = start + blob_offset + digits.len();
    let is_intact = line[end..].starts_with([' ', '\t']) && is_whole(&text::decode_base64(digits)?);
    is_intact.then_some(end)
}

/// The length of the text before the key, if it has an option with a quoted value: `command="…"`.
pub fn options_length(line: &str) -> Option<usize> {
    let key = find_unquoted_key(line).filter(|key| key.follows_quotes)?;
    let lead = line[..key.start].trim_start();
    // The principals of `allowed_signers` come before the options, and may be quoted too.
    let quoted_principals = lead.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let options = quoted_principals.map_or(lead, |(_, after)| after);
    let (before_value, _) = options.split_once('"')?;
    let is_other_syntax =
        before_value.contains(['{', '<', '#', '\'']) || before_value.contains("//");
    (before_value.ends_with('=') && !is_other_syntax).then_some(key.start)
}

/// If `options` has a marker outside its quoted values, returns whether any such marker revokes.
pub fn marker_in_options(options: &str) -> Option<bool> {
    let options = options.replace("\\\"", "");
    let outside_quotes = options.split('"').step_by(2);
    let words = outside_quotes.flat_map(|part| part.split([' ', '\t', ',']));
    let markers = words.filter_map(|word| marker(word, false));
    markers.map(|found| matches!(found.kind, Kind::SshMarker { revokes: true })).max()
}

/// Matches `@revoked` or `cert-authority`, and their common misspellings.
///
/// Without its `@`, "revoked" counts only as the first word of a line, directly before a key.
pub fn marker(rest: &str, starts_line: bool) -> Option<Match<'_>> {
    let unprefixed = rest.strip_prefix('@').unwrap_or(rest);
    let word = leading(&unprefixed[..unprefixed.floor_char_boundary(20)], |byte| {
        byte.is_ascii_alphanumeric() || b"-_.@".contains(&byte)
    });
    let after = &unprefixed[word.len()..];
    let is_one_of = |names: [&str; 2]| names.iter().any(|name| word.eq_ignore_ascii_case(name));
    let leads_key =
        || starts_line && starts_with_key(after.trim_start_matches([':', ' ', '*', '\t']));
    let revokes = is_one_of(["revoked", "revoke"]) && (rest.starts_with('@') || leads_key());
    let is_marker = revokes || is_one_of(["cert-authority", "cert_authority"]);
    is_marker.then(|| Match::new(Kind::SshMarker { revokes }, rest.len() - after.len()))
}

/// Matches a key with its comment. `previous` is a quote if the key stands in a string literal.
pub fn line(rest: &str, previous: Option<char>) -> Option<Match<'_>> {
    let (key_type, blob_start) =
        type_and_blob_offset(rest).or_else(|| starts_with_blob(rest).then_some(("", 0)))?;
    let (blob, blob_length) = match whole_blob(&rest[blob_start..]) {
        Some((blob, length)) => (Some(blob), length),
        None => (None, base64_word(&rest[blob_start..]).len()),
    };
    let blob_end = blob_start + blob_length;
    let comment = key_comment(&rest[blob_end..], previous);
    Some(Match::new(Kind::SshLine { key_type, blob, comment }, blob_end + comment.len()))
}

/// The comment after a blob. It ends with its line, or with the string literal that holds the key.
fn key_comment(rest: &str, before_key: Option<char>) -> &str {
    // Such text directly after a blob, with no space, is an appended file and not a comment.
    let is_next_file = rest.starts_with(['{', '<', '"', '\'', '-'])
        || rest.starts_with(PUTTY_MAGIC)
        || starts_with_key(rest);
    if is_next_file {
        return "";
    }
    let quote = before_key.filter(|&c| "\"'`".contains(c));
    let line = &rest[..rest.find(|c| c == '\n' || Some(c) == quote).unwrap_or(rest.len())];
    &line[..comment::unclosed_block_start(line).unwrap_or(line.len())]
}

/// Decodes the blob that starts `text`, and returns it with its length in the text. Mail may have
/// wrapped it, or a web form may have turned each `+` into a space.
///
/// A word of the comment could make up for lost digits, and that would give a different key. So
/// pieces are joined only if their shape shows that they were cut from the blob.
fn whole_blob(text: &str) -> Option<(Bytes, usize)> {
    let is_gap = |byte: u8| byte.is_ascii_whitespace() || byte == ESCAPED_LINE_END as u8;
    let decode = |digits: &str| text::decode_base64(digits).filter(|blob| is_whole(blob));
    let mut gaps_removed = String::new();
    let mut gaps_as_plus = String::new();
    let mut earlier_lengths = Vec::new();
    let mut has_real_plus = false;
    let mut end = 0;
    while gaps_as_plus.len() < MAX_DIGITS && earlier_lengths.len() < MAX_PIECES {
        let gap = leading(&text[end..], is_gap);
        let piece = base64_word(&text[end + gap.len()..]);
        let is_first = earlier_lengths.is_empty();
        if piece.is_empty() || (!is_first && starts_with_blob(piece)) {
            break;
        }
        end += gap.len() + piece.len();
        has_real_plus |= piece.contains('+');
        gaps_removed.push_str(piece);
        if !gap.contains('\n') {
            gaps_as_plus.push_str(&"+".repeat(gap.len()));
        }
        gaps_as_plus.push_str(piece);

        // The first piece may be short, because it shares its line with the key type.
        let follows_full_lines = earlier_lengths.len() >= 2
            && earlier_lengths[1..].iter().all(|&length| length >= LONG_PIECE);
        let may_be_wrapped = is_first || follows_full_lines || is_clearly_base64(piece);
        if may_be_wrapped && let Some(blob) = decode(&gaps_removed) {
            return Some((blob, end));
        }
        let may_be_from_form = !is_first && !has_real_plus;
        if may_be_from_form && let Some(blob) = decode(&gaps_as_plus) {
            return Some((blob, end));
        }
        earlier_lengths.push(piece.len());
    }
    None
}

/// Whether `word` is padded, or is long and has too few lower-case letters to be prose.
fn is_clearly_base64(word: &str) -> bool {
    let not_lower_case = word.bytes().filter(|byte| !byte.is_ascii_lowercase()).count();
    word.ends_with('=') || (word.len() >= LONG_PIECE && 4 * not_lower_case > word.len())
}

/// Matches `age1…` and `AGE-SECRET-KEY-1…`, and the keys of age's plugins.
pub fn age_key(rest: &str) -> Option<Match<'_>> {
    if !starts_with_any(rest, &["age1", "AGE1", "AGE-SECRET-KEY-", "AGE-PLUGIN-"]) {
        return None;
    }
    let word = leading(rest, |byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let has_one_case = !word.contains(char::is_lowercase) || !word.contains(char::is_uppercase);
    (word.len() >= 20 && has_one_case).then(|| Match::new(Kind::Age, word.len()))
}

/// Whether `text` starts with an SSH key, an age key or a marker.
pub fn starts_span(text: &str) -> bool {
    starts_with_key(text)
        || starts_with_blob(text)
        || age_key(text).is_some()
        || marker(text, false).is_some()
}
