//! The text of a key file with its damage undone, and the line on which each place began.
//!
//! Undoing an escape can make a line end, and a line end closes a comment. So where a comment is
//! open, an escaped line end stays soft: it ends nothing, and what follows it is in doubt.

use super::span::{SOFT_END, first_line};
use super::{comment, nested, ssh};
use crate::text::{self, Text};

pub struct Source {
    /// As the file has it, but for its character set.
    pub original: Text,
    pub text: Text,
    /// For each line of the file, where it starts in `text` and in `original`.
    starts: Vec<usize>,
    original_starts: Vec<usize>,
}

impl Source {
    pub fn new(bytes: &[u8]) -> Self {
        let original = text::decode_mixed(bytes);
        let mut plain = Text::new(String::with_capacity(original.len() + 1));
        let mut original_starts = Vec::new();
        let mut start = 0;
        for line in text::lines(&original) {
            original_starts.push(start);
            start += line.len();
            let line = line.trim_end_matches(['\r', '\n']);
            let (key, comment) = line.split_at(ssh::end_of_intact_key(line).unwrap_or(line.len()));
            let soften = |c: char| {
                if matches!(c, '\n' | '\u{85}' | '\u{2028}' | '\u{2029}') { SOFT_END } else { c }
            };
            let is_padding = |c: &char| matches!(c, '\0' | '\u{1a}');
            plain.extend(
                text::plain_characters(key)
                    .chars()
                    .chain(comment.chars())
                    .filter(|c| !is_padding(c))
                    .map(soften),
            );
            plain.push('\n');
        }
        let text = Text::new(String::with_capacity(plain.len()));
        let mut source = Self { original, text, starts: Vec::new(), original_starts };
        source.repair(&plain);
        source
    }

    /// The line of the file, from 1, on which `offset` lies.
    pub fn line_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset).max(1)
    }

    /// The unrepaired lines that hold the text from `start` to `end`.
    pub fn original_lines(&self, start: usize, end: usize) -> &str {
        let place =
            |line: usize| self.original_starts.get(line).copied().unwrap_or(self.original.len());
        &self.original[place(self.line_at(start) - 1)..place(self.line_at(end))]
    }

    /// Whether whatever came next would be inside a comment.
    pub fn ends_in_comment(&self) -> bool {
        let last_line = self.original.rsplit(['\r', '\n']).next().unwrap_or_default();
        let is_open =
            |(sign, closing): (&str, &str)| self.text.rfind(sign) > self.text.rfind(closing);
        comment::line_sign(last_line).is_some() || comment::BLOCKS.into_iter().any(is_open)
    }

    /// No repair makes text longer, so `self.text` never moves and leaves no copy behind.
    fn repair(&mut self, mut rest: &str) {
        let is_one_line = !rest.trim().contains('\n');
        while !rest.is_empty() {
            self.starts.push(self.text.len());
            let line = &rest[..first_line(rest).len() + 1];
            let repaired = repaired(line);
            let is_escaped_file = is_one_line && repaired.trim_end_matches(' ').ends_with("\n\n");
            let opening = first_line(&repaired);
            let has_more_keys = is_escaped_file
                && repaired.lines().filter(|line| ssh::has_bare_key(line)).count() > 1;
            if ssh::options_length(line).is_some() {
                self.text.push_str(line);
            } else if is_intact_ssh_line(line) && !has_more_keys {
                self.text.push_str(without_mail_quoting(line));
            } else if !is_escaped_file
                && (comment::line_sign(opening).is_some() || ssh::has_bare_key(opening))
            {
                self.text.push_str(&text::replaced(
                    repaired.trim_end_matches('\n'),
                    '\n',
                    SOFT_END,
                ));
                self.text.push('\n');
            } else {
                rest = self.repair_around_json(rest, line.len());
                continue;
            }
            rest = &rest[line.len()..];
        }
    }

    /// Takes one line, or as many as the JSON on it needs. JSON has its own escapes, and is left as it is.
    fn repair_around_json<'a>(&mut self, rest: &'a str, mut line_end: usize) -> &'a str {
        let (mut done, mut at) = (0, 0);
        while let Some(found) = rest[at..line_end].find(['{', '[']) {
            at += found;
            let Ok(Some(length)) = nested::json_length(&rest[at..]) else {
                at += 1;
                continue;
            };
            self.text.push_str(&repaired(&rest[done..at]));
            for (index, line) in rest[at..at + length].split_inclusive('\n').enumerate() {
                self.starts.extend((index > 0).then_some(self.text.len()));
                self.text.push_str(line);
            }
            at += length;
            done = at;
            if at >= line_end {
                line_end = at + first_line(&rest[at..]).len() + 1;
            }
        }
        self.text.push_str(&repaired(&rest[done..line_end]));
        &rest[line_end..]
    }
}

fn repaired(text: &str) -> Text {
    text::unescape(&text::replaced(text, SOFT_END, '\n'))
}

/// Whether `line` is an SSH key as it stands. Its comment is then free text, in which nothing is an escape.
fn is_intact_ssh_line(line: &str) -> bool {
    let is_one_line = |end: usize| !repaired(&line[..end]).contains('\n');
    ssh::end_of_intact_key(line).is_some_and(is_one_line)
        && comment::line_sign(without_mail_quoting(line)).is_none()
}

fn without_mail_quoting(line: &str) -> &str {
    if line.trim_start().starts_with('>') {
        line.trim_start_matches(['>', ' ', '\t'])
    } else {
        line
    }
}
