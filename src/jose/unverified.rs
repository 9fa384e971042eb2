//! What a token says, read without a key.

use super::jwt::in_words;
use crate::file_type::Token;
use serde_json::Value;

/// The claims that are dates, and what each means (RFC 7519, 4.1, and OpenID Connect).
const DATES: [(&str, &str); 4] =
    [("exp", "expires"), ("nbf", "valid from"), ("iat", "issued"), ("auth_time", "logged in")];
const MAX_LINES: usize = 100;
const MAX_LINE_LENGTH: usize = 1000;

/// The header and the claims of a token. Anyone may have written them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnverifiedToken {
    /// The header of each signature, as JSON.
    pub headers: Vec<String>,
    /// The payload of a signed token. None if it is encrypted.
    pub payload: Option<Vec<u8>>,
}

impl UnverifiedToken {
    pub(crate) fn read(file: &[u8]) -> Option<Self> {
        let tokens = Token::read_all(file)?;
        let payload = match &tokens.first()?.parts[..] {
            [_, payload, _] => Token::decode(payload),
            _ => None,
        };
        Some(Self { headers: tokens.iter().map(header_of).collect(), payload })
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        let mut lines = vec!["this token is not verified, so anyone may have written it".into()];
        lines.extend(self.headers.iter().map(|header| shortened(format!("header: {header}"))));
        lines.extend(self.payload.iter().flat_map(|payload| payload_lines(payload)));
        lines
    }
}

/// A line for each claim, or one for a payload that has none.
pub(super) fn payload_lines(payload: &[u8]) -> Vec<String> {
    let mut lines = match (serde_json::from_slice(payload), str::from_utf8(payload)) {
        (Ok(Value::Object(claims)), _) => claims.iter().map(claim_line).collect(),
        (_, Ok("")) => vec!["payload: none, or it is detached".into()],
        (_, Ok(text)) => vec![format!("payload: {}", Value::from(text))],
        _ => vec![format!("payload: {} bytes of binary data", payload.len())],
    };
    let rest = lines.split_off(lines.len().min(MAX_LINES));
    lines.extend((!rest.is_empty()).then(|| format!("and {} more lines", rest.len())));
    lines.into_iter().map(shortened).collect()
}

fn header_of(token: &Token) -> String {
    let mut members = token.unprotected.clone();
    members.extend(token.header.as_object().cloned().unwrap_or_default());
    Value::Object(members).to_string()
}

fn claim_line((name, value): (&String, &Value)) -> String {
    let meaning = DATES.iter().find(|(claim, _)| claim == name).map(|(_, meaning)| meaning);
    let date = meaning.zip(value.as_f64());
    let date = date.map(|(meaning, seconds)| format!(" ({meaning} {})", in_words(seconds)));
    format!("claim {}: {value}{}", name.escape_debug(), date.unwrap_or_default())
}

fn shortened(line: String) -> String {
    match line.char_indices().nth(MAX_LINE_LENGTH) {
        Some((end, _)) => format!("{}... (shortened)", &line[..end]),
        None => line,
    }
}
