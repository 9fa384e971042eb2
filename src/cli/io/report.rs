//! Reports on stdout.

use super::failure::{Failure, Outcome};
use crate::system::terminal::is_unsafe;
use std::fmt::Display;
use std::io::{self, Write};

/// Prints a line. A closed pipe is not an error, so that the result still sets the exit code.
pub fn print(report: impl Display) -> Outcome {
    match io::stdout().write_all(format!("{report}\n").as_bytes()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::writing("stdout", &cause))
        }
        _ => Ok(()),
    }
}

/// Prints JSON. `serde_json` escapes only ASCII control characters, so the other characters that
/// are unsafe on a terminal are escaped here.
pub fn print_json(value: &serde_json::Value) -> Outcome {
    let mut text = String::new();
    for c in format!("{value:#}").chars() {
        if c != '\n' && is_unsafe(c) {
            text += &format!("\\u{:04x}", u32::from(c));
        } else {
            text.push(c);
        }
    }
    print(text)
}
