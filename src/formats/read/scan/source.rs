//! The repaired text of a key file, and the mapping from it back to the file's lines.
//!
//! Undoing an escape such as `\n` makes a line end, and a line end would close a comment. That could
//! turn a key in a comment into a key that is used. So inside a comment, an escaped line end becomes
//! [`ESCAPED_LINE_END`], which closes nothing.

use super::comment::{self, BLOCK_COMMENTS, BlockComment};
use super::span::ESCAPED_LINE_END;
use super::words::first_line;
use super::{charsets, json, ssh};
use crate::text::{self, Text};

pub struct Source {
    /// The file decoded from its character set, and otherwise unchanged.
    pub original: Text,
    /// The file with look-alike characters replaced and escapes undone.
    pub text: Text,
    /// For each line of the file, where it starts in `text`.
    line_starts: Vec<usize>,
    /// For each line of the file, where it starts in `original`.
    original_line_starts: Vec<usize>,
}

impl Source {
    pub fn new(bytes: &[u8]) -> Self {
        let original = charsets::decode(bytes);
        let start_of = |line: &str| line.as_ptr().addr() - original.as_ptr().addr();
        let original_line_starts: Vec<_> = text::lines(&original).map(start_of).collect();
        let is_intact = original.ends_with('\n')
            && text::is_plain_ascii(&original)
            && text::has_no_escapes(&original);
        if is_intact {
            let (text, line_starts) = (original.clone(), original_line_starts.clone());
            return Self { original, text, line_starts, original_line_starts };
        }
        Self::repaired(original, original_line_starts)
    }

    fn repaired(original: Text, original_line_starts: Vec<usize>) -> Self {
        let mut plain = text::with_capacity(original.len() + 1);
        for line in text::lines(&original) {
            push_plain_line(&mut plain, line.trim_end_matches(['\r', '\n']));
        }
        // No repair makes text longer, so this buffer never grows and leaves no copy behind.
        let text = text::with_capacity(plain.len());
        let mut source = Self { original, text, line_starts: Vec::new(), original_line_starts };
        source.undo_escapes(&plain);
        source
    }

    pub fn line_count(&self) -> usize {
        self.original_line_starts.len()
    }

    /// The line of the file, counted from 1, that holds this offset of the repaired text.
    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset).max(1)
    }

    /// The unrepaired lines that hold the text from `start` to `end`.
    pub fn original_lines(&self, start: usize, end: usize) -> &str {
        let start_of = |index: usize| {
            self.original_line_starts.get(index).copied().unwrap_or(self.original.len())
        };
        &self.original[start_of(self.line_at(start) - 1)..start_of(self.line_at(end))]
    }

    /// Whether anything appended to the text would be inside a comment.
    pub fn ends_in_comment(&self) -> bool {
        let last_line = self.original.rsplit(['\r', '\n']).next().unwrap_or_default();
        let is_open =
            |block: BlockComment| self.text.rfind(block.opening) > self.text.rfind(block.closing);
        comment::is_comment_line(last_line) || BLOCK_COMMENTS.into_iter().any(is_open)
    }

    /// Fills `self.text` from `rest`, in which every line has a line end.
    fn undo_escapes(&mut self, mut rest: &str) {
        let is_one_line = !rest.trim().contains('\n');
        while !rest.is_empty() {
            self.line_starts.push(self.text.len());
            let line = &rest[..first_line(rest).len() + 1];
            if needs_no_repair(line) {
                self.text.push_str(line);
                rest = &rest[line.len()..];
                continue;
            }
            let unescaped = unescape(line);
            // A single line that ends with an escaped line end is a whole file that was escaped.
            let is_escaped_file = is_one_line && unescaped.trim_end_matches(' ').ends_with("\n\n");
            let is_escaped_key_list = is_escaped_file
                && unescaped.lines().filter(|line| ssh::has_unquoted_key(line)).count() > 1;
            let mut consumed = line.len();
            if ssh::options_length(line).is_some() {
                // Quoted options have their own escapes.
                self.text.push_str(line);
            } else if is_intact_ssh_line(line) && !is_escaped_key_list {
                self.text.push_str(text::without_mail_quoting(line));
            } else if !is_escaped_file && may_end_in_comment(first_line(&unescaped)) {
                let content = unescaped.trim_end_matches('\n');
                self.text.push_str(&text::replaced(content, '\n', ESCAPED_LINE_END));
                self.text.push('\n');
            } else {
                consumed = self.unescape_around_json(rest, line.len());
            }
            rest = &rest[consumed..];
        }
    }

    /// Unescapes one line, but copies any JSON on it unchanged, since JSON has its own escapes.
    /// Returns how much of `rest` was consumed, which is several lines if the JSON spans them.
    fn unescape_around_json(&mut self, rest: &str, mut line_end: usize) -> usize {
        let mut copied = 0;
        let mut at = 0;
        while let Some(distance) = rest[at..line_end].find(['{', '[']) {
            at += distance;
            let Ok(Some(length)) = json::length(&rest[at..]) else {
                at += 1;
                continue;
            };
            self.text.push_str(&unescape(&rest[copied..at]));
            self.push_unchanged(&rest[at..at + length]);
            at += length;
            copied = at;
            if at >= line_end {
                line_end = at + first_line(&rest[at..]).len() + 1;
            }
        }
        self.text.push_str(&unescape(&rest[copied..line_end]));
        line_end
    }

    /// Appends `lines`, and records the start of each line but the first.
    fn push_unchanged(&mut self, lines: &str) {
        for (index, line) in lines.split_inclusive('\n').enumerate() {
            if index > 0 {
                self.line_starts.push(self.text.len());
            }
            self.text.push_str(line);
        }
    }
}

