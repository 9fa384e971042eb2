//! JSON Web Keys (RFC 7517 and 7518, 6.3), and keys that sit inside other JSON.
//!
//! Values are borrowed from the text as they stand. So each knows its place, a member that is given
//! twice is seen twice, and the parser copies no secret.

use crate::formats::item::{Content, Item, KeySet, Status, Usage};
use crate::formats::syntax::fields;
use crate::key_encoding::Format;
use crate::key_encoding::errors::{malformed, multi_prime, not_rsa};
use crate::key_encoding::rsa::{private_bytes, public_bytes};
use crate::secret::{Bytes, Public};
use crate::text::{self, Text};
use crate::{Error, PrivateKey, PublicKey, Result};
use base64ct::{Base64UrlUnpadded, Encoding};
use serde_core::de::{Deserializer, MapAccess, Visitor};
use serde_json::{Value, value::RawValue};
use std::collections::HashSet;
use std::sync::Arc;

const NUMBERS: [&str; 8] = ["n", "e", "d", "p", "q", "dp", "dq", "qi"];

/// `json` is one object or array. Python prints them with single quotes.
pub fn read(json: &str) -> Vec<Item> {
    let requoted = text::replaced(json, '\'', '"');
    let parse = |text| serde_json::from_str::<&RawValue>(text).map(|value| (text, value));
    match parse(json).or_else(|problem| parse(&requoted).map_err(|_| problem)) {
        Ok((text, value)) => gather(value, "", text),
        // The parser's messages hold positions, never content.
        Err(problem) if text::has_word(json, "kty") => {
            vec![malformed(format!("the JSON is malformed: {problem}")).into()]
        }
        Err(_) => vec![Item::text(&json[1..json.len() - 1])],
    }
}

/// A JSON object. Unlike a map, it keeps members that have the same name.
struct Object<'a> {
    members: Vec<(String, &'a RawValue)>,
}

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> std::result::Result<Self, M::Error> {
        while let Some(member) = map.next_entry()? {
            self.members.push(member);
        }
        Ok(self)
    }
}

impl<'a> Object<'a> {
    /// None if `value` is not an object. That is checked first, because the parser's error message
    /// would hold a copy of the value, which may be secret.
    fn of(value: &'a RawValue) -> Option<Self> {
        value.get().strip_prefix('{')?;
        serde_json::Deserializer::from_str(value.get())
            .deserialize_map(Self { members: Vec::new() })
            .ok()
    }

    fn get(&self, name: &str) -> Option<&'a RawValue> {
        self.all(name).find(|value| value.get() != "null")
    }

    /// The value of every member with this name.
    fn all(&self, name: &str) -> impl Iterator<Item = &'a RawValue> {
        self.members.iter().filter(move |(other, _)| other == name).map(|(_, value)| *value)
    }

    /// A string's content, a number's digits, or nothing.
    fn text(&self, name: &str) -> Text {
        self.get(name).map_or_else(Text::default, content)
    }

    /// Whether a member `revoked` revokes this object. Any simple value does, unless it means "no".
    /// A list or an object does so only in a key: elsewhere it holds the keys that are revoked.
    fn status(&self) -> Status {
        const NO: [&str; 7] = ["", "false", "no", "n", "0", "none", "never"];
        let revokes = self.get("revoked").is_some_and(|value| {
            if value.get().starts_with(['[', '{']) {
                return self.is_key();
            }
            value.get().len() < 64 && !NO.contains(&content(value).to_lowercase().as_str())
        });
        if revokes { Status::Revoked } else { Status::Live }
    }

    /// The short strings in a member such as `"revoked": ["2024-key"]`.
    fn revoked_key_ids(&self) -> HashSet<String> {
        const LONGEST_ID: usize = 128;
        let lists =
            self.members.iter().filter(|(name, _)| name.to_lowercase().starts_with("revoked"));
        let entries = lists.flat_map(|(_, list)| elements(list));
        let ids = entries.filter(|entry| is_string(entry) && entry.get().len() <= LONGEST_ID);
        ids.filter_map(|id| serde_json::from_str(id.get()).ok()).collect()
    }

    /// Whether it is a JWK. An object with no `kty`, and with n and e in decimal or hex, is not.
    fn is_key(&self) -> bool {
        let is_base64 = |name| {
            self.get(name).is_some_and(is_string)
                && !self.text(name).bytes().all(|byte| byte.is_ascii_hexdigit())
        };
        self.get("kty").is_some() || (is_base64("n") && is_base64("e"))
    }
}

fn is_string(value: &RawValue) -> bool {
    value.get().starts_with('"')
}

fn content(value: &RawValue) -> Text {
    let raw = value.get();
    text::unescape_backslashes(if is_string(value) { &raw[1..raw.len() - 1] } else { raw })
}

