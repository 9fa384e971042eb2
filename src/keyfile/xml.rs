//! The XML that .NET's `RSA.ToXmlString` writes, and its relatives with the same fields.

use super::item::{Item, malformed};
use super::{Format, jwk::from_fields};
use crate::{ErrorKind, Result, text};

const FIELDS: [&str; 8] = ["Modulus", "Exponent", "D", "P", "Q", "DP", "DQ", "InverseQ"];
/// The parser recurses into each element, so their number bounds its stack.
const MOST_ELEMENTS: usize = 200;

/// Each key element in `text`. Whatever surrounds them is not parsed.
pub(super) fn read(mut text: &str) -> Vec<Item> {
    let mut items = Vec::new();
    while let Some(start) = text.find("<RSA") {
        let rest = &text[start..];
        let name = rest[1..].split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
        let closing = format!("</{name}>");
        let Some(end) = rest.find(&closing).map(|at| at + closing.len()) else {
            items.push(Item::Unusable(malformed(
                "the XML key is truncated: its closing tag is missing",
            )));
            break;
        };
        items.push(read_element(&rest[..end]).into());
        text = &rest[end..];
    }
    items
}

fn read_element(element: &str) -> Result<Item> {
    if element.matches('<').count() > MOST_ELEMENTS {
        return Err(ErrorKind::Limit
            .because(format!("the XML key is over the limit of {MOST_ELEMENTS} tags"))
            .with_hint("a real one has 18; check where the file came from"));
    }
    let document = roxmltree::Document::parse(element);
    let document = document
        .map_err(|flaw| malformed(format!("the XML key is malformed at {}", flaw.pos())))?;
    let field = |name: &str| {
        let node = document.descendants().find(|node| node.tag_name().name() == name);
        let digits = node.and_then(|node| node.text()).unwrap_or_default();
        text::decode_base64(digits)
            .ok_or_else(|| malformed(format!("the XML key's {name} is not base64")))
    };
    Ok(from_fields(Format::Xml, FIELDS.map(field))?.into())
}
