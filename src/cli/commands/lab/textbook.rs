//! `lab encrypt`, `decrypt`, `sign` and `verify`.

use super::given::KeyFlags;
use super::letters::{Letters, Reading};
use crate::commands::numbers::{Answer, Board, Listener};
use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::values;
use rsakit::Hash;
use rsakit::lab::{self, Given};
use rsakit::math::{BigInt, Deadline};

#[derive(clap::Args)]
#[group(id = "message", required = true, multiple = false)]
struct Message {
    /// The message as text, whose UTF-8 bytes make the number
    #[arg(long, allow_hyphen_values = true)]
    text: Option<String>,
    /// The message as one number or a list of blocks
    #[arg(value_name = "NUMBER")]
    numbers: Vec<String>,
}

#[derive(clap::Args)]
pub struct Transform {
    #[command(flatten)]
    key: KeyFlags,
    #[command(flatten)]
    message: Message,
    #[command(flatten)]
    letters: Letters,
    #[command(flatten)]
    board: Board,
}

type Operation = fn(&Given, &[BigInt], Deadline, &mut Listener) -> rsakit::Result<Vec<BigInt>>;

impl Transform {
    pub fn encrypt(self, context: &Context) -> Outcome {
        self.run(context, None, lab::encrypt)
    }

    fn run(&self, context: &Context, hash: Option<Hash>, operation: Operation) -> Outcome {
        let given = self.key.given(context, &self.board.reader)?;
        self.board.show(context, |deadline, observer| {
            let (message, width) = self.message(context, &given, hash, observer)?;
            Ok(self.board.blocks(&operation(&given, &message, deadline, observer)?, width))
        })
    }

    /// The blocks, and how wide what comes of them is printed.
    fn message(
        &self,
        context: &Context,
        given: &Given,
        hash: Option<Hash>,
        observer: &mut Listener,
    ) -> Outcome<(Vec<BigInt>, usize)> {
        let (n, alphabet) = (given.modulus()?, self.letters.alphabet()?);
        let width = alphabet.as_ref().map_or(0, |it| it.printed_width(&n));
        Ok(match (&self.message.text, alphabet, hash) {
            (None, ..) => {
                (self.board.reader.blocks(context, &self.message.numbers, Some(&n))?, width)
            }
            (Some(text), _, Some(hash)) => {
                if n.bits() <= 8 * hash.length() as u64 {
                    context.note("the digest is no shorter than n, so it is taken modulo n");
                }
                (vec![lab::text_to_digest(text, hash, &n, observer)], 0)
            }
            (Some(text), Some(alphabet), _) => {
                let spelled = super::letters::spell(context, &alphabet, text, &n, observer)?;
                let is_alone = spelled.blocks.len() == 1 && !spelled.is_padded;
                (spelled.blocks, if is_alone { 0 } else { width })
            }
            (Some(text), ..) => (lab::text_to_blocks(text, &n, observer)?, 0),
        })
    }
}

#[derive(clap::Args)]
pub struct Signed {
    #[command(flatten)]
    rest: Transform,
    /// The message is the digest of the text, such as sha256
    #[arg(long, value_name = "H", value_parser = values::hash, conflicts_with_all = ["numbers", "alphabet"])]
    hash: Option<Hash>,
}

impl Signed {
    pub fn sign(self, context: &Context) -> Outcome {
        self.rest.run(context, self.hash, lab::sign)
    }
}

/// Compute c^d mod n, by CRT if the primes are known
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab decrypt --p 61 --q 53 --e 17 2790 --steps")]
pub struct Decrypt {
    #[command(flatten)]
    key: KeyFlags,
    /// The ciphertext, as one number or a list of blocks
    #[arg(required = true, value_name = "NUMBER")]
    numbers: Vec<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    board: Board,
}

impl Decrypt {
    pub fn run(self, context: &Context) -> Outcome {
        let given = self.key.given(context, &self.board.reader)?;
        let n = given.modulus()?;
        let blocks = self.board.reader.blocks(context, &self.numbers, Some(&n))?;
        self.board.show(context, |deadline, observer| {
            let message = lab::decrypt(&given, &blocks, deadline, observer)?;
            self.reading.answer(context, &self.board, &message, &n, observer)
        })
    }
}

/// Check that s^e mod n is the message
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab verify --n 3233 --e 17 --signature 588 65")]
pub struct Verify {
    /// The signature, as one number or a list of blocks; may be repeated
    #[arg(short, long, required = true, value_name = "S")]
    signature: Vec<String>,
    #[command(flatten)]
    signed: Signed,
}

impl Verify {
    pub fn run(self, context: &Context) -> Outcome {
        let Signed { rest, hash } = self.signed;
        let given = rest.key.given(context, &rest.board.reader)?;
        let signature =
            rest.board.reader.blocks(context, &self.signature, Some(&given.modulus()?))?;
        rest.board.show(context, |deadline, observer| {
            let (message, _) = rest.message(context, &given, hash, observer)?;
            lab::verify(&given, &message, &signature, deadline, observer)?;
            Ok(Answer::words("valid"))
        })
    }
}
