use super::key_flags::KeyFlags;
use super::letters::Reading;
use crate::commands::numbers::{OutputOptions, hiding};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use rsakit::internal::lab::attack::{self, Evidence};

/// Run a classroom attack on textbook RSA, and see what stops it
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  rsakit lab attack table --n 18721 --e 25 --alphabet a0 \
                        --block 1 365 0 4845")]
pub enum Attack {
    #[command(about = attack::Attack::CommonModulus.purpose())]
    #[command(
        after_help = "Example:\n  rsakit lab attack common-modulus --n 3233 --e 17 --e 7 2790 1317"
    )]
    CommonModulus(SeveralKeys),
    #[command(about = attack::Attack::Broadcast.purpose())]
    #[command(after_help = "Example:\n  rsakit lab attack broadcast --e 3 --n 55 --n 391 --n \
                            1189 3 189 370")]
    Broadcast(SeveralKeys),
    #[command(about = attack::Attack::SmallMessage.purpose())]
    #[command(
        after_help = "Example:\n  rsakit lab attack small-message --n 1000158004477 --e 3 274625"
    )]
    #[command(mut_args(hiding(&["d", "p", "q", "totient"])))]
    SmallMessage(OneKey),
    #[command(about = attack::Attack::Table.purpose())]
    #[command(after_help = "Example:\n  rsakit lab attack table --n 18721 --e 25 --alphabet a0 \
                            --block 1 365 0 4845")]
    #[command(mut_args(hiding(&["d", "p", "q", "totient"])))]
    Table(OneKey),
    #[command(about = attack::Attack::Blinding.purpose())]
    #[command(
        after_help = "Example:\n  rsakit lab attack blinding --p 61 --q 53 --e 17 2790 --steps"
    )]
    Blinding(OneKey),
    #[command(about = attack::Attack::Parity.purpose())]
    #[command(
        after_help = "Example:\n  rsakit lab attack parity --p 61 --q 53 --e 17 2790 --steps"
    )]
    Parity(OneKey),
    #[command(about = attack::Attack::Fault.purpose())]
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

impl Attack {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::CommonModulus(command) => {
                command.run(context, attack::Attack::CommonModulus, "--n N --e E1 --e E2")
            }
            Self::Broadcast(command) => {
                command.run(context, attack::Attack::Broadcast, "--e 3 --n N1 --n N2 --n N3")
            }
            Self::SmallMessage(command) => command.run(context, attack::Attack::SmallMessage),
            Self::Table(command) => command.run(context, attack::Attack::Table),
            Self::Blinding(command) => command.run(context, attack::Attack::Blinding),
            Self::Parity(command) => command.run(context, attack::Attack::Parity),
            Self::Fault(command) => command.run(context),
        }
    }
}

impl Fault {
    fn run(&self, context: &Context) -> Outcome {
        let mut evidence = Evidence::default();
        evidence.key = self.key.given(context, &self.options.reader)?;
        evidence.numbers = vec![self.options.reader.number(context, &self.number)?];
        self.options.show(context, |deadline, observer| {
            Ok(attack::Attack::Fault.run(&evidence, deadline, observer)?)
        })
    }
}

impl SeveralKeys {
    /// `usage` has the flags that give this attack its keys.
    fn run(&self, context: &Context, attack: attack::Attack, usage: &str) -> Outcome {
        let reader = &self.intercepted.options.reader;
        let mut evidence = Evidence::default();
        evidence.moduli = reader.repeated(context, "--n", &self.n)?;
        evidence.exponents = reader.repeated(context, "--e", &self.e)?;
        // The number of keys is checked here, so that the hint can name the flags.
        attack
            .moduli(&evidence)
            .map_err(|error| Failure::from(error).with_hint(format!("give `{usage}`")))?;
        self.intercepted.run(context, attack, evidence)
    }
}

impl OneKey {
    fn run(&self, context: &Context, attack: attack::Attack) -> Outcome {
        let mut evidence = Evidence::default();
        evidence.key = self.key.given(context, &self.intercepted.options.reader)?;
        self.intercepted.run(context, attack, evidence)
    }
}

impl Intercepted {
    /// Adds the ciphertexts to `evidence`, which has the keys, and runs the attack.
    fn run(&self, context: &Context, attack: attack::Attack, mut evidence: Evidence) -> Outcome {
        let modulus_range = attack.moduli(&evidence)?;
        evidence.numbers = self.options.reader.ciphertext_or_signature(
            context,
            &self.numbers,
            modulus_range.end(),
        )?;
        evidence.alphabet = self.reading.letters.alphabet()?;
        evidence.as_text = self.reading.wants_text();
        self.options
            .show(context, |deadline, observer| Ok(attack.run(&evidence, deadline, observer)?))
    }
}
