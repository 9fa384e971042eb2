//! A DER structure as a tree, with the offset of each value.

use super::der_fields::{self, Field};
use crate::explain::writer::Writer;
use crate::key_encoding::asn1::{Irregularities, Node};
use crate::text::to_hex;
use crate::working::Observer;
use crate::working::steps::{heading, note};
use der::asn1::ObjectIdentifier;
use der::{Decode, Header, Reader, SliceReader, Tag};

const MAX_ROWS: usize = 400;
const MAX_DEPTH: usize = 16;
/// Of a longer value, only the first bytes are shown in the tree.
const LONGEST_VALUE: usize = 8;

/// One value, or as much of it as the file has.
struct Value<'a> {
    tag: Tag,
    is_constructed: bool,
    header_length: usize,
    /// The length that its header states.
    length: usize,
    content: &'a [u8],
    rest: &'a [u8],
}

impl<'a> Value<'a> {
    fn first(bytes: &'a [u8], irregularities: &'a Irregularities) -> Option<Self> {
        let is_constructed = bytes.first()? & 0x20 != 0;
        if let Ok((node, rest)) = Node::first(bytes, irregularities) {
            let content = node.any.value();
            // BER's indefinite length has a header of two bytes, and two more after the content.
            let header_length =
                if bytes[1] == 0x80 { 2 } else { node.encoded.len() - content.len() };
            return Some(Self {
                tag: node.tag(),
                is_constructed,
                header_length,
                length: content.len(),
                content,
                rest,
            });
        }
        let mut reader = SliceReader::new(bytes).ok()?;
        let header = Header::decode(&mut reader).ok()?;
        let header_length = reader.position().try_into().ok()?;
        let (length, content) = (header.length().try_into().ok()?, &bytes[header_length..]);
        (length > content.len()).then(|| Self {
            tag: header.tag(),
            is_constructed,
            header_length,
            length,
            content,
            rest: &[],
        })
    }
}

/// The tags of the values that follow each other in `bytes`, and the content of the first.
fn tags_in<'a>(mut bytes: &'a [u8], irregularities: &'a Irregularities) -> (Vec<Tag>, &'a [u8]) {
    let first = Value::first(bytes, irregularities).map_or(&[][..], |value| value.content);
    let mut tags = Vec::new();
    while let Some(value) = Value::first(bytes, irregularities) {
        tags.push(value.tag);
        bytes = value.rest;
    }
    (tags, first)
}

/// Shows the tree and what its fields mean. Returns the first place at which it is damaged, if any.
///
/// `is_sound` says that the key was read without an error. If not, a wrong length may have moved a
/// secret into the place of a public number, so no number of a private key is shown.
pub fn show(bytes: &[u8], is_sound: bool, out: &mut Writer) -> Option<String> {
    let irregularities = Irregularities::default();
    let (_, content) = tags_in(bytes, &irregularities);
    let (tags, first_member) = tags_in(content, &irregularities);
    let (inner, _) = tags_in(first_member, &irregularities);
    let root = der_fields::by_tags(&tags, &inner);

    heading!(out, "The DER structure");
    note!(
        out,
        "DER is a way to write nested data as bytes (ITU-T X.690). Each value has a tag for \
         its type, a length, and then its content. The offset is where its tag stands, and the \
         length counts only its content."
    );
    note!(
        out,
        "A SEQUENCE or SET holds more values, which are indented here. An OCTET STRING or BIT \
         STRING holds bytes. An OID is a registered number that names something, NULL is \
         empty, and a tag such as [0] marks an optional field. An INTEGER starts with an extra \
         00 if it would otherwise look negative."
    );
    out.listing("offset  length  value");
    let mut tree = Tree { out, is_sound, rows: 0, named: Vec::new() };
    let end = Value::first(bytes, &irregularities)
        .map_or(bytes.len(), |value| bytes.len() - value.rest.len());
    let damage = tree
        .list(
            &bytes[..end],
            std::slice::from_ref(root),
            Place { offset: 0, depth: 0, is_public: false },
        )
        .err();
    let Tree { out, rows, named, .. } = tree;
    if rows > MAX_ROWS {
        note!(out, "{} more values are left out.", (rows - MAX_ROWS));
    }
    for field in named.iter().filter(|field| !field.meaning.is_empty()) {
        note!(out, "{}: {}.", field.name, field.meaning);
    }
    damage
}

