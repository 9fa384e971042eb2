//! The flags that say how text and numbers stand for each other.

use crate::io::failure::Outcome;
use rsakit::internal::lab::{self, Alphabet};
use rsakit::internal::math::{Answer, BigInt, Observer};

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
    /// The number of letters in a block [default: as many as always fit below n]
    #[arg(long, value_name = "K", requires = "alphabet")]
    block: Option<usize>,
}

impl Letters {
    pub fn alphabet(&self) -> Outcome<Option<Alphabet>> {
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
