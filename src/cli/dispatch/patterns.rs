//! Expanding `*` and `?` in the names of input files, where the shell does not, as on Windows.
//!
//! Only an argument that names an input file is expanded. To find out whether it does, it is replaced
//! by a placeholder, and `clap` is asked which option the placeholder ends up in.

use crate::io::failure::{Failure, Outcome};
use clap::{Arg, ArgAction, Command, value_parser};
use rsakit::internal::math::{self, Radix};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The arguments that name what is to be written.
const OUTPUTS: [&str; 4] = ["output", "output_dir", "names", "summary"];
/// The argument that takes a number as well as a file: `--with` of `lab recover`.
const FILE_OR_NUMBER: &str = "others";
/// No real argument can contain a NUL character.
const PLACEHOLDER: &str = "\0";

/// Replaces each pattern with its matches. After a flag such as `-k`, the flag is repeated for
/// each.
pub fn expanded(arguments: &[OsString], definition: fn() -> Command) -> Outcome<Vec<OsString>> {
    let mut result = Vec::new();
    for (index, argument) in arguments.iter().enumerate() {
        let (flag, value) = flag_and_value(argument.to_str().unwrap_or_default());
        let is_pattern = index > 0 && value.trim_start_matches(r"\\?\").contains(['*', '?']);
        let with_placeholder = || {
            [&arguments[..index], &[[flag, PLACEHOLDER].concat().into()], &arguments[index + 1..]]
                .concat()
        };
        let option =
            is_pattern.then(|| input_file_option(with_placeholder(), definition())).flatten();
        let Some(option) = option.filter(|option| !takes_as_number(option, value)) else {
            result.push(argument.clone());
            continue;
        };
        let files = matches(value)?;
        if files.len() > 1 && !matches!(option.get_action(), ArgAction::Append) {
            let message = format!(
                "{value}: the pattern matches {} files, but only one can be given here",
                files.len()
            );
            return Err(Failure::new(
                message,
                format!("give the name of one file, such as {}", files[0].display()),
            ));
        }
        for (position, file) in files.into_iter().enumerate() {
            let mut expanded = OsString::new();
            if position == 0 {
                expanded.push(flag);
            } else if let Some(name) = option.get_long() {
                result.push(format!("--{name}").into());
            }
            expanded.push(file);
            result.push(expanded);
        }
    }
    Ok(result)
}

/// Splits `--flag=value` after the `=`. Any other argument is all value.
fn flag_and_value(argument: &str) -> (&str, &str) {
    let start = argument.find('=').filter(|_| argument.starts_with("--"));
    argument.split_at(start.map_or(0, |equals| equals + 1))
}

/// The option that takes the placeholder as its value, if that option names a file to read.
fn input_file_option(arguments: Vec<OsString>, definition: Command) -> Option<Arg> {
    let mut top = definition.ignore_errors(true);
    let parsed =
        top.try_get_matches_from_mut(super::spelling::with_negatives_marked(&arguments)).ok()?;
    let mut command = &top;
    let mut parsed = &parsed;
    while let Some((name, inner)) = parsed.subcommand() {
        command = command.find_subcommand(name)?;
        parsed = inner;
    }
    let has_placeholder = |argument: &&Arg| {
        parsed
            .get_raw(argument.get_id().as_str())
            .is_some_and(|mut values| values.any(|value| value == PLACEHOLDER))
    };
    let option = command.get_arguments().find(has_placeholder)?;
    let is_file = option.get_value_parser().type_id() == value_parser!(PathBuf).type_id();
    (is_file && !OUTPUTS.contains(&option.get_id().as_str())).then(|| option.clone())
}

/// Whether a `*` in `value` is a product, as in `--with 61*53`.
fn takes_as_number(option: &Arg, value: &str) -> bool {
    let is_number = |radix| math::parse(value, radix).is_ok();
    option.get_id() == FILE_OR_NUMBER && (is_number(Radix::Decimal) || is_number(Radix::Hex))
}

/// The files that match, in the order of their names. Letter case is ignored, and brackets are
/// ordinary characters.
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
    let protect_leading_dash = |path: PathBuf| {
        if path.to_string_lossy().starts_with('-') { Path::new(".").join(path) } else { path }
    };
    let files = found.map(|entry| {
        entry
            .map(protect_leading_dash)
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

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    fn expand(line: &str) -> Option<String> {
        let arguments: Vec<_> = line.split(' ').map(OsString::from).collect();
        let expanded = expanded(&arguments, super::super::Cli::command).ok()?;
        expanded.join(" ".as_ref()).into_string().ok()
    }

    #[test]
    fn products_and_outputs_are_not_patterns() {
        for line in [
            "rsakit lab recover --n 3233 --e 17 --with 61*59",
            "rsakit lab recover --n 3233 --e 17 --with=(2^521-1)*(2^127-1)",
            "rsakit lab recover --hex --n ca1 --e 11 --with 3d*3b",
            "rsakit lab mark set answers.csv --summary Cargo.t*",
            "rsakit lab mark set answers.csv -o Cargo.t*",
        ] {
            assert_eq!(expand(line).as_deref(), Some(line));
        }
    }

    #[test]
    fn an_option_that_takes_numbers_still_takes_patterns() {
        let recover = "rsakit lab recover --n 3233 --e 17 --with";
        assert_eq!(expand(&format!("{recover} Cargo.t*")), Some(format!("{recover} Cargo.toml")));
        assert_eq!(expand(&format!("{recover} *.missing")), None);
    }
}
