use super::scheme::{Scheme, only_key};
use super::transfer::{Task, Transfer, same_name};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::Stream;
use crate::io::keys::private_halves;
use crate::io::output::{Content, Output};
use crate::io::values;
use rsakit::diagnostic::{Diagnostic, Level};
use rsakit::keyring::{BlockRequest, Job};
use rsakit::stream::{self, blocks};
use rsakit::{PrivateKey, cms, message};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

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
    scheme: Scheme,
}

impl Decrypt {
    pub fn run(self, context: &Context) -> Outcome {
        self.transfer.check()?;
        if let Some(request) = self.scheme.block_request(context)? {
            return self.decrypt_blocks(context, &request);
        }
        let keys = context.keys(&self.keys, Job::Decrypt)?;
        if let Some((start, length)) = self.range {
            return self.decrypt_range(context, &private_halves(&keys), start, length);
        }
        let mut options = cms::DecryptOptions::default();
        options.insecure = context.insecure();
        let work = |input: &mut dyn Stream, output: &mut Output| {
            message::decrypt(&keys, input, output, &options)
        };
        let task = Task {
            label: "decrypting",
            content: Content::Plaintext,
            rename: without_extension,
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
            let (count, summary) =
                stream::decrypt_range_with_summary(keys, input, start, length, output)?;
            let mut diagnostics = summary.diagnostics();
            let is_open_ended = length == u64::MAX;
            if count < length && !is_open_ended {
                let message =
                    format!("the data ends before the range does, so {count} bytes were written");
                diagnostics.push(Diagnostic::new(Level::Note, "short-range".into(), message));
            }
            Ok(diagnostics)
        })
    }

    fn decrypt_blocks(&self, context: &Context, request: &BlockRequest) -> Outcome {
        if self.range.is_some() {
            return Err(Failure::new("`--range` works only with the age scheme", "leave it out"));
        }
        let selected = only_key(context, &self.keys, Job::Decrypt)?;
        let key = selected.private_key()?;
        let options = context.print_diagnostics(selected.block_options(request))?;
        self.transfer.run_one(context, "decrypting", Content::Plaintext, |input, output| {
            Ok(blocks::decrypt(&key, input, output, &options)?.diagnostics)
        })
    }
}

fn without_extension(file: &Path) -> OsString {
    let is_ours = |extension: &OsStr| {
        ["age", "p7m", "cms", "jwe"].iter().any(|ours| extension.eq_ignore_ascii_case(ours))
    };
    if file.extension().is_some_and(is_ours) {
        same_name(&file.with_extension(""))
    } else {
        same_name(file)
    }
}
