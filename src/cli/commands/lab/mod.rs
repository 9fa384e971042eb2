mod certificate;
mod cost;
mod given;
mod key;
mod recover;
mod report;
mod textbook;

use crate::io::{context::Context, failure::Outcome};

/// Textbook RSA for the classroom, with every step on request
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  rsakit lab key --p 61 --q 53 --e 17 --steps")]
pub enum Lab {
    Key(key::Key),
    /// Compute m^e mod n
    #[command(after_help = "Example:\n  rsakit lab encrypt --n 3233 --e 17 --text Hi")]
    Encrypt(textbook::Transform),
    Decrypt(textbook::Decrypt),
    /// Compute m^d mod n
    #[command(after_help = "Example:\n  rsakit lab sign --n 3233 --d 2753 65")]
    Sign(textbook::Transform),
    Verify(textbook::Verify),
    Certificate(certificate::Certificate),
    Recover(recover::Recover),
    Report(report::Report),
    Cost(cost::Cost),
}

impl Lab {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Key(command) => command.run(context),
            Self::Encrypt(command) => command.run(context, rsakit::lab::encrypt),
            Self::Decrypt(command) => command.run(context),
            Self::Sign(command) => command.run(context, rsakit::lab::sign),
            Self::Verify(command) => command.run(context),
            Self::Certificate(command) => command.run(context),
            Self::Recover(command) => command.run(context),
            Self::Report(command) => command.run(context),
            Self::Cost(command) => command.run(context),
        }
    }
}
