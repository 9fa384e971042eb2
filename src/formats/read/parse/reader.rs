//! The recursion: reading a file, and then whatever its formats wrap.

use super::marker::LineMarker;
use super::{binary, span};
use crate::formats::codecs::pem;
use crate::formats::foreign::Foreign;
use crate::formats::item::{Content, Fallback, Item, Status, Wrapped};
use crate::formats::read::scan::{self, ESCAPED_LINE_END, Kind, Part, Source, Span};
use crate::key_encoding::errors::{malformed, over_limit};
use crate::runtime::threads;
use crate::{ErrorKind, text};

/// The most layers of wrapping that are removed.
const MAX_DEPTH: usize = 10;
/// A thread takes at least this many bytes of text, which is about ten certificates.
const SECTION_SIZE: usize = 1 << 14;

#[derive(Clone, Copy, Default)]
pub struct Reader<'a> {
    /// How many layers of wrapping have been removed so far.
    depth: usize,
    /// The name of the text, if it is one value of a larger file, such as a JSON member.
    value_name: Option<&'a str>,
}

impl Reader<'_> {
    /// Reads text, binary data, or files of both kinds that were joined.
    pub fn read_bytes(self, bytes: &[u8]) -> Vec<Item> {
        if let Some(foreign) = Foreign::of_binary(bytes) {
            return vec![foreign.into()];
        }
        let parts = scan::parts(bytes);
        let has_several_parts = parts.len() > 1;
        let mut items = Vec::new();
        let mut lines_before = 0;
        // Binary data that directly follows an unfinished comment is inside that comment.
        let mut binary_status = Status::Live;
        for part in parts {
            if let Part::Text(bytes) = part
                && let Err(error) = scan::check_charset(bytes)
            {
                // What cannot be read may revoke a key of another file, so it may not be left out.
                let revocation = Item::from(Content::Damaged(error.duplicate()));
                return vec![error.into(), revocation.with_status(Status::Revoked)];
            }
            match part {
                // A key amid other binary data is a piece of a structure whose meaning is unknown.
                Part::Text(bytes) if has_several_parts && !text::looks_like_text(bytes) => {
                    let error = malformed("this binary data is damaged, or is not a key file");
                    return vec![error.into()];
                }
                Part::Binary(bytes) => {
                    let found = self.read_binary(bytes);
                    items.extend(found.into_iter().map(|item| item.with_status(binary_status)));
                }
                Part::Text(bytes) => {
                    let source = Source::new(bytes);
                    let found = self.read_text(&source);
                    items.extend(found.map(|item| moved_down(item, lines_before)));
                    let is_comment_open = has_several_parts && source.ends_in_comment();
                    binary_status = if is_comment_open { Status::InComment } else { Status::Live };
                    lines_before += source.line_count();
                }
            }
        }
        items
    }

    fn read_binary(self, bytes: &[u8]) -> Vec<Item> {
        binary::read(bytes).into_iter().flat_map(|item| self.expand(item)).collect()
    }

    fn read_text(self, source: &Source) -> impl Iterator<Item = Item> {
        let spans = scan::spans(&source.text);
        let read = |section: &Section| threads::at_most(1, || self.read_section(source, section));
        threads::map(&sections(&spans), read).into_iter().flatten()
    }

    fn read_section(self, source: &Source, section: &Section) -> Vec<Item> {
        let mut items = Vec::new();
        let mut marker = LineMarker::default();
        let mut end_of_last_key = section.end_of_last_key;
        for span in section.spans {
            if let Kind::SshMarker { revokes } = span.kind {
                marker.set(span, revokes, items.len());
            }
            let since_last_key = &source.text[end_of_last_key..span.start];
            for item in span::read(source, span, since_last_key, self.value_name) {
                let line = source.line_at(span.start + item.offset);
                items.extend(self.expand_on_line(item.with_status(marker.status()), span, line));
            }
            if !span.kind.may_precede_ssh_key() {
                end_of_last_key = span.end();
            }
            if ends_line(span) {
                items.extend(marker.end_line(source, items.len(), self.depth > 0));
            }
        }
        items.extend(marker.end_line(source, items.len(), self.depth > 0));
        items
    }

    /// Expands an item that was found in `span`, and gives each result its line number.
    fn expand_on_line(self, item: Item, span: &Span, line: usize) -> Vec<Item> {
        match &span.kind {
            // A comment keeps its line ends, so each item in it gets its own exact line.
            Kind::Comment { content, .. }
                if !content.contains(ESCAPED_LINE_END) && self.depth < MAX_DEPTH =>
            {
                let found = Self { depth: self.depth + 1, ..self }.read_bytes(content.as_bytes());
                let place = |inner| moved_down(inner, line - 1).with_status(item.status);
                found.into_iter().map(place).collect()
            }
            _ => self.expand(Item { line: Some(line), ..item }),
        }
    }

    /// Replaces a wrapper by the items inside it. Any other item is returned as it is.
    pub fn expand(self, mut item: Item) -> Vec<Item> {
        // `Unexplained` is only a placeholder, so that the content can be moved out.
        let wrapped = match std::mem::replace(&mut item.content, Content::Unexplained) {
            Content::Wrapped(wrapped) => wrapped,
            content => return vec![Item { content, ..item }],
        };
        let mut found = self.read_wrapped(&wrapped);
        if is_noise(&found) {
            match wrapped.fallback {
                Fallback::KeepFindings => {}
                Fallback::Damaged(error) => found = vec![error.into()],
                Fallback::Unexplained => found = vec![Content::Unexplained.into()],
                Fallback::Nothing => found.clear(),
            }
        }
        if let (Some(label), [only]) = (&wrapped.label, &mut found[..]) {
            pem::check_label(label, only);
        }
        found.into_iter().map(|inner| inner.inside(&item)).collect()
    }

    /// The items of the first reading that is not noise, or else those of the likeliest reading.
    fn read_wrapped(self, wrapped: &Wrapped) -> Vec<Item> {
        if !wrapped.is_binary && wrapped.readings.iter().all(|bytes| bytes.is_empty()) {
            return Vec::new();
        }
        if self.depth >= MAX_DEPTH {
            let message =
                format!("a key is nested deeper than the limit of {MAX_DEPTH} layers of encoding");
            return vec![over_limit(message).into()];
        }
        let inner = Reader { depth: self.depth + 1, value_name: wrapped.name.as_deref() };
        let mut outcomes = wrapped.readings.iter().map(|bytes| {
            if wrapped.is_binary { inner.read_binary(bytes) } else { inner.read_bytes(bytes) }
        });
        let likeliest = outcomes.next().unwrap_or_default();
        if !is_noise(&likeliest) {
            return likeliest;
        }
        outcomes.find(|items| !is_noise(items)).unwrap_or(likeliest)
    }
}

