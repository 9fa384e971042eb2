//! Reports on stdout.

use super::failure::{Failure, Outcome};
use crate::system::terminal::is_unsafe;
use serde_json::Value;
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};

/// Stdout gets one JSON value, so dispatch prints a report only if the command has not.
static HAS_PRINTED_JSON: AtomicBool = AtomicBool::new(false);

/// Prints a line. A closed pipe is not an error, so that the result still sets the exit code.
pub fn print(report: impl Display) -> Outcome {
    outcome_of(io::stdout().write_all(format!("{report}\n").as_bytes()))
}

fn outcome_of(written: io::Result<()>) -> Outcome {
    match written {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::writing("stdout", &cause))
        }
        _ => Ok(()),
    }
}

pub fn has_printed_json() -> bool {
    HAS_PRINTED_JSON.load(Ordering::Relaxed)
}

/// Prints a command's own report. Record any failure first, with `Context::print_failure`.
pub fn print_json(value: &Value) -> Outcome {
    HAS_PRINTED_JSON.store(true, Ordering::Relaxed);
    print(harmless_json(&format!("{value:#}")))
}

/// Prints an object whose members are lists.
pub fn print_json_lists(lists: &[(&str, &JsonList)]) -> Outcome {
    let write = || {
        let mut stdout = BufWriter::new(io::stdout().lock());
        write!(stdout, "{{")?;
        for (index, (name, JsonList(items))) in lists.iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            let indent = if items.is_empty() { "" } else { "\n  " };
            write!(stdout, "{comma}\n  \"{name}\": [{items}{indent}]")?;
        }
        writeln!(stdout, "\n}}")?;
        stdout.flush()
    };
    outcome_of(write())
}

/// A list that may grow long. It is kept as text, one item on each line, which takes far less
/// memory than a `Value`.
#[derive(Default)]
pub struct JsonList(String);

impl JsonList {
    pub fn push(&mut self, item: &Value) {
        self.0 += if self.0.is_empty() { "\n    " } else { ",\n    " };
        self.0 += &harmless_json(&item.to_string());
    }
}

/// `serde_json` escapes only ASCII control characters, so the other characters that are unsafe on
/// a terminal are escaped here.
fn harmless_json(json: &str) -> String {
    if json.is_ascii() && !json.contains('\x7f') {
        return json.into();
    }
    let mut text = String::with_capacity(json.len());
    for c in json.chars() {
        if c != '\n' && is_unsafe(c) {
            text += &format!("\\u{:04x}", u32::from(c));
        } else {
            text.push(c);
        }
    }
    text
}
