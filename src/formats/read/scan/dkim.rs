//! Matching a DKIM record, which DNS cuts into quoted strings of 255 characters.

use super::span::{Kind, Match};
use super::words::{base64_word, starts_with_any};
use crate::text;

/// The tags of a key record (RFC 6376, 3.6.1). They may come in any order.
const TAGS: [&str; 8] = ["v", "k", "p", "h", "n", "s", "t", "g"];
/// A record for the largest key is shorter than this.
const MAX_LENGTH: usize = 1 << 12;
/// A record has fewer equals signs than this. Every attempt to match starts at one, so no text is
/// searched more often than this, however many tags it seems to have.
const MAX_EQUALS_SIGNS: usize = 32;

/// Matches a record from its first tag. `line_so_far` may hold the record's DNS name.
pub fn record<'a>(line_so_far: &'a str, rest: &'a str) -> Option<Match<'a>> {
    let starts_with_tag =
        TAGS.contains(&rest.get(..1)?) && rest[1..].trim_start_matches(' ').starts_with('=');
    if !starts_with_tag {
        return None;
    }
    let window = &rest[..rest.floor_char_boundary(MAX_LENGTH)];
    let end = window.match_indices('=').nth(MAX_EQUALS_SIGNS).map_or(window.len(), |(at, _)| at);
    let length = record_length(&window[..end]);
    // `p=` also starts the prime of a private key in a listing, so this copy is wiped.
    let mut tags = text::with_capacity(length);
    tags.extend(rest[..length].split('"').step_by(2).flat_map(str::split_whitespace));
    let says_dkim =
        tags.split(';').any(|tag| starts_with_any(tag, &["v=DKIM1", "k=rsa", "k=ed25519"]));
    let has_key = tags.split(';').any(|tag| tag.starts_with("p=MI"));
    if !says_dkim && !has_key {
        return None;
    }
    let owner = line_so_far.split_whitespace().find(|word| word.contains("._domainkey"));
    let is_record = says_dkim || owner.is_some() || tags.contains(';');
    is_record.then(|| Match::new(Kind::Dkim { owner: owner.unwrap_or_default() }, length))
}

/// The length of the record that starts `text`, with every string or line that continues it.
fn record_length(text: &str) -> usize {
    let mut length = 0;
    loop {
        length += text[length..].find(['"', '\'', '\n', '<']).unwrap_or(text.len() - length);
        let (record, rest) = text.split_at(length);
        let continuation = match rest.split_at_checked(1) {
            Some(("\"", after)) => next_string(record, after.trim_start()),
            Some(("\n", after)) => next_line(record, after.trim_start()),
            _ => None,
        };
        let Some(continuation) = continuation else { return length };
        length = text.len() - continuation.len();
    }
}

/// The text after the opening quote of `next`, if that is another string of the same record.
fn next_string<'a>(record: &str, next: &'a str) -> Option<&'a str> {
    let content = next.strip_prefix('"')?;
    let starts_new_record = content.starts_with("v=DKIM1") && record.contains("v=DKIM1");
    (!starts_new_record).then_some(content)
}

/// `next`, if it starts or continues the value of `p=` in a record that has no quotes.
fn next_line<'a>(record: &str, next: &'a str) -> Option<&'a str> {
    let is_key_unfinished =
        record.contains("p=") && !record.ends_with(['=', ';']) && !record.ends_with("AQAB");
    let continues_key = is_key_unfinished && !base64_word(next).is_empty();
    (next.starts_with("p=") || continues_key).then_some(next)
}
