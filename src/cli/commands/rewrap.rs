use super::transfer::{Task, Transfer, same_name};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::Stream;
use crate::io::keys::{private_halves, public_halves};
use crate::io::output::{Content, Output};
use rsakit::internal::{keyring::Job, message};
use rsakit::stream;
use std::cell::Cell;
use std::path::PathBuf;

/// Replace the recipients of an encrypted file
#[derive(clap::Args)]
#[command(after_help = "\
The new file has a new file key. A removed recipient can still read a copy of the old file.

Example:
  rsakit rewrap -k alice.pem --to bob.pub.pem notes.age -o for-bob.age")]
pub struct Rewrap {
    /// A private key that opens the file; may be repeated
    #[arg(short, long = "key", required = true, value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// A new recipient; may be repeated
    #[arg(long, required = true, value_name = "KEY")]
    to: Vec<PathBuf>,
    /// Write text even if the input is binary
    #[arg(short, long)]
    armor: bool,
    #[command(flatten)]
    transfer: Transfer,
}

impl Rewrap {
    pub fn run(self, context: &Context) -> Outcome {
        self.transfer.check(context)?;
        let was_select_used = Cell::new(false);
        let keys_for = |paths: &[PathBuf], job| {
            let mut keyring = context.keyring_for(paths, job)?;
            if context.apply_select_if_there_is_a_choice(&mut keyring)
                && was_select_used.replace(true)
            {
                return Err(Failure::new(
                    "`--select` could pick your own key or the new recipient, since both files \
                     have several keys",
                    "give your own key in a file of its own",
                ));
            }
            context.unlock_and(&mut keyring, job, |keyring| keyring.keys_for(job))
        };
        let keys = private_halves(&keys_for(&self.keys, Job::Decrypt)?);
        let recipients = keys_for(&self.to, Job::Encrypt)?;
        context.report_keys(&recipients);
        let recipients = public_halves(&recipients);
        context.require_selected()?;
        let mut options = stream::Options::default();
        options.armor = self.armor;
        options.insecure = context.insecure();
        let content = Content::Age { is_armored: self.armor };
        let work = |input: &mut dyn Stream, output: &mut Output| {
            message::rewrap(&keys, &recipients, input, output, &options)
        };
        self.transfer.run(context, Task { label: "rewrapping", content, rename: same_name, work })
    }
}
