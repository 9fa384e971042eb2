//! Reports on stdout.

use super::failure::{Failure, Outcome};
use crate::system::terminal::is_unsafe;
use std::fmt::Display;
use std::io::{self, Write};

/// With a newline. A closed pipe is no error, so a verdict still sets the exit code.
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
