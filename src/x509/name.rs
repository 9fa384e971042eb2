//! Distinguished names: reading them as people type them, showing them, and comparing them.

use super::form::{self, Attribute};
use crate::{Error, ErrorKind, Result, text};
use der::asn1::{Any, AnyRef, ObjectIdentifier as Oid};
use der::oid::db::{rfc3280, rfc4519};
use der::{Decode, Encode, Tag, Tagged};
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use x509_cert::attr::AttributeTypeAndValue;
use x509_cert::name::RdnSequence;

struct AttributeType {
    /// The first is the one that is shown.
    names: &'static [&'static str],
    oid: Oid,
    tag: Tag,
    /// In characters, from RFC 5280, appendix A.
    max_length: usize,
}

const fn attribute_type(
    names: &'static [&'static str],
    oid: Oid,
    tag: Tag,
    max_length: usize,
) -> AttributeType {
    AttributeType { names, oid, tag, max_length }
}

const COMMON_NAME: AttributeType =
    attribute_type(&["CN", "commonName"], rfc4519::CN, Tag::Utf8String, 64);
const COUNTRY: AttributeType =
    attribute_type(&["C", "countryName"], rfc4519::C, Tag::PrintableString, 2);
const EMAIL: AttributeType =
    attribute_type(&["emailAddress", "email", "E"], rfc3280::EMAIL_ADDRESS, Tag::Ia5String, 255);
const TYPES: [AttributeType; 16] = [
    COMMON_NAME,
    COUNTRY,
    EMAIL,
    attribute_type(&["O", "organizationName"], rfc4519::O, Tag::Utf8String, 64),
    attribute_type(&["OU", "organizationalUnitName"], rfc4519::OU, Tag::Utf8String, 64),
    attribute_type(&["L", "localityName"], rfc4519::L, Tag::Utf8String, 128),
    attribute_type(&["ST", "S", "stateOrProvinceName"], rfc4519::ST, Tag::Utf8String, 128),
    attribute_type(&["STREET", "streetAddress"], rfc4519::STREET, Tag::Utf8String, 128),
    attribute_type(&["postalCode"], rfc4519::POSTAL_CODE, Tag::Utf8String, 40),
    attribute_type(&["SN", "surname"], rfc4519::SN, Tag::Utf8String, 64),
    attribute_type(&["GN", "givenName"], rfc4519::GIVEN_NAME, Tag::Utf8String, 64),
    attribute_type(&["title"], rfc4519::TITLE, Tag::Utf8String, 64),
    attribute_type(&["serialNumber"], rfc4519::SERIAL_NUMBER, Tag::PrintableString, 64),
    attribute_type(&["organizationIdentifier"], Oid::new_unwrap("2.5.4.97"), Tag::Utf8String, 128),
    attribute_type(&["DC", "domainComponent"], rfc4519::DC, Tag::Ia5String, 63),
    attribute_type(&["UID", "userId"], rfc4519::UID, Tag::Utf8String, 256),
];

/// The subject or the issuer of a certificate.
///
/// It parses from `CN=a,O=b` (RFC 4514), from OpenSSL's `/O=b/CN=a` and `O = b, CN = a`, which are the same
/// name, and from a bare common name. It displays as in RFC 4514, with control characters escaped. Two names are equal if
/// they differ only in the case of ASCII letters and in spaces.
#[derive(Clone, Debug)]
pub struct Name {
    /// The content of its sequence. Empty if the name was only put together to be compared.
    content: Vec<u8>,
    /// The attributes of each part, with the most specific part last.
    parts: Arc<[Vec<Attribute>]>,
    /// The form in which names are compared.
    canonical: Arc<[Vec<String>]>,
}

impl Name {
    pub(super) fn from_any(name: AnyRef) -> der::Result<Self> {
        Ok(Self { content: name.value().into(), ..Self::of_parts(form::name_parts(name)?) })
    }

