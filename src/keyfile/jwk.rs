//! JSON Web Keys (RFC 7517 and 7518, 6.3), and keys that sit inside other JSON.

use super::Format;
use super::item::{Entry, Item, Purpose, malformed, multi_prime, not_rsa};
use super::pkcs::{private_bytes, public_bytes};
use crate::key::Numbers;
use crate::secret::Bytes;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result, text};
use base64ct::{Base64UrlUnpadded, Encoding};
use serde_json::{Map, Value};
use zeroize::Zeroize;

const MEMBERS: [&str; 8] = ["n", "e", "d", "p", "q", "dp", "dq", "qi"];

/// A document whose strings are wiped when it is dropped.
struct Json(Value);

impl Drop for Json {
    fn drop(&mut self) {
        fn wipe(value: &mut Value) {
            match value {
                Value::String(text) => text.zeroize(),
                Value::Array(values) => values.iter_mut().for_each(wipe),
                Value::Object(members) => members.values_mut().for_each(wipe),
                _ => {}
            }
        }
        wipe(&mut self.0);
    }
}

/// Every key in the JSON value that `text` starts with. `in_string` looks for keys in other strings.
pub(super) fn read(text: &str, in_string: &dyn Fn(&str) -> Vec<Item>) -> Result<Vec<Item>> {
    let mut items = Vec::new();
    let mut documents = serde_json::Deserializer::from_str(text).into_iter().map(|it| it.map(Json));
    let first = documents.next().transpose().map_err(unreadable)?;
    for document in first.into_iter().chain(documents.map_while(std::result::Result::ok)) {
        gather(&document.0, in_string, &mut items);
    }
    Ok(items)
}

/// The parser's own messages are safe to show: for a `Value` they hold positions, never content.
fn unreadable(flaw: serde_json::Error) -> Error {
    if flaw.to_string().contains("recursion limit") {
        return ErrorKind::Limit
            .because("the JSON is nested deeper than the limit of 128 levels")
            .with_hint("no real key is; check where the file came from");
    }
    malformed(format!(
        "the JSON is {}: {flaw}",
        if flaw.is_eof() { "truncated" } else { "malformed" }
    ))
}

/// The depth of this recursion is bounded by the parser's limit.
fn gather(value: &Value, in_string: &dyn Fn(&str) -> Vec<Item>, items: &mut Vec<Item>) {
    match value {
        Value::Object(members) if members.contains_key("kty") => {
            items.push(read_key(members).into())
        }
        Value::Object(members)
            if ["n", "e"].iter().all(|&name| members.get(name).is_some_and(is_base64_only)) =>
        {
            items.push(
                Item::from(read_key(members)).warn("the JWK lacks its \"kty\" member".into()),
            );
        }
        Value::Object(members) => members.values().for_each(|it| gather(it, in_string, items)),
        Value::Array(values) => values.iter().for_each(|it| gather(it, in_string, items)),
        Value::String(text) => items.extend(in_string(text)),
        _ => {}
    }
}

/// Decimal digits are base64 too, but a report with decimal n and e is no JWK.
fn is_base64_only(value: &Value) -> bool {
    value.as_str().is_some_and(|text| !text.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

fn read_key(members: &Map<String, Value>) -> Result<Entry> {
    let string = |name: &str| members.get(name).and_then(Value::as_str).map(str::trim);
    match string("kty").unwrap_or("RSA") {
        kind if kind.eq_ignore_ascii_case("RSA") => {}
        "EC" => return Err(not_rsa("an EC (elliptic curve) key")),
        "oct" => return Err(not_rsa("a symmetric key")),
        kind => {
            return Err(not_rsa(&format!(
                "a key of type {}",
                text::quoted(string("crv").unwrap_or(kind))
            )));
        }
    }
    if members.get("oth").is_some_and(|others| others.as_array().is_some_and(|it| !it.is_empty())) {
        return Err(multi_prime());
    }
    let number = |name: &str| match members.get(name) {
        None | Some(Value::Null) => Ok(Bytes::default()),
        Some(value) => value
            .as_str()
            .and_then(text::decode_base64)
            .ok_or_else(|| malformed(format!("the JWK's \"{name}\" is not base64url"))),
    };
    let mut entry = from_fields(Format::Jwk, MEMBERS.map(number))?
        .with_comment(string("kid").unwrap_or_default());
    entry.purpose = match string("use") {
        Some("sig") => Some(Purpose::Signatures),
        Some("enc") => Some(Purpose::Encryption),
        _ => None,
    };
    Ok(entry)
}

/// A key from n, e, d, p, q, dp, dq and qinv, of which those that are absent are empty.
pub(super) fn from_fields(format: Format, fields: [Result<Bytes>; 8]) -> Result<Entry> {
    let [n, e, d, p, q, dp, dq, qinv] = fields;
    let (n, e, d) = (n?, e?, d?);
    if n.is_empty() || e.is_empty() {
        return Err(malformed(format!("the {format} key lacks its modulus or its exponent")));
    }
    let numbers = match d.is_empty() {
        true => Numbers::public(&n, &e),
        false => Numbers::private(&n, &e, &d, [&p?, &q?, &dp?, &dq?, &qinv?]),
    };
    Ok(Entry::new(format, numbers))
}

pub(super) fn write(public: &PublicKey, private: Option<&PrivateKey>) -> Bytes {
    let values =
        public_bytes(public).into_iter().chain(private.into_iter().flat_map(private_bytes));
    let members =
        MEMBERS.into_iter().zip(values.map(|bytes| Base64UrlUnpadded::encode_string(&bytes)));
    let document = Json([("kty", "RSA".into())].into_iter().chain(members).collect());
    // With room for all of it, no copy is left behind by growing.
    let mut text = Bytes::new(Vec::with_capacity(12 * public.size() + 256));
    // Strings cannot fail to serialise into memory.
    let _ = serde_json::to_writer_pretty(&mut *text, &document.0);
    text.push(b'\n');
    text
}
