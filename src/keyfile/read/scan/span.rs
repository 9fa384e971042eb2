//! A stretch of text, and what it looks like.

use crate::Error;
use crate::secret::Bytes;
use crate::text::Text;
use std::ops::Deref;
use zeroize::Zeroize;

/// Stands for a line end that was written as an escape inside a comment.
pub const SOFT_END: char = '\x0b';

pub struct Span<'a> {
    pub kind: Kind<'a>,
    /// Its place in the source, in bytes.
    pub start: usize,
    pub text: &'a str,
}

pub enum Kind<'a> {
    /// What a BEGIN line opens. `prefix` leads each of its lines.
    Pem {
        label: String,
        prefix: &'a str,
        content: &'a str,
        has_end: bool,
    },
    /// A public key blob, if its words join up to a whole one, with the type word before it.
    SshLine {
        name: &'a str,
        blob: Option<Bytes>,
        comment: &'a str,
    },
    Putty,
    Json,
    Xml,
    Dkim {
        owner: &'a str,
    },
    /// A recipient or identity of age's own.
    Age,
    /// A run of base64 or hex, with the name before it. No name means that it starts its line.
    Digits {
        name: Option<&'a str>,
        shape: Shape,
    },
    /// `content` has lost its comment signs, but no line.
    Comment {
        sign: &'a str,
        content: Text,
    },
    /// Text that belongs to another key, or follows a comment sign that may not be one.
    Aside,
    /// The options of an SSH line, if they have quoted values.
    Options,
    /// `@revoked` or `cert-authority`, which speaks of what follows on its line.
    Marker {
        revokes: bool,
    },
    /// An END line that no BEGIN line opened.
    End,
    Broken(Error),
    Prose,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Hex,
    Base64,
    /// Base64 that states another length than it has.
    Miscounted,
    /// Base64 before the END line of a key.
    Framed,
}

/// A list that wipes every block that it lets go. The bytes that a short [`Kind`] leaves unused hold
/// whatever was on the stack, and after a search through a key that is a piece of its text.
#[derive(Default)]
pub struct Spans<'a>(Vec<Span<'a>>);

impl<'a> Spans<'a> {
    pub fn push(&mut self, span: Span<'a>) {
        if self.0.len() == self.0.capacity() {
            let mut larger = Vec::with_capacity(2 * self.0.len() + 4);
            larger.append(&mut self.0);
            *self = Self(larger);
        }
        self.0.push(span);
    }

    pub fn last_mut(&mut self) -> Option<&mut Span<'a>> {
        self.0.last_mut()
    }
}

impl<'a> Deref for Spans<'a> {
    type Target = [Span<'a>];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Drop for Spans<'_> {
    fn drop(&mut self) {
        self.0.clear();
        self.0.spare_capacity_mut().zeroize();
    }
}

/// A span's kind and length.
pub type Cut<'a> = (Kind<'a>, usize);

/// `text` up to its first line end.
pub fn first_line(text: &str) -> &str {
    &text[..text.find('\n').unwrap_or(text.len())]
}

/// `text` as far as it satisfies `belongs`, which takes only ASCII.
pub fn leading(text: &str, belongs: impl Fn(u8) -> bool) -> &str {
    &text[..text.bytes().position(|byte| !belongs(byte)).unwrap_or(text.len())]
}

pub fn is_base64(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"+/-_".contains(&byte)
}

/// The base64 at the start of `text`, with its padding, and without a file that is joined on to it.
pub fn base64_word(text: &str) -> &str {
    let starts_file = |at: usize| {
        ["-----", "ssh-rsa", "ssh-ed25519", "PuTTY-User"]
            .iter()
            .any(|it| text[at..].starts_with(it))
    };
    let is_end = |&at: &usize| !is_base64(text.as_bytes()[at]) || starts_file(at);
    let digits = (0..text.len()).find(is_end).unwrap_or(text.len());
    &text[..digits + text[digits..].bytes().take(2).take_while(|&byte| byte == b'=').count()]
}
