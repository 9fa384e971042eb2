//! The library names flags and commands in one file only, and all that it names there exist.

use super::Cli;
use super::spelling::has_long_flag;
use clap::{CommandFactory, Parser};
use std::path::{Path, PathBuf};

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn hints() -> String {
    std::fs::read_to_string(source_folder().join("diagnostic/hint.rs")).unwrap()
}

/// The library's source files, without its tests and the file of hints.
fn library_files(path: PathBuf) -> Vec<PathBuf> {
    let name = path.file_name().unwrap().to_str().unwrap();
    if ["cli", "hint.rs", "testing"].contains(&name) || name.contains("tests") {
        Vec::new()
    } else if path.is_dir() {
        path.read_dir().unwrap().flat_map(|entry| library_files(entry.unwrap().path())).collect()
    } else {
        Vec::from_iter(
            Some(path).filter(|path| path.extension().is_some_and(|ending| ending == "rs")),
        )
    }
}

/// The names of the long flags in `text`.
fn long_flags(text: &str) -> Vec<&str> {
    let words = text.split([' ', '`', '"', '[']).filter_map(|word| word.strip_prefix("--"));
    words.filter(|name| name.starts_with(|c: char| c.is_ascii_lowercase())).collect()
}

fn names_flag_or_command(line: &str) -> bool {
    let starts = ["`rsakit ", "`-k", "`-o", "`-s", "`math ", "`lab ", "`key "];
    !long_flags(line).is_empty() || starts.iter().any(|start| line.contains(start))
}

#[test]
fn no_library_message_names_a_flag_or_a_command() {
    assert!(hints().lines().filter(|line| names_flag_or_command(line)).count() > 30);
    let files = library_files(source_folder());
    assert!(files.len() > 100);
    for file in files {
        let source = std::fs::read_to_string(&file).unwrap();
        let code = source
            .split("#[test]")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        let offending: Vec<_> = code.filter(|line| names_flag_or_command(line)).collect();
        assert_eq!(offending, [""; 0], "in {}", file.display());
    }
}

#[test]
fn every_command_in_a_hint_parses_and_every_flag_exists() {
    let hints = hints();
    let own_hints = hints.split("mod other_programs").next().unwrap();
    let commands: Vec<_> = own_hints
        .split('"')
        .filter(|text| text.starts_with("rsakit ") && !text.contains('{'))
        .collect();
    assert!(commands.len() > 30);
    for command in commands {
        if let Err(error) = Cli::try_parse_from(command.split(' ')) {
            panic!("{command}\n{error}");
        }
    }
    for flag in long_flags(own_hints) {
        assert!(has_long_flag(&Cli::command(), flag), "--{flag}");
    }
}
