//! The compact form of JOSE (RFC 7515, 7.1): parts in base64url, with dots between them.

use base64ct::{Base64UrlUnpadded, Encoding};
use serde_json::Value;

/// A signed token has three parts, and an encrypted one has five.
pub(crate) struct Token {
    /// The first part, decoded. It is a JSON object.
    pub header: Value,
    /// Every part, as it is written.
    pub parts: Vec<String>,
}

impl Token {
    /// A token may be in quotes, be wrapped over several lines, or follow `Authorization: Bearer`.
    /// Nothing else may come before it, because no signature would cover that.
    pub fn read(file: &[u8]) -> Option<Self> {
        let text = crate::text::repair(file);
        let text = without_introduction(&text);
        let (first_part, _) = text.split_once('.')?;
        let first_part = first_part.replace(is_layout, "");
        let header =
            serde_json::from_slice(&Self::decode(&first_part)?).ok().filter(Value::is_object)?;
        let parts = text.split('.').map(|part| part.replace(is_layout, "")).collect();
        Some(Self { header, parts })
    }

    pub fn decode(part: &str) -> Option<Vec<u8>> {
        Base64UrlUnpadded::decode_vec(part.trim_end_matches('=')).ok()
    }
}

fn is_layout(c: char) -> bool {
    c.is_whitespace() || c == '"' || c == '\''
}

/// `text` without the words that an HTTP request puts before a token.
fn without_introduction(mut text: &str) -> &str {
    for word in ["Authorization:", "Bearer"] {
        text = text.trim_start_matches(is_layout);
        if text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)) {
            text = &text[word.len()..];
        }
    }
    text.trim_start_matches(is_layout)
}

/// Whether `line` starts with the header of a token. Only the start of the header is needed.
pub(crate) fn starts_token(line: &str) -> bool {
    let line = without_introduction(line).as_bytes();
    let is_digit = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
    let length = line.iter().take(256).take_while(is_digit).count() / 4 * 4;
    let header = str::from_utf8(&line[..length]).ok().and_then(Token::decode).unwrap_or_default();
    let header = String::from_utf8_lossy(&header);
    let has_member = |name| header.contains(&format!("\"{name}\""));
    header.trim_start().starts_with('{')
        && ["alg", "enc", "typ", "kid", "cty", "x5c", "x5t", "jwk"].into_iter().any(has_member)
}

/// The names in a header such as `crit`, fit for a message.
pub(crate) fn names_in(list: &Value) -> String {
    let names = list.as_array().into_iter().flatten().filter_map(Value::as_str).take(8);
    let names: Vec<_> = names.map(crate::text::quoted).collect();
    if names.is_empty() { "a malformed list".into() } else { names.join(", ") }
}
