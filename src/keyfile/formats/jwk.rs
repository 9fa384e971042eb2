//! JSON Web Keys (RFC 7517 and 7518, 6.3), and keys that sit inside other JSON.
//!
//! Values are borrowed from the text as they stand. So each knows its place, a member that is given
//! twice is seen twice, and the parser copies no secret.

use crate::keyfile::errors::{malformed, multi_prime, not_rsa};
use crate::keyfile::format::Format;
use crate::keyfile::item::{Content, Item, Status, Usage};
use crate::keyfile::syntax::fields;
use crate::keyfile::syntax::rsa::{private_bytes, public_bytes};
use crate::secret::{Bytes, Public};
use crate::text::{self, Text};
use crate::{Error, PrivateKey, PublicKey, Result};
use base64ct::{Base64UrlUnpadded, Encoding};
use serde_core::de::{Deserializer, MapAccess, Visitor};
use serde_json::{Value, value::RawValue};

const NUMBERS: [&str; 8] = ["n", "e", "d", "p", "q", "dp", "dq", "qi"];

/// `json` is one object or array. Python prints them with single quotes.
pub fn read(json: &str) -> Vec<Item> {
    let requoted = text::replaced(json, '\'', '"');
    let parse = |text| serde_json::from_str::<&RawValue>(text).map(|value| (text, value));
    match parse(json).or_else(|problem| parse(&requoted).map_err(|_| problem)) {
        Ok((text, value)) => gather(value, "", text),
        // The parser's messages hold positions, never content.
        Err(problem) if json.contains("kty") => {
            vec![malformed(format!("the JSON is malformed: {problem}")).into()]
        }
        Err(_) => vec![Item::text(&json[1..json.len() - 1])],
    }
}

struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> std::result::Result<Self, M::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl<'a> Object<'a> {
    /// The parser is not asked about another type, since its complaint would copy the value.
    fn of(value: &'a RawValue) -> Option<Self> {
        value.get().strip_prefix('{')?;
        serde_json::Deserializer::from_str(value.get()).deserialize_map(Self(Vec::new())).ok()
    }

    fn get(&self, name: &str) -> Option<&'a RawValue> {
        self.0.iter().find(|(it, value)| it == name && value.get() != "null").map(|it| it.1)
    }

    /// A string's content, a number's digits, or nothing.
    fn text(&self, name: &str) -> Text {
        self.get(name).map_or_else(Text::default, content)
    }

    /// A `revoked` that lists keys speaks of those. Any other value that is not a no speaks of this object.
    fn status(&self) -> Status {
        let revokes = self.get("revoked").is_some_and(|it| match it.get().as_bytes()[0] {
            b'[' | b'{' => self.is_key(),
            _ => {
                it.get().len() < 64
                    && !["", "false", "no", "n", "0", "none", "never"]
                        .contains(&content(it).to_lowercase().as_str())
            }
        });
        if revokes { Status::Revoked } else { Status::Live }
    }

    /// A report with n and e in decimal or hex is no JWK.
    fn is_key(&self) -> bool {
        let is_base64 = |name| {
            self.get(name).is_some_and(is_string)
                && !self.text(name).bytes().all(|it| it.is_ascii_hexdigit())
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
    let offset = |value: &RawValue| value.get().as_ptr().addr() - whole.as_ptr().addr();
    let items = match (value.get().as_bytes()[0], Object::of(value)) {
        (_, Some(object)) if object.is_key() => {
            let own = read_key(&object).unwrap_or_else(|error| vec![error.into()]);
            let own = own.into_iter().map(|item| described(item, &object).at(offset(value)));
            let nested = object.0.iter().filter(|it| it.0 != "x5c" && !is_string(it.1));
            let nested = nested
                .flat_map(|(name, it)| gather(it, name, whole))
                .map(|it| it.with_status(Status::InComment));
            own.chain(nested).map(|item| item.with_status(object.status())).collect()
        }
        (_, Some(object)) if object.text("n").len() > 128 && object.get("e").is_some() => {
            vec![Item::from(Content::Unexplained).with_alias(Some("n")).at(offset(value))]
        }
        (_, Some(object)) => {
            // A key may be a member's name, as in a map from keys to their owners.
            let named = |name: &str, it| (name.len() > 64).then(|| Item::text(name).at(offset(it)));
            let members = object
                .0
                .iter()
                .flat_map(|(name, it)| named(name, it).into_iter().chain(gather(it, name, whole)));
            members.map(|item| item.with_status(object.status())).collect()
        }
        (b'[', _) => elements(value).into_iter().flat_map(|it| gather(it, name, whole)).collect(),
        (b'"', _) if value.get().len() >= 24 => {
            let mut item = Item::text(&content(value)).with_alias(Some(name)).at(offset(value));
            if let Content::Wrapped(wrapped) = &mut item.content {
                wrapped.name = Some(name.into());
            }
            vec![item]
        }
        _ => Vec::new(),
    };
    let status = match name.to_lowercase().trim_start_matches(['_', '$']) {
        name if name.starts_with("revoked") => Status::Revoked,
        name if name.starts_with("comment") || name.starts_with(['#', '/']) => Status::InComment,
        _ => Status::Live,
    };
    items.into_iter().map(|item| item.with_status(status)).collect()
}

fn read_key(object: &Object) -> Result<Vec<Item>> {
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
        let mut values = object.0.iter().filter(|it| it.0 == *name).map(|it| it.1.get());
        if values.next().is_some_and(|first| values.any(|other| other != first)) {
            return Err(malformed(format!("the JWK has two different members \"{name}\"")));
        }
    }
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
        key.warn("the JWK lacks its \"kty\" member");
    }
    if let (Some(&first), Some(numbers)) = (chain.first(), key.numbers()) {
        let n = numbers.n.reveal_bytes(Public::Output);
        if !certificate(first).is_ok_and(|der| der.windows(n.len()).any(|it| *it == **n)) {
            key.cautions.push(
                "the JWK's \"n\" was used, but its \"x5c\" is damaged or holds another key".into(),
            );
        }
    }
    Ok(vec![key])
}

fn damaged_chain() -> Error {
    malformed("a certificate in the JWK's \"x5c\" is truncated or damaged")
}

/// With the key ID and the stated use.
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
            .filter_map(|it| usage_of(&content(it)))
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
