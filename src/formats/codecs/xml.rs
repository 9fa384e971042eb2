//! Keys in XML: the `RSAKeyValue` of .NET, the `KeyInfo` of XML-DSig, and SAML's `KeyDescriptor`.
//!
//! A fragment cut from a larger document has prefixes that it does not declare, so only local names count.

use crate::formats::item::{Fallback, Item, KeySet, Status, Usage, Wrapped};
use crate::formats::syntax::fields;
use crate::key_encoding::Format;
use crate::key_encoding::errors::{malformed, not_rsa, over_limit};
use crate::key_encoding::rsa::{private_bytes_of_length, public_bytes};
use crate::secret::Bytes;
use crate::text::{self, Text};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};
use std::sync::Arc;
use xmlparser::{ElementEnd, Token, Tokenizer};

const NUMBERS: [&str; 8] = ["Modulus", "Exponent", "D", "P", "Q", "DP", "DQ", "InverseQ"];
/// Base64 that is known not to be a key.
const OTHER_DATA: [&str; 6] =
    ["SignatureValue", "DigestValue", "CipherValue", "X509SKI", "X509Digest", "OAEPparams"];
const MAX_DEPTH: usize = 32;

struct Element<'a> {
    name: &'a str,
    offset: usize,
    /// Its attribute `use`.
    purpose: &'a str,
    /// Its own text, which comments may cut into pieces.
    text: Vec<&'a str>,
    children: Vec<Self>,
}

pub fn read(xml: &str) -> Vec<Item> {
    parse(xml).map_or_else(|error| vec![error.into()], |root| gather(&root))
}

fn damaged() -> Error {
    malformed("the XML key is truncated or malformed")
}

fn parse(xml: &str) -> Result<Element<'_>> {
    let mut open = Vec::<Element>::new();
    for token in Tokenizer::from_fragment(xml, 0..xml.len()) {
        match (token.map_err(|_| damaged())?, open.last_mut()) {
            (Token::ElementStart { local, span, .. }, _) => {
                open.push(Element {
                    name: local.as_str(),
                    offset: span.start(),
                    purpose: "",
                    text: Vec::new(),
                    children: Vec::new(),
                });
            }
            (Token::Attribute { local, value, .. }, Some(element)) if local == "use" => {
                element.purpose = value.as_str()
            }
            (Token::Text { text } | Token::Cdata { text, .. }, Some(element)) => {
                element.text.push(text.as_str())
            }
            (Token::ElementEnd { end: ElementEnd::Close(_, name), .. }, Some(element))
                if name != element.name =>
            {
                break;
            }
            (Token::ElementEnd { end: ElementEnd::Close(..) | ElementEnd::Empty, span }, _) => {
                match (open.pop(), open.last_mut()) {
                    (Some(element), Some(parent)) => parent.children.push(element),
                    (Some(root), None) if span.end() == xml.len() => return Ok(root),
                    _ => break,
                }
            }
            _ => {}
        }
        if open.len() > MAX_DEPTH {
            return Err(over_limit(format!(
                "the XML key's tags are nested deeper than the limit of {MAX_DEPTH}"
            )));
        }
    }
    Err(damaged())
}

impl Element<'_> {
    fn text(&self) -> Text {
        Text::new(self.text.concat())
    }

    fn named(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }
}

