//! `*` and `?` in the names of files to read, where the shell leaves them to the program.

use crate::io::failure::{Failure, Outcome};
use clap::{Arg, ArgAction, Command, value_parser};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The arguments that name what is to be written.
const OUTPUTS: [&str; 3] = ["output", "output_dir", "names"];
/// No real argument can hold a zero.
const PROBE: &str = "\0";

/// Each pattern gives way to its matches. After a flag such as `-k`, each match gets the flag.
pub fn expanded(arguments: &[OsString], definition: fn() -> Command) -> Outcome<Vec<OsString>> {
    let mut all = Vec::new();
    for (index, argument) in arguments.iter().enumerate() {
        let (flag, value) = flag_and_value(argument.to_str().unwrap_or_default());
        let is_pattern = index > 0 && value.trim_start_matches(r"\\?\").contains(['*', '?']);
        let probed = || {
            [&arguments[..index], &[[flag, PROBE].concat().into()], &arguments[index + 1..]]
                .concat()
        };
        let Some(role) = is_pattern.then(|| file_role(probed(), definition())).flatten() else {
            all.push(argument.clone());
            continue;
        };
        let files = matches(value)?;
        if files.len() > 1 && !matches!(role.get_action(), ArgAction::Append) {
            let message = format!(
                "{value}: the pattern matches {} files, and one is wanted here",
                files.len()
            );
            return Err(Failure::new(
                message,
                format!("give its name, such as {}", files[0].display()),
            ));
        }
        for (count, file) in files.into_iter().enumerate() {
            all.extend(
                role.get_long().filter(|_| count > 0).map(|name| format!("--{name}").into()),
            );
            all.push(
                [if count == 0 { flag } else { "" }.into(), file.into_os_string()]
                    .into_iter()
                    .collect(),
            );
        }
    }
    Ok(all)
}

fn flag_and_value(argument: &str) -> (&str, &str) {
    let start = argument.find('=').filter(|_| argument.starts_with("--"));
    argument.split_at(start.map_or(0, |equals| equals + 1))
}

/// The argument that the probe is parsed as, if that is a file to read.
fn file_role(arguments: Vec<OsString>, definition: Command) -> Option<Arg> {
    let mut top = definition.ignore_errors(true);
    let parsed =
        top.try_get_matches_from_mut(super::spelling::with_negatives_marked(&arguments)).ok()?;
    let mut command = &top;
    let mut parsed = &parsed;
    while let Some((name, inner)) = parsed.subcommand() {
        command = command.find_subcommand(name)?;
        parsed = inner;
    }
    let has_probe = |argument: &&Arg| {
        parsed
            .get_raw(argument.get_id().as_str())
            .is_some_and(|mut values| values.any(|value| value == PROBE))
    };
    let role = command.get_arguments().find(has_probe)?;
    let is_file = role.get_value_parser().type_id() == value_parser!(PathBuf).type_id();
    (is_file && !OUTPUTS.contains(&role.get_id().as_str())).then(|| role.clone())
}

/// In the order of their names, whatever their letter case. Brackets stand for themselves.
fn matches(pattern: &str) -> Outcome<Vec<PathBuf>> {
    // To Windows, `*.*` is every file.
    let mut literal = pattern
        .strip_suffix("*.*")
        .map_or(pattern.into(), |start| format!("{start}*"))
        .replace('[', "[[]");
    while literal.contains("**") {
        literal = literal.replace("**", "*");
    }
    let options = glob::MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let found = glob::glob_with(&literal, options).into_iter().flatten();
    let unlike_flag = |path: PathBuf| {
        if path.to_string_lossy().starts_with('-') { Path::new(".").join(path) } else { path }
    };
    let files = found.map(|entry| {
        entry
            .map(unlike_flag)
            .map_err(|error| Failure::reading(error.path().display(), error.error()))
    });
    match files.collect::<Outcome<Vec<_>>>()? {
        files if files.is_empty() => Err(Failure::new(
            format!("{pattern}: no file matches this pattern"),
            "check the pattern, and which folder you are in",
        )),
        files => Ok(files),
    }
}
