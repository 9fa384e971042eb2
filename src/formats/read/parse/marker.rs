//! Applying SSH's `@revoked` and `cert-authority` to the keys that follow them on their line.

use crate::formats::item::{Item, Status};
use crate::formats::read::scan::{Source, Span};
use crate::key_encoding::errors::malformed;

/// The marker that applies to the rest of the current line, if there is one.
#[derive(Default)]
pub struct LineMarker<'a> {
    current: Option<Marker<'a>>,
}

struct Marker<'a> {
    status: Status,
    span: &'a Span<'a>,
    /// How many items had been found when the marker was met.
    items_before: usize,
}

impl<'a> LineMarker<'a> {
    /// Records a marker. If a line has both kinds, the revocation counts.
    pub fn set(&mut self, span: &'a Span<'a>, revokes: bool, items_before: usize) {
        let status = if revokes { Status::Revoked } else { Status::Issuer };
        self.current = Some(Marker { status: status.max(self.status()), span, items_before });
    }

    /// The status of a key that comes next on this line.
    pub fn status(&self) -> Status {
        self.current.as_ref().map_or(Status::Live, |marker| marker.status)
    }

    /// Forgets the marker. If no item followed it, that is reported as damage, because a revocation
    /// that has lost its key may have been meant for any key in the file. Nested text, such as
    /// the options of an SSH line, may well end with `cert-authority`.
    pub fn end_line(
        &mut self,
        source: &Source,
        item_count: usize,
        is_nested: bool,
    ) -> Option<Item> {
        let Marker { span, items_before, status } = self.current.take()?;
        let has_key = item_count != items_before;
        let may_be_ordinary_word = !span.text.contains(['@', '-']);
        if has_key || may_be_ordinary_word || (is_nested && status != Status::Revoked) {
            return None;
        }
        let error = malformed(format!("`{}` is on a line with no key", span.text));
        let status = if status == Status::Revoked { status } else { Status::Live };
        Some(Item { line: Some(source.line_at(span.start)), status, ..error.into() })
    }
}
