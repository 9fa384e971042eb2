//! The compact form of JOSE (RFC 7515, 7.1): parts in base64url, with dots between them.
//! A signed token in the JSON form (7.2) is read as one compact token for each signature.

use crate::wrapped::token::{is_layout, without_introduction};
use base64ct::{Base64UrlUnpadded, Encoding};
use serde_json::{Map, Value};

/// The most signatures on one token.
pub(crate) const MAX_SIGNATURES: usize = 32;

/// A signed token has three parts, and an encrypted one has five.
pub(crate) struct Token {
    /// The first part, decoded. It is a JSON object.
    pub header: Value,
    /// In the JSON form, the members of the header that the signature does not cover.
    pub unprotected: Map<String, Value>,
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
        Some(Self { header, unprotected: Map::new(), parts })
    }

    /// As [`Self::read`], and also for a signed token in the JSON form, general or flattened.
    pub fn read_all(file: &[u8]) -> Option<Vec<Self>> {
        let text = crate::text::repair(file);
        let has = |name: &str| text.contains(&format!("\"{name}\""));
        // Other JSON is not parsed. It may be a private key, and the copies made here are not wiped.
        if !text.trim_start().starts_with('{')
            || !(has("signature") && (has("protected") || has("header")))
        {
            return Self::read(file).map(|token| vec![token]);
        }
        let json: Value = serde_json::from_str(&text).ok()?;
        // A detached payload is left out.
        let payload = json.get("payload").map_or(Some(""), Value::as_str)?;
        let is_flattened =
            ["signature", "protected", "header"].iter().any(|name| json.get(name).is_some());
        let signatures = match json.get("signatures") {
            None => std::slice::from_ref(&json),
            Some(Value::Array(list))
                if !is_flattened && (1..=MAX_SIGNATURES).contains(&list.len()) =>
            {
                list
            }
            Some(_) => return None,
        };
        signatures.iter().map(|entry| Self::from_json(entry, payload)).collect()
    }

    fn from_json(entry: &Value, payload: &str) -> Option<Self> {
        let protected = entry.get("protected").map_or(Some(""), Value::as_str)?;
        let header = match protected {
            "" => Map::new(),
            _ => serde_json::from_slice(&Self::decode(protected)?).ok()?,
        };
        let unprotected =
            entry.get("header").map_or(Some(Map::new()), |header| header.as_object().cloned())?;
        let parts = [protected, payload, entry["signature"].as_str()?].map(String::from).into();
        let has_algorithm = header.contains_key("alg") || unprotected.contains_key("alg");
        has_algorithm.then(|| Self { header: header.into(), unprotected, parts })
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
