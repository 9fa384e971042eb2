mod check;
mod convert;
mod public;
mod show;

use crate::io::{context::Context, failure::Outcome};

/// Inspect, convert and check keys
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  rsakit key show alice.pem")]
pub enum Key {
    Show(show::Show),
    Public(public::Public),
    Convert(convert::Convert),
    Check(check::Check),
}

impl Key {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Show(command) => command.run(context),
            Self::Public(command) => command.run(context),
            Self::Convert(command) => command.run(context),
            Self::Check(command) => command.run(context),
        }
    }
}
