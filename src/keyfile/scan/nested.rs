//! The extent of JSON values and XML elements. Whether they are well formed is for their formats to say.

use super::span::{Cut, Kind, leading};
use crate::Result;
use crate::keyfile::errors::{malformed, over_limit};

const DEEPEST: usize = 128;
const LITERALS: [&str; 6] = ["true", "false", "null", "True", "False", "None"];
const XML_KEYS: [&str; 1] = ["RSA"];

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
            let members = &rest[..1 + rest[1..].find(['{', '}', '[']).unwrap_or(rest.len() - 1)];
            let names = ["\"kty\"", "'kty'", "\"keys\""];
            let flaw = || malformed("the JSON that holds a key is truncated or malformed");
            let name = names.iter().find_map(|name| Some(members.find(name)? + name.len()));
            name.filter(|_| rest.starts_with('{')).map(|length| (Kind::Broken(flaw()), length))
        }
    }
}

/// An element that holds keys, with any namespace prefix.
pub fn xml(rest: &str) -> Option<Cut<'_>> {
    let name =
        leading(rest.strip_prefix('<')?, |byte| byte.is_ascii_alphanumeric() || byte == b':');
    let local = name.rsplit(':').next().unwrap_or_default();
    if !XML_KEYS.iter().any(|known| local.starts_with(known)) {
        return None;
    }
    let closing = format!("</{name}>");
    Some(match rest.find(&closing) {
        Some(at) => (Kind::Xml, at + closing.len()),
        None => (
            Kind::Broken(malformed("the XML key is truncated: its closing tag is missing")),
            1 + name.len(),
        ),
    })
}
