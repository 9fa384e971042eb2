//! Matching the formats that have their own first and last line: PEM blocks and PuTTY keys.

use super::comment::{is_key_label, strip_each_line};
use super::digits;
use super::span::{Kind, Match};
use super::start::starts_like_key;
use super::words::{base64_word, leading};
use crate::key_encoding::ssh::PUTTY_MAGIC;
use crate::text::{self, Marker};

/// Words in the labels of blocks that hold encoded data other than a key.
const DATA_LABELS: [&str; 6] = ["PGP", "AGE", "CMS", "SSH", "PARAMETERS", "CRL"];

/// The BEGIN or END line at the very start of `rest`, with its dashes.
fn marker_at_start<'a>(rest: &'a str, keyword: &str) -> Option<Marker<'a>> {
    let dashes = leading(&rest[..rest.floor_char_boundary(80)], |byte| byte == b'-');
    let after_dashes = &rest[dashes.len()..];
    if !after_dashes.strip_prefix(' ').unwrap_or(after_dashes).starts_with(keyword) {
        return None;
    }
    // Searching only a short window keeps the scan linear.
    let window = &rest[..rest.floor_char_boundary(dashes.len() + 96)];
    let marker = text::find_marker(window, keyword).filter(|marker| marker.before.is_empty())?;
    Some(Marker { after: &rest[window.len() - marker.after.len()..], ..marker })
}

/// Matches a PEM block, or an END line by itself. `line_so_far` is the prose before it on its line.
pub fn pem<'a>(line_so_far: &'a str, rest: &'a str) -> Option<Match<'a>> {
    if let Some(end) = marker_at_start(rest, "END").filter(|end| is_key_label(&end.label)) {
        return Some(Match::new(Kind::UnmatchedEnd, rest.len() - end.after.len()));
    }
    let Marker { label, after, .. } = marker_at_start(rest, "BEGIN")?;
    // Mail puts such lines around a forwarded message too. That is prose, and is scanned for keys.
    let is_data_label = label.split(' ').any(|word| DATA_LABELS.contains(&word));
    if !is_key_label(&label) && !is_data_label && !starts_like_key(after.trim_start()) {
        return None;
    }
    let begin_length = rest.len() - after.len();
    let prefix = Marker::prefix_of(line_so_far);
    let searched = text::before_next_block(after);
    let Some(end) = text::find_marker(searched, "END") else {
        // With no END line, the block stops where its digits do.
        let content = leading_digits(after);
        let kind = Kind::Pem { label, prefix, content, has_end: false };
        return Some(Match::new(kind, begin_length + content.len()));
    };
    let length = begin_length + searched.len() - end.after.len();
    // Lines that start with `*` were copied from inside a `/* */` comment.
    let kind = if prefix.contains('*') {
        let content =
            strip_each_line(&rest[..length], |line| line.trim_start().trim_start_matches('*'));
        Kind::Comment { sign: prefix, content }
    } else {
        Kind::Pem { label, prefix, content: end.before, has_end: true }
    };
    Some(Match::new(kind, length))
}

/// The run of digits that starts `text`, with the white space before it.
fn leading_digits(text: &str) -> &str {
    let start = text.len() - text.trim_start().len();
    &text[..digits::run(&text[start..]).map_or(0, |run| start + run.length)]
}

/// Matches a PuTTY key, from its first line to its MAC.
pub fn putty(rest: &str) -> Option<Match<'_>> {
    let body = rest.strip_prefix(PUTTY_MAGIC)?.split(PUTTY_MAGIC).next().unwrap_or_default();
    let length = putty_length_to_mac(body).unwrap_or_else(|| truncated_putty_length(body));
    Some(Match::new(Kind::Putty, PUTTY_MAGIC.len() + length))
}

fn putty_length_to_mac(body: &str) -> Option<usize> {
    let (_, private_part) = body.split_once("Private-Lines:")?;
    let (_, after_name) = private_part.split_once("Private-MAC:")?;
    let from_mac = after_name.trim_start();
    let mac = leading(from_mac, |byte| byte.is_ascii_hexdigit());
    Some(body.len() - from_mac.len() + mac.len())
}

/// A key that has lost its MAC extends over the lines that are headers or base64.
fn truncated_putty_length(body: &str) -> usize {
    let belongs = |line: &&str| line.contains(": ") || base64_word(line.trim()) == line.trim();
    let length: usize = body.split_inclusive('\n').take_while(belongs).map(str::len).sum();
    body[..length].trim_end().len()
}
