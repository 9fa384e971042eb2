//! Stage 2: handing each span to the format that its shape names, and opening what that wraps.

use super::scan::{self, Kind, Part, SOFT_END, Shape, Source, Span};
use crate::keyfile::errors::{malformed, over_limit};
use crate::keyfile::foreign::Foreign;
use crate::keyfile::formats::*;
use crate::keyfile::item::{Content, Item, Otherwise, Status, Wrapped};
use crate::keyfile::syntax::asn1::{self, Flaws, Node};
use crate::keyfile::syntax::ssh;
use crate::{ErrorKind, Result, text};
use der::Tag::{BitString, Integer, ObjectIdentifier, OctetString, Sequence};

/// How many wrappings are undone, as in the base64 of a JSON file with a PEM string in it.
const DEEPEST: usize = 10;
/// Only so much of a line is read as the principals and options of the key on it.
const LONGEST_LEAD: usize = 1 << 14;

pub fn file(bytes: &[u8]) -> Vec<Item> {
    Reader { depth: 0, name: None }.bytes(bytes)
}

/// If the whole file is comments: their sign, and the file without it.
pub fn uncommented(bytes: &[u8]) -> Option<(String, Vec<Item>)> {
    let source = Source::new(bytes);
    let (mut sign, mut content) =
        (None, text::Text::new(String::with_capacity(2 * source.text.len())));
    for span in scan::spans(&source.text).iter() {
        match span.kind {
            Kind::Comment { sign: own, content: ref own_content } => {
                sign = Some(own.to_owned());
                content.push_str(&text::replaced(
                    own_content.trim_end_matches('\n'),
                    SOFT_END,
                    '\n',
                ));
            }
            Kind::Prose if !span.text.contains(char::is_alphanumeric) => {
                content.push_str(span.text)
            }
            _ => return None,
        }
    }
    Some((sign?, file(content.as_bytes())))
}

/// What a passphrase has opened.
pub fn unwrapped(item: Item) -> Vec<Item> {
    Reader { depth: 0, name: None }.resolve(item)
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    depth: usize,
    /// The name under which the text stands, if it is one value of a larger file.
    name: Option<&'a str>,
}

