use super::given::KeyFlags;
use super::letters::Reading;
use crate::commands::numbers::{OutputOptions, StepCollector};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use rsakit::lab::{Given, attack};
use rsakit::math::{Answer, BigInt, Deadline};

/// Run a classroom attack on textbook RSA, and see what stops it
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  rsakit lab attack table --n 18721 --e 25 --alphabet a0 \
                        --block 1 365 0 4845")]
pub enum Attack {
    /// Recover a message encrypted with one modulus and two exponents
    #[command(
        after_help = "Example:\n  rsakit lab attack common-modulus --n 3233 --e 17 --e 7 2790 1317"
    )]
    CommonModulus(SeveralKeys),
    /// Recover a message encrypted with one small exponent and several moduli
    #[command(after_help = "Example:\n  rsakit lab attack broadcast --e 3 --n 55 --n 391 --n \
                            1189 3 189 370")]
    Broadcast(SeveralKeys),
    /// Recover a message so small that m^e is below n, or not far above it
    #[command(
        after_help = "Example:\n  rsakit lab attack small-message --n 1000158004477 --e 3 274625"
    )]
    SmallMessage(OneKey),
    /// Encrypt every possible block, and look the ciphertexts up
    #[command(after_help = "Example:\n  rsakit lab attack table --n 18721 --e 25 --alphabet a0 \
                            --block 1 365 0 4845")]
    Table(OneKey),
    /// Trick the key's owner into decrypting or signing a disguised number
    #[command(
        after_help = "Example:\n  rsakit lab attack blinding --p 61 --q 53 --e 17 2790 --steps"
    )]
    Blinding(OneKey),
    /// Decrypt by asking only whether decryptions are odd
    #[command(
        after_help = "Example:\n  rsakit lab attack parity --p 61 --q 53 --e 17 2790 --steps"
    )]
    Parity(OneKey),
    /// Factor the modulus from one signature with a fault in its CRT
    #[command(after_help = "Example:\n  rsakit lab attack fault --p 61 --q 53 --e 17 65 --steps")]
    Fault(Fault),
}

#[derive(clap::Args)]
pub struct SeveralKeys {
    /// A modulus
    #[arg(long, required = true)]
    n: Vec<String>,
    /// A public exponent
    #[arg(long, required = true)]
    e: Vec<String>,
    #[command(flatten)]
    intercepted: Intercepted,
}

#[derive(clap::Args)]
pub struct OneKey {
    #[command(flatten)]
    key: KeyFlags,
    #[command(flatten)]
    intercepted: Intercepted,
}

#[derive(clap::Args)]
struct Intercepted {
    /// The ciphertexts, in the order of the keys
    #[arg(required = true, value_name = "C")]
    numbers: Vec<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    options: OutputOptions,
}

#[derive(clap::Args)]
pub struct Fault {
    #[command(flatten)]
    key: KeyFlags,
    /// The message that is signed
    number: String,
    #[command(flatten)]
    options: OutputOptions,
}

type Found = rsakit::Result<attack::Success>;

impl Attack {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::CommonModulus(command) => command.common_modulus(context),
            Self::Broadcast(command) => command.broadcast(context),
            Self::SmallMessage(command) => command.run(context, attack::small_message),
            Self::Table(command) => {
                let alphabet = command.intercepted.reading.letters.alphabet()?;
                command.run(context, |key, blocks, deadline, observer| {
                    attack::table(key, alphabet.as_ref(), blocks, deadline, observer)
                })
            }
            Self::Blinding(command) => command.run(context, attack::blinding),
            Self::Parity(command) => command.run(context, attack::parity),
            Self::Fault(command) => command.run(context),
        }
    }
}

impl Fault {
    fn run(&self, context: &Context) -> Outcome {
        let given = self.key.given(context, &self.options.reader)?;
        let message = self.options.reader.number(context, &self.number)?;
        self.options.show(context, |deadline, observer| {
            let success = attack::fault(&given, &message, deadline, observer)?;
            success.show_rule(observer);
            Ok(Answer::fields(["p", "q"].into_iter().zip(&success.numbers)))
        })
    }
}

impl SeveralKeys {
    fn numbers(&self, context: &Context, arguments: &[String]) -> Outcome<Vec<BigInt>> {
        self.intercepted.options.reader.numbers(context, arguments)
    }

    fn common_modulus(&self, context: &Context) -> Outcome {
        let moduli = self.numbers(context, &self.n)?;
        let exponents = self.numbers(context, &self.e)?;
        let (Some(n), [e1, e2]) = (only_value(&moduli), &exponents[..]) else {
            return Err(Failure::new(
                "this attack takes one modulus and two exponents",
                "give `--n N --e E1 --e E2`",
            ));
        };
        self.intercepted.run(context, [n, n], |blocks, deadline, observer| {
            attack::common_modulus(n, [e1, e2], blocks, deadline, observer)
        })
    }

    fn broadcast(&self, context: &Context) -> Outcome {
        let moduli = self.numbers(context, &self.n)?;
        let exponents = self.numbers(context, &self.e)?;
        let (Some(e), Some(least), Some(greatest)) =
            (only_value(&exponents), moduli.iter().min(), moduli.iter().max())
        else {
            return Err(Failure::new(
                "this attack takes one exponent and several moduli",
                "give `--e 3 --n N1 --n N2 --n N3`",
            ));
        };
        self.intercepted.run(context, [least, greatest], |blocks, deadline, observer| {
            attack::broadcast(e, &moduli, blocks, deadline, observer)
        })
    }
}

/// The value of a flag that was given once, or several times with the same value.
fn only_value(numbers: &[BigInt]) -> Option<&BigInt> {
    numbers.first().filter(|&first| numbers.iter().all(|number| number == first))
}

impl OneKey {
    fn run<'a>(
        &self,
        context: &'a Context,
        attack: impl FnOnce(&Given, &[BigInt], Deadline, &mut StepCollector<'a>) -> Found,
    ) -> Outcome {
        let given = self.key.given(context, &self.intercepted.options.reader)?;
        let n = given.modulus()?;
        self.intercepted.run(context, [&n, &n], |blocks, deadline, observer| {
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
        attack: impl FnOnce(&[BigInt], Deadline, &mut StepCollector<'a>) -> Found,
    ) -> Outcome {
        let blocks = self.options.reader.results(context, &self.numbers, greatest)?;
        self.options.show(context, |deadline, observer| {
            let success = attack(&blocks, deadline, observer)?;
            let answer = self.reading.answer(&success.numbers, least, observer)?;
            success.show_rule(observer);
            Ok(answer)
        })
    }
}
