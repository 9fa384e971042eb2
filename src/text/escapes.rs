//! Escapes of string literals, URLs, HTML and mail.
//!
//! None of them can occur in base64 or hex, so undoing all of them at once does no harm.

use super::{Text, replaced, with_capacity};

/// The most bytes that one escape takes.
pub(super) const LONGEST: usize = 12;

const NAMED: [(&str, &str); 17] = [
    ("&amp;", "&"),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&quot;", "\""),
    ("&apos;", "'"),
    ("&nbsp;", " "),
    ("&plus;", "+"),
    ("<br>", "\n"),
    ("<br/>", "\n"),
    ("<br />", "\n"),
    ("=3D", "="),
    ("=0A", "\n"),
    ("=0D", ""),
    ("=20\n", "\n"),
    ("`n", "\n"),
    ("`r", ""),
    ("^M\n", "\n"),
];

/// Undoes up to three layers, as when a form field was escaped again for JSON.
pub(crate) fn unescape(text: &str) -> Text {
    let mut text = with_spaces_of_forms(text);

    for _ in 0..3 {
        let undone = unescape_once(&text);
        if undone.len() == text.len() {
            break;
        }
        text = undone;
    }
    let mut unquoted = with_capacity(text.len());
    unquoted.extend(text.split_inclusive('\n').map(without_mail_quoting));
    unquoted
}

/// A form turns each space into a plus, and each real plus into %2B. So its text has no spaces, and
/// whatever a space separates from it keeps its plus signs.
fn with_spaces_of_forms(text: &str) -> Text {
    let mut restored = with_capacity(text.len());
    for part in text.split_inclusive(' ') {
        if ["-BEGIN+", "-END+", "ssh-rsa+AAAA"].iter().any(|sign| part.contains(sign)) {
            restored.push_str(&replaced(part, '+', ' '));
        } else {
            restored.push_str(part);
        }
    }
    restored
}

/// Undoes one layer of backslashes and nothing else, as the content of a JSON string needs.
pub(crate) fn unescape_backslashes(mut rest: &str) -> Text {
    let mut text = with_capacity(rest.len());
    while let Some(start) = rest.find('\\') {
        let (meaning, length) = numeric_or_backslash_escape(&rest[start..]).unwrap_or(('\\', 1));
        text.push_str(&rest[..start]);
        text.push(meaning);
        rest = &rest[start + length..];
    }
    text.push_str(rest);
    text
}

/// Removes the `>` signs that a mail reply puts before a quoted line.
pub(crate) fn without_mail_quoting(line: &str) -> &str {
    let is_quoted = line.trim_start().starts_with('>');
    if is_quoted { line.trim_start_matches(['>', ' ', '\t']) } else { line }
}

fn unescape_once(mut rest: &str) -> Text {
    let mut text = with_capacity(rest.len());
    while let Some(start) = rest.bytes().position(|byte| b"\\%&<=`^".contains(&byte)) {
        text.push_str(&rest[..start]);
        rest = &rest[start..];
        let starts_with = |name: &str| {
            rest.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        let length = if let Some((name, meaning)) = NAMED.iter().find(|(name, _)| starts_with(name))
        {
            text.push_str(meaning);
            name.len()
        } else if let Some((meaning, length)) = numeric_or_backslash_escape(rest) {
            text.extend(Some(meaning).filter(|&c| c != '\r'));
            length
        } else {
            text.push_str(&rest[..1]);
            1
        };
        rest = &rest[length..];
    }
    text.push_str(rest);
    text
}

/// The ASCII character for which the start of `text` stands, and the length of that escape.
fn numeric_or_backslash_escape(text: &str) -> Option<(char, usize)> {
    let number = |start: usize, end: usize, radix| {
        let digits = text.get(start..end).filter(|digits| !digits.starts_with('+'))?;
        u8::from_str_radix(digits, radix).ok().filter(u8::is_ascii).map(char::from)
    };
    match text.as_bytes() {
        [b'\\', b'n' | b'\n', ..] => Some(('\n', 2)),
        [b'\\', b'r', ..] => Some(('\r', 2)),
        [b'\\', b't', ..] => Some(('\t', 2)),
        [b'\\', b'u', ..] => Some((number(2, 6, 16)?, 6)),
        [b'\\', b'x', ..] => Some((number(2, 4, 16)?, 4)),
        [b'\\', c, ..] if c.is_ascii_punctuation() || *c == b' ' => Some((char::from(*c), 2)),
        [b'%', ..] => Some((number(1, 3, 16)?, 3)),
        [b'&', b'#', kind, ..] => {
            let end = text.bytes().take(LONGEST).position(|byte| byte == b';')?;
            let is_hex = kind.eq_ignore_ascii_case(&b'x');
            Some((if is_hex { number(3, end, 16) } else { number(2, end, 10) }?, end + 1))
        }
        _ => None,
    }
}
