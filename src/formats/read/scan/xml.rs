//! Finding where an XML element ends. Whether it is well formed is checked later, by `formats::xml`.

use super::span::{Kind, Match};
use super::words::{base64_word, leading};
use crate::key_encoding::errors::malformed;

const KEY_ELEMENTS: [&str; 11] = [
    // The keys in one of these three have one owner.
    "EntityDescriptor",
    "IDPSSODescriptor",
    "SPSSODescriptor",
    "KeyDescriptor",
    "RSAKeyValue",
    "KeyInfo",
    "KeyValue",
    "X509Data",
    "X509Certificate",
    "DEREncodedKeyValue",
    "BinarySecurityToken",
];
/// The characters that can follow the name in an opening tag.
const AFTER_NAME: [char; 4] = ['>', ' ', '\n', '\t'];

/// Matches an element that holds keys, with any namespace prefix.
pub fn element(rest: &str) -> Option<Match<'_>> {
    let tag = rest.strip_prefix('<')?;
    let name = leading(tag, |byte| byte.is_ascii_alphanumeric() || byte == b':');
    let after_name = &tag[name.len()..];
    let is_key_element = holds_keys(local_name(name), after_name)
        && after_name.starts_with(AFTER_NAME)
        && !is_self_closing(tag);
    if !is_key_element {
        return None;
    }
    Some(match element_length(rest, name) {
        Some(length) => Match::new(Kind::Xml, length),
        None => {
            let error = malformed("the XML key is truncated: its closing tag is missing");
            Match::new(Kind::Damaged(error), 1 + name.len())
        }
    })
}

/// The name alone does not decide, since `List<RSAPublicKey>` and `List<Signature>` are source code.
fn holds_keys(name: &str, after_name: &str) -> bool {
    if name == "Signature" {
        first_child(after_name) == "SignedInfo"
    } else if KEY_ELEMENTS.contains(&name) {
        // A tag with attributes is certainly XML.
        after_name.strip_prefix('>').is_none_or(looks_like_key_content)
    } else {
        name.starts_with("RSA") && ["Modulus", "Exponent", "D"].contains(&first_child(after_name))
    }
}

/// Whether an element's content starts with a child, a PEM block or base64, or is cut off.
fn looks_like_key_content(content: &str) -> bool {
    let content = content.trim_start();
    content.is_empty() || content.starts_with(['<', '-']) || base64_word(content).len() >= 16
}

/// A name without its namespace prefix.
fn local_name(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or_default()
}

/// The local name of the next tag in `text`.
fn first_child(text: &str) -> &str {
    let tag = text.split('<').nth(1).unwrap_or_default();
    local_name(tag.split(['>', ' ', '/']).next().unwrap_or_default())
}

fn is_self_closing(tag: &str) -> bool {
    tag.split(['<', '>']).next().is_some_and(|inside| inside.ends_with('/'))
}

/// The length up to the end of the matching closing tag. An element may hold others of its own name.
fn element_length(rest: &str, name: &str) -> Option<usize> {
    let mut depth = 0;
    for (at, _) in rest.match_indices(name) {
        let before = &rest[..at];
        let after = &rest[at + name.len()..];
        if before.ends_with("</") && after.starts_with('>') {
            depth -= 1;
        } else if before.ends_with('<') && after.starts_with(AFTER_NAME) {
            depth += 1;
        }
        if depth == 0 {
            return Some(rest.len().min(at + name.len() + 1));
        }
    }
    None
}