    pub(crate) fn new(decoded: x509_cert::name::Name) -> Self {
        let own = |attribute: &AttributeTypeAndValue| Attribute {
            oid: attribute.oid.into(),
            value: attribute.value.clone(),
        };
        let parts = decoded.iter_rdn().map(|part| part.iter().map(own).collect()).collect();
        let content = Any::encode_from(&decoded).map_or(Vec::new(), |name| name.value().into());
        Self { content, ..Self::of_parts(parts) }
    }

    fn of_parts(parts: Vec<Vec<Attribute>>) -> Self {
        let sorted = |part: &Vec<Attribute>| {
            let mut attributes: Vec<_> = part.iter().map(canonical).collect();
            attributes.sort();
            attributes
        };
        Self {
            canonical: parts.iter().map(sorted).collect(),
            parts: parts.into(),
            content: Vec::new(),
        }
    }

    /// Empty if `x509-cert` cannot hold the name. To write a name that was read, use [`Self::encodable`].
    pub(crate) fn decoded(&self) -> x509_cert::name::Name {
        AnyRef::new(Tag::Sequence, &self.content).and_then(AnyRef::decode_as).unwrap_or_default()
    }

    /// A name that cannot be decoded has no attributes, and is equal only to one with the same bytes.
    pub(crate) fn read(encoded: &[u8]) -> Self {
        AnyRef::from_der(encoded).and_then(Self::from_any).unwrap_or_else(|_| Self {
            canonical: [vec![text::to_hex(encoded)]].into(),
            ..Self::of_parts(Vec::new())
        })
    }

    /// The name as the builders of `x509-cert` take it. Fails if an OID in it is too large for them.
    pub(crate) fn encodable(&self) -> Result<x509_cert::name::Name> {
        let decoded = self.decoded();
        if decoded.is_empty() && !self.is_empty() {
            return Err(ErrorKind::Unsupported
                .because(format!(
                    "rsakit can read the name {}, but cannot write it",
                    self.in_full()
                ))
                .with_hint("use another tool for this certificate, such as OpenSSL"));
        }
        Ok(decoded)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.canonical.is_empty()
    }

    /// Whether it is `base`, or lies below it.
    pub(super) fn starts_with(&self, base: &Self) -> bool {
        self.canonical.starts_with(&base.canonical)
    }

    /// As [`Self::starts_with`], but with letter case and spaces folded beyond ASCII too (RFC 5280, 7.1).
    /// Other programs differ in this, so only a check that refuses may rely on it.
    pub(super) fn may_start_with(&self, base: &Self) -> bool {
        let fold = |part: &Vec<String>| {
            let mut attributes: Vec<_> = part
                .iter()
                .map(|attribute| {
                    let (oid, value) = attribute.split_once('=').unwrap_or((attribute, ""));
                    let words: Vec<_> = value.split_whitespace().collect();
                    (oid.to_owned(), words.join(" ").to_lowercase())
                })
                .collect();
            attributes.sort();
            attributes
        };
        let start =
            self.canonical.iter().filter(|part| !part.is_empty()).take(base.canonical.len());
        start.map(fold).eq(base.canonical.iter().map(fold))
    }

    /// The name directly below it that ends with `part`.
    pub(super) fn with_part(&self, part: Vec<Attribute>) -> Self {
        Self::of_parts(self.parts.iter().cloned().chain([part]).collect())
    }

    /// The label by which a user picks its key. It is in hex if the name cannot be decoded.
    pub(crate) fn label(&self) -> String {
        // `x509-cert` searches thousands of OIDs for the name of each attribute.
        let is_usual = |part: &Vec<Attribute>| matches!(&part[..], [only] if is_shown_alike(only));
        if !self.parts.is_empty() && self.parts.iter().all(is_usual) {
            return self.to_string();
        }
        let decoded = self.decoded();
        match decoded.is_empty() {
            true if self.parts.is_empty() => self.canonical.concat().concat(),
            true => self.to_string(),
            false => decoded.to_string(),
        }
    }

    /// Its most specific common name. This is untrusted text.
    pub fn common_name(&self) -> Option<String> {
        self.common_names().pop()
    }

