mod attack;
mod certificate;
mod cost;
mod exercises;
mod explain;
mod file_flags;
mod key;
mod key_flags;
mod letters;
mod mark;
mod recover;
mod report;
mod set_folder;
mod submissions;
mod textbook;

use super::numbers::hiding;
use crate::io::{context::Context, failure::Outcome};

/// Do textbook RSA for the classroom, and optionally show every step
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  rsakit lab key --p 61 --q 53 --e 17 --steps")]
pub enum Lab {
    Key(key::Key),
    /// Compute m^e mod n
    #[command(after_help = "Example:\n  rsakit lab encrypt --n 3233 --e 17 --text Hi")]
    #[command(mut_args(hiding(&["totient"])))]
    Encrypt(textbook::Encrypt),
    Decrypt(textbook::Decrypt),
    /// Compute m^d mod n
    #[command(after_help = "Example:\n  rsakit lab sign --n 3233 --d 2753 65")]
    Sign(textbook::Signed),
    Verify(textbook::Verify),
    Explain(explain::Explain),
    Certificate(certificate::Certificate),
    Recover(recover::Recover),
    #[command(subcommand)]
    Attack(attack::Attack),
    Report(report::Report),
    Cost(cost::Cost),
    Exercises(exercises::Exercises),
    Mark(mark::Mark),
}

impl Lab {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Key(command) => command.run(context),
            Self::Encrypt(command) => command.run(context),
            Self::Decrypt(command) => command.run(context),
            Self::Sign(command) => command.sign(context),
            Self::Verify(command) => command.run(context),
            Self::Certificate(command) => command.run(context),
            Self::Explain(command) => command.run(context),
            Self::Recover(command) => command.run(context),
            Self::Attack(command) => command.run(context),
            Self::Exercises(command) => command.run(context),
            Self::Mark(command) => command.run(context),
            Self::Report(command) => command.run(context),
            Self::Cost(command) => command.run(context),
        }
    }
}
