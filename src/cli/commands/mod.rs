//! One file for each command.

mod decrypt;
mod demo;
mod encrypt;
mod key;
mod keygen;
mod lab;
mod manual;
mod math;
mod numbers;
mod rewrap;
mod scheme;
mod sign;
mod speed;
mod transfer;
mod verify;

pub use numbers::with_negatives_marked;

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
    Math(math::Math),
    #[command(subcommand)]
    Lab(lab::Lab),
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
            Self::Math(command) => command.run(context),
            Self::Lab(command) => command.run(context),
            Self::Demo(command) => command.run(),
            Self::Speed(command) => command.run(context),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}
