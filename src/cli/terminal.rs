//! Writing for people. File names and key comments are untrusted, so controls are escaped here.

use crate::failure::{Failure, Outcome};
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
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// One line of harmless text.
pub fn escaped(text: impl Display) -> String {
    let escape = |c: char| if is_unsafe(c) { c.escape_default().collect() } else { c.to_string() };
    text.to_string().chars().map(escape).collect()
}

/// A labelled line on stderr. If that fails, there is nowhere left to say so.
pub fn say((label, colour): Label, message: impl Display) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let line = format!("{style}{label}:{style:#} {}\n", escaped(message));
    let _ = anstream::stderr().write_all(line.as_bytes());
}

/// A report on stdout, with a newline. A closed pipe is no error, so a verdict still sets the exit code.
pub fn print(report: impl Display) -> Outcome {
    match io::stdout().write_all(format!("{report}\n").as_bytes()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::writing("stdout", &cause))
        }
        _ => Ok(()),
    }
}

/// JSON escapes the ASCII controls itself, and here the others too.
pub fn print_json(value: &serde_json::Value) -> Outcome {
    let escape = |c: char| {
        if c != '\n' && is_unsafe(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() }
    };
    print(format!("{value:#}").chars().map(escape).collect::<String>())
}

/// Help, or a mistake in the arguments, which `clap` quotes as they are.
pub fn usage(error: &clap::Error) -> Outcome {
    let text = error.render().to_string();
    if !error.use_stderr() {
        return print(text.trim_end());
    }
    // A PEM key begins with dashes, so one given in place of a file name ends up here.
    if text.contains("PRIVATE KEY") {
        return Err(crate::keys::key_as_argument());
    }
    let lines: Vec<_> = text.lines().map(escaped).collect();
    let text = lines
        .join("\n")
        .replace("\nFor more information, try", "\nhint: for the options and an example, try");
    let _ = writeln!(io::stderr(), "{text}");
    Err(Failure::already_reported(2))
}
