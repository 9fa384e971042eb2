//! Which command takes which of the common options.
//!
//! `clap` parses them everywhere, so that they may also stand before the command's name. A command's
//! help, completions and manual leave out those that it does not take, and [`refuse_others`] refuses
//! them before any work.

use super::spelling::has_long_flag;
use crate::io::failure::{Failure, Outcome};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};

/// Common options that go together, and that only some commands take.
#[derive(Clone, Copy, PartialEq)]
enum Group {
    Force,
    Insecure,
    SkipUnusable,
    Select,
    Passphrase,
}

use Group::*;

const GROUPS: [Group; 5] = [Force, Insecure, SkipUnusable, Select, Passphrase];

impl Group {
    /// The fields of [`Common`](crate::io::options::Common).
    fn ids(self) -> &'static [&'static str] {
        match self {
            Force => &["force"],
            Insecure => &["insecure"],
            SkipUnusable => &["skip_unusable"],
            Select => &["select"],
            Passphrase => &["passphrase_file", "passphrase_env"],
        }
    }

    /// What it is for, as the end of a sentence.
    fn purpose(self) -> &'static str {
        match self {
            Force => "replaces an output file",
            Insecure => "allows what a command refuses as unsafe",
            SkipUnusable => "leaves out some of several recipients or signers",
            Select => "picks the key to use",
            Passphrase => "opens a protected key",
        }
    }
}

/// `command` is the name after `rsakit`, such as `key show`.
fn groups_of(command: &str) -> &'static [Group] {
    match command {
        "encrypt" | "rewrap" | "verify" | "key public" => &GROUPS,
        "decrypt" | "sign" | "cert request" | "cert create" | "cert issue" | "cert revoke"
        | "lab exercises" | "lab mark" => &[Force, Insecure, Select, Passphrase],
        "keygen" => &[Force, Insecure, Passphrase],
        "key convert" | "lab key" | "lab recover" | "lab report" => &[Force, Select, Passphrase],
        "key build" | "lab cost" => &[Force],
        "cert convert" => &[Force, Insecure, Passphrase],
        "key check" | "cert show" => &[Passphrase],
        "cert verify" => &[Insecure, Passphrase],
        "lab explain" | "lab certificate" => &[Insecure, Select, Passphrase],
        "lab encrypt" | "lab decrypt" => &[Force, Select, Passphrase],
        "inspect" | "key show" | "key match" | "key passphrase" => &[Select, Passphrase],
        "lab attack fault" => &[Select, Passphrase],
        _ if command.starts_with("lab attack ") => &[Force, Select, Passphrase],
        _ if command.starts_with("lab ") => &[Select, Passphrase],
        _ => &[],
    }
}

fn groups_not_of(command: &str) -> impl Iterator<Item = Group> {
    GROUPS.into_iter().filter(|group| !groups_of(command).contains(group))
}

fn takes(command: &str, option: &Arg) -> bool {
    !groups_not_of(command).any(|group| group.ids().contains(&option.get_id().as_str()))
}

/// `top`, with each command's help showing only the common options that it takes.
pub fn with_others_hidden(top: Command) -> Command {
    let common: Vec<_> = top.get_arguments().cloned().collect();
    change_each_command(top, "", &|name, command| {
        let others = common.iter().filter(|option| !takes(name, option));
        // A command's own copy of an option takes the place of the one that it would inherit.
        command.args(others.map(|option| option.clone().hide(true)))
    })
}

/// `top`, with each command having only the common options that it takes. This is for describing
/// the program: completion scripts offer hidden options too.
pub fn with_others_removed(top: Command) -> Command {
    let top = top.mut_args(|option| option.global(false));
    let common: Vec<_> = top.get_arguments().cloned().collect();
    change_each_command(top, "", &|name, command| {
        command.args(common.iter().filter(|option| takes(name, option)))
    })
}

/// Applies `change` to each command under `parent` that has no subcommands, with its full name.
pub fn change_each_command(
    parent: Command,
    prefix: &str,
    change: &dyn Fn(&str, Command) -> Command,
) -> Command {
    parent.mut_subcommands(|command| {
        let name = format!("{prefix}{}", command.get_name());
        match command.has_subcommands() {
            true => change_each_command(command, &format!("{name} "), change),
            false => change(&name, command),
        }
    })
}

/// Fails if a common option was given that the command cannot apply.
pub fn refuse_others(top: &Command, matches: &ArgMatches) -> Outcome {
    let (mut command, mut own_matches, mut words) = (top, matches, Vec::new());
    while let Some((word, inner_matches)) = own_matches.subcommand()
        && let Some(inner) = command.find_subcommand(word)
    {
        (command, own_matches) = (inner, inner_matches);
        words.push(word);
    }
    let name = words.join(" ");
    let is_given = |id: &str| own_matches.value_source(id) == Some(ValueSource::CommandLine);
    for group in groups_not_of(&name) {
        let Some(id) = group.ids().iter().find(|id| is_given(id)) else { continue };
        let flag = id.replace('_', "-");
        let hint = match has_long_flag(command, &format!("new-{flag}")) {
            true => format!("to protect the new key, write `--new-{flag}`"),
            false => "leave it out".into(),
        };
        let message = format!("`{name}` does not take `--{flag}`, which {}", group.purpose());
        return Err(Failure::new(message, hint));
    }
    if is_given("select") && lacks_key_file(&name, command, is_given) {
        return Err(Failure::new(
            "`--select` picks one of the keys that `-k` gives, and there is no `-k`",
            "give the keys with `-k`, or leave out `--select`",
        ));
    }
    Ok(())
}

/// Whether the command takes its keys with `-k`, and was run without them.
fn lacks_key_file(name: &str, command: &Command, is_given: impl Fn(&str) -> bool) -> bool {
    // Only `lab recover` has other ways to give a key file: as its argument, and with `--with`.
    if name == "lab recover" && (is_given("key_file") || is_given("others")) {
        return false;
    }
    let key_option = command.get_arguments().find(|option| option.get_short() == Some('k'));
    key_option.is_some_and(|option| !is_given(option.get_id().as_str()))
}