/// An array's elements. Any other value stands for an array of itself.
fn elements(value: &RawValue) -> Vec<&RawValue> {
    let array = value.get().starts_with('[').then(|| serde_json::from_str(value.get()).ok());
    array.flatten().unwrap_or_else(|| vec![value])
}

/// Every key in `value`, which is the member `name` and lies within `whole`. The scanner bounds the depth.
fn gather(value: &RawValue, name: &str, whole: &str) -> Vec<Item> {
    let items = match Object::of(value) {
        Some(object) if object.is_key() => gather_in_key(&object, offset(value, whole), whole),
        // It has the members of a key, but they are not base64.
        Some(object) if object.text("n").len() > 128 && object.get("e").is_some() => {
            vec![Item::from(Content::Unexplained).with_alias(Some("n")).at(offset(value, whole))]
        }
        Some(object) => gather_in_object(&object, whole),
        None if value.get().starts_with('[') => {
            elements(value).into_iter().flat_map(|element| gather(element, name, whole)).collect()
        }
        None if is_string(value) && value.get().len() >= 24 => {
            let mut item =
                Item::text(&content(value)).with_alias(Some(name)).at(offset(value, whole));
            if let Content::Wrapped(wrapped) = &mut item.content {
                wrapped.name = Some(name.into());
            }
            vec![item]
        }
        None => Vec::new(),
    };
    with_status(items, status_of_member(name))
}

/// The JWK itself, which starts at `start`. Any key nested in its members counts as in a comment.
fn gather_in_key(object: &Object, start: usize, whole: &str) -> Vec<Item> {
    let own = read_key(object).unwrap_or_else(|error| vec![error.into()]);
    let mut items: Vec<_> = own.into_iter().map(|item| described(item, object).at(start)).collect();
    for (name, value) in &object.members {
        if name != "x5c" && !is_string(value) {
            items.extend(with_status(gather(value, name, whole), Status::InComment));
        }
    }
    with_status(items, object.status())
}

/// Every key in an object that is not itself a JWK.
fn gather_in_object(object: &Object, whole: &str) -> Vec<Item> {
    let mut items = Vec::new();
    for (name, value) in &object.members {
        // A key may be a member's name, as in a map from keys to their owners.
        if name.len() > 64 {
            items.push(Item::text(name).at(offset(value, whole)));
        }
        let key_set = (name == "keys").then(|| Arc::new(KeySet));
        let in_key_set = |mut item: Item| {
            // A list of other things, such as SSH lines, may have many owners.
            if item.format == Some(Format::Jwk) || !item.members.is_empty() {
                item.key_set = item.key_set.or(key_set.clone());
            }
            item
        };
        items.extend(gather(value, name, whole).into_iter().map(in_key_set));
    }
    let revoked_ids = object.revoked_key_ids();
    let revoke_if_listed = |item: Item| match &item.label {
        Some(label) if revoked_ids.contains(label) => item.with_status(Status::Revoked),
        _ => item,
    };
    with_status(items.into_iter().map(revoke_if_listed).collect(), object.status())
}

/// What a member's name, such as `revoked_keys` or `_comment`, says about the keys in its value.
fn status_of_member(name: &str) -> Status {
    match name.to_lowercase().trim_start_matches(['_', '$']) {
        name if name.starts_with("revoked") => Status::Revoked,
        name if name.starts_with("comment") || name.starts_with(['#', '/']) => Status::InComment,
        _ => Status::Live,
    }
}

fn with_status(items: Vec<Item>, status: Status) -> Vec<Item> {
    items.into_iter().map(|item| item.with_status(status)).collect()
}

/// Where `value` starts in `whole`, from which it was borrowed.
fn offset(value: &RawValue, whole: &str) -> usize {
    value.get().as_ptr().addr() - whole.as_ptr().addr()
}

/// Checks that a JWK is a two-prime RSA key, with no members that contradict each other.
fn check_key(object: &Object) -> Result<()> {
    match object.text("kty").trim() {
        kind if kind.is_empty() || kind.eq_ignore_ascii_case("RSA") => {}
        "EC" => return Err(not_rsa("an EC (elliptic curve) key")),
        "oct" => return Err(not_rsa("a symmetric key")),
        _ if object.get("n").is_some() => {
            return Err(malformed("the JWK has an \"n\", but its \"kty\" is not RSA"));
        }
        kind => {
            let curve = object.text("crv");
            return Err(not_rsa(&format!(
                "a key of type {}",
                text::quoted(if curve.is_empty() { kind } else { &curve })
            )));
        }
    }
    if object.get("oth").is_some_and(|others| !elements(others).is_empty()) {
        return Err(multi_prime());
    }
    for name in NUMBERS.iter().chain(&["kty", "use", "key_ops", "alg", "x5c"]) {
        let mut values = object.all(name).map(RawValue::get);
        if values.next().is_some_and(|first| values.any(|other| other != first)) {
            return Err(malformed(format!("the JWK has two different members \"{name}\"")));
        }
    }
    Ok(())
}

