//! Noticing the start of a JOSE token, without parsing its JSON.

use base64ct::{Base64UrlUnpadded, Encoding};

/// Whether `c` may stand around a token or between its lines.
pub(crate) fn is_layout(c: char) -> bool {
    c.is_whitespace() || c == '"' || c == '\''
}

/// `text` without the words that an HTTP request puts before a token.
pub(crate) fn without_introduction(mut text: &str) -> &str {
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
    let header = str::from_utf8(&line[..length])
        .ok()
        .and_then(|digits| Base64UrlUnpadded::decode_vec(digits).ok())
        .unwrap_or_default();
    let header = String::from_utf8_lossy(&header);
    let has_member = |name| header.contains(&format!("\"{name}\""));
    header.trim_start().starts_with('{')
        && ["alg", "enc", "typ", "kid", "cty", "x5c", "x5t", "jwk"].into_iter().any(has_member)
}