    pub(crate) fn common_names(&self) -> Vec<String> {
        self.values(COMMON_NAME.oid)
    }

    /// False if a string in it is not what its type says, or is of a type that a name may not have.
    pub(crate) fn is_well_formed(&self) -> bool {
        self.parts.iter().flatten().all(|attribute| match attribute.value.tag() {
            Tag::Utf8String | Tag::BmpString => text_of(attribute).is_some(),
            tag => tag != Tag::VisibleString,
        })
    }

    pub(crate) fn email_addresses(&self) -> Vec<String> {
        self.values(EMAIL.oid)
    }

    fn values(&self, oid: Oid) -> Vec<String> {
        let attributes = self.parts.iter().flatten();
        attributes.filter(|attribute| attribute.oid.is(oid)).filter_map(text_of).collect()
    }

    /// All of it in quotes, for a message. Only an absurdly long name is cut short, and then ends with dots.
    pub(crate) fn in_full(&self) -> String {
        const MAX_SHOWN: usize = 500;
        let name = self.to_string();
        let mark = if name.len() > MAX_SHOWN { "..." } else { "" };
        format!("\"{}{mark}\"", &name[..name.floor_char_boundary(MAX_SHOWN)])
    }

    /// Its common name in quotes, or else all of it, for a message.
    pub(crate) fn brief(&self) -> String {
        text::quoted(&self.common_name().unwrap_or_else(|| self.to_string()))
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.canonical == other.canonical
    }
}

impl Eq for Name {}

impl std::hash::Hash for Name {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.canonical.hash(state);
    }
}

/// The OID in hex. Then `=` and the text, in lower case and with single spaces, or `#` and the value in hex.
fn canonical(attribute: &Attribute) -> String {
    let mut form = text::to_hex(attribute.oid.as_bytes());
    let Some(value) = text_of(attribute) else { return format!("{form}#{}", in_hex(attribute)) };
    form.reserve(1 + value.len());
    form.push('=');
    for (index, word) in value.split_ascii_whitespace().enumerate() {
        form.extend((index > 0).then_some(' '));
        form.push_str(word);
    }
    form.make_ascii_lowercase();
    form
}

/// Whether it is sure that `x509-cert` displays this attribute as [`Name`] does.
fn is_shown_alike(attribute: &Attribute) -> bool {
    use rfc4519::{C, CN, L, O, OU, ST};
    [C, CN, L, O, OU, ST].into_iter().any(|oid| attribute.oid.is(oid))
        && matches!(attribute.value.tag(), Tag::PrintableString | Tag::Utf8String)
        && attribute.value.value().iter().all(|&byte| is_printable(byte.into()))
}

/// Whether a PrintableString may hold `c`.
fn is_printable(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, ' ' | '\'' | '(' | ')' | '+'..='/' | ':' | '=' | '?')
}

fn text_of(attribute: &Attribute) -> Option<String> {
    let bytes = attribute.value.value();
    match attribute.value.tag() {
        Tag::Utf8String | Tag::PrintableString | Tag::Ia5String | Tag::VisibleString => {
            String::from_utf8(bytes.into()).ok()
        }
        // Everybody reads this obsolete type as Latin-1.
        Tag::TeletexString => Some(bytes.iter().map(|&byte| char::from(byte)).collect()),
        Tag::BmpString => {
            attribute.value.decode_as::<der::asn1::BmpString>().ok().map(|text| text.to_string())
        }
        _ => None,
    }
}

fn in_hex(attribute: &Attribute) -> String {
    text::to_hex(&attribute.value.to_der().unwrap_or_default())
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |attribute: &Attribute| {
            let known = TYPES.iter().find(|known| attribute.oid.is(known.oid));
            let name =
                known.map_or_else(|| attribute.oid.to_string(), |known| known.names[0].into());
            let value = text_of(attribute)
                .map_or_else(|| format!("#{}", in_hex(attribute)), |text| escaped(&text));
            format!("{name}={value}")
        };
        let show_part = |part: &Vec<Attribute>| part.iter().map(show).collect::<Vec<_>>().join("+");
        // RFC 4514 writes the most specific part first, and the encoding has it last.
        let mut parts: Vec<_> = self.parts.iter().map(show_part).collect();
        parts.reverse();
        f.write_str(&parts.join(","))
    }
}

