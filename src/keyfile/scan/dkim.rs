//! The extent of a DKIM record, which DNS cuts into quoted strings of 255 characters.

use super::span::{Cut, Kind, base64_word};

/// `line_so_far` may start with the record's owner, and may open a quote.
pub fn record<'a>(line_so_far: &'a str, rest: &'a str) -> Option<Cut<'a>> {
    if !["v=DKIM1", "k=rsa", "k=ed25519"].iter().any(|start| rest.starts_with(start)) {
        return None;
    }
    let mut length = 0;
    loop {
        length += rest[length..].find(['"', '\'', '\n', '<']).unwrap_or(rest.len() - length);
        let (end, after) = rest[length..].split_at(rest[length..].len().min(1));
        let next = after.trim_start();
        let is_cut = match end {
            "\"" => next.starts_with('"') && !next[1..].starts_with("v=DKIM1"),
            // With no quotes, a line of digits goes on with the value of `p=`.
            "\n" => {
                next.starts_with("p=")
                    || (!rest[..length].ends_with(['=', ';'])
                        && !rest[..length].ends_with("AQAB")
                        && !base64_word(next).is_empty())
            }
            _ => false,
        };
        if !is_cut {
            let owner = line_so_far.split_whitespace().find(|word| word.contains("._domainkey"));
            return Some((Kind::Dkim { owner: owner.unwrap_or_default() }, length));
        }
        length = rest.len() - next.len() + usize::from(end == "\"");
    }
}
