use super::scheme::{Scheme, only_key};
use super::transfer::Transfer;
use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::output::Content;
use crate::system::terminal;
use rsakit::keyfile::Job;
use rsakit::stream::{self, blocks};
use std::path::PathBuf;

/// Decrypt a file or stdin with a private key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit decrypt -k alice.pem notes.age -o notes.txt")]
pub struct Decrypt {
    /// A private key to try; may be repeated
    #[arg(short, long = "key", required = true, value_name = "KEY")]
    keys: Vec<PathBuf>,
    #[command(flatten)]
    transfer: Transfer,
    #[command(flatten)]
    scheme: Scheme,
}

impl Decrypt {
    pub fn run(self, context: &Context) -> Outcome {
        let content = Content::Plaintext;
        let Some(options) = self.scheme.block_options()? else {
            let keys = context.identities(&self.keys)?;
            return self.transfer.run(context, "decrypting", content, |input, output| {
                stream::decrypt(&keys, input, output)
            });
        };
        let path = only_key(&self.keys)?;
        let key = context.private_key(path, Job::Decrypt)?;
        context.warn_if_short(key.public_key(), path);
        if options.scheme == blocks::Scheme::Pkcs1 {
            // Exit code 0 says nothing here, so not even `--quiet` hides this.
            terminal::say(
                terminal::WARNING,
                "with PKCS#1 v1.5, a wrong key or damaged data yields garbage, not an error",
            );
        }
        let summary = self.transfer.run(context, "decrypting", content, |input, output| {
            blocks::decrypt(&key, input, output, &options)
        })?;
        if summary.restored_leading_zero {
            context.warn("the block had lost its leading zero byte, which was put back");
        }
        Ok(())
    }
}
