mod check;
pub mod convert;
mod public;
mod show;

use crate::{context::Context, failure::Outcome};
use rsakit::keyfile::KeyFile;
use rsakit::{ErrorKind, PrivateKey, PublicKey};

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

/// The file's one key, with its private half if it has one.
pub fn either_half(file: &KeyFile) -> rsakit::Result<(PublicKey, Option<PrivateKey>)> {
    match file.private_key() {
        Ok(key) => Ok((key.public_key().clone(), Some(key))),
        Err(error)
            if [ErrorKind::PrivateKeyNeeded, ErrorKind::Unsupported].contains(&error.kind()) =>
        {
            Ok((file.public_key()?, None))
        }
        Err(error) => Err(error),
    }
}
