//! What the scanner produces: stretches of text, each with what it looks like.

use crate::Error;
use crate::secret::Bytes;
use crate::text::Text;
use std::ops::Deref;
use zeroize::Zeroize;

/// Stands for a line end that was written as an escape, such as `\n`, inside a comment.
/// Unlike a real line end, it does not close the comment.
pub const ESCAPED_LINE_END: char = '\x0b';

pub struct Span<'a> {
    pub kind: Kind<'a>,
    /// Its offset in the repaired text, in bytes.
    pub start: usize,
    pub text: &'a str,
}

impl Span<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

pub enum Kind<'a> {
    /// A block that starts with a BEGIN line. `prefix` is any comment sign before each of its lines.
    Pem { label: String, prefix: &'a str, content: &'a str, has_end: bool },
    /// An SSH public key. `key_type` is empty if it is missing, and `blob` is None if it is damaged.
    SshLine { key_type: &'a str, blob: Option<Bytes>, comment: &'a str },
    /// A PuTTY key file.
    Putty,
    /// A JSON object or array.
    Json,
    /// An XML element that holds keys.
    Xml,
    /// A DKIM record. `owner` is its DNS name, and may be empty.
    Dkim { owner: &'a str },
    /// A recipient or identity in age's own format.
    Age,
    /// A run of base64 or hex. `name` is the word before it, and None if the run starts its line.
    Digits { name: Option<&'a str>, shape: Shape },
    /// A comment. `content` has the same lines, without their comment signs.
    Comment { sign: &'a str, content: Text },
    /// Text that may be a comment. A key in it is not used, but the user is told about it.
    PossibleComment,
    /// The options of an SSH line, if they have quoted values.
    SshOptions,
    /// `@revoked` or `cert-authority`, which applies to the rest of its line.
    SshMarker { revokes: bool },
    /// An END line with no BEGIN line before it.
    UnmatchedEnd,
    /// Part of a key that cannot be read.
    Damaged(Error),
    /// Any other text.
    Prose,
}

impl Kind<'_> {
    /// Whether such a span can be part of the principals and options before an SSH key.
    pub fn may_precede_ssh_key(&self) -> bool {
        matches!(
            self,
            Self::Prose | Self::SshOptions | Self::SshMarker { .. } | Self::Digits { .. }
        )
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Hex,
    Base64,
    /// Base64 of DER whose header states a different length.
    WrongLength,
    /// Base64 directly before the END line of a key.
    BeforeEndLine,
}

/// What a matcher found at the current position.
pub struct Match<'a> {
    pub kind: Kind<'a>,
    /// In bytes.
    pub length: usize,
}

impl<'a> Match<'a> {
    pub fn new(kind: Kind<'a>, length: usize) -> Self {
        Self { kind, length }
    }
}

/// A list of spans that wipes its memory before freeing it.
///
/// A small variant of [`Kind`] leaves bytes unused. These are copied from the stack, where a search
/// through a private key may have left a piece of its text.
#[derive(Default)]
pub struct Spans<'a> {
    spans: Vec<Span<'a>>,
}

impl<'a> Spans<'a> {
    pub fn push(&mut self, span: Span<'a>) {
        // `Vec` would free its old buffer without wiping it, so the list is grown by hand.
        if self.spans.len() == self.spans.capacity() {
            let mut larger = Vec::with_capacity(2 * self.spans.len() + 4);
            larger.append(&mut self.spans);
            *self = Self { spans: larger };
        }
        self.spans.push(span);
    }

    pub fn last_mut(&mut self) -> Option<&mut Span<'a>> {
        self.spans.last_mut()
    }
}

impl<'a> Deref for Spans<'a> {
    type Target = [Span<'a>];

    fn deref(&self) -> &Self::Target {
        &self.spans
    }
}

impl Drop for Spans<'_> {
    fn drop(&mut self) {
        self.spans.clear();
        self.spans.spare_capacity_mut().zeroize();
    }
}