impl Reader<'_> {
    fn bytes(self, bytes: &[u8]) -> Vec<Item> {
        if let Some(foreign) = Foreign::of_binary(bytes) {
            return vec![foreign.into()];
        }
        let (mut items, mut lines_before) = (Vec::new(), 0);
        let (parts, mut status) = (scan::parts(bytes), Status::Live);
        for part in &parts {
            match *part {
                // A key amid other binary data is a piece of some structure, whose meaning is unknown.
                Part::Text(bytes) if parts.len() > 1 && !text::looks_like_text(bytes) => {
                    return vec![
                        malformed("this binary data is damaged, or is no key file").into(),
                    ];
                }
                Part::Binary(bytes) => {
                    items.extend(self.binary(bytes).into_iter().map(|it| it.with_status(status)))
                }
                Part::Text(bytes) => {
                    let source = Source::new(bytes);
                    items.extend(
                        self.text(&source).into_iter().map(|item| below(item, lines_before)),
                    );
                    status = if parts.len() > 1 && source.ends_in_comment() {
                        Status::InComment
                    } else {
                        Status::Live
                    };
                    lines_before += text::lines(&source.original).count();
                }
            }
        }
        items
    }

    fn text(self, source: &Source) -> Vec<Item> {
        let spans = scan::spans(&source.text);
        let (mut items, mut marker) = (Vec::new(), None::<(Status, &Span, usize)>);

        let mut end_of_last_key = 0;
        // A revocation that has lost its key may have been meant for any of the others.
        let unspent = |marker: Option<(Status, &Span, usize)>, count: usize| {
            let (_, span, _) = marker
                .filter(|&(_, span, before)| before == count && span.text.contains(['@', '-']))?;
            let flaw = malformed(format!("`{}` stands on a line with no key", span.text));
            Some(Item { line: Some(source.line_at(span.start)), ..flaw.into() })
        };
        for span in spans.iter() {
            if let Kind::Marker { revokes } = span.kind {
                let status = if revokes { Status::Revoked } else { Status::Issuer };
                marker = Some((marker.map_or(status, |it| it.0.max(status)), span, items.len()));
            }
            let is_ssh_line = matches!(span.kind, Kind::SshLine { .. });
            let lead =
                if is_ssh_line { last_line(&source.text[end_of_last_key..span.start]) } else { "" };
            if !matches!(
                span.kind,
                Kind::Prose | Kind::Options | Kind::Marker { .. } | Kind::Digits { .. }
            ) {
                end_of_last_key = span.start + span.text.len();
            }
            for item in self.span(source, span, lead) {
                let line = source.line_at(span.start + item.offset);
                let item = Item {
                    line: Some(line),
                    ..item.with_status(marker.map_or(Status::Live, |it| it.0))
                };
                items.extend(match &span.kind {
                    // A comment keeps its lines, so what it holds can be placed exactly.
                    Kind::Comment { content, .. }
                        if !content.contains(SOFT_END) && self.depth < DEEPEST =>
                    {
                        let inner =
                            Self { depth: self.depth + 1, ..self }.bytes(content.as_bytes());
                        inner
                            .into_iter()
                            .map(|it| below(it, line - 1).with_status(item.status))
                            .collect()
                    }
                    _ => self.resolve(item),
                });
            }
            if matches!(span.kind, Kind::Prose) && span.text.contains('\n') {
                items.extend(unspent(marker.take(), items.len()));
            }
        }
        items.extend(unspent(marker, items.len()));
        items
    }

    /// For an SSH key, `lead` is the text before it on its line.
    fn span(self, source: &Source, span: &Span, lead: &str) -> Vec<Item> {
        let aside = |text: &str| {
            vec![Item::text(&text::replaced(text, SOFT_END, '\n')).with_status(Status::InComment)]
        };
        let original = || source.original_lines(span.start, span.start + span.text.len());
        match span.kind {
            Kind::Pem { prefix, content, has_end: true, .. }
                if content.contains(legacy_pem::HEADER) =>
            {
                vec![legacy_pem::read(content, prefix).into()]
            }
            Kind::Pem { ref label, prefix, content, .. } if label == rfc4716::LABEL => {
                rfc4716::read(content, prefix, original())
            }
            Kind::Pem { ref label, prefix, content, has_end } => {
                pem::read(span.text, label, prefix, content, has_end)
            }
            Kind::SshLine { name, ref blob, comment } => {
                ssh_line::read(lead, name, blob.as_deref().map(|blob| &blob[..]), comment)
            }
            Kind::Putty => putty::read(span.text, original()),
            Kind::Json => jwk::read(span.text),
            Kind::Xml => xml::read(span.text),
            Kind::Dkim { owner } => vec![dkim::read(span.text, owner).into()],
            Kind::Age => vec![ssh_line::read_age(span.text)],
            Kind::Digits { name, shape: Shape::Hex } => {
                bare::read_hex(span.text, name.or(self.name)).into_iter().collect()
            }
            Kind::Digits { name, shape } => {
                let is_key = shape == Shape::Framed
                    || (span.text.len() >= 16 && scan::starts_like_key(span.text));
                vec![bare::read_base64(span.text, name.or(self.name), is_key)]
            }
            Kind::Comment { ref content, .. } if content.contains(SOFT_END) => aside(content),
            Kind::Comment { .. } => vec![Item::text("").with_status(Status::CommentedOut)],
            Kind::Options => aside(span.text),
            Kind::Aside => aside(span.text.trim_start().trim_start_matches(scan::SIGN_CHARACTERS)),
            Kind::Broken(ref error) => vec![error.duplicate().into()],
            Kind::Marker { .. } | Kind::End | Kind::Prose => Vec::new(),
        }
    }

    /// One binary structure, or several in a row, as `cat` makes of a certificate chain.
    fn binary(self, bytes: &[u8]) -> Vec<Item> {
        if bytes.starts_with(ssh::PRIVATE_MAGIC) {
            return vec![openssh::read(bytes).into()];
        } else if ssh::blob_type(bytes).is_some() {
            return vec![ssh_line::read_blob(bytes).into()];
        } else if let [6 | 7, 2, 0, 0, ..] = bytes {
            return vec![microsoft::read_capi(bytes).into()];
        } else if let [b'R', b'S', b'A', b'1'..=b'3', ..] = bytes {
            return vec![microsoft::read_cng(bytes).into()];
        }
        let flaws = Flaws::default();
        let (mut bytes, mut items) = (bytes, Vec::new());
        while let Ok((node, rest @ [0x30, ..])) = Node::first(bytes, &flaws) {
            items.extend(self.der(node.encoded));
            bytes = rest;
        }
        items.extend(self.der(bytes));
        items
    }

    fn der(self, bytes: &[u8]) -> Vec<Item> {
        let flaws = Flaws::default();
        let read = || -> Result<Vec<Item>> {
            if let Some(foreign) = Foreign::of_binary(bytes) {
                return Ok(vec![foreign.into()]);
            }
            let root = Node::root(bytes, &flaws)?;
            let fields = root
                .children()
                .ok()
                .filter(|_| root.tag() == Sequence)
                .ok_or_else(asn1::damaged)?;
            Ok(match fields.iter().map(Node::tag).collect::<Vec<_>>()[..] {
                [Sequence, OctetString] => vec![encrypted_pkcs8::read(&fields)?],
                [Sequence, Sequence, BitString] => vec![x509::read(&fields)?],
                [Integer, Sequence] | [Integer, Sequence, Sequence] => vec![pkcs12::read(&fields)?],
                [ObjectIdentifier, _] => pkcs7::read(&root)?,
                _ => vec![pkcs::read(&fields)?],
            })
        };
        let (items, noted) = (read().unwrap_or_else(|error| vec![error.into()]), flaws.take());
        items
            .into_iter()
            .flat_map(|item| self.resolve(noted.iter().fold(item, Item::with_warning)))
            .collect()
    }

    /// The item itself, or what it wraps.
    fn resolve(self, mut item: Item) -> Vec<Item> {
        let wrapped = match std::mem::replace(&mut item.content, Content::Unexplained) {
            Content::Wrapped(wrapped) => wrapped,
            content => return vec![Item { content, ..item }],
        };
        let mut found = match self.depth {
            _ if wrapped.readings.iter().all(|it| it.is_empty()) && !wrapped.is_binary => {
                Vec::new()
            }
            DEEPEST.. => vec![
                over_limit(format!("a key is nested deeper than the limit of {DEEPEST} wrappings"))
                    .into(),
            ],
            _ => self.best_reading(&wrapped),
        };
        if found.iter().all(is_noise) {
            match wrapped.otherwise {
                Otherwise::AsFound => {}
                Otherwise::Damaged(error) => found = vec![error.into()],
                Otherwise::Unexplained => found = vec![Content::Unexplained.into()],
                Otherwise::Nothing => found.clear(),
            }
        }
        if let (Some(label), [only]) = (&wrapped.label, &mut found[..]) {
            pem::check_label(label, only);
        }
        found.into_iter().map(|inner| inner.inside(&item)).collect()
    }

    /// The first reading that holds more than damage, or else the likeliest.
    fn best_reading(self, wrapped: &Wrapped) -> Vec<Item> {
        let inner = Reader { depth: self.depth + 1, name: wrapped.name.as_deref() };
        let mut readings = wrapped.readings.iter().map(|bytes| match wrapped.is_binary {
            true => inner.binary(bytes),
            false => inner.bytes(bytes),
        });
        let first = readings.next().unwrap_or_default();
        match first.iter().all(is_noise) {
            true => readings.find(|items| !items.iter().all(is_noise)).unwrap_or(first),
            false => first,
        }
    }
}

/// Whether this is what reading random bytes would give.
fn is_noise(item: &Item) -> bool {
    matches!(&item.content, Content::Damaged(error) if error.kind() == ErrorKind::MalformedKey)
}

fn below(item: Item, lines: usize) -> Item {
    Item { line: item.line.map(|line| line + lines), ..item }
}

/// The unfinished last line of `before`.
fn last_line(before: &str) -> &str {
    let near = &before[before.ceil_char_boundary(before.len().saturating_sub(LONGEST_LEAD))..];
    near.rsplit('\n').next().unwrap_or_default()
}
