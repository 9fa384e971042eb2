use super::transfer::Transfer;
use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::output::Content;
use rsakit::stream;
use std::path::PathBuf;

/// Replace an age file's recipients, without encrypting it again
#[derive(clap::Args)]
#[command(after_help = "\
A removed recipient who kept the old file, or just its header, can still read the new one.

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
        let (keys, recipients) = (context.identities(&self.keys)?, context.recipients(&self.to)?);
        let mut options = stream::Options::default();
        (options.armor, options.insecure) = (self.armor, context.insecure());
        let content = Content::Age { is_armored: self.armor };
        self.transfer.run(context, "rewrapping", content, |input, output| {
            stream::rewrap(&keys, &recipients, input, output, &options)
        })
    }
}
