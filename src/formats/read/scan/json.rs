//! Finding where a JSON value ends. Whether it is well formed is checked later, by `formats::jwk`.

use super::span::{Kind, Match};
use super::words::leading;
use crate::Result;
use crate::key_encoding::errors::{malformed, over_limit};

const MAX_DEPTH: usize = 128;
/// The literals of JSON, and those of Python.
const LITERALS: [&str; 6] = ["true", "false", "null", "True", "False", "None"];

/// Matches an object or an array.
pub fn value(rest: &str) -> Option<Match<'_>> {
    if !rest.starts_with(['{', '[']) {
        return None;
    }
    match length(rest) {
        Ok(Some(length)) => Some(Match::new(Kind::Json, length)),
        Err(error) => Some(Match::new(Kind::Damaged(error), rest.len())),
        Ok(None) if starts_like_jwk(rest) => {
            let error = malformed("the JSON that holds a key is truncated or malformed");
            Some(Match::new(Kind::Damaged(error), 1))
        }
        // Any other bracket is prose, and scanning continues inside it.
        Ok(None) => None,
    }
}

/// Whether `rest` opens a JWK or a JWK set, judged by the text up to the next bracket.
fn starts_like_jwk(rest: &str) -> bool {
    let next_bracket = 1 + rest[1..].find(['{', '}', '[']).unwrap_or(rest.len() - 1);
    let (start, after) = rest.split_at(next_bracket);
    let is_set =
        after.starts_with('[') && start.trim_end_matches([':', ' ', '\n']).ends_with("\"keys\"");
    let is_key = start.contains("\"kty\"") || start.contains("'kty'");
    rest.starts_with('{') && (is_set || is_key)
}

/// The length of the object or array that starts `text`, if it has only the tokens of JSON or Python.
/// This stops at the first other character, so prose costs little.
pub fn length(text: &str) -> Result<Option<usize>> {
    let bytes = text.as_bytes();
    let mut at = 0;
    let mut depth = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'{' | b'[' if depth == MAX_DEPTH => {
                return Err(over_limit("the JSON is nested deeper than the limit of 128 levels"));
            }
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth == 1 => return Ok(Some(at + 1)),
            b'}' | b']' => depth -= 1,
            _ => {}
        }
        let Some(token_length) = token_length(&text[at..]) else { break };
        at += token_length;
    }
    Ok(None)
}

/// The length of the token that starts `text`, or None if that is not a token.
fn token_length(text: &str) -> Option<usize> {
    match text.as_bytes().first()? {
        b'{' | b'[' | b'}' | b']' | b',' | b':' | b' ' | b'\t' | b'\n' => Some(1),
        b'"' | b'\'' => string_length(text.as_bytes()),
        b'0'..=b'9' | b'-' => Some(leading(text, |byte| b"0123456789.eE+-".contains(&byte)).len()),
        _ => LITERALS.into_iter().find(|literal| text.starts_with(literal)).map(str::len),
    }
}

/// The length of a string with both its quotes, or None if it is not closed on its line.
fn string_length(bytes: &[u8]) -> Option<usize> {
    let quote = bytes[0];
    let mut at = 1;
    loop {
        match *bytes.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte == quote => return Some(at + 1),
            _ => at += 1,
        }
    }
}
