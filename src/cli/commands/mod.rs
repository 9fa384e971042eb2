//! One file for each command.

mod decrypt;
mod demo;
mod encrypt;
mod key;
mod keygen;
mod manual;
mod rewrap;
mod scheme;
mod sign;
mod speed;
mod transfer;
mod verify;

use crate::{context::Context, failure::Outcome};

#[derive(clap::Subcommand)]
pub enum Command {
    Keygen(keygen::Keygen),
    #[command(subcommand)]
    Key(key::Key),
    Encrypt(encrypt::Encrypt),
    Decrypt(decrypt::Decrypt),
    Rewrap(rewrap::Rewrap),
    Sign(sign::Sign),
    Verify(verify::Verify),
    Demo(demo::Demo),
    Speed(speed::Speed),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Keygen(command) => command.run(context),
            Self::Key(command) => command.run(context),
            Self::Encrypt(command) => command.run(context),
            Self::Decrypt(command) => command.run(context),
            Self::Rewrap(command) => command.run(context),
            Self::Sign(command) => command.run(context),
            Self::Verify(command) => command.run(context),
            Self::Demo(command) => command.run(),
            Self::Speed(command) => command.run(context),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}
