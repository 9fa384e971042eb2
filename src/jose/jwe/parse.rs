//! The compact form and the two JSON forms of a JWE (RFC 7516, section 7).

use crate::text;
use crate::{Error, ErrorKind, Result};
use serde_json::{Map, Value};

/// Each recipient costs a private operation and a pass over the content.
const MAX_RECIPIENTS: usize = 64;
/// A longer `kid` is ignored, and not copied for each recipient.
const MAX_KEY_ID: usize = 1024;

pub struct Token {
    /// One for each recipient.
    pub entries: Vec<Entry>,
    /// What the tag covers besides the ciphertext.
    pub associated_data: Vec<u8>,
    pub iv: Vec<u8>,
    pub ciphertext: Vec<u8>,
    pub tag: Vec<u8>,
}

pub struct Entry {
    /// The protected header, the shared one and the recipient's own, taken together.
    pub header: Map<String, Value>,
    pub wrapped_key: Vec<u8>,
    /// Its `kid`, which is only a hint at the key.
    pub key_id: Option<String>,
}

fn damaged() -> Error {
    ErrorKind::DamagedPayload
        .because("the encrypted token (JWE) is damaged or cut off")
        .with_hint("copy the whole token again")
}

impl Token {
    pub fn parse(file: &[u8]) -> Result<Self> {
        let Some(json) = as_json(file) else {
            crate::wrapped::require_single_token(file)?;
            return Err(damaged());
        };
        let recipients =
            json["recipients"].as_array().map_or(std::slice::from_ref(&json), Vec::as_slice);
        if recipients.len() > MAX_RECIPIENTS {
            return Err(ErrorKind::Limit
                .because(format!("the token is over the limit of {MAX_RECIPIENTS} recipients"))
                .with_hint("open it with a JOSE library"));
        }
        Self::from_json(&json, recipients).ok_or_else(damaged)
    }

    fn from_json(json: &Value, recipients: &[Value]) -> Option<Self> {
        let protected = json["protected"].as_str().unwrap_or_default();
        let protected_header = if protected.is_empty() {
            Value::Null
        } else {
            serde_json::from_slice(&crate::file_type::Token::decode(protected)?).ok()?
        };
        let entry = |recipient: &Value| {
            let headers = [&protected_header, &json["unprotected"], &recipient["header"]];
            let key_id = headers.iter().find_map(|header| header["kid"].as_str());
            Some(Entry {
                header: joined(headers)?,
                wrapped_key: bytes(&recipient["encrypted_key"])?,
                key_id: key_id.filter(|id| id.len() <= MAX_KEY_ID).map(Into::into),
            })
        };
        let extra = json["aad"].as_str().map_or(String::new(), |extra| format!(".{extra}"));
        Some(Self {
            entries: recipients.iter().map(entry).collect::<Option<_>>()?,
            associated_data: format!("{protected}{extra}").into_bytes(),
            iv: bytes(&json["iv"])?,
            ciphertext: bytes(&json["ciphertext"])?,
            tag: bytes(&json["tag"])?,
        })
    }
}

/// A compact token is turned into the flattened JSON form, which has the same five parts by name.
fn as_json(file: &[u8]) -> Option<Value> {
    let may_be_json = file.contains(&b'{') || !file.is_ascii();
    if may_be_json
        && let Ok(json @ Value::Object(_)) =
            serde_json::from_str(&text::plain_characters(&text::decode(file)))
    {
        return Some(json);
    }
    let parts = <[String; 5]>::try_from(crate::file_type::Token::read(file)?.parts).ok()?;
    Some(["protected", "encrypted_key", "iv", "ciphertext", "tag"].into_iter().zip(parts).collect())
}

/// A member that is missing is empty.
fn bytes(member: &Value) -> Option<Vec<u8>> {
    if member.is_null() {
        Some(Vec::new())
    } else {
        crate::file_type::Token::decode(member.as_str()?)
    }
}

/// None if two headers have the same member, since an unprotected one could then override a protected one.
fn joined(headers: [&Value; 3]) -> Option<Map<String, Value>> {
    // Only these are looked at, and copying a large header for each recipient would waste memory.
    const USED: [&str; 4] = ["alg", "enc", "zip", "crit"];
    let mut all = Map::new();
    for (name, value) in headers
        .into_iter()
        .filter_map(Value::as_object)
        .flatten()
        .filter(|(name, _)| USED.contains(&name.as_str()))
    {
        if all.insert(name.clone(), value.clone()).is_some() {
            return None;
        }
    }
    Some(all)
}
