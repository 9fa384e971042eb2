//! Escapes of string literals, URLs, HTML and mail.
//!
//! None of them can occur in base64 or hex, so undoing all of them at once does no harm.

use super::{Text, all_bytes, is_clean, replaced, with_capacity};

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

/// What a web form makes of the spaces in a key file.
const SIGNS_OF_FORMS: [&str; 3] = ["-BEGIN+", "-END+", "ssh-rsa+AAAA"];

/// Undoes up to three layers, as when a form field was escaped again for JSON.
pub(crate) fn unescape(text: &str) -> Text {
    if has_no_escapes(text) { Text::new(text.into()) } else { unescape_layers(text) }
}

/// A quick test. If it is true, [`unescape`] changes no part of `text`.
pub(crate) fn has_no_escapes(text: &str) -> bool {
    let is_sign = |byte: u8| {
        let is = |sign| byte == sign;
        is(b'\\') | is(b'%') | is(b'&') | is(b'<') | is(b'>') | is(b'`') | is(b'^')
    };
    // Mail's escapes are `=` and a digit, which padding never is.
    let has_mail_escape =
        || text.split('=').skip(1).any(|after| after.starts_with(|c: char| c.is_ascii_digit()));
    let is_from_form = || SIGNS_OF_FORMS.iter().any(|sign| text.contains(sign));
    is_clean(text)
        || (all_bytes(text, |byte| !is_sign(byte)) && !has_mail_escape() && !is_from_form())
}

fn unescape_layers(text: &str) -> Text {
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
        if SIGNS_OF_FORMS.iter().any(|sign| part.contains(sign)) {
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

#[test]
fn text_that_seems_to_have_no_escapes_has_none() {
    let others = ["\\n", "%41", "&#65;", ">", " ", "\n", "=", "3D", "-", "+", "END", "a", "é"];
    let pieces = [&NAMED.map(|(name, _)| name)[..], &SIGNS_OF_FORMS, &others].concat();
    let mut random = crate::secret::Random::seeded(1);
    let mut count_without = 0;
    for _ in 0..50_000 {
        let text =
            random.array::<3>().map(|byte| pieces[usize::from(byte) % pieces.len()]).concat();
        count_without += usize::from(has_no_escapes(&text));
        assert_eq!(*unescape(&text), *unescape_layers(&text), "{text:?}");
    }
    assert!(count_without > 100);
}
