//! The flags that say how text and numbers stand for each other.

use crate::io::failure::{Failure, Outcome};
use crate::io::input::as_argument;
use rsakit::internal::lab::{self, Alphabet};
use rsakit::internal::math::{Answer, BigInt, Observer};
use std::path::Path;

/// Numbers can be given as `@FILE`, so a user may expect that of `--text` too.
pub fn refuse_file_as_text(text: Option<&str>) -> Outcome {
    match text.and_then(|text| text.strip_prefix('@')).map(Path::new) {
        Some(path) if path.exists() && !path.is_dir() => Err(Failure::new(
            format!(
                "`--text` takes the message itself, and would not read the file {}",
                path.display()
            ),
            format!("`lab encrypt` reads a file with `--file {}`", as_argument(path)),
        )),
        _ => Ok(()),
    }
}

#[derive(clap::Args)]
pub struct Letters {
    /// Letters as numbers: a0 (A=0), a1 (space=0, A=1), base26, base27, ascii, or the letters in order
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    alphabet: Option<String>,
    /// The value of the alphabet's first letter [default: 0]
    #[arg(long, value_name = "V", requires = "alphabet")]
    first: Option<u32>,
    /// The base in which letters are the digits of a block
    #[arg(long, value_name = "R", requires = "alphabet")]
    radix: Option<u32>,
    /// The number of letters in a block, or of a file's bytes [default: as many as always fit below n]
    #[arg(long, value_name = "K")]
    pub block: Option<usize>,
}

impl Letters {
    pub fn has_alphabet(&self) -> bool {
        self.alphabet.is_some()
    }

    /// For a message that is not the bytes of a file.
    pub fn alphabet(&self) -> Outcome<Option<Alphabet>> {
        if self.block.is_some() && !self.has_alphabet() {
            return Err(Failure::new(
                "`--block` counts the letters of an alphabet or the bytes of a file, and there is neither",
                "give `--alphabet`, or leave out `--block`",
            ));
        }
        Ok(self
            .alphabet
            .as_ref()
            .map(|name| Alphabet::new(name, self.first, self.radix, self.block))
            .transpose()?)
    }

    /// The message as text if there is an alphabet or `as_text` is set, and otherwise as numbers.
    pub fn answer(
        &self,
        as_text: bool,
        message: &[BigInt],
        n: &BigInt,
        observer: &mut dyn Observer,
    ) -> Outcome<Answer> {
        Ok(lab::read_message(message, self.alphabet()?.as_ref(), as_text, n, observer)?)
    }
}

/// How a message that has been found is printed.
#[derive(clap::Args)]
pub struct Reading {
    /// Read the resulting numbers as UTF-8 bytes, and print the text
    #[arg(long)]
    as_text: bool,
    #[command(flatten)]
    pub letters: Letters,
}

impl Reading {
    /// Whether the message is to be printed as text.
    pub fn wants_text(&self) -> bool {
        self.as_text || self.letters.alphabet.is_some()
    }

    pub fn answer(
        &self,
        message: &[BigInt],
        n: &BigInt,
        observer: &mut dyn Observer,
    ) -> Outcome<Answer> {
        self.letters.answer(self.as_text, message, n, observer)
    }
}
