use super::scheme::{Scheme, only_key};
use super::transfer::{Task, Transfer, same_name};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::Stream;
use crate::io::keys::private_halves;
use crate::io::output::{Content, Output};
use crate::io::values;
use crate::system::terminal;
use rsakit::keyfile::Job;
use rsakit::stream::{self, blocks};
use std::path::{Path, PathBuf};

/// Decrypt a file or stdin with a private key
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
        let content = Content::Plaintext;
        self.transfer.check()?;
        let Some(request) = self.scheme.block_request()? else {
            let keys = private_halves(&context.keys(&self.keys, Job::Decrypt)?);
            if let Some((start, length)) = self.range {
                let (count, summary) =
                    self.transfer.run_one(context, "", content, |input, output| {
                        stream::decrypt_range_with_summary(&keys, input, start, length, output)
                    })?;
                self.transfer.warn_about(context, &summary);
                if count < length && length < u64::MAX {
                    context.note(
                        "short-range",
                        format!(
                            "the data ends before the range does, so {count} bytes were written"
                        ),
                    );
                }
                return Ok(());
            }
            let work = |input: &mut dyn Stream, output: &mut Output| {
                stream::decrypt_with_summary(&keys, input, output)
            };
            let rename = |file: &Path| match file.extension() {
                Some(extension) if extension.eq_ignore_ascii_case("age") => {
                    same_name(&file.with_extension(""))
                }
                _ => same_name(file),
            };
            return self.transfer.run(context, Task { label: "decrypting", content, rename, work });
        };
        if self.range.is_some() {
            return Err(Failure::new("`--range` belongs to the age scheme", "leave it out"));
        }
        let selected = only_key(context, &self.keys, Job::Decrypt)?;
        let key = selected.private_key()?;
        let options = context.print_diagnostics(selected.block_options(&request))?;
        if options.scheme == blocks::Scheme::Pkcs1 {
            // Exit code 0 says nothing here, so not even `--quiet` hides this.
            terminal::say(
                terminal::WARNING,
                "with PKCS#1 v1.5, a wrong key or damaged data yields garbage, not an error",
            );
        }
        let summary = self.transfer.run_one(context, "decrypting", content, |input, output| {
            blocks::decrypt(&key, input, output, &options)
        })?;
        if summary.restored_leading_zero {
            context.warn(
                "leading-zero",
                "the block had lost its leading zero byte, which was put back",
            );
        }
        Ok(())
    }
}
