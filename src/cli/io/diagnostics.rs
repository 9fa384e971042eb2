//! Wording the library's diagnostics for the terminal and for JSON reports.

use crate::system::{platform, terminal};
use rsakit::diagnostic::{Diagnostic, Level};
use serde_json::{Value, json};

/// The advice as flags and commands, with the name of the file filled in.
pub fn hint(diagnostic: &Diagnostic) -> Option<String> {
    let is_file = |name: &&str| std::path::Path::new(name).is_file();
    let file =
        diagnostic.source.as_deref().filter(is_file).map(|name| platform::SHELL.quote_file(name));
    Some(diagnostic.advice.as_ref()?.for_command_line(file.as_deref()))
}

/// Prints it on stderr. An error's hint gets a line of its own.
pub fn print(diagnostic: &Diagnostic) {
    let label = match diagnostic.level {
        Level::Note => terminal::NOTE,
        Level::Error => terminal::ERROR,
        _ => terminal::WARNING,
    };
    match hint(diagnostic) {
        Some(hint) if diagnostic.level == Level::Error => {
            terminal::say(label, diagnostic);
            terminal::say(terminal::HINT, hint);
        }
        Some(hint) => terminal::say(label, format!("{diagnostic}; {hint}")),
        None => terminal::say(label, diagnostic),
    }
}

pub fn as_json(diagnostic: &Diagnostic) -> Value {
    let mut object = json!({"level": diagnostic.level.name(), "code": diagnostic.code.name(), "message": diagnostic.message});
    let optional = [
        ("file", json!(diagnostic.source)),
        ("line", json!(diagnostic.line)),
        ("hint", json!(hint(diagnostic))),
    ];
    for (name, value) in optional.into_iter().filter(|(_, value)| !value.is_null()) {
        object[name] = value;
    }
    object
}
