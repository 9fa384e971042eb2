use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::output::Content;
use std::path::PathBuf;

/// Measure what the algorithms cost on this machine, and draw it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab cost -o cost.svg")]
pub struct Cost {
    /// Where to write the SVG
    #[arg(short, long, default_value = "-", value_name = "FILE.svg")]
    output: PathBuf,
}

impl Cost {
    pub fn run(self, context: &Context) -> Outcome {
        let destination = context
            .destination(&self.output, Content::Page { extension: "svg", is_private: false })?;
        destination.write(
            context.with_spinner("measuring", rsakit::internal::lab::cost_charts)?.as_bytes(),
        )
    }
}
