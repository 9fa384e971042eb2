//! The extent of what has its own first and last line: PEM blocks and PuTTY keys.

use super::comment::{names_key, stripped};
use super::digits;
use super::span::{Cut, Kind, base64_word, leading};
use super::start::starts_like_key;
use crate::keyfile::syntax::ssh::PUTTY_MAGIC;
use crate::text::{self, Marker};

/// The marker with this keyword that starts `rest`, dashes and all.
fn marker<'a>(rest: &'a str, keyword: &str) -> Option<Marker<'a>> {
    let dashes = leading(&rest[..rest.floor_char_boundary(80)], |byte| byte == b'-');
    let word = rest[dashes.len()..].strip_prefix(' ').unwrap_or(&rest[dashes.len()..]);
    let window = &rest[..rest.floor_char_boundary(dashes.len() + 96)];
    let found = word.starts_with(keyword).then(|| text::find_marker(window, keyword)).flatten();
    let found = found.filter(|it| it.before.is_empty())?;
    Some(Marker { after: &rest[window.len() - found.after.len()..], ..found })
}

/// `line_so_far` is the prose between the start of the line and `rest`.
pub fn pem<'a>(line_so_far: &'a str, rest: &'a str) -> Option<Cut<'a>> {
    if let Some(end) = marker(rest, "END").filter(|end| names_key(&end.label)) {
        return Some((Kind::End, rest.len() - end.after.len()));
    }
    let Marker { label, after, .. } = marker(rest, "BEGIN")?;
    let (opening, prefix) = (rest.len() - after.len(), Marker::prefix_of(line_so_far));
    // Mail frames a forwarded message like this too, and what that holds is scanned.
    let is_data = ["PGP", "AGE", "CMS", "SSH", "PARAMETERS", "CRL"]
        .iter()
        .any(|word| label.split(' ').any(|it| it == *word));
    if !names_key(&label) && !is_data && !starts_like_key(after.trim_start()) {
        return None;
    }
    let reach = text::before_next_block(after);
    let Some(end) = text::find_marker(reach, "END") else {
        // Without its END line a block is its digits, and whatever follows them is scanned.
        let start = after.len() - after.trim_start().len();
        let content =
            &after[..digits::run(&after[start..]).map_or(0, |(length, _)| start + length)];
        return Some((
            Kind::Pem { label, prefix, content, has_end: false },
            opening + content.len(),
        ));
    };
    let length = opening + reach.len() - end.after.len();
    // The inner lines of a comment, copied without the first.
    if prefix.contains('*') {
        let content = stripped(&rest[..length], |line| line.trim_start().trim_start_matches('*'));
        return Some((Kind::Comment { sign: prefix, content }, length));
    }
    Some((Kind::Pem { label, prefix, content: end.before, has_end: true }, length))
}

/// From the first line to the MAC.
pub fn putty(rest: &str) -> Option<Cut<'_>> {
    let body = rest.strip_prefix(PUTTY_MAGIC)?;
    let reach = body.split(PUTTY_MAGIC).next().unwrap_or_default();
    let mac = reach.split_once("Private-Lines:").and_then(|(_, it)| it.split_once("Private-MAC:"));
    let Some((_, mac)) = mac else {
        // It is cut off, so it reaches only as far as its lines look like its own.
        let is_own = |line: &&str| line.contains(": ") || base64_word(line.trim()) == line.trim();
        let length: usize = reach.split_inclusive('\n').take_while(is_own).map(str::len).sum();
        return Some((Kind::Putty, PUTTY_MAGIC.len() + reach[..length].trim_end().len()));
    };
    let digits = mac.trim_start();
    let digits_length = leading(digits, |byte| byte.is_ascii_hexdigit()).len();
    Some((Kind::Putty, PUTTY_MAGIC.len() + reach.len() - digits.len() + digits_length))
}
