use super::given::KeyFlags;
use super::letters::Reading;
use crate::commands::numbers::{Board, Listener};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use rsakit::lab::{Given, attack};
use rsakit::math::{Answer, BigInt, Deadline};

/// Run a classroom attack on textbook RSA, and see what stops it
#[derive(clap::Subcommand)]
#[command(
    after_help = "Example:\n  rsakit lab attack table --n 18721 --e 25 --alphabet a0 --block 1 365 0 4845"
)]
pub enum Attack {
    /// One message under one modulus and two exponents
    #[command(
        after_help = "Example:\n  rsakit lab attack common-modulus --n 3233 --e 17 --e 7 2790 1317"
    )]
    CommonModulus(Several),
    /// One message under one small exponent and several moduli
    #[command(
        after_help = "Example:\n  rsakit lab attack broadcast --e 3 --n 55 --n 391 --n 1189 3 189 370"
    )]
    Broadcast(Several),
    /// A message whose power hardly wraps around the modulus
    #[command(
        after_help = "Example:\n  rsakit lab attack small-message --n 1000158004477 --e 3 274625"
    )]
    SmallMessage(Single),
    /// Encrypt every possible block, and look the ciphertexts up
    #[command(
        after_help = "Example:\n  rsakit lab attack table --n 18721 --e 25 --alphabet a0 --block 1 365 0 4845"
    )]
    Table(Single),
    /// Have the owner decrypt or sign a number in disguise
    #[command(
        after_help = "Example:\n  rsakit lab attack blinding --p 61 --q 53 --e 17 2790 --steps"
    )]
    Blinding(Single),
    /// Decrypt by asking only whether decryptions are odd
    #[command(
        after_help = "Example:\n  rsakit lab attack parity --p 61 --q 53 --e 17 2790 --steps"
    )]
    Parity(Single),
    /// Factor the modulus from one signature with a fault in its CRT
    #[command(after_help = "Example:\n  rsakit lab attack fault --p 61 --q 53 --e 17 65 --steps")]
    Fault(Fault),
}

#[derive(clap::Args)]
pub struct Several {
    /// A modulus
    #[arg(long, required = true)]
    n: Vec<String>,
    /// A public exponent
    #[arg(long, required = true)]
    e: Vec<String>,
    #[command(flatten)]
    rest: Intercepted,
}

#[derive(clap::Args)]
pub struct Single {
    #[command(flatten)]
    key: KeyFlags,
    #[command(flatten)]
    rest: Intercepted,
}

#[derive(clap::Args)]
struct Intercepted {
    /// The ciphertexts, in the order of the keys
    #[arg(required = true, value_name = "C")]
    numbers: Vec<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    board: Board,
}

#[derive(clap::Args)]
pub struct Fault {
    #[command(flatten)]
    key: KeyFlags,
    /// The message that is signed
    number: String,
    #[command(flatten)]
    board: Board,
}

type Found = rsakit::Result<attack::Success>;

impl Attack {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::CommonModulus(it) => match it.keys(context)?.each_ref().map(Vec::as_slice) {
                [[n, others @ ..], [e1, e2]] if others.iter().all(|it| it == n) => {
                    it.rest.run(context, [n, n], |c, time, board| {
                        attack::common_modulus(n, [e1, e2], c, time, board)
                    })
                }
                _ => Err(Failure::new(
                    "this attack takes one modulus and two exponents",
                    "give `--n N --e E1 --e E2`",
                )),
            },
            Self::Broadcast(it) => match it.keys(context)?.each_ref().map(Vec::as_slice) {
                [moduli @ [first, ..], [e, others @ ..]] if others.iter().all(|it| it == e) => {
                    let range = [Iterator::min, Iterator::max]
                        .map(|end| end(moduli.iter()).unwrap_or(first));
                    it.rest.run(context, range, |c, time, board| {
                        attack::broadcast(e, moduli, c, time, board)
                    })
                }
                _ => Err(Failure::new(
                    "this attack takes one exponent and several moduli",
                    "give `--e 3 --n N1 --n N2 --n N3`",
                )),
            },
            Self::SmallMessage(it) => it.run(context, attack::small_message),
            Self::Table(it) => {
                let alphabet = it.rest.reading.letters.alphabet()?;
                it.run(context, |key, c, time, board| {
                    attack::table(key, alphabet.as_ref(), c, time, board)
                })
            }
            Self::Blinding(it) => it.run(context, attack::blinding),
            Self::Parity(it) => it.run(context, attack::parity),
            Self::Fault(Fault { key, number, board }) => {
                let (given, m) =
                    (key.given(context, &board.reader)?, board.reader.number(context, &number)?);
                board.show(context, |deadline, observer| {
                    let success = attack::fault(&given, &m, deadline, observer)?;
                    success.show_rule(observer);
                    Ok(Answer::fields(["p", "q"].into_iter().zip(&success.numbers)))
                })
            }
        }
    }
}

impl Several {
    fn keys(&self, context: &Context) -> Outcome<[Vec<BigInt>; 2]> {
        let read = |texts: &[String]| {
            texts
                .iter()
                .map(|it| self.rest.board.reader.number(context, it))
                .collect::<Outcome<_>>()
        };
        Ok([read(&self.n)?, read(&self.e)?])
    }
}

impl Single {
    fn run<'a>(
        &self,
        context: &'a Context,
        attack: impl FnOnce(&Given, &[BigInt], Deadline, &mut Listener<'a>) -> Found,
    ) -> Outcome {
        let given = self.key.given(context, &self.rest.board.reader)?;
        let n = given.modulus()?;
        self.rest.run(context, [&n, &n], |blocks, deadline, observer| {
            attack(&given, blocks, deadline, observer)
        })
    }
}

impl Intercepted {
    /// The message is below the least modulus, and the ciphertexts below the greatest.
    fn run<'a>(
        &self,
        context: &'a Context,
        [least, greatest]: [&BigInt; 2],
        attack: impl FnOnce(&[BigInt], Deadline, &mut Listener<'a>) -> Found,
    ) -> Outcome {
        let blocks = self.board.reader.blocks(context, &self.numbers, greatest)?;
        self.board.show(context, |deadline, observer| {
            let success = attack(&blocks, deadline, observer)?;
            let answer = self.reading.answer(&success.numbers, least, observer)?;
            success.show_rule(observer);
            Ok(answer)
        })
    }
}
