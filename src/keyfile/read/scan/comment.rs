//! Comments, as configuration files and programming languages write them.
//!
//! A sign that is beyond doubt makes a comment, which is passed over in silence. One that might be
//! something else makes an aside, and the user is told of any key in it.

use super::span::{Cut, Kind, SOFT_END, base64_word, first_line, leading};
use super::start::starts_like_key;
use crate::keyfile::syntax::ssh::is_type;
use crate::text::{self, Text};

pub const BLOCKS: [(&str, &str); 3] = [("/*", "*/"), ("<!--", "-->"), ("<#", "#>")];
/// All that any sign is made of.
pub const SIGN_CHARACTERS: [char; 9] = ['#', '/', ';', '-', '%', '!', ':', '*', '<'];

/// The sign that starts `line`, and what follows it.
pub fn line_sign(line: &str) -> Option<(&str, &str)> {
    let line = line.trim_start();
    let word = leading(line, |byte| byte.is_ascii_graphic());
    let run = || leading(line, |byte| byte == line.as_bytes()[0]);
    let starts_marker =
        || ["BEGIN ", "END "].iter().any(|it| line[run().len()..].trim_start().starts_with(it));
    let sign = match line.as_bytes() {
        _ if word == "#define" => return None,
        [b'#' | b';' | b'%' | b'!', ..] => run(),
        // A third slash with no space after it may be a digit of base64.
        [b'/', b'/', ..] if matches!(word, "///" | "//!") => word,
        [b'/', b'/', ..] => &line[..2],
        // `::1` is a host.
        [b':', b':', next, ..] if !next.is_ascii_hexdigit() => run(),
        [b'-', b'-', ..] if run().len() <= 3 && !starts_marker() => run(),
        _ if word.trim_start_matches('@').eq_ignore_ascii_case("rem") => word,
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
    let (sign, after) = line_sign(first)?;
    // In `allowed_signers`, a list of principals may start with one that is excluded.
    let first_word = leading(after, |byte| byte.is_ascii_graphic());
    let is_principals = sign == "!" && first_word.contains(',') && first_word.contains('*');
    if is_principals || (sign == "//" && continues_base64(before, first.trim())) {
        return None;
    } else if sign.starts_with(['-', '%', '!', ':'])
        && !after.is_empty()
        && (sign == "---" || !after.starts_with([' ', '\t']))
    {
        return Some((Kind::Aside, first.len()));
    }
    let same_sign = |line: &&str| line_sign(line).is_some_and(|(other, _)| other == sign);
    let length = rest.split_inclusive('\n').take_while(same_sign).map(str::len).sum();
    let text = rest[..length].strip_suffix('\n').unwrap_or(&rest[..length]);
    let content = stripped(text, |line| line_sign(line).map_or(line, |(_, content)| content));
    Some((Kind::Comment { sign, content }, text.len()))
}

/// Where `rest` stands.
pub struct Place {
    pub previous: Option<char>,
    pub starts_line: bool,
    /// Whether a span has ended earlier on this line.
    pub follows_span: bool,
    /// For each of [`BLOCKS`], whether its closing sign is still to come.
    pub is_closed: [bool; 3],
}

/// A comment that starts in mid-line, or that has a closing sign.
pub fn inline<'a>(rest: &'a str, place: &Place) -> Option<Cut<'a>> {
    let previous = place.previous.unwrap_or('\n');
    let is_apart = previous.is_whitespace()
        || "[](){},;=>".contains(previous)
        || (place.follows_span && "\"'-".contains(previous));
    if let Some(index) = BLOCKS
        .iter()
        .position(|(sign, _)| rest.starts_with(sign) && (is_apart || sign.starts_with('<')))
    {
        let (sign, closing) = BLOCKS[index];
        if !place.is_closed[index] {
            // In mid-line, `/*` with no end is a path.
            return (place.starts_line || sign != "/*").then_some((Kind::Aside, rest.len()));
        }
        let inner = rest[sign.len()..].split(closing).next().unwrap_or_default();
        let content = stripped(inner, |line| line.trim_start().strip_prefix('*').unwrap_or(line));
        return Some((
            Kind::Comment { sign, content },
            rest.len().min(sign.len() + inner.len() + closing.len()),
        ));
    }
    let line = || Some((Kind::Aside, first_line(rest).len()));
    match rest.as_bytes() {
        // A string that starts with a comment holds it up to its quote.
        [b'#', ..] | [b'/', b'/', b' ', ..] if "\"'`".contains(previous) => {
            let text = &rest[..rest.find([previous, '\n']).unwrap_or(rest.len())];
            let sign = &text[..if text.starts_with('#') { 1 } else { 2 }];
            Some((
                Kind::Comment { sign, content: stripped(text, |it| &it[sign.len()..]) },
                text.len(),
            ))
        }
        _ if !is_apart || rest.starts_with("#define") => None,
        // As in "key #2".
        [b'#', b'0'..=b'9', ..] if !place.follows_span => None,
        [b'#', ..] => line(),
        [b'/', b'/', ..] if previous != '=' && base64_word(rest).len() < 16 => line(),
        [b';', b' ', ..] if previous.is_whitespace() => line(),
        _ => None,
    }
}

/// Where a block comment opens in `line` that the line does not close.
pub fn opening(line: &str) -> Option<usize> {
    let open = |(sign, closing): (&str, &str)| {
        line.rfind(&format!(" {sign}")).filter(|&at| !line[at..].contains(closing))
    };
    BLOCKS.into_iter().filter_map(open).min()
}

pub fn stripped<'a>(text: &'a str, strip: impl Fn(&'a str) -> &'a str) -> Text {
    let mut content = Text::new(String::with_capacity(text.len() + 1));
    text.split('\n').for_each(|line| content.extend([strip(line), "\n"]));
    content
}

/// Whether a comment starts a key that it does not finish, so that live lines may be the rest.
pub fn leaves_key_open(comment: &str) -> bool {
    let comment = text::replaced(comment, SOFT_END, '\n');
    text::blocks(&comment).last().is_some_and(|block| !block.has_end && names_key(&block.label))
        || comment
            .split_whitespace()
            .next_back()
            .is_some_and(|word| is_type(word.trim_start_matches(SIGN_CHARACTERS)))
}

pub fn names_key(label: &str) -> bool {
    ["KEY", "CERTIFICATE", "PKCS"].iter().any(|word| label.contains(word))
}
