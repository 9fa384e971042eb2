mod build;
mod check;
mod convert;
mod matching;
mod passphrase;
mod public;
mod show;

use crate::io::{context::Context, failure::Outcome};

/// Show, convert, protect, match, build and check keys
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  rsakit key show alice.pem")]
pub enum Key {
    Show(show::Show),
    Public(public::Public),
    Convert(convert::Convert),
    Passphrase(passphrase::Passphrase),
    Match(matching::Match),
    Build(build::Build),
    Check(check::Check),
}

impl Key {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Show(command) => command.run(context),
            Self::Public(command) => command.run(context),
            Self::Convert(command) => command.run(context),
            Self::Passphrase(command) => command.run(context),
            Self::Match(command) => command.run(context),
            Self::Build(command) => command.run(context),
            Self::Check(command) => command.run(context),
        }
    }
}
