//! The single pass that cuts text into spans.

use super::comment::{self, BLOCK_COMMENTS, Context};
use super::span::{Kind, Match, Shape, Span, Spans};
use super::start::starts_like_key;
use super::words::{base64_word, first_line, leading};
use super::{blocks, digits, dkim, json, ssh, xml};
use crate::key_encoding::errors::malformed;

/// Scanning stops after this many damaged spans, since each may have cost a search to the end.
const MAX_DAMAGED: usize = 64;
/// A matcher sees at most this many bytes before its position, which keeps the pass linear.
const LOOK_BACK: usize = 200;

struct Scanner<'a> {
    text: &'a str,
    spans: Spans<'a>,
    last_span_end: usize,
    line_start: usize,
    /// For each of [`BLOCK_COMMENTS`], the position of the last closing sign in the text.
    last_closings: [usize; 3],
    /// Whether the last span was a comment that started a key and did not finish it.
    comment_left_key_open: bool,
}

/// Cuts repaired text into spans.
pub fn spans(text: &str) -> Spans<'_> {
    let mut scanner = Scanner::new(text);
    let mut at = 0;
    let mut damaged_count = 0;
    while at < text.len() {
        let Some(mut found) = scanner.match_at_line_start(at).or_else(|| scanner.match_at(at))
        else {
            at = scanner.skip_prose(at);
            continue;
        };
        if matches!(found.kind, Kind::Damaged(_) | Kind::Digits { shape: Shape::WrongLength, .. }) {
            damaged_count += 1;
        }
        if damaged_count > MAX_DAMAGED {
            let error =
                malformed("the file has too many damaged entries, so the rest of it was not read");
            found = Match::new(Kind::Damaged(error), text.len() - at);
        }
        let is_age_key = matches!(found.kind, Kind::Age);
        scanner.push(at, found);
        if is_age_key {
            scanner.push_age_comment();
        }
        at = scanner.last_span_end;
    }
    scanner.push_prose_up_to(text.len());
    scanner.spans
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str) -> Self {
        // Most texts have none, and searching forward is many times faster.
        let last = |sign: &str| if text.contains(sign) { text.rfind(sign) } else { None };
        Self {
            text,
            spans: Spans::default(),
            last_span_end: 0,
            line_start: 0,
            last_closings: BLOCK_COMMENTS.map(|block| last(block.closing).unwrap_or(0)),
            comment_left_key_open: false,
        }
    }

    /// Skips one word or one character, and returns the next position where a span could start.
    fn skip_prose(&mut self, at: usize) -> usize {
        let rest = &self.text[at..];
        let word = leading(rest, |byte| byte.is_ascii_alphanumeric() || b"+/_".contains(&byte));
        let next = at + word.len().max(rest.ceil_char_boundary(1));
        if self.text[..next].ends_with('\n') {
            self.line_start = next;
        }
        next
    }

    /// Matches what can only start a line: line comments, and the options of an SSH key.
    fn match_at_line_start(&mut self, at: usize) -> Option<Match<'a>> {
        if at != self.line_start {
            return None;
        }
        let (before, rest) = self.text.split_at(at);
        if let Some(comment) = comment::line_comments(before, rest) {
            return Some(comment);
        }
        let length = ssh::options_length(first_line(rest))?;
        // A marker among the options gets an empty span of its own, just before them.
        if let Some(revokes) = ssh::marker_in_options(&rest[..length]) {
            self.push(at, Match::new(Kind::SshMarker { revokes }, 0));
        }
        Some(Match::new(Kind::SshOptions, length))
    }

    /// Matches what can start anywhere in a line. Bare digits come last, as the least specific.
    fn match_at(&self, at: usize) -> Option<Match<'a>> {
        let (before, rest) = self.text.split_at(at);
        let previous = before.chars().next_back();
        let look_back_limit = before.floor_char_boundary(at.saturating_sub(LOOK_BACK));
        let prose_start = self.line_start.max(self.last_span_end).max(look_back_limit);
        let line_so_far = &before[prose_start..];
        let sees_line_start = prose_start == self.line_start;
        let context = Context {
            previous,
            starts_line: sees_line_start && line_so_far.trim_start().is_empty(),
            follows_span: self.last_span_end > self.line_start,
            is_closed_later: self.last_closings.map(|closing| closing > at),
        };
        let is_inside_word = previous.is_some_and(|c| c.is_alphanumeric() || "-.@".contains(c));
        let starts_word = at == self.last_span_end || !is_inside_word;
        comment::inline(rest, &context)
            .or_else(|| blocks::pem(line_so_far, rest))
            .or_else(|| blocks::putty(rest))
            .or_else(|| json::value(rest))
            .or_else(|| xml::element(rest))
            .or_else(|| end_of_broken_key(rest, previous))
            .or_else(|| starts_word.then(|| dkim::record(line_so_far, rest)).flatten())
            .or_else(|| ssh::line(rest, previous))
            .or_else(|| ssh::age_key(rest))
            .or_else(|| starts_word.then(|| ssh::marker(rest, context.starts_line)).flatten())
            .or_else(|| bare_digits(rest, line_so_far, sees_line_start))
    }

    /// Adds a span, after a span for any prose since the last one.
    fn push(&mut self, start: usize, found: Match<'a>) {
        let Match { mut kind, length } = found;
        let text = &self.text[start..start + length];
        let problem = self.check_against_previous(&kind, start, text);
        self.comment_left_key_open = match kind {
            Kind::Comment { .. } | Kind::PossibleComment => comment::leaves_key_open(text),
            Kind::SshLine { comment, .. } => comment::leaves_key_open(comment),
            _ => false,
        };
        if let Some(problem) = problem {
            kind = Kind::Damaged(malformed(problem));
        }
        self.push_prose_up_to(start);
        self.spans.push(Span { kind, start, text });
        self.last_span_end = start + length;
    }

    /// Says what is wrong if a new span is the rest of a key whose start is missing or commented out.
    /// Digits that turn out to be followed by an END line are marked as such.
    fn check_against_previous(
        &mut self,
        kind: &Kind,
        start: usize,
        text: &str,
    ) -> Option<&'static str> {
        let is_adjacent = self.text[self.last_span_end..start].trim().is_empty();
        let adjacent = self.spans.last_mut().filter(|_| is_adjacent).map(|span| &mut span.kind);
        match (kind, adjacent) {
            (Kind::Digits { .. } | Kind::SshLine { key_type: "", .. }, adjacent) => {
                let may_continue_key = adjacent.is_some() || starts_like_key(text);
                (self.comment_left_key_open && may_continue_key)
                    .then_some("this key's first line is in a comment, and the rest is not")
            }
            (Kind::UnmatchedEnd, Some(Kind::Digits { shape, .. })) => {
                *shape = Shape::BeforeEndLine;
                None
            }
            (Kind::UnmatchedEnd, Some(Kind::SshLine { .. } | Kind::Damaged(_))) => None,
            (Kind::UnmatchedEnd, _) => {
                Some("a key is truncated: it has an END line but no BEGIN line")
            }
            _ => None,
        }
    }

    /// After an age key, the rest of the line is that key's comment.
    fn push_age_comment(&mut self) {
        let rest = &self.text[self.last_span_end..];
        if rest.starts_with([' ', '\t']) {
            let comment = Match::new(Kind::PossibleComment, first_line(rest).len());
            self.push(self.last_span_end, comment);
        }
    }

    fn push_prose_up_to(&mut self, end: usize) {
        let start = self.last_span_end;
        if end > start {
            self.spans.push(Span { kind: Kind::Prose, start, text: &self.text[start..end] });
        }
    }
}

