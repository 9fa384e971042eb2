//! Other spellings of a text message: in another character set, or as JSON in another format.
//!
//! If a signature fits one of them, a program rewrote the message. That explains a failure, and is
//! never a reason to accept the signature.

use crate::signature::{Spelling, Spellings};
use encoding_rs::WINDOWS_1252;
use serde_json::value::RawValue;
use std::fmt::Write;

/// The longest message that is tried as JSON, which has many spellings.
const MAX_JSON: usize = 1 << 20;
const MAX_DEPTH: usize = 32;

pub(super) fn spellings(message: &[u8]) -> Spellings<'_> {
    Box::new(in_other_charsets(message).into_iter().chain(as_other_json(message)))
}

fn in_other_charsets(message: &[u8]) -> Vec<Spelling> {
    if message.is_ascii() || message.contains(&0) {
        return Vec::new();
    }
    let spelling = |to: &str, from: &str, bytes| Spelling {
        change: format!("in {to} in place of {from}"),
        hint: "the signer's text had another character encoding; get a byte-exact copy, or \
               agree on UTF-8",
        bytes,
    };
    let from_latin1: String = message.iter().copied().map(char::from).collect();
    // Windows-1252 is Latin-1 with a few more characters, such as the euro sign.
    let (from_windows, _) = WINDOWS_1252.decode_without_bom_handling(message);
    let mut all = vec![
        spelling("UTF-8", "Latin-1", from_latin1.into()),
        spelling("UTF-8", "Windows-1252", from_windows.as_bytes().into()),
    ];
    if let Ok(text) = str::from_utf8(message) {
        let text = text.trim_start_matches('\u{feff}');
        let latin1: Option<Vec<u8>> = text.chars().map(|c| u8::try_from(c).ok()).collect();
        all.extend(latin1.map(|bytes| spelling("Latin-1", "UTF-8", bytes)));
        let (windows, _, lacks_characters) = WINDOWS_1252.encode(text);
        if !lacks_characters {
            all.push(spelling("Windows-1252", "UTF-8", windows.into()));
        }
    }
    all
}

fn as_other_json(message: &[u8]) -> impl Iterator<Item = Spelling> {
    let json = Json::parse(message);
    Style::all().map_while(move |style| {
        let mut text = String::new();
        style.write(json.as_ref()?, 0, &mut text);
        Some(Spelling {
            change: style.description(),
            hint: "the JSON was reformatted, and a signature covers exact bytes; verify the \
                   text as it was received, before any program parses it",
            bytes: text.into(),
        })
    })
}

