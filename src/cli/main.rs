//! The `rsakit` program: arguments, prompts, progress and files around the library.

mod arguments;
mod commands;
mod context;
mod failure;
mod input;
mod keys;
mod output;
mod passphrase;
mod platform;
mod progress;
mod terminal;

use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    let outcome = match arguments::Cli::try_parse_from(commands::with_negatives_marked(
        std::env::args_os(),
    )) {
        Ok(cli) => {
            rsakit::set_threads(cli.common.threads.map_or(0, usize::from));
            cli.command.run(&context::Context::new(cli.common))
        }
        Err(usage) => terminal::usage(&usage),
    };
    outcome.map_or_else(|failure| failure.report().into(), |()| ExitCode::SUCCESS)
}
