//! The input and output of the commands that turn one stream into another.

use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::output::{Content, Output};
use std::io::Read;
use std::path::PathBuf;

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
        let result =
            result.map_err(|error| Failure::streaming(error, &input.name, &output.name))?;
        output.commit()?;
        Ok(result)
    }
}
