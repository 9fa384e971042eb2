use super::scheme::{Scheme, only_key};
use super::transfer::Transfer;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::output::Content;
use rsakit::{keyfile::Job, stream};
use std::path::PathBuf;

/// Encrypt a file or stdin to one or more public keys
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  rsakit encrypt -k alice.pub.pem -k bob.pub.pem notes.txt -o notes.age"
)]
pub struct Encrypt {
    /// A recipient's public key or certificate, or a list of keys; may be repeated
    #[arg(short, long = "key", required = true, value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// Write text that survives mail and chat
    #[arg(short, long)]
    armor: bool,
    #[command(flatten)]
    transfer: Transfer,
    #[command(flatten)]
    scheme: Scheme,
}

impl Encrypt {
    pub fn run(self, context: &Context) -> Outcome {
        self.transfer.caution_if_key(context)?;
        let Some(mut options) = self.scheme.block_options()? else {
            let (recipients, mut options) =
                (context.recipients(&self.keys)?, stream::Options::default());
            (options.armor, options.insecure) = (self.armor, context.insecure());
            let content = Content::Age { is_armored: self.armor };
            return self.transfer.run(context, "encrypting", content, |input, output| {
                stream::encrypt_with(&recipients, input, output, &options)
            });
        };
        if self.armor {
            return Err(Failure::new(
                "`--armor` belongs to the age scheme",
                "blocks are written as text with `--encoding base64`",
            ));
        }
        let path = only_key(&self.keys)?;
        let key = context.key(path, Job::Encrypt)?.public;
        context.require_safe(&key, path)?;
        options.insecure = context.insecure();
        let content = Content::Blocks(options.encoding.unwrap_or_default());
        let summary = self.transfer.run(context, "encrypting", content, |input, output| {
            stream::blocks::encrypt(&key, input, output, &options)
        })?;
        if summary.blocks > 1 {
            let count = summary.blocks;
            context.warn(format!("{count} blocks were written, which can be dropped or reordered unnoticed; the default scheme, age, prevents that"));
        }
        Ok(())
    }
}
