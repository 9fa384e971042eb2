use super::given::{KeyFlags, from_file};
use crate::commands::numbers::Board;
use crate::io::context::Context;
use crate::io::failure::Outcome;
use std::path::PathBuf;

/// Find the private key of a small or weak public key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab recover --n 3233 --e 17 --steps")]
pub struct Recover {
    /// The public key file, as -k gives it
    #[arg(value_name = "KEY", conflicts_with_all = ["key", "n", "e", "d", "p", "q"])]
    file: Option<PathBuf>,
    #[command(flatten)]
    key: KeyFlags,
    /// Another key, which may share a prime with it; may be repeated
    #[arg(long = "with", value_name = "OTHER_KEY")]
    others: Vec<PathBuf>,
    /// Also write the private key to a file
    #[arg(short, long, value_name = "KEYFILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    board: Board,
}

impl Recover {
    pub fn run(mut self, context: &Context) -> Outcome {
        self.key.key = self.key.key.or(self.file);
        let given = self.key.given(context, &self.board.reader)?;
        let others =
            self.others.iter().map(|path| from_file(context, path)).collect::<Outcome<Vec<_>>>()?;
        let mut method = "";
        self.board.show(context, |deadline, observer| {
            let recovered = rsakit::lab::recover(&given, &others, deadline, observer)?;
            super::key::save(context, &recovered.key, self.output.as_deref())?;
            method = recovered.method;
            Ok(self.board.fields(&recovered.key.fields()).with("method", method))
        })?;
        context.note(format!("the method that worked: {method}"));
        Ok(())
    }
}