/// JSON that keeps the order of its members, and the spelling of its numbers and strings.
enum Json<'a> {
    /// A string with its quotes, a number, or a literal.
    Scalar(&'a str),
    Array(Vec<Json<'a>>),
    Object(Vec<(&'a str, Json<'a>)>),
}

impl<'a> Json<'a> {
    /// None unless `message` is an object or an array within the limits.
    fn parse(message: &'a [u8]) -> Option<Self> {
        let text = str::from_utf8(message).ok().filter(|text| text.len() <= MAX_JSON)?;
        let checked: &RawValue = serde_json::from_str(text.trim_start_matches('\u{feff}')).ok()?;
        Self::take(&mut checked.get(), 0).filter(|json| !matches!(json, Self::Scalar(_)))
    }

    /// Takes one value from the start of `rest`. Needs well-formed JSON.
    fn take(rest: &mut &'a str, depth: usize) -> Option<Self> {
        let skip_punctuation =
            |text: &'a str| text.trim_start_matches([',', ':', ' ', '\t', '\r', '\n']);
        let Some(inside) = rest.strip_prefix(['[', '{']) else {
            let mut values = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>();
            let scalar = values.next()?.ok()?.get();
            *rest = skip_punctuation(&rest[scalar.len()..]);
            return Some(Self::Scalar(scalar));
        };
        if depth == MAX_DEPTH {
            return None;
        }
        let is_array = rest.starts_with('[');
        *rest = skip_punctuation(inside);
        let mut items = Vec::new();
        while !rest.starts_with([']', '}']) {
            items.push(Self::take(rest, depth + 1)?);
        }
        *rest = skip_punctuation(&rest[1..]);
        if is_array {
            return Some(Self::Array(items));
        }
        let mut members = Vec::new();
        let mut items = items.into_iter();
        while let (Some(Self::Scalar(name)), Some(value)) = (items.next(), items.next()) {
            members.push((name, value));
        }
        Some(Self::Object(members))
    }
}

/// Where a JSON writer puts white space.
#[derive(Clone, Copy)]
struct Layout {
    description: &'static str,
    comma: &'static str,
    colon: &'static str,
    /// Empty if all is on one line.
    indent: &'static str,
}

#[rustfmt::skip]
const LAYOUTS: [Layout; 5] = [
    Layout { description: "as compact JSON, with no white space", comma: ",", colon: ":", indent: "" },
    Layout { description: "as JSON on one line, with a space after each comma and colon as \
                           Python writes it", comma: ", ", colon: ": ", indent: "" },
    Layout { description: "as JSON that is indented by 2 spaces", comma: ",", colon: ": ", indent: "  " },
    Layout { description: "as JSON that is indented by 4 spaces", comma: ",", colon: ": ", indent: "    " },
    Layout { description: "as JSON that is indented by tabs", comma: ",", colon: ": ", indent: "\t" },
];

/// Which characters a JSON writer escapes, besides those that it must.
#[derive(Clone, Copy, PartialEq)]
enum Escapes {
    Unchanged,
    None,
    /// As Python does.
    NonAscii,
    /// As PHP does.
    NonAsciiAndSlashes,
}

#[derive(Clone, Copy)]
struct Style {
    layout: Layout,
    sorts_keys: bool,
    escapes: Escapes,
}

impl Style {
    /// The smallest changes come first, so that no needless one is named.
    fn all() -> impl Iterator<Item = Self> {
        use Escapes::*;
        [Unchanged, None, NonAscii, NonAsciiAndSlashes].into_iter().flat_map(|escapes| {
            [false, true].into_iter().flat_map(move |sorts_keys| {
                LAYOUTS.map(|layout| Self { layout, sorts_keys, escapes })
            })
        })
    }

    fn description(self) -> String {
        let keys = if self.sorts_keys { ", and with sorted keys" } else { "" };
        let escapes = match self.escapes {
            Escapes::Unchanged => "",
            Escapes::None => ", and with plain characters in place of escapes",
            Escapes::NonAscii => ", and with non-ASCII characters escaped",
            Escapes::NonAsciiAndSlashes => ", and with slashes and non-ASCII characters escaped",
        };
        [self.layout.description, keys, escapes].concat()
    }

    fn write(self, json: &Json, depth: usize, text: &mut String) {
        let (open, mut items, close): (_, Vec<_>, _) = match json {
            Json::Scalar(scalar) => return self.write_scalar(scalar, text),
            Json::Array(items) => ('[', items.iter().map(|item| (None, item)).collect(), ']'),
            Json::Object(members) => {
                ('{', members.iter().map(|(name, value)| (Some(*name), value)).collect(), '}')
            }
        };
        if self.sorts_keys {
            items.sort_by_cached_key(|(name, _)| name.and_then(string_content));
        }
        text.push(open);
        for (index, (name, value)) in items.iter().enumerate() {
            if index > 0 {
                text.push_str(self.layout.comma);
            }
            self.start_line(depth + 1, text);
            if let Some(name) = name {
                self.write_scalar(name, text);
                text.push_str(self.layout.colon);
            }
            self.write(value, depth + 1, text);
        }
        if !items.is_empty() {
            self.start_line(depth, text);
        }
        text.push(close);
    }

    fn start_line(self, depth: usize, text: &mut String) {
        if !self.layout.indent.is_empty() {
            text.push('\n');
            text.extend(std::iter::repeat_n(self.layout.indent, depth));
        }
    }

    fn write_scalar(self, scalar: &str, text: &mut String) {
        let is_rewritten = self.escapes != Escapes::Unchanged && scalar.starts_with('"');
        let Some(content) = is_rewritten.then(|| string_content(scalar)).flatten() else {
            return text.push_str(scalar);
        };
        for c in serde_json::Value::String(content).to_string().chars() {
            if c == '/' && self.escapes == Escapes::NonAsciiAndSlashes {
                text.push_str("\\/");
            } else if c.is_ascii() || self.escapes == Escapes::None {
                text.push(c);
            } else {
                for unit in c.encode_utf16(&mut [0; 2]) {
                    // Writing to a string cannot fail.
                    let _ = write!(text, "\\u{unit:04x}");
                }
            }
        }
    }
}

fn string_content(quoted: &str) -> Option<String> {
    serde_json::from_str(quoted).ok()
}