/// Matches what is left of a JWK or XML key that has lost its start: the exponent 65537 in quotes,
/// or a closing tag.
fn end_of_broken_key(rest: &str, previous: Option<char>) -> Option<Match<'_>> {
    let is_quoted_exponent = matches!(previous, Some('"' | '\''))
        && (rest.starts_with("AQAB\"") || rest.starts_with("AQAB'"));
    let is_closing_tag = rest.starts_with("</Modulus>") || rest.starts_with("</RSAKeyValue>");
    if !is_quoted_exponent && !is_closing_tag {
        return None;
    }
    let error =
        malformed("this is the end of a JWK or XML key whose start is missing or malformed");
    Some(Match::new(Kind::Damaged(error), "AQAB".len()))
}

/// Matches base64 or hex with no frame around it.
fn bare_digits<'a>(rest: &str, line_so_far: &'a str, sees_line_start: bool) -> Option<Match<'a>> {
    if rest.starts_with("--") || starts_with_assignment(rest) {
        return None;
    }
    let run = digits::run(rest)?;
    // Digits that start their line, apart from quotes and bullets, have no name.
    let name = last_word(line_so_far).filter(|name| !name.is_empty() || !sees_line_start);
    Some(Match::new(Kind::Digits { name, shape: run.shape }, run.length))
}

/// Whether `rest` starts with the `NAME=` of `NAME=value`, which looks like padded base64.
fn starts_with_assignment(rest: &str) -> bool {
    let word = base64_word(rest);
    let has_one_equals_sign = word.ends_with('=') && !word.ends_with("==");
    let has_value = !rest[word.len()..].starts_with(char::is_whitespace);
    word.len() < 64 && has_one_equals_sign && has_value && !starts_like_key(word)
}

/// The last word of `text`, such as `tls.key` in `  tls.key: "`.
fn last_word(text: &str) -> Option<&str> {
    let trimmed = text.trim_end_matches(|c: char| !c.is_alphanumeric());
    trimmed.rsplit(|c: char| !c.is_alphanumeric() && !"._-".contains(c)).next()
}