#[derive(Clone, Copy)]
struct Place {
    offset: usize,
    depth: usize,
    is_public: bool,
}

struct Tree<'a, 'b> {
    out: &'a mut Writer<'b>,
    is_sound: bool,
    rows: usize,
    named: Vec<&'static Field>,
}

impl Tree<'_, '_> {
    /// Lists the values that follow each other in `bytes`. The error names the one that is damaged.
    fn list(
        &mut self,
        bytes: &[u8],
        mut expected: &'static [Field],
        mut place: Place,
    ) -> Result<(), String> {
        let irregularities = &Irregularities::default();
        let mut bytes = bytes;
        while !bytes.is_empty() {
            let Some(value) = Value::first(bytes, irregularities) else {
                return Err(format!(
                    "the tag or the length at offset {}, which is not valid DER; if bytes were \
                     lost, that may have happened earlier",
                    place.offset
                ));
            };
            if let [optional, rest @ ..] = expected
                && optional.tag.is_context_specific()
                && optional.tag != value.tag
            {
                expected = rest;
            }
            let field = expected.split_off_first().filter(|field| field.tag == value.tag);
            self.list_one(&value, field, place)?;
            place.offset += bytes.len() - value.rest.len();
            bytes = value.rest;
        }
        Ok(())
    }

    fn list_one(
        &mut self,
        value: &Value,
        field: Option<&'static Field>,
        place: Place,
    ) -> Result<(), String> {
        let may_be_shifted = !self.is_sound && value.tag == Tag::Integer;
        let is_public =
            place.is_public || field.is_some_and(|field| field.is_public && !may_be_shifted);
        let is_public_name = self.is_sound && value.tag == Tag::ObjectIdentifier;
        let members = field.map_or(&[][..], |field| field.members);
        // A bit string starts with its number of unused bits.
        let skipped = usize::from(value.tag == Tag::BitString).min(value.content.len());
        let inner = &value.content[skipped..];
        let has_members =
            value.is_constructed || (!members.is_empty() && inner.starts_with(&[0x30]));

        self.rows += 1;
        if self.rows <= MAX_ROWS {
            let name = field
                .filter(|field| !field.name.is_empty())
                .map_or(String::new(), |field| format!(" {}", field.name));
            let shown = if has_members {
                String::new()
            } else {
                describe(value, is_public || is_public_name || self.out.shows_secrets, self.out)
            };
            let indent = "  ".repeat(place.depth);
            self.out.listing(format!(
                "{:>6}  {:>6}  {indent}{}{name}{shown}",
                place.offset,
                value.length,
                tag_name(value.tag)
            ));
            self.named.extend(field);
        }
        if has_members && place.depth < MAX_DEPTH {
            let offset = place.offset + value.header_length + skipped;
            self.list(inner, members, Place { offset, depth: place.depth + 1, is_public })?;
        }
        if value.content.len() < value.length {
            return Err(format!(
                "the {} at offset {}, which should have {} bytes, but the data ends \
                         after {}",
                tag_name(value.tag),
                place.offset,
                value.length,
                value.content.len()
            ));
        }
        Ok(())
    }
}

fn tag_name(tag: Tag) -> String {
    match tag {
        Tag::ContextSpecific { number, .. } => format!("[{}]", number.0),
        Tag::ObjectIdentifier => "OID".into(),
        other => other.to_string(),
    }
}

fn describe(value: &Value, may_show: bool, out: &mut Writer) -> String {
    let Value { tag, content, .. } = *value;
    if may_show
        && tag == Tag::ObjectIdentifier
        && let Ok(oid) = ObjectIdentifier::from_bytes(content)
    {
        return format!(": {oid} {}", const_oid::db::DB.by_oid(&oid).unwrap_or_default())
            .trim_end()
            .into();
    }
    let is_text = matches!(
        tag,
        Tag::Utf8String
            | Tag::PrintableString
            | Tag::Ia5String
            | Tag::UtcTime
            | Tag::GeneralizedTime
    );
    match content {
        [] => String::new(),
        _ if !may_show => out.hide(),
        _ if is_text => format!(": {}", crate::text::quoted(&String::from_utf8_lossy(content))),
        _ => format!(": {}", start_in_hex(content)),
    }
}

pub fn start_in_hex(bytes: &[u8]) -> String {
    let more = if bytes.len() > LONGEST_VALUE { "..." } else { "" };
    format!("{}{more}", to_hex(&bytes[..bytes.len().min(LONGEST_VALUE)]))
}