/// Appends one line with look-alike characters replaced, except in the comment of an SSH key.
fn push_plain_line(plain: &mut Text, line: &str) {
    if text::is_plain_ascii(line) {
        plain.push_str(line);
        plain.push('\n');
        return;
    }
    let (key, comment) = line.split_at(ssh::end_of_intact_key(line).unwrap_or(line.len()));
    for c in text::plain_characters(key).chars().chain(comment.chars()) {
        match c {
            // Padding, and the end-of-file mark of DOS.
            '\0' | '\u{1a}' => {}
            // Unicode's other line separators do not end a line of a key file.
            '\n' | '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push(ESCAPED_LINE_END),
            _ => plain.push(c),
        }
    }
    plain.push('\n');
}

/// A quick test that most lines pass. A bracket may start JSON that goes on over the next lines.
fn needs_no_repair(line: &str) -> bool {
    let is_ordinary = |byte| (byte != b'{') & (byte != b'[') & (byte != ESCAPED_LINE_END as u8);
    text::all_bytes(line, is_ordinary) && text::has_no_escapes(line)
}

fn unescape(text: &str) -> Text {
    text::unescape(&text::replaced(text, ESCAPED_LINE_END, '\n'))
}

/// Whether `line` is a comment, or is an SSH key, which may have a comment after it.
fn may_end_in_comment(line: &str) -> bool {
    comment::is_comment_line(line) || ssh::has_unquoted_key(line)
}

/// Whether `line` is an SSH key that needs no repair. Its comment is then free text with no escapes.
fn is_intact_ssh_line(line: &str) -> bool {
    let is_one_line = |end: usize| !unescape(&line[..end]).contains('\n');
    ssh::end_of_intact_key(line).is_some_and(is_one_line)
        && !comment::is_comment_line(text::without_mail_quoting(line))
}

#[test]
fn a_file_that_seems_intact_has_nothing_to_repair() {
    let pieces = [
        "\n",
        "\n",
        " ",
        "# ",
        "//",
        "{",
        "}",
        "[\n1]",
        "\"a\"",
        "=",
        "ssh-rsa AAAA",
        "-----END",
        "+",
        "0A",
        "\\n",
        "\r",
        "> ",
        "\u{a0}",
    ];
    let mut random = crate::secret::Random::seeded(1);
    for _ in 0..20_000 {
        let file =
            random.array::<6>().map(|byte| pieces[usize::from(byte) % pieces.len()]).concat();
        let source = Source::new(format!("{file}\n").as_bytes());
        let repaired = Source::repaired(source.original.clone(), Vec::new());
        assert_eq!((source.text, source.line_starts), (repaired.text, repaired.line_starts));
    }
}
