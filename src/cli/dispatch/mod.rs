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
use crate::system::platform;
use clap::{CommandFactory, FromArgMatches, Parser};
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

#[derive(clap::Subcommand)]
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

pub fn run(arguments: Vec<OsString>) -> Outcome {
    spelling::refuse_single_dashes(&arguments, definition)?;
    let arguments = match platform::SHELL_EXPANDS_PATTERNS {
        true => arguments,
        false => patterns::expanded(&arguments, definition)?,
    };
    let mut top = definition();
    let parsed = top
        .try_get_matches_from_mut(spelling::with_negatives_marked(&arguments))
        .and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let (cli, matches) = match parsed {
        Ok(parsed) => parsed,
        Err(usage) => return spelling::usage(&usage, &arguments),
    };
    common_options::refuse_others(&top, &matches)?;
    rsakit::set_threads(cli.common.threads.map_or(0, usize::from));
    let context = &Context::new(cli.common);
    match cli.command {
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
    }?;
    // Stdout may be a file on a system that reports a failed write only when it is closed.
    platform::stdout()
        .map_or(Ok(()), platform::close)
        .map_err(|cause| Failure::writing("stdout", &cause))
}
