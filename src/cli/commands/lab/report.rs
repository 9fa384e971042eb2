use super::key_flags::KeyChoice;
use super::letters::{Letters, refuse_file_as_text};
use crate::commands::numbers::{NumberOptions, StepCollector};
use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::output::Content;
use rsakit::internal::lab::{self, Working};
use std::path::PathBuf;

/// Write a web page that shows how one key is made and used
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab report --p 61 --q 53 --e 17 --text Hi -o rsa.html")]
pub struct Report {
    #[command(flatten)]
    choice: KeyChoice,
    /// The message [default: Hi, or a number if n is too small for text]
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// The message as one number or a list of blocks
    #[arg(value_name = "NUMBER", conflicts_with_all = ["text", "alphabet"])]
    numbers: Vec<String>,
    /// The title of the page, such as your name [default: RSA, step by step]
    #[arg(long, visible_alias = "name", value_name = "TEXT")]
    title: Option<String>,
    /// Where to write the page
    #[arg(short, long, default_value = "-", value_name = "FILE.html")]
    output: PathBuf,
    #[command(flatten)]
    letters: Letters,
    #[command(flatten)]
    reader: NumberOptions,
}

impl Report {
    pub fn run(mut self, context: &Context) -> Outcome {
        refuse_file_as_text(self.text.as_deref())?;
        let given = self.choice.flags.given(context, &self.reader)?;
        if [&given.n, &given.p, &given.q, &given.d].iter().all(|number| number.is_none()) {
            self.choice.bits.get_or_insert(11);
        }
        // The page shows the private numbers.
        let destination = context.destination(
            &self.output,
            Content::Page { extension: "html", is_private: self.choice.flags.key.is_some() },
        )?;
        let alphabet = self.letters.alphabet()?;
        let deadline = self.reader.deadline();
        let mut making = Working::new();
        let page = context.with_spinner("working", || -> Outcome<_> {
            let radix = self.reader.radix();
            let key = radix.scope(|| self.choice.key(&given, deadline, &mut making))?;
            let numbers = self.reader.blocks(context, &self.numbers, &key.n)?;
            if let (Some(alphabet), Some(text)) = (&alphabet, &self.text) {
                // This is called only for its note about characters that the alphabet drops.
                lab::Message::of_text(
                    text,
                    Some(alphabet),
                    &key.n,
                    &mut StepCollector::for_remarks(context),
                )?;
            }
            let mut report = lab::Report::default();
            report.title = self.title.as_deref();
            report.text = self.text.as_deref();
            report.numbers = &numbers;
            report.alphabet = alphabet.as_ref();
            report.radix = radix;
            Ok(report.page(&key, &making, deadline)?)
        })?;
        destination.write(page.as_bytes())
    }
}