/// RFC 4514, 2.4. Characters that cannot be seen are written as their bytes.
fn escaped(value: &str) -> String {
    let mut escaped = String::with_capacity(value.len());
    for (index, c) in value.char_indices() {
        let is_at_an_end = index == 0 || index + c.len_utf8() == value.len();
        let is_invisible = !c.is_ascii_graphic() && (c.escape_debug().len() > 2 || c.is_control());
        if is_invisible && !c.is_alphanumeric() {
            escaped.extend(c.to_string().bytes().map(|byte| format!("\\{byte:02X}")));
        } else if matches!(c, '"' | '+' | ',' | ';' | '<' | '>' | '\\')
            || (c == ' ' && is_at_an_end)
            || (c == '#' && index == 0)
        {
            escaped.extend(['\\', c]);
        } else {
            escaped.push(c);
        }
    }
    escaped
}

impl FromStr for Name {
    type Err = Error;

    fn from_str(typed: &str) -> Result<Self> {
        let typed = typed.trim();
        // OpenSSL prints a name after one of these.
        let pasted = ["subject=", "Subject:"].iter().find_map(|label| typed.strip_prefix(label));
        let typed = pasted.unwrap_or(typed).trim_start();
        let parts = if !typed.contains('=') {
            vec![vec![attribute(&COMMON_NAME, typed)?]]
        } else if let Some(rest) = typed.strip_prefix('/') {
            split_before_attributes(rest.trim_end_matches('/'), '/')
                .into_iter()
                .map(parse_part)
                .collect::<Result<_>>()?
        } else {
            let mut parts = split_before_attributes(typed, ',');
            if !is_in_encoded_order(&parts, pasted.is_some()) {
                parts.reverse();
            }
            parts.into_iter().map(parse_part).collect::<Result<_>>()?
        };
        let mut sequence = RdnSequence::default();
        for part in parts {
            sequence.push(
                part.try_into()
                    .map_err(|_| invalid("one part of the name has the same attribute twice"))?,
            );
        }
        Ok(Self::new(x509_cert::name::Name::hazmat_from_rdn_sequence(sequence)))
    }
}

/// Whether the parts of a name stand as OpenSSL prints them, with the most specific last. It writes
/// `C = GB, CN = a`, or `C=GB, CN=a` since version 3.2. RFC 4514 has the other order, and no such spaces.
fn is_in_encoded_order(parts: &[&str], has_openssl_label: bool) -> bool {
    let names: Vec<_> = parts.iter().filter_map(|part| Some(part.split_once('=')?.0)).collect();
    let has_space_before_equals = names.iter().any(|name| name.ends_with(' '));
    let has_space_after_comma = names.iter().any(|name| name.starts_with(' '));
    // Java and Windows also put a space after each comma, but they keep the order of RFC 4514.
    let position = |wanted: &[&str]| {
        names.iter().position(|name| wanted.contains(&name.trim().to_uppercase().as_str()))
    };
    let starts_with_general_part =
        position(&["C", "ST", "L", "O", "OU", "DC"]) == Some(0) && position(&["CN"]).is_some();
    has_space_before_equals
        || (has_space_after_comma && (has_openssl_label || starts_with_general_part))
}

fn invalid(message: impl Into<String>) -> Error {
    ErrorKind::InvalidInput
        .because(message)
        .with_hint("write a name such as CN=www.example.test,O=Example Lab,C=GB")
}

