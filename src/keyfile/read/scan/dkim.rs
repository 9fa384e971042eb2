//! The extent of a DKIM record, which DNS cuts into quoted strings of 255 characters.

use super::span::{Cut, Kind, base64_word};
use crate::text::Text;

/// The tags of a key record (RFC 6376, 3.6.1). They may come in any order.
const TAGS: [&str; 8] = ["v", "k", "p", "h", "n", "s", "t", "g"];
/// A record for the largest key is shorter than this.
const LONGEST: usize = 1 << 12;

/// `line_so_far` may start with the record's owner, and may open a quote.
pub fn record<'a>(line_so_far: &'a str, rest: &'a str) -> Option<Cut<'a>> {
    if !TAGS.contains(&rest.get(..1)?) || !rest[1..].trim_start_matches(' ').starts_with('=') {
        return None;
    }
    let length = extent(&rest[..rest.floor_char_boundary(LONGEST)]);
    let owner = line_so_far.split_whitespace().find(|word| word.contains("._domainkey"));
    // `p=` also starts the prime of a private key in a listing, so the copy is wiped.
    let mut tags = Text::new(String::with_capacity(length));
    tags.extend(rest[..length].split('"').step_by(2).flat_map(str::split_whitespace));
    let says_dkim = tags
        .split(';')
        .any(|tag| ["v=DKIM1", "k=rsa", "k=ed25519"].iter().any(|sign| tag.starts_with(sign)));
    let has_key = tags.split(';').any(|tag| tag.starts_with("p=MI"));
    let is_record = says_dkim || (has_key && (owner.is_some() || tags.contains(';')));
    is_record.then_some((Kind::Dkim { owner: owner.unwrap_or_default() }, length))
}

/// The length of the record that `text` starts with, through every string or line that continues it.
fn extent(text: &str) -> usize {
    let mut length = 0;
    loop {
        length += text[length..].find(['"', '\'', '\n', '<']).unwrap_or(text.len() - length);
        let (end, after) = text[length..].split_at(text[length..].len().min(1));
        let next = after.trim_start();
        let is_continued = match end {
            "\"" => {
                next.starts_with('"')
                    && !(next[1..].starts_with("v=DKIM1") && text[..length].contains("v=DKIM1"))
            }
            // With no quotes, a line of digits goes on with the value of `p=`.
            "\n" => {
                let is_value_complete = text[..length].ends_with(['=', ';'])
                    || text[..length].ends_with("AQAB")
                    || !text[..length].contains("p=");
                next.starts_with("p=") || (!is_value_complete && !base64_word(next).is_empty())
            }
            _ => false,
        };
        if !is_continued {
            return length;
        }
        length = text.len() - next.len() + usize::from(end == "\"");
    }
}
