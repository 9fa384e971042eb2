//! Lines as `authorized_keys`, `known_hosts` and age have them: options, type, blob, comment.

use super::comment;
use super::span::{Cut, Kind, SOFT_END, base64_word, first_line, leading};
use crate::keyfile::syntax::ssh::{BLOB_START, PUTTY_MAGIC, is_type, is_whole};
use crate::secret::Bytes;
use crate::text;

/// A certificate for the largest key takes about 6,000 digits.
const MOST_DIGITS: usize = 1 << 13;
/// A piece of a blob this long, and in mixed case, is no word of a comment.
const UNMISTAKABLE: usize = 16;

/// The type word at the start of `text`, and the length up to the blob that follows it.
fn typed(text: &str) -> Option<(&str, usize)> {
    if !is_type(text) && !text.starts_with("rsa-sha2-") {
        return None;
    }
    let name = leading(&text[..text.floor_char_boundary(80)], |byte| byte.is_ascii_graphic());
    let blob = text[name.len()..].trim_start();
    blob.starts_with(BLOB_START).then_some((name, text.len() - blob.len()))
}

/// Whether `text` starts with a blob, whatever stands before it.
fn is_blob(text: &str) -> bool {
    let start =
        text.get(..12).filter(|it| it.starts_with(BLOB_START)).and_then(text::decode_base64);
    start.is_some_and(|bytes| is_type(&String::from_utf8_lossy(&bytes[4.min(bytes.len())..])))
}

/// Where the first key on `line` starts that is outside double quotes, and whether any came before it.
fn bare_key(line: &str) -> Option<(usize, bool)> {
    let (mut is_quoted, mut has_quotes, mut previous) = (false, false, ' ');
    for (at, c) in line.char_indices() {
        if c == '"' && previous != '\\' {
            (is_quoted, has_quotes) = (!is_quoted, true);
        } else if !is_quoted && previous.is_whitespace() && typed(&line[at..]).is_some() {
            return Some((at, has_quotes));
        }
        previous = c;
    }
    None
}

pub fn has_bare_key(line: &str) -> bool {
    bare_key(line).is_some()
}

/// Where the blob ends, if `line` has a whole key that needs no repair. What follows is its comment.
pub fn end_of_intact_key(line: &str) -> Option<usize> {
    let (start, _) = bare_key(line)?;
    let blob_start = start + typed(&line[start..])?.1;
    let digits = base64_word(&line[blob_start..]);
    let end = blob_start + digits.len();
    let is_intact = line[end..].starts_with([' ', '\t']) && is_whole(&text::decode_base64(digits)?);
    is_intact.then_some(end)
}

/// The length of options with quoted values, as in `command="…"`, that lead a key on this line.
pub fn options_length(line: &str) -> Option<usize> {
    let (length, has_quotes) = bare_key(line)?;
    let lead = line[..length].trim_start();
    let after_principals =
        lead.strip_prefix('"').and_then(|rest| rest.split_once('"')).map_or(lead, |(_, rest)| rest);
    let (before, _) = after_principals.split_once('"').filter(|_| has_quotes)?;
    let is_option =
        before.ends_with('=') && !before.contains(['{', '<', '#', '\'']) && !before.contains("//");
    is_option.then_some(length)
}

/// The markers among options, which quoted values cannot set.
pub fn marker_in_options(options: &str) -> Option<bool> {
    let unquoted = options.replace("\\\"", "");
    let words = unquoted.split('"').step_by(2).flat_map(|it| it.split([' ', '\t', ',']));
    words
        .filter_map(|word| match marker(word, false) {
            Some((Kind::Marker { revokes }, _)) => Some(revokes),
            _ => None,
        })
        .max()
}

/// With no `@`, the word "revoked" counts only as the first of its line, directly before a key.
pub fn marker(rest: &str, starts_line: bool) -> Option<Cut<'_>> {
    let name = rest.strip_prefix('@').unwrap_or(rest);
    let word = leading(&name[..name.floor_char_boundary(20)], |byte| {
        byte.is_ascii_alphanumeric() || b"-_.@".contains(&byte)
    });
    let is = |names: &[&str]| names.iter().any(|name| word.eq_ignore_ascii_case(name));
    let leads_key = || {
        starts_line && typed(name[word.len()..].trim_start_matches([':', ' ', '*', '\t'])).is_some()
    };
    let revokes = is(&["revoked", "revoke"]) && (rest.starts_with('@') || leads_key());
    if !revokes && !is(&["cert-authority", "cert_authority"]) {
        return None;
    }
    Some((Kind::Marker { revokes }, rest.len() - name.len() + word.len()))
}

