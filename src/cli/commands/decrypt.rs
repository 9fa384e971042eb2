use super::scheme::{SchemeFlags, only_key};
use super::transfer::{Task, Transfer, same_name};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::Stream;
use crate::io::keys::private_halves;
use crate::io::output::{Content, Output};
use crate::io::values;
use rsakit::PrivateKey;
use rsakit::internal::cms;
use rsakit::internal::keyring::{BlockRequest, Job};
use rsakit::internal::message::{self, OutputKind, Scheme, output_name};
use std::path::PathBuf;

/// Decrypt an age file, a CMS envelope or a JWE with a private key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit decrypt -k alice.pem notes.age -o notes.txt")]
pub struct Decrypt {
    /// A private key to try, or a folder of them; may be repeated
    #[arg(short, long = "key", required = true, value_name = "KEY")]
    keys: Vec<PathBuf>,
    #[command(flatten)]
    transfer: Transfer,
    /// Decrypt only these bytes, and read only the chunks that hold them
    #[arg(long, value_name = "START:LENGTH", value_parser = values::range, conflicts_with = "output_dir")]
    range: Option<(u64, u64)>,
    #[command(flatten)]
    scheme: SchemeFlags,
}

impl Decrypt {
    pub fn run(self, context: &Context) -> Outcome {
        self.transfer.check(context)?;
        if let Scheme::Blocks(request) = self.scheme.scheme(context)? {
            return self.decrypt_blocks(context, &request);
        }
        let keys = context.keys(&self.keys, Job::Decrypt)?;
        context.report_keys(&keys);
        if let Some((start, length)) = self.range {
            return self.decrypt_range(context, &private_halves(&keys), start, length);
        }
        let mut options = cms::DecryptOptions::default();
        options.insecure = context.insecure();
        let decryptor = message::Decryptor::new(&keys, &options);
        let work = |input: &mut dyn Stream, output: &mut Output| {
            let is_draft = output.is_private_draft();
            decryptor.decrypt(input, output, is_draft)
        };
        let task = Task {
            label: "decrypting",
            content: Content::Plaintext,
            rename: |file| same_name(&output_name(file, OutputKind::Content)),
            work,
        };
        self.transfer.run(context, task)
    }

    fn decrypt_range(
        &self,
        context: &Context,
        keys: &[PrivateKey],
        start: u64,
        length: u64,
    ) -> Outcome {
        self.transfer.run_one(context, "", Content::Plaintext, |input, output| {
            message::decrypt_range(keys, input, start, length, output)
        })
    }

    fn decrypt_blocks(&self, context: &Context, request: &BlockRequest) -> Outcome {
        if self.range.is_some() {
            return Err(Failure::new("`--range` works only with the age scheme", "leave it out"));
        }
        let selected = only_key(context, &self.keys, Job::Decrypt)?;
        context.report_keys(std::slice::from_ref(&selected));
        let key = selected.private_key()?;
        let options = context.print_diagnostics(selected.block_options(request))?;
        self.transfer.run_one(context, "decrypting", Content::Plaintext, |input, output| {
            message::decrypt_blocks(&key, input, output, &options)
        })
    }
}
