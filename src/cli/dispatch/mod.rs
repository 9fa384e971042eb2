//! The top layer: from the arguments to the command that they name.

#[cfg(test)]
mod advice_tests;
mod common_options;
mod manual;
mod patterns;
mod spelling;

use crate::commands::*;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::options::Common;
use crate::io::report::has_printed_json;
use crate::system::platform;
use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use std::ffi::OsString;

/// One screen of 24 lines. The common options are in the help of each command.
const HELP: &str = "\
{about}
Example:
  rsakit keygen alice
  rsakit encrypt -k alice.pub.pem notes.txt -o notes.age
  rsakit decrypt -k alice.pem notes.age

Commands:
{subcommands}
For the options, see `rsakit COMMAND --help`.";

/// RSA keys, encryption and signatures: safe by default, and shows its working
#[derive(Parser)]
#[command(
    name = "rsakit",
    version,
    max_term_width = 100,
    help_template = HELP,
    after_help = "Exit codes: 0 done, or yes; 1 the answer is no; 2 the request cannot be \
                  carried out."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Keygen(keygen::Keygen),
    Encrypt(encrypt::Encrypt),
    Decrypt(decrypt::Decrypt),
    Sign(sign::Sign),
    Verify(verify::Verify),
    Inspect(inspect::Inspect),
    #[command(subcommand)]
    Key(key::Key),
    #[command(subcommand)]
    Cert(cert::Cert),
    Rewrap(rewrap::Rewrap),
    Math(math::Math),
    #[command(subcommand)]
    Lab(lab::Lab),
    Demo(demo::Demo),
    Speed(speed::Speed),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// All commands and options, as `clap` parses them and shows them in help.
fn definition() -> clap::Command {
    common_options::with_others_hidden(Cli::command())
}

/// The common options and the command called `name`, without the other commands. Defining them all
/// takes longer than a small job does.
fn definition_with_only(name: &OsString) -> Option<clap::Command> {
    type Define = fn(clap::Command) -> clap::Command;
    const COMMANDS: [(&str, Define); 11] = [
        ("keygen", keygen::Keygen::augment_args),
        ("encrypt", encrypt::Encrypt::augment_args),
        ("decrypt", decrypt::Decrypt::augment_args),
        ("sign", sign::Sign::augment_args),
        ("verify", verify::Verify::augment_args),
        ("inspect", inspect::Inspect::augment_args),
        ("key", key::Key::augment_subcommands),
        ("cert", cert::Cert::augment_subcommands),
        ("rewrap", rewrap::Rewrap::augment_args),
        ("math", math::Math::augment_args),
        ("lab", lab::Lab::augment_subcommands),
    ];
    let (name, define) = COMMANDS.into_iter().find(|(own, _)| name == own)?;
    let top = Common::augment_args(clap::Command::new("rsakit"));
    Some(top.subcommand(define(clap::Command::new(name))))
}

/// Runs the command, reports how it ended, and returns the exit code.
pub fn run(arguments: Vec<OsString>) -> u8 {
    // For arguments that cannot be parsed, this is all that is known.
    let mentions_json = arguments
        .iter()
        .take_while(|word| *word != "--")
        .any(|word| word == "--json" || word.as_encoded_bytes().starts_with(b"--json="));
    let (context, outcome) = match parse(arguments) {
        Ok(Some((cli, wants_json))) => {
            rsakit::set_threads(cli.common.threads.map_or(0, usize::from));
            platform::spread_threads();
            let context = Context::new(cli.common, wants_json);
            let outcome = run_command(cli.command, &context);
            (context, outcome)
        }
        Ok(None) => return 0,
        Err(failure) => (Context::new(Common::default(), mentions_json), Err(failure)),
    };
    let exit_code = outcome.map_or_else(|failure| context.print_failure(&failure), |()| 0);
    finish_stdout(&context).map_or_else(|failure| failure.report(), |()| 0).max(exit_code)
}

/// The arguments, and whether `--json` is among them. Returns `None` if they ask for help or the
/// version, which has then been printed.
fn parse(arguments: Vec<OsString>) -> Outcome<Option<(Cli, bool)>> {
    spelling::refuse_single_dashes(&arguments, definition)?;
    let arguments = match platform::SHELL_EXPANDS_PATTERNS {
        true => arguments,
        false => patterns::expanded(&arguments, definition)?,
    };
    let words = spelling::with_negatives_marked(&arguments);
    let parse_with = |mut top: clap::Command| {
        let matches = top.try_get_matches_from_mut(&words)?;
        Ok::<_, clap::Error>((Cli::from_arg_matches(&matches)?, top, matches))
    };
    // Help and usage errors always come from the whole definition.
    let parsed = match arguments.get(1).and_then(definition_with_only).map(parse_with) {
        Some(Ok(parsed)) => Ok(parsed),
        _ => parse_with(math::with_help_for_operation(definition(), &arguments)),
    };
    let (cli, top, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(usage) => return spelling::usage(&usage, &arguments).map(|()| None),
    };
    common_options::refuse_others(&top, &matches)?;
    Ok(Some((cli, has_json_flag(&matches))))
}

/// Whether the command, or one of its subcommands, was given `--json`.
fn has_json_flag(matches: &ArgMatches) -> bool {
    matches!(matches.try_get_one("json"), Ok(Some(true)))
        || matches.subcommand().is_some_and(|(_, inner)| has_json_flag(inner))
}

fn run_command(command: Command, context: &Context) -> Outcome {
    match command {
        Command::Keygen(command) => command.run(context),
        Command::Encrypt(command) => command.run(context),
        Command::Decrypt(command) => command.run(context),
        Command::Sign(command) => command.run(context),
        Command::Verify(command) => command.run(context),
        Command::Inspect(command) => command.run(context),
        Command::Key(command) => command.run(context),
        Command::Cert(command) => command.run(context),
        Command::Rewrap(command) => command.run(context),
        Command::Math(command) => command.run(context),
        Command::Lab(command) => command.run(context),
        Command::Demo(command) => command.run(),
        Command::Speed(command) => command.run(context),
        Command::Completions(command) => command.run(Cli::command()),
        Command::Man(command) => command.run(Cli::command()),
    }
}

/// Prints the JSON report, unless the command has printed one of its own.
fn finish_stdout(context: &Context) -> Outcome {
    if context.wants_json() && !has_printed_json() {
        context.print_common_report()?;
    }
    // Stdout may be a file on a system that reports a failed write only when it is closed.
    platform::stdout()
        .map_or(Ok(()), platform::close)
        .map_err(|cause| Failure::writing("stdout", &cause))
}

#[test]
fn a_command_has_the_same_options_alone_as_among_the_others() {
    fn options(command: &clap::Command) -> Vec<String> {
        let own = command.get_arguments().map(|option| format!("{option:?}"));
        let groups = command.get_groups().map(|group| format!("{group:?}"));
        own.chain(groups).chain(command.get_subcommands().flat_map(options)).collect()
    }
    let mut only_in_whole = Vec::new();
    for command in Cli::command().get_subcommands() {
        let name = command.get_name();
        match definition_with_only(&name.into()) {
            Some(top) => assert_eq!(options(top.find_subcommand(name).unwrap()), options(command)),
            None => only_in_whole.push(name.to_owned()),
        }
    }
    assert_eq!(only_in_whole, ["demo", "speed", "completions", "man"]);
}