/// Every key in `element` and its descendants.
fn gather(element: &Element) -> Vec<Item> {
    let text = element.text();
    let is_key = ["Modulus", "Exponent"].iter().any(|name| element.named(name).next().is_some());
    let own = match element.name {
        name if OTHER_DATA.contains(&name) => return Vec::new(),
        "X509CRL" => {
            let der = text::decode_base64(&text).unwrap_or_default();
            return vec![Item::crl(&der).at(element.offset)];
        }
        "DSAKeyValue" => return vec![Item::from(not_rsa("a DSA key")).at(element.offset)],
        "ECKeyValue" | "ECDSAKeyValue" => {
            return vec![Item::from(not_rsa("an EC (elliptic curve) key")).at(element.offset)];
        }
        _ if is_key => {
            vec![read_key(element).into(), Item::text(&text).with_status(Status::InComment)]
        }
        "RSAKeyValue" => vec![damaged().into()],
        "X509Certificate" | "DEREncodedKeyValue" if !text.contains("BEGIN") => {
            let fallback = Fallback::Damaged(malformed(format!(
                "the {} element is truncated or damaged",
                element.name
            )));
            vec![
                Wrapped {
                    is_binary: true,
                    fallback,
                    ..Wrapped::new(text::base64_readings(&text, ""))
                }
                .into(),
            ]
        }
        _ => vec![Item::text(&text)],
    };
    let others = element.children.iter().filter(|child| !(is_key && NUMBERS.contains(&child.name)));
    let name = element.named("KeyName").next().map(Element::text);
    let key_set = Arc::new(KeySet);
    let described = |mut item: Item| {
        item = item.with_alias(name.as_ref().map(|name| name.trim()));
        match (element.name, element.purpose) {
            ("KeyDescriptor", "signing") => item.usage = Some(Usage::SIGNATURES),
            ("KeyDescriptor", "encryption") => item.usage = Some(Usage::ENCRYPTION),
            // Like an issuer, a document's signer only vouches for the keys in it.
            ("Signature", _) => item = item.with_status(Status::Issuer),
            // Each of these replaces the set of the one inside it, up to the `EntityDescriptor`.
            (name, _) if name.ends_with("Descriptor") && name != "EntitiesDescriptor" => {
                item.key_set = Some(key_set.clone())
            }
            _ => {}
        }
        item
    };
    own.into_iter()
        .map(|item| item.at(element.offset))
        .chain(others.flat_map(gather))
        .map(described)
        .collect()
}

fn read_key(element: &Element) -> Result<Item> {
    if let Some(name) = NUMBERS.iter().find(|name| element.named(name).count() > 1) {
        return Err(malformed(format!("the XML key has more than one {name} element")));
    }
    let value = |name| element.named(name).next().map_or_else(Text::default, Element::text);
    fields::read(Format::Xml, NUMBERS, NUMBERS.map(value))
}

pub fn write_public(key: &PublicKey) -> Vec<u8> {
    write(key, &[]).to_vec()
}

/// .NET refuses a key unless D is as long as the modulus, and each of the other private numbers is
/// half as long, rounded up. So they are padded with zeros.
pub fn write_private(key: &PrivateKey) -> Result<Bytes> {
    let whole = key.public_key().size();
    let half = whole.div_ceil(2);
    let [d, p, q, dp, dq, qinv] = key.secrets();
    let in_dotnet_order = [
        ("P", p, half),
        ("Q", q, half),
        ("DP", dp, half),
        ("DQ", dq, half),
        ("InverseQ", qinv, half),
        ("D", d, whole),
    ];
    let mut private = Vec::new();
    for (name, number, length) in in_dotnet_order {
        if number.bit_length() > 8 * length {
            return Err(ErrorKind::Unsupported
                .because(format!(
                    "the key cannot be written as .NET XML: its {name} is longer than the \
                     {length} bytes that .NET allows for this modulus"
                ))
                .with_hint(
                    "use the format pkcs8, or make a new key, whose primes will have equal \
                     lengths",
                ));
        }
        private.push((name, private_bytes_of_length(number, length)));
    }
    Ok(write(key.public_key(), &private))
}

/// An `RSAKeyValue` on one line, as .NET's `ToXmlString` writes it.
fn write(key: &PublicKey, private: &[(&str, Bytes)]) -> Bytes {
    let [n, e] = public_bytes(key);
    let public = [("Modulus", n), ("Exponent", e)];
    let elements: Vec<_> =
        public.iter().chain(private).map(|(name, bytes)| (name, fields::encode(bytes))).collect();
    let mut parts = vec!["<RSAKeyValue>"];
    for (name, digits) in &elements {
        parts.extend(["<", name, ">", digits, "</", name, ">"]);
    }
    parts.push("</RSAKeyValue>\n");
    // `concat` allocates once, so no copy is left behind by growing.
    Bytes::new(parts.concat().into_bytes())
}