fn ends_line(span: &Span) -> bool {
    matches!(span.kind, Kind::Prose) && span.text.contains('\n')
}

/// Spans that can be read apart from the others, since a marker reaches only to the end of its line.
struct Section<'a> {
    spans: &'a [Span<'a>],
    /// Where the last key or comment before them ends.
    end_of_last_key: usize,
}

fn sections<'a>(mut rest: &'a [Span<'a>]) -> Vec<Section<'a>> {
    let mut sections = Vec::new();
    let mut end_of_last_key = 0;
    while let Some(first) = rest.first() {
        let may_be_last = |span| ends_line(span) && span.end() - first.start >= SECTION_SIZE;
        let count = rest.iter().position(may_be_last).map_or(rest.len(), |last| last + 1);
        let spans;
        (spans, rest) = rest.split_at(count);
        sections.push(Section { spans, end_of_last_key });
        let last_key = spans.iter().rfind(|span| !span.kind.may_precede_ssh_key());
        end_of_last_key = last_key.map_or(end_of_last_key, Span::end);
    }
    sections
}

/// Whether reading random bytes would give the same: nothing, or only malformed items.
fn is_noise(items: &[Item]) -> bool {
    items.iter().all(|item| match &item.content {
        Content::Damaged(error) => error.kind() == ErrorKind::MalformedKey,
        _ => false,
    })
}

/// Adds `lines` to the item's line number.
fn moved_down(item: Item, lines: usize) -> Item {
    Item { line: item.line.map(|line| line + lines), ..item }
}

#[test]
fn a_long_file_reads_as_its_entries_do_alone() {
    use crate::key_encoding::{Format, WriteOptions, write_public};
    let written = |format| {
        let file = write_public(crate::testing::key(1024).public_key(), &WriteOptions::new(format));
        String::from_utf8(file.unwrap().to_vec()).unwrap()
    };
    let (line, block) = (written(Format::OpenSsh), written(Format::Spki));
    let leads = ["", "@revoked ", "@revoked\n", "# ", "a@b cert-authority ", "namespaces=\"git\" "];
    let entries = [&leads.map(|lead| format!("{lead}{line}"))[..], &[block]].concat();
    let summary = |item: Item| (item.line, item.status, item.format, item.signer_line.is_some());
    let (mut file, mut expected) = (String::new(), Vec::new());
    for byte in crate::secret::Random::seeded(1).bytes(600) {
        let entry = &entries[usize::from(byte) % entries.len()];
        let alone = Reader::default().read_bytes(entry.as_bytes()).into_iter();
        expected.extend(alone.map(|item| summary(moved_down(item, file.lines().count()))));
        file += entry;
    }
    assert!(file.len() > 5 * SECTION_SIZE);
    let found = Reader::default().read_bytes(file.as_bytes());
    assert_eq!(found.into_iter().map(summary).collect::<Vec<_>>(), expected);
}