/// Reads a JWK from its numbers, or from its certificate chain if it has none.
fn read_key(object: &Object) -> Result<Vec<Item>> {
    check_key(object)?;
    let chain = object.get("x5c").map_or(Vec::new(), elements);
    let certificate = |value| text::decode_base64(&content(value)).ok_or_else(damaged_chain);
    if object.get("n").is_none() && !chain.is_empty() {
        // The key's own certificate comes first, and its issuers after it (RFC 7517, 4.7).
        let statuses = [Status::Live].into_iter().chain(std::iter::repeat(Status::Issuer));
        let item = |(value, status)| Ok(Item::binary(certificate(value)?).with_status(status));
        return chain.into_iter().zip(statuses).map(item).collect();
    }
    let mut key = fields::read(Format::Jwk, NUMBERS, NUMBERS.map(|name| object.text(name)))?;
    if object.get("kty").is_none() {
        key.warn("the JWK is missing its \"kty\" member");
    }
    let (Some(&first), Some(numbers)) = (chain.first(), key.numbers()) else {
        return Ok(vec![key]);
    };
    let n = numbers.n.reveal_bytes(Public::Output);
    let holds_modulus = |der: &Bytes| der.windows(n.len()).any(|window| *window == **n);
    Ok(match certificate(first).ok().filter(holds_modulus) {
        // The certificate has the key's dates.
        Some(der) => vec![key, Item::binary(der)],
        None => {
            vec![Item { doubt: Some("has an \"x5c\" that is damaged or holds another key"), ..key }]
        }
    })
}

fn damaged_chain() -> Error {
    malformed("a certificate in the JWK's \"x5c\" is truncated or damaged")
}

/// Adds the JWK's key ID and stated use to `item`.
fn described(item: Item, object: &Object) -> Item {
    let usage_of = |word: &str| match word.trim().to_ascii_lowercase().as_str() {
        "sig" | "sign" | "verify" => Some(Usage::SIGNATURES),
        "enc" | "encrypt" | "decrypt" | "wrapkey" | "unwrapkey" | "rsa1_5" => {
            Some(Usage::ENCRYPTION)
        }
        name if name.starts_with("rsa-oaep") => Some(Usage::ENCRYPTION),
        name if name.starts_with("ps") || (name.starts_with("rs") && !name.starts_with("rsa")) => {
            Some(Usage::SIGNATURES)
        }
        _ => None,
    };
    let stated = |name| {
        elements(object.get(name)?)
            .into_iter()
            .filter_map(|word| usage_of(&content(word)))
            .reduce(Usage::or)
    };
    let usage = ["use", "key_ops", "alg"].into_iter().filter_map(stated).reduce(Usage::and);
    let id = object
        .get("kid")
        .map(|id| serde_json::from_str(id.get()).unwrap_or_else(|_| id.get().to_owned()));
    let member = |name| Some((name, serde_json::from_str(object.get(name)?.get()).ok()?));
    let members = ["kid", "use", "key_ops", "alg"].into_iter().filter_map(member).collect();
    Item { usage, members, ..item }.labelled(&id.unwrap_or_default())
}

pub fn write(public: &PublicKey, private: Option<&PrivateKey>, members: &[(&str, Value)]) -> Bytes {
    let values =
        public_bytes(public).into_iter().chain(private.into_iter().flat_map(private_bytes));
    let members: String =
        members.iter().map(|(name, value)| format!(",\n  \"{name}\": {value}")).collect();
    // With room for all of it, no copy is left behind by growing.
    let mut text = Bytes::new(Vec::with_capacity(12 * public.size() + members.len() + 256));
    text.extend(b"{\n  \"kty\": \"RSA\"");
    text.extend(members.bytes());
    for (name, bytes) in NUMBERS.into_iter().zip(values) {
        let digits = Text::new(Base64UrlUnpadded::encode_string(&bytes));
        [",\n  \"", name, "\": \"", &digits, "\""]
            .iter()
            .for_each(|part| text.extend(part.bytes()));
    }
    text.extend(b"\n}\n");
    text
}

/// A set of the public keys that [`write`] gave.
pub fn write_set(keys: impl Iterator<Item = Bytes>) -> Vec<u8> {
    let indented = |key: Bytes| {
        format!("\n{}", String::from_utf8_lossy(&key).trim_end()).replace('\n', "\n    ")
    };
    let keys: Vec<_> = keys.map(indented).collect();
    format!("{{\n  \"keys\": [{}\n  ]\n}}\n", keys.join(",")).into_bytes()
}
