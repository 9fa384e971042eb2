//! `lab explain`.

use crate::commands::numbers::style_parser;
use crate::io::context::Context;
use crate::io::failure::{About, Outcome, worst_of};
use crate::io::report::{print, print_json};
use crate::io::values;
use rsakit::internal::keyring::Job;
use rsakit::internal::lab::{ExplainOptions, RealFile, Style, Working};
use rsakit::internal::math::{Deadline, Radix};
use serde_json::json;
use std::io::Read;
use std::path::PathBuf;

/// Take apart a real key file, signature, ciphertext, age file, certificate or token
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  rsakit lab explain notes.txt.sig -k alice.pub.pem --message notes.txt"
)]
pub struct Explain {
    /// The file to explain
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// The key that signed it, or the private key that opens it; may be repeated
    #[arg(short, long = "key", value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// For a signature: the file that was signed
    #[arg(long, value_name = "FILE")]
    message: Option<PathBuf>,
    /// For an OAEP block: its label, in hex
    #[arg(long, value_name = "HEX", value_parser = values::hex)]
    label: Option<Box<[u8]>>,
    /// Also show private numbers, file keys and plaintext
    #[arg(long)]
    secrets: bool,
    /// How to write the working [default: text]
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "text", value_name = "STYLE")]
    #[arg(value_parser = style_parser(), conflicts_with = "json")]
    steps: Option<Style>,
    /// Print the steps as JSON
    #[arg(long)]
    json: bool,
}

impl Explain {
    pub fn run(self, context: &Context) -> Outcome {
        let input = context.open(&self.file)?;
        let mut file = RealFile::read(&input.name, &input).about(&input.name)?;
        // Without its passphrase, a protected key is still explained from the outside.
        if context.unlock(file.keyring_mut(), Job::Private)?.is_some() {
            context
                .note("locked", "to see inside the protected key, give `--passphrase-file FILE`");
        }
        let message = self.message.as_ref().map(|path| context.open(path)).transpose()?;
        let mut message = message.as_ref();

        let mut options = ExplainOptions::default();
        if !self.keys.is_empty() {
            options.keys = context.keys(&self.keys, file.job())?;
        }
        options.message = message.as_mut().map(|input| input as &mut dyn Read);
        options.label = self.label.unwrap_or_default().into();
        options.secrets = self.secrets;
        if self.secrets {
            crate::io::output::make_stdout_private()?;
        }
        let mut working = Working::complete();
        let outcome = context
            .with_spinner("reading", || file.explain(options, &mut working))
            .about(&input.name);
        if working.is_empty() {
            return outcome.map(drop);
        }
        if working.has_hidden_secrets() {
            context.note("secrets-hidden", "`--secrets` shows the hidden values");
        }
        if !self.json {
            print(working.render(self.steps.unwrap_or_default(), Radix::Decimal, ""))?;
            return outcome.map(drop);
        }
        let steps = working.into_json(Radix::Decimal, Deadline::never());
        let exit_code = outcome.as_ref().err().map(|failure| context.print_failure(failure));
        let report = match &outcome {
            Ok(conclusion) => json!({"result": conclusion, "steps": steps}),
            Err(failure) => json!({"result": null, "reason": failure.message(), "steps": steps}),
        };
        print_json(&context.with_diagnostics(report))?;
        worst_of(exit_code)
    }
}
