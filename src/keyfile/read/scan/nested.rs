//! The extent of JSON values and XML elements. Whether they are well formed is for their formats to say.

use super::span::{Cut, Kind, base64_word, leading};
use crate::Result;
use crate::keyfile::errors::{malformed, over_limit};

const DEEPEST: usize = 128;
const LITERALS: [&str; 6] = ["true", "false", "null", "True", "False", "None"];
/// These, and any whose name starts with RSA and whose first child is a number.
const XML_KEYS: [&str; 8] = [
    "KeyDescriptor",
    "RSAKeyValue",
    "KeyInfo",
    "KeyValue",
    "X509Data",
    "X509Certificate",
    "DEREncodedKeyValue",
    "BinarySecurityToken",
];

/// The length of the object or array that `text` starts with, if it is made of JSON's tokens or
/// Python's. This stops at the first other character, so prose costs little.
pub fn json_length(text: &str) -> Result<Option<usize>> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0);
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'{' | b'[' if depth == DEEPEST => {
                return Err(over_limit("the JSON is nested deeper than the limit of 128 levels"));
            }
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth == 1 => return Ok(Some(at)),
            b'}' | b']' => depth -= 1,
            b'"' | b'\'' => loop {
                match bytes.get(at) {
                    None | Some(b'\n') => return Ok(None),
                    Some(b'\\') => at += 2,
                    Some(&other) => {
                        at += 1;
                        if other == byte {
                            break;
                        }
                    }
                }
            },
            b'0'..=b'9' | b'-' => {
                at += leading(&text[at..], |it| b"0123456789.eE+-".contains(&it)).len()
            }
            b',' | b':' | b' ' | b'\t' | b'\n' => {}
            _ => match LITERALS.iter().find(|it| bytes[at - 1..].starts_with(it.as_bytes())) {
                Some(literal) => at += literal.len() - 1,
                None => return Ok(None),
            },
        }
    }
    Ok(None)
}

pub fn json(rest: &str) -> Option<Cut<'_>> {
    if !rest.starts_with(['{', '[']) {
        return None;
    }
    match json_length(rest) {
        Ok(Some(length)) => Some((Kind::Json, length)),
        Err(error) => Some((Kind::Broken(error), rest.len())),
        // A broken key or key set is damage. Other braces are prose, and what they hold is scanned.
        Ok(None) => {
            let inner = 1 + rest[1..].find(['{', '}', '[']).unwrap_or(rest.len() - 1);
            let is_set = rest[inner..].starts_with('[')
                && rest[..inner].trim_end_matches([':', ' ', '\n']).ends_with("\"keys\"");
            let is_key = ["\"kty\"", "'kty'"].iter().any(|name| rest[..inner].contains(name));
            let flaw = || malformed("the JSON that holds a key is truncated or malformed");
            (rest.starts_with('{') && (is_set || is_key)).then(|| (Kind::Broken(flaw()), 1))
        }
    }
}

/// An element that holds keys, with any namespace prefix.
pub fn xml(rest: &str) -> Option<Cut<'_>> {
    let name =
        leading(rest.strip_prefix('<')?, |byte| byte.is_ascii_alphanumeric() || byte == b':');
    let local = name.rsplit(':').next().unwrap_or_default();
    let is_empty = || rest[1..].split(['<', '>']).next().is_some_and(|tag| tag.ends_with('/'));
    // `List<RSAPublicKey>` and `List<Signature>` are source code.
    let child = || {
        rest[1..]
            .split('<')
            .nth(1)
            .unwrap_or_default()
            .split(['>', ' ', '/'])
            .next()
            .unwrap_or_default()
            .rsplit(':')
            .next()
    };
    let is_known = match local {
        "Signature" => child() == Some("SignedInfo"),
        _ if XML_KEYS.contains(&local) => {
            rest[1 + name.len()..].strip_prefix('>').is_none_or(|it| {
                let content = it.trim_start();
                content.is_empty()
                    || content.starts_with(['<', '-'])
                    || base64_word(content).len() >= 16
            })
        }
        _ => {
            local.starts_with("RSA")
                && child().is_some_and(|it| ["Modulus", "Exponent", "D"].contains(&it))
        }
    };
    if !is_known || is_empty() || !rest[1 + name.len()..].starts_with(['>', ' ', '\n', '\t']) {
        return None;
    }
    // An element may hold others of its own name.
    let mut depth = 0;
    let is_last = |&(at, _): &(usize, &str)| {
        match (&rest[..at], rest[at + name.len()..].chars().next()) {
            (before, Some('>')) if before.ends_with("</") => depth -= 1,
            (before, Some('>' | ' ' | '\n' | '\t')) if before.ends_with('<') => depth += 1,
            _ => {}
        }
        depth == 0
    };
    match rest.match_indices(name).find(is_last) {
        Some((at, _)) => Some((Kind::Xml, rest.len().min(at + name.len() + 1))),
        None => Some((
            Kind::Broken(malformed("the XML key is truncated: its closing tag is missing")),
            1 + name.len(),
        )),
    }
}

/// The usual exponent in quotes, or the end of a modulus, outside any JSON or XML: what is left of a key.
pub fn remnant(rest: &str, previous: Option<char>) -> Option<Cut<'_>> {
    let is_exponent = matches!(previous, Some('"' | '\''))
        && (rest.starts_with("AQAB\"") || rest.starts_with("AQAB'"));
    (is_exponent || rest.starts_with("</Modulus>") || rest.starts_with("</RSAKeyValue>")).then(
        || {
            (
                Kind::Broken(malformed(
                    "this is the end of a JWK or XML key whose start is missing or malformed",
                )),
                4,
            )
        },
    )
}
