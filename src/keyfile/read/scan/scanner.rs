//! The one pass that cuts text into spans.

use super::comment::{self, BLOCKS, Place};
use super::span::{Cut, Kind, Shape, Span, Spans, base64_word, first_line, leading};
use super::start::starts_like_key;
use super::{blocks, digits, dkim, nested, ssh};
use crate::keyfile::errors::malformed;

/// Each broken span may have cost a search to the end of the file.
const MOST_BROKEN: usize = 64;
/// Only so much of a line is looked back at, which keeps the pass linear.
const LOOK_BACK: usize = 200;

struct Scanner<'a> {
    text: &'a str,
    spans: Spans<'a>,
    /// The end of the last span.
    done: usize,
    line_start: usize,
    /// Where each kind of block comment is last closed.
    last_closings: [usize; 3],
    /// Whether the last comment started a key and did not finish it.
    is_key_open: bool,
}

pub fn spans(text: &str) -> Spans<'_> {
    let last_closings = BLOCKS.map(|(_, closing)| text.rfind(closing).unwrap_or(0));
    let mut scanner = Scanner {
        text,
        spans: Spans::default(),
        done: 0,
        line_start: 0,
        last_closings,
        is_key_open: false,
    };
    let (mut at, mut broken) = (0, 0);
    while at < text.len() {
        let Some((mut kind, mut length)) = scanner.cut_line(at).or_else(|| scanner.cut(at)) else {
            at += step(&text[at..]);
            if text[..at].ends_with('\n') {
                scanner.line_start = at;
            }
            continue;
        };
        broken += usize::from(matches!(
            kind,
            Kind::Broken(_) | Kind::Digits { shape: Shape::Miscounted, .. }
        ));
        if broken > MOST_BROKEN {
            (kind, length) =
                (Kind::Broken(malformed("too much is damaged to read on")), text.len() - at);
        }
        let remark =
            if matches!(kind, Kind::Age) { ssh::trailing(&text[at + length..]).len() } else { 0 };
        scanner.push(kind, at, length);
        if remark > 0 {
            scanner.push(Kind::Aside, at + length, remark);
        }
        at += length + remark;
    }
    scanner.close_prose(text.len());
    scanner.spans
}

/// To the next place where a span could start: past a word, or one character.
fn step(rest: &str) -> usize {
    let word = leading(rest, |byte| byte.is_ascii_alphanumeric() || b"+/_".contains(&byte));
    word.len().max(rest.ceil_char_boundary(1))
}

impl<'a> Scanner<'a> {
    /// What can start only at the start of a line.
    fn cut_line(&mut self, at: usize) -> Option<Cut<'a>> {
        let (before, rest) = Some(self.text.split_at(at)).filter(|_| at == self.line_start)?;
        comment::lines(before, rest).or_else(|| {
            let length = ssh::options_length(first_line(rest))?;
            if let Some(revokes) = ssh::marker_in_options(&rest[..length]) {
                self.push(Kind::Marker { revokes }, at, 0);
            }
            Some((Kind::Options, length))
        })
    }

    /// What starts at `at`, if anything does. No two of these can start alike.
    fn cut(&self, at: usize) -> Option<Cut<'a>> {
        let (before, rest) = self.text.split_at(at);
        let previous = before.chars().next_back();
        let from = self
            .line_start
            .max(self.done)
            .max(before.floor_char_boundary(at.saturating_sub(LOOK_BACK)));
        let (line_so_far, is_first) = (&before[from..], from == self.line_start);
        let place = Place {
            previous,
            starts_line: is_first && line_so_far.trim_start().is_empty(),
            follows_span: self.done > self.line_start,
            is_closed: self.last_closings.map(|closing| closing > at),
        };
        let is_word =
            at == self.done || !previous.is_some_and(|c| c.is_alphanumeric() || "-.@".contains(c));
        comment::inline(rest, &place)
            .or_else(|| blocks::pem(line_so_far, rest))
            .or_else(|| blocks::putty(rest))
            .or_else(|| nested::json(rest))
            .or_else(|| nested::xml(rest))
            .or_else(|| nested::remnant(rest, previous))
            .or_else(|| is_word.then(|| dkim::record(line_so_far, rest)).flatten())
            .or_else(|| ssh::line(rest, previous))
            .or_else(|| ssh::age(rest))
            .or_else(|| is_word.then(|| ssh::marker(rest, place.starts_line)).flatten())
            .or_else(|| {
                let is_value = !rest.starts_with("--") && !is_name(rest);
                let (length, shape) = is_value.then(|| digits::run(rest)).flatten()?;
                Some((Kind::Digits { name: name_before(line_so_far, is_first), shape }, length))
            })
    }

    fn push(&mut self, mut kind: Kind<'a>, start: usize, length: usize) {
        let (text, follows_directly) =
            (&self.text[start..start + length], self.text[self.done..start].trim().is_empty());
        let previous =
            self.spans.last_mut().filter(|_| follows_directly).map(|span| &mut span.kind);
        let flaw = match (&kind, previous) {
            (Kind::Digits { .. } | Kind::SshLine { name: "", .. }, previous)
                if self.is_key_open && (previous.is_some() || starts_like_key(text)) =>
            {
                Some("this key's first line is in a comment, and the rest is not")
            }
            (Kind::End, Some(Kind::Digits { shape, .. })) => {
                *shape = Shape::Framed;
                None
            }
            (Kind::End, Some(Kind::SshLine { .. } | Kind::Broken(_))) => None,
            (Kind::End, _) => Some("a key is truncated: it has an END line but no BEGIN line"),
            _ => None,
        };
        self.is_key_open = match kind {
            Kind::Comment { .. } | Kind::Aside => comment::leaves_key_open(text),
            Kind::SshLine { comment, .. } => comment::leaves_key_open(comment),
            _ => false,
        };
        if let Some(flaw) = flaw {
            kind = Kind::Broken(malformed(flaw));
        }
        self.close_prose(start);
        self.spans.push(Span { kind, start, text });
        self.done = start + length;
    }

    fn close_prose(&mut self, end: usize) {
        if end > self.done {
            self.spans.push(Span {
                kind: Kind::Prose,
                start: self.done,
                text: &self.text[self.done..end],
            });
        }
    }
}

/// Whether `rest` starts with the `NAME=` of a value that follows.
fn is_name(rest: &str) -> bool {
    let word = base64_word(rest);
    let has_value = !rest[word.len()..].starts_with(char::is_whitespace);
    word.len() < 64
        && word.ends_with('=')
        && !word.ends_with("==")
        && has_value
        && !starts_like_key(word)
}

/// The last word before digits on their line. None if they start it, but for quotes and bullets.
fn name_before(line_so_far: &str, is_first: bool) -> Option<&str> {
    let named = line_so_far.trim_end_matches(|c: char| !c.is_alphanumeric());
    let name = named.rsplit(|c: char| !c.is_alphanumeric() && !"._-".contains(c)).next();
    name.filter(|name| !name.is_empty() || !is_first)
}
