//! The one pass that cuts text into spans.

use super::span::{Cut, Kind, Shape, Span, base64_word, first_line, leading};
use super::{blocks, comment, digits, nested, ssh};
use crate::keyfile::errors::malformed;

/// Each broken span may have cost a search to the end of the file.
const MOST_BROKEN: usize = 64;

struct Scanner<'a> {
    text: &'a str,
    spans: Vec<Span<'a>>,
    /// The end of the last span.
    done: usize,
}

pub fn spans(text: &str) -> Vec<Span<'_>> {
    let mut scanner = Scanner { text, spans: Vec::new(), done: 0 };
    let (mut at, mut line_start, mut broken) = (0, 0, 0);
    while at < text.len() {
        let Some((mut kind, mut length)) = scanner.cut(line_start, at) else {
            at += step(&text[at..]);
            if text[..at].ends_with('\n') {
                line_start = at;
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
        let is_age = matches!(kind, Kind::Age);
        scanner.push(kind, at, length);
        at += length;
        let remark = if is_age { ssh::trailing(&text[at..]).len() } else { 0 };
        if remark > 0 {
            scanner.push(Kind::Aside, at, remark);
            at += remark;
        }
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
    /// What starts at `at`, if anything does. No two of these can start alike.
    fn cut(&mut self, line_start: usize, at: usize) -> Option<Cut<'a>> {
        let (before, rest) = self.text.split_at(at);
        let previous = before.chars().next_back();
        if at == line_start {
            if let Some(comment) = comment::lines(before, rest) {
                return Some(comment);
            } else if let Some(length) = ssh::options_length(first_line(rest)) {
                if let Some(revokes) = ssh::marker_in_options(&rest[..length]) {
                    self.push(Kind::Marker { revokes }, at, 0);
                }
                return Some((Kind::Aside, length));
            }
        }
        // Only a little of the line is looked back at, which keeps the pass linear.
        let from =
            line_start.max(self.done).max(before.floor_char_boundary(at.saturating_sub(200)));
        let (line_so_far, is_first) = (&before[from..], from == line_start);
        let is_apart =
            at == self.done || previous.is_none_or(char::is_whitespace) || rest.starts_with('<');
        let is_word =
            at == self.done || !previous.is_some_and(|c| c.is_alphanumeric() || "-.@".contains(c));
        (is_apart.then(|| comment::inline(rest)).flatten())
            .or_else(|| blocks::pem(line_so_far, rest))
            .or_else(|| blocks::putty(rest))
            .or_else(|| nested::json(rest))
            .or_else(|| nested::xml(rest))
            .or_else(|| ssh::line(rest, previous))
            .or_else(|| ssh::age(rest))
            .or_else(|| is_word.then(|| ssh::marker(rest)).flatten())
            .or_else(|| {
                let is_value = !rest.starts_with("--") && !is_name(rest);
                let (length, shape) = is_value.then(|| digits::run(rest)).flatten()?;
                Some((Kind::Digits { name: name_before(line_so_far, is_first), shape }, length))
            })
    }

    fn push(&mut self, mut kind: Kind<'a>, start: usize, length: usize) {
        let follows_directly = self.text[self.done..start].trim().is_empty();
        let previous = self.spans.last().filter(|_| follows_directly);
        match (&kind, previous.map(|span| (&span.kind, span.text))) {
            (
                Kind::Digits { .. } | Kind::SshLine { name: "", .. },
                Some((Kind::Comment { .. } | Kind::Aside | Kind::SshLine { .. }, text)),
            ) if comment::leaves_block_open(text) => {
                kind = Kind::Broken(malformed(
                    "this key's first line is in a comment, and the rest is not",
                ));
            }
            (
                Kind::End,
                Some((Kind::Digits { .. } | Kind::SshLine { .. } | Kind::Broken(_), _)),
            ) => {}
            (Kind::End, _) => {
                kind = Kind::Broken(malformed(
                    "a key is truncated: it has an END line but no BEGIN line",
                ));
            }
            _ => {}
        }
        if let (Kind::End, Some(Span { kind: Kind::Digits { shape, .. }, .. })) =
            (&kind, self.spans.last_mut())
        {
            *shape = Shape::Framed;
        }
        self.close_prose(start);
        self.spans.push(Span { kind, start, text: &self.text[start..start + length] });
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
        && !digits::starts_like_key(word)
}

/// The last word before digits on their line. None if they start it, but for quotes and bullets.
fn name_before(line_so_far: &str, is_first: bool) -> Option<&str> {
    let named = line_so_far.trim_end_matches(|c: char| !c.is_alphanumeric());
    let name = named.rsplit(|c: char| !c.is_alphanumeric() && !"._-".contains(c)).next();
    name.filter(|name| !name.is_empty() || !is_first)
}
