//! The XML that .NET's `RSA.ToXmlString` writes, and its relatives with the same fields.
//!
//! A fragment cut from a larger document has prefixes that it does not declare, so only local names count.

use crate::keyfile::errors::{malformed, over_limit};
use crate::keyfile::format::Format;
use crate::keyfile::item::{Item, Standing};
use crate::keyfile::syntax::fields;
use crate::text::Text;
use crate::{Error, Result};
use xmlparser::{ElementEnd, Token, Tokenizer};

const NUMBERS: [&str; 8] = ["Modulus", "Exponent", "D", "P", "Q", "DP", "DQ", "InverseQ"];
const DEEPEST: usize = 32;

struct Element<'a> {
    name: &'a str,
    offset: usize,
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
                let (text, children) = Default::default();
                open.push(Element { name: local.as_str(), offset: span.start(), text, children });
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
        if open.len() > DEEPEST {
            return Err(over_limit(format!(
                "the XML key's tags are nested deeper than the limit of {DEEPEST}"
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

fn gather(element: &Element) -> Vec<Item> {
    let is_key = NUMBERS[..2].iter().any(|name| element.named(name).next().is_some());
    let mut items = match element.name {
        _ if is_key => vec![read_key(element).into()],
        name if name.starts_with("RSAKeyV") => vec![damaged().into()],
        _ => Vec::new(),
    };
    items.push(Item::text(&element.text()).standing(if is_key {
        Standing::Aside
    } else {
        Standing::Live
    }));
    items.iter_mut().for_each(|item: &mut Item| item.offset = element.offset);
    let others = element.children.iter().filter(|child| !(is_key && NUMBERS.contains(&child.name)));
    items.into_iter().chain(others.flat_map(gather)).collect()
}

fn read_key(element: &Element) -> Result<Item> {
    if let Some(name) = NUMBERS.iter().find(|name| element.named(name).count() > 1) {
        return Err(malformed(format!("the XML key has two elements {name}")));
    }
    let value = |name| element.named(name).next().map_or_else(Text::default, Element::text);
    fields::read(Format::Xml, NUMBERS, NUMBERS.map(value))
}
