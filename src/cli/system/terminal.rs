//! Writing for people. File names, key comments and decrypted text are untrusted, and one rule
//! makes all of them harmless: any character that could control the terminal is shown as an escape.

use clap::builder::styling::{AnsiColor, Style};
use std::fmt::Display;
use std::io::{self, Write};

pub type Label = (&'static str, AnsiColor);
pub const ERROR: Label = ("error", AnsiColor::Red);
pub const WARNING: Label = ("warning", AnsiColor::Yellow);
pub const HINT: Label = ("hint", AnsiColor::Cyan);
pub const NOTE: Label = ("note", AnsiColor::Cyan);

/// Whether a character could move the cursor, change the terminal's state or reorder the text.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{206f}')
}

/// One line of harmless text.
pub fn escaped(text: impl Display) -> String {
    let text = text.to_string();
    if !text.contains(is_unsafe) {
        return text;
    }
    let escape = |c: char| if is_unsafe(c) { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(escape).collect()
}

/// Harmless text that keeps its tabs and line ends. A CR with no LF would overwrite its line.
pub fn escaped_lines(text: &str) -> String {
    let line = |line: &str| line.split('\t').map(escaped).collect::<Vec<_>>().join("\t");
    text.replace("\r\n", "\n").split('\n').map(line).collect::<Vec<_>>().join("\n")
}

/// A labelled line on stderr. If that fails, there is nowhere left to say so.
pub fn say((label, colour): Label, message: impl Display) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let line = format!("{style}{label}:{style:#} {}\n", escaped(message));
    let _ = anstream::stderr().write_all(line.as_bytes());
}

/// A terminal that is given data. It shows text, and refuses binary data with `InvalidData`.
pub struct Screen<W> {
    terminal: W,
    /// The end of the last write, if the next could change its meaning: a CR, or part of a character.
    pending: Vec<u8>,
}

impl<W: Write> Screen<W> {
    pub fn new(terminal: W) -> Self {
        Self { terminal, pending: Vec::new() }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.show(self.pending.len())?;
        self.terminal.flush()
    }

    fn show(&mut self, length: usize) -> io::Result<()> {
        let text = String::from_utf8_lossy(&self.pending[..length]).into_owned();
        self.pending.drain(..length);
        let has_control_characters =
            text.contains(|c: char| c.is_control() && !"\t\n\r".contains(c));
        let has_much_invalid_utf8 = text.matches('\u{fffd}').count() > 4 + length / 8;
        if has_control_characters || has_much_invalid_utf8 {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.terminal.write_all(escaped_lines(&text).as_bytes())
    }
}

impl<W: Write> Write for Screen<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        let unfinished = self.pending.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        self.show(self.pending.len() - unfinished.max(self.pending.ends_with(b"\r").into()))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.terminal.flush()
    }
}

#[test]
fn a_screen_shows_the_same_wherever_the_writes_are_cut() {
    let show = |data: &[u8], cut: usize| {
        let mut shown = Vec::new();
        let mut screen = Screen::new(&mut shown);
        screen
            .write_all(&data[..cut])
            .and_then(|()| screen.write_all(&data[cut..]))
            .and_then(|()| screen.finish())
            .ok()?;
        String::from_utf8(shown).ok()
    };
    let cases = [
        ("é\t✓\r\n", Some("é\t✓\n")),
        ("pay \u{202e}001\u{2066}", Some("pay \\u{202e}001\\u{2066}")),
        ("no\ryes\r", Some("no\\ryes\\r")),
        ("\u{9b}2J", None),
        ("\x1b[2J", None),
    ];
    for (text, expected) in cases {
        (0..=text.len())
            .for_each(|cut| assert_eq!(show(text.as_bytes(), cut).as_deref(), expected, "{cut}"));
    }
}