/// `opening` is the character before it, which is a quote if the line stands in a string literal.
pub fn line(rest: &str, opening: Option<char>) -> Option<Cut<'_>> {
    let (name, start) = typed(rest).or(is_blob(rest).then_some(("", 0)))?;
    let (blob, length) = match whole_blob(&rest[start..]) {
        Some((blob, length)) => (Some(blob), length),
        None => (None, base64_word(&rest[start..]).len()),
    };
    let comment = remark(&rest[start + length..], opening);
    Some((Kind::SshLine { name, blob, comment }, start + length + comment.len()))
}

fn remark(rest: &str, opening: Option<char>) -> &str {
    // What is joined to a blob with no space is the next file, not a comment.
    let is_joined = rest.starts_with(['{', '<', '"', '\'', '-'])
        || rest.starts_with(PUTTY_MAGIC)
        || typed(rest).is_some();
    let end = |c: char| c == '\n' || (Some(c) == opening && "\"'`".contains(c));
    let line = if is_joined { "" } else { &rest[..rest.find(end).unwrap_or(rest.len())] };
    &line[..comment::opening(line).unwrap_or(line.len())]
}

/// The blob and its length in the text. Mail may have wrapped it, or a form turned its pluses into spaces.
///
/// A word of the comment could make up for lost digits and so yield another key. So words are joined
/// only where their shape shows that they were cut from the blob.
fn whole_blob(text: &str) -> Option<(Bytes, usize)> {
    let (mut wrapped, mut with_plus) = (String::new(), String::new());
    let (mut at, mut lengths, mut has_plus) = (0, Vec::new(), false);
    while with_plus.len() < MOST_DIGITS && lengths.len() < 200 {
        let gap = leading(&text[at..], |byte| byte.is_ascii_whitespace() || byte == SOFT_END as u8);
        let word = base64_word(&text[at + gap.len()..]);
        if word.is_empty() || (at > 0 && is_blob(word)) {
            break;
        }
        at += gap.len() + word.len();
        has_plus |= word.contains('+');
        wrapped.push_str(word);
        with_plus
            .extend(gap.chars().filter(|_| !gap.contains('\n')).map(|_| '+').chain(word.chars()));
        let is_mixed =
            4 * word.bytes().filter(|byte| !byte.is_ascii_lowercase()).count() > word.len();
        let is_evident = (word.len() >= UNMISTAKABLE && is_mixed) || word.ends_with('=');
        let is_regular = lengths.len() >= 2 && lengths[1..].iter().all(|&it| it >= UNMISTAKABLE);
        let readings = [
            (&wrapped, is_evident || is_regular || lengths.is_empty()),
            (&with_plus, !has_plus && !lengths.is_empty()),
        ];
        let mut blobs =
            readings.into_iter().filter(|it| it.1).filter_map(|it| text::decode_base64(it.0));
        if let Some(blob) = blobs.find(|blob| is_whole(blob)) {
            return Some((blob, at));
        }
        lengths.push(word.len());
    }
    None
}

/// `age1…` and `AGE-SECRET-KEY-1…`, and those of plugins.
pub fn age(rest: &str) -> Option<Cut<'_>> {
    if !["age1", "AGE1", "AGE-SECRET-KEY-", "AGE-PLUGIN-"]
        .iter()
        .any(|start| rest.starts_with(start))
    {
        return None;
    }
    let word = leading(rest, |byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let has_one_case = !word.contains(char::is_lowercase) || !word.contains(char::is_uppercase);
    (word.len() >= 20 && has_one_case).then_some((Kind::Age, word.len()))
}

/// Whether `text` starts with one of this file's spans.
pub fn starts(text: &str) -> bool {
    typed(text).is_some() || is_blob(text) || age(text).is_some() || marker(text, false).is_some()
}

/// The rest of an age key's line, which is that key's comment.
pub fn trailing(rest: &str) -> &str {
    if rest.starts_with([' ', '\t']) { first_line(rest) } else { "" }
}
