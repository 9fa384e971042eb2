//! `lab encrypt`, `decrypt`, `sign` and `verify`.

use super::given::KeyFlags;
use crate::commands::numbers::{Answer, Board, Listener};
use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::system::terminal::escaped_lines;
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
    board: Board,
}

type Operation = fn(&Given, &[BigInt], Deadline, &mut Listener) -> rsakit::Result<Vec<BigInt>>;

impl Transform {
    pub fn run(self, context: &Context, operation: Operation) -> Outcome {
        self.with_message(context, |given, message, deadline, observer| {
            Ok(self.board.list(&operation(given, message, deadline, observer)?, "\n"))
        })
    }

    fn with_message(
        &self,
        context: &Context,
        work: impl FnOnce(&Given, &[BigInt], Deadline, &mut Listener) -> Outcome<Answer>,
    ) -> Outcome {
        let reader = &self.board.reader;
        let (given, numbers) =
            (self.key.given(context, reader)?, reader.blocks(context, &self.message.numbers)?);
        self.board.show(context, |deadline, observer| {
            let from_text = self
                .message
                .text
                .as_ref()
                .map(|text| lab::text_to_blocks(text, &given.modulus()?, observer));
            work(&given, &from_text.unwrap_or(Ok(numbers))?, deadline, observer)
        })
    }
}

/// Compute c^d mod n, by CRT if the primes are known
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab decrypt --p 61 --q 53 --e 17 2790 --steps")]
pub struct Decrypt {
    #[command(flatten)]
    key: KeyFlags,
    /// Print the text that the numbers spell
    #[arg(long)]
    as_text: bool,
    /// The ciphertext, as one number or a list of blocks
    #[arg(required = true, value_name = "NUMBER")]
    numbers: Vec<String>,
    #[command(flatten)]
    board: Board,
}

impl Decrypt {
    pub fn run(self, context: &Context) -> Outcome {
        let reader = &self.board.reader;
        let (given, blocks) =
            (self.key.given(context, reader)?, reader.blocks(context, &self.numbers)?);
        self.board.show(context, |deadline, observer| {
            let message = lab::decrypt(&given, &blocks, deadline, observer)?;
            let answer = self.board.list(&message, "\n");
            if !self.as_text {
                return Ok(answer);
            }
            let text = lab::blocks_to_text(&message)?;
            Ok(Answer { text: escaped_lines(&text), ..answer.with("text", text) })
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
    rest: Transform,
}

impl Verify {
    pub fn run(self, context: &Context) -> Outcome {
        let signature = self.rest.board.reader.blocks(context, &self.signature)?;
        self.rest.with_message(context, |given, message, deadline, observer| {
            lab::verify(given, message, &signature, deadline, observer)?;
            Ok(Answer::words("valid"))
        })
    }
}
