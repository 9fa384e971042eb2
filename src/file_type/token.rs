//! The compact form of JOSE (RFC 7515, 7.1): parts in base64url, with dots between them.

use crate::wrapped::token::{is_layout, without_introduction};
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

/// The names in a header such as `crit`, fit for a message.
pub(crate) fn names_in(list: &Value) -> String {
    let names = list.as_array().into_iter().flatten().filter_map(Value::as_str).take(8);
    let names: Vec<_> = names.map(crate::text::quoted).collect();
    if names.is_empty() { "a malformed list".into() } else { names.join(", ") }
}
