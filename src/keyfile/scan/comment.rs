//! Comments, as configuration files and programming languages write them.

use super::digits::starts_like_key;
use super::span::{Cut, Kind, SOFT_END, base64_word, first_line, leading};
use crate::text::{self, Text};

const BLOCKS: [(&str, &str); 3] = [("/*", "*/"), ("<!--", "-->"), ("<#", "#>")];
/// These are comment signs only before a space.
const WORDS: [&str; 7] = ["--", "%", "%%", "!", "::", "rem", "REM"];

/// The sign that makes `line` a comment, and what follows it.
pub fn line_sign(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start();
    // A whole file in a string literal has a quote before its first line.
    let unquoted = line.trim_start_matches(['"', '\'', '`']);
    let line =
        if unquoted.starts_with('#') || unquoted.starts_with("// ") { unquoted } else { line };
    let word = leading(line, |byte| byte.is_ascii_graphic());
    let after_word = line[word.len()..].trim_start();
    let sign = match line.as_bytes() {
        [b'#' | b';', ..] => leading(line, |byte| byte == line.as_bytes()[0]),
        // A third slash with no space after it may be a digit of base64.
        [b'/', b'/', ..] if matches!(word, "///" | "//!") => word,
        [b'/', b'/', ..] => &line[..2],
        _ if WORDS.contains(&word)
            && !after_word.starts_with("BEGIN")
            && !after_word.starts_with("END") =>
        {
            word
        }
        _ => return None,
    };
    Some((sign, &line[sign.len()..]))
}

/// One line in 4,096 of wrapped base64 starts with two slashes.
fn continues_base64(before: &str, line: &str) -> bool {
    let previous = before.trim_end().rsplit('\n').next().unwrap_or_default().trim_start();
    let is_digits = |line: &str| base64_word(line).len() == line.len();
    previous.len() >= line.len().max(16)
        && is_digits(previous)
        && !previous.ends_with('=')
        && is_digits(line)
        && !starts_like_key(&line[2..])
}

/// Consecutive lines with one comment sign. `rest` starts a line.
pub fn lines<'a>(before: &str, rest: &'a str) -> Option<Cut<'a>> {
    let first = first_line(rest);
    let (sign, _) = line_sign(first)?;
    if sign == "//" && continues_base64(before, first.trim()) {
        return None;
    }
    let same_sign = |line: &&str| line_sign(line).is_some_and(|(other, _)| other == sign);
    let length = rest.split_inclusive('\n').take_while(same_sign).map(str::len).sum();
    let text = rest[..length].strip_suffix('\n').unwrap_or(&rest[..length]);
    let content = stripped(text, |line| line_sign(line).map_or(line, |(_, content)| content));
    Some((Kind::Comment { sign, content }, text.len()))
}

/// A comment that starts in mid-line, or that has a closing sign. `rest` follows white space or a span.
pub fn inline(rest: &str) -> Option<Cut<'_>> {
    if let Some((sign, closing)) = BLOCKS.into_iter().find(|(sign, _)| rest.starts_with(sign)) {
        let inner = rest[sign.len()..].split(closing).next().unwrap_or_default();
        let content = stripped(inner, |line| line.trim_start().strip_prefix('*').unwrap_or(line));
        let length = rest.len().min(sign.len() + inner.len() + closing.len());
        return Some((Kind::Comment { sign, content }, length));
    }
    match rest.as_bytes() {
        // As in "key #2".
        [b'#', b'0'..=b'9', ..] => None,
        [b'#', ..] | [b'/', b'/', b' ' | b'\t', ..] => Some((Kind::Aside, first_line(rest).len())),
        _ => None,
    }
}

pub fn stripped<'a>(text: &'a str, strip: impl Fn(&'a str) -> &'a str) -> Text {
    let mut content = Text::new(String::with_capacity(text.len() + 1));
    text.split('\n').for_each(|line| content.extend([strip(line), "\n"]));
    content
}

/// Whether a comment opens a key's block that it does not close, so that live lines may be the rest.
pub fn leaves_block_open(comment: &str) -> bool {
    let comment = text::replaced(comment, SOFT_END, '\n');
    text::blocks(&comment).last().is_some_and(|block| !block.has_end && names_key(&block.label))
}

pub fn names_key(label: &str) -> bool {
    ["KEY", "CERTIFICATE", "PKCS"].iter().any(|word| label.contains(word))
}
