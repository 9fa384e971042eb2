//! The input and output of the commands that turn one stream into another.

use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::has_data_on_stdin;
use crate::io::output::{Content, Output};
use rsakit::ErrorKind;
use rsakit::keyfile::{Job, KeyFile};
use std::io::Read;
use std::path::PathBuf;
use zeroize::Zeroizing;

/// A longer file is taken for data without a look.
const LARGEST_KEY: u64 = 1 << 15;

#[derive(clap::Args)]
pub struct Transfer {
    /// Where to write
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
    /// What to read
    #[arg(default_value = "-")]
    file: PathBuf,
}

impl Transfer {
    /// In `-k a.pem b.pem`, b.pem is the data. That may be meant for a private key, as a backup, but
    /// hardly for a public one, or when other data waits on stdin.
    pub fn caution_if_key(&self, context: &Context) -> Outcome {
        let Some(file) = self.as_key_file() else { return Ok(()) };
        let is_public = !file.is_protected() && file.keys_for(Job::Private).is_err();
        if !is_public && !has_data_on_stdin() {
            return Ok(());
        }
        let name = self.file.display();
        context.caution(format!(
            "{name} is a key, but is encrypted as data; to make it a recipient, write `-k {name}`"
        ))
    }

    fn as_key_file(&self) -> Option<KeyFile> {
        let is_small = self.file.metadata().is_ok_and(|it| it.is_file() && it.len() <= LARGEST_KEY);
        let bytes = Zeroizing::new(std::fs::read(is_small.then_some(&self.file)?).ok()?);
        KeyFile::parse(&bytes).ok()
    }

    /// The output appears only if `work` succeeds.
    pub fn run<T>(
        &self,
        context: &Context,
        label: &str,
        content: Content,
        work: impl FnOnce(&mut (dyn Read + Send), &mut Output) -> rsakit::Result<T>,
    ) -> Outcome<T> {
        let input = context.open(&self.file)?;
        let mut output = context.destination(&self.output, content)?.open()?;
        // A progress line would get in the way of text on the same terminal.
        let label = if output.is_terminal() { "" } else { input.progress_label(label) };
        let result = context.with_progress(label, input.length, |bar| {
            work(&mut bar.wrap_read(&input.file), &mut output)
        });
        let result = result.map_err(|error| {
            let is_key = error.kind() == ErrorKind::NotAge && self.as_key_file().is_some();
            let failure = Failure::streaming(error, &input.name, &output.name);
            match is_key {
                true => failure.with_hint(format!(
                    "each key needs its own flag, as in `-k {}`, and the encrypted file goes last",
                    input.name
                )),
                false => failure,
            }
        })?;
        output.commit()?;
        Ok(result)
    }
}
