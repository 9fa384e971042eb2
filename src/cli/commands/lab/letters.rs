//! The flags that say how text and numbers stand for each other.

use crate::commands::numbers::{Answer, Board};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::system::terminal::escaped_lines;
use rsakit::lab::{self, Alphabet, Spelled};
use rsakit::math::{BigInt, Observer};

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
    /// Letters to a block [default: as many as always fit below n]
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
}

pub fn spell(
    context: &Context,
    alphabet: &Alphabet,
    text: &str,
    n: &BigInt,
    observer: &mut impl Observer,
) -> Outcome<Spelled> {
    let spelled = alphabet.to_blocks(text, n, observer)?;
    if !spelled.dropped.is_empty() {
        context.note(format!(
            "the alphabet lacks these spaces or punctuation, which were dropped: {:?}",
            spelled.dropped
        ));
    }
    Ok(spelled)
}

/// How a message that has been found is printed.
#[derive(clap::Args)]
pub struct Reading {
    /// Print the text whose UTF-8 bytes the numbers are
    #[arg(long)]
    as_text: bool,
    #[command(flatten)]
    pub letters: Letters,
}

impl Reading {
    pub fn answer(
        &self,
        context: &Context,
        board: &Board,
        message: &[BigInt],
        n: &BigInt,
        observer: &mut impl Observer,
    ) -> Outcome<Answer> {
        let answer = board.list(message, "\n");
        let text = match self.letters.alphabet()? {
            Some(alphabet) => {
                let needed = alphabet.letters_needed(message);
                if self.letters.block.is_none()
                    && message.len() > 2
                    && needed < alphabet.block_length(n)
                {
                    context.note(format!(
                        "every block is short; if they were made so, give `--block {needed}`"
                    ));
                }
                alphabet.to_text(message, n, observer)?
            }
            None if self.as_text => as_utf8(context, message, n)?,
            None => return Ok(answer),
        };
        Ok(Answer { text: escaped_lines(&text), ..answer.with("text", text) })
    }
}

fn as_utf8(context: &Context, message: &[BigInt], n: &BigInt) -> Outcome<String> {
    let text = lab::blocks_to_text(message).map_err(|error| {
        let mut failure = Failure::from(error);
        failure.hint = lab::other_readings(message, n).or(failure.hint);
        failure
    })?;
    let is_odd = text.contains(|c: char| c.is_control() && !c.is_whitespace());
    if let Some(readings) = is_odd.then(|| lab::other_readings(message, n)).flatten() {
        context.note(format!("this hardly looks like text; {readings}"));
    }
    Ok(text)
}