/// Splits at each `separator` that is followed by `NAME=`, so that `O=Example, Inc.` needs no backslash.
fn split_before_attributes(text: &str, separator: char) -> Vec<&str> {
    let starts_attribute = |rest: &str| {
        rest.split_once('=').is_some_and(|(name, _)| {
            name.trim().chars().all(|c| c.is_ascii_alphanumeric() || c == '.')
        })
    };
    let mut parts = Vec::new();
    let mut start = 0;
    let mut is_escaped = false;
    for (index, c) in text.char_indices() {
        if c == separator && !is_escaped && starts_attribute(&text[index + 1..]) {
            parts.push(&text[start..index]);
            start = index + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    parts.push(&text[start..]);
    parts
}

/// `CN=a`, or several attributes with `+` between them.
fn parse_part(part: &str) -> Result<Vec<AttributeTypeAndValue>> {
    let parse = |text: &str| {
        let (name, value) = text
            .split_once('=')
            .ok_or_else(|| invalid(format!("{} has no `=`", text::quoted(text))))?;
        let name = name.trim();
        let is_meant = |known: &&AttributeType| {
            known.names.iter().any(|own| own.eq_ignore_ascii_case(name))
                || known.oid.to_string() == name
        };
        let by_oid = Oid::new(name).ok().map(|oid| AttributeType {
            names: &["this attribute"],
            oid,
            tag: Tag::Utf8String,
            max_length: 256,
        });
        let known = TYPES.iter().find(is_meant).or(by_oid.as_ref());
        let known = known.ok_or_else(|| {
            invalid(format!(
                "{} is not an attribute of a name; the usual ones are CN, O, OU, L, ST and C",
                text::quoted(name)
            ))
        })?;
        if let Some(separator) = wrong_separator(value) {
            return Err(invalid(format!(
                "{} has `{separator}` before another attribute, but that is not this name's \
                 separator",
                text::quoted(text)
            )));
        }
        attribute(known, &unescaped(value.trim())?)
    };
    split_before_attributes(part, '+').into_iter().map(parse).collect()
}

/// In `CN=a/O=b`, the two styles are mixed, and `a/O=b` is surely not the common name.
fn wrong_separator(value: &str) -> Option<char> {
    let starts_known_attribute = |part: &&str| {
        let name = part.split('=').next().unwrap_or_default().trim();
        TYPES.iter().flat_map(|known| known.names).any(|known| known.eq_ignore_ascii_case(name))
    };
    let is_used = |&separator: &char| {
        split_before_attributes(value, separator).iter().skip(1).any(starts_known_attribute)
    };
    ['/', ',', ';'].into_iter().find(is_used)
}

fn unescaped(value: &str) -> Result<String> {
    let value = value.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(value);
    let mut bytes = Vec::new();
    let mut rest = value.as_bytes();
    while let Some((&first, after)) = rest.split_first() {
        let hex_pair = after.get(..2).and_then(|pair| base16ct::mixed::decode_vec(pair).ok());
        let (byte, length) = match (first, hex_pair, after.first()) {
            (b'\\', Some(pair), _) => (pair[0], 3),
            (b'\\', None, Some(&next)) => (next, 2),
            // Trimming has taken the space that this backslash protected.
            (b'\\', None, None) => (b' ', 1),
            _ => (first, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    String::from_utf8(bytes).map_err(|_| invalid("the escapes in the name do not spell UTF-8 text"))
}

fn attribute(known: &AttributeType, value: &str) -> Result<AttributeTypeAndValue> {
    let name = known.names[0];
    let problem = if value.is_empty() {
        "is empty".into()
    } else if known.oid == COUNTRY.oid
        && !(value.len() == 2 && value.chars().all(|c| c.is_ascii_alphabetic()))
    {
        "must be a country code of two letters, such as GB".into()
    } else if value.chars().count() > known.max_length {
        format!("is longer than its limit of {} characters", known.max_length)
    } else if value.contains(char::is_control) {
        "has a control character".into()
    } else if (known.tag == Tag::Ia5String && !value.is_ascii())
        || (known.tag == Tag::PrintableString && !value.chars().all(is_printable))
    {
        "may hold only plain ASCII characters".into()
    } else {
        let value =
            Any::new(known.tag, value.as_bytes()).map_err(|cause| invalid(cause.to_string()))?;
        return Ok(AttributeTypeAndValue { oid: known.oid, value });
    };
    Err(invalid(format!("in the name, {name} {problem}")))
}
