use super::file_flags::FileFlags;
use super::key_flags::{KeyFlags, from_file};
use super::letters::Reading;
use crate::commands::numbers::{OutputOptions, hiding};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::is_dash;
use crate::io::output::Content;
use rsakit::internal::lab::attack::{self, Evidence};
use rsakit::internal::lab::file::{self, Packing};
use rsakit::internal::math::Answer;
use std::path::PathBuf;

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
    /// A key file, in place of the numbers; give one for each key
    #[arg(short, long, conflicts_with_all = ["n", "e"])]
    key: Vec<PathBuf>,
    /// A modulus
    #[arg(long, required_unless_present = "key")]
    n: Vec<String>,
    /// A public exponent
    #[arg(long, required_unless_present = "key")]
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
    #[arg(required_unless_present = "file", conflicts_with = "file", value_name = "C")]
    numbers: Vec<String>,
    #[command(flatten)]
    files: FileFlags,
    /// Where to write the message that was in the file
    #[arg(short, long, value_name = "OUT", conflicts_with = "alphabet")]
    output: Option<PathBuf>,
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
    #[arg(required_unless_present = "file")]
    number: Option<String>,
    /// Sign the first block of this file
    #[arg(long, value_name = "FILE", conflicts_with = "number")]
    file: Option<PathBuf>,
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
        evidence.numbers = self.options.reader.numbers(context, self.number.as_slice())?;
        if let Some(path) = &self.file {
            let message = context.read_small(path, "message")?;
            evidence
                .numbers
                .push(Packing::default().first_block(&message, &evidence.key.modulus()?)?);
        }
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
        for path in &self.key {
            let key = from_file(context, path)?;
            evidence.moduli.extend(key.n);
            evidence.exponents.extend(key.e);
        }
        // The number of keys is checked here, so that the hint can name the flags.
        if self.key.is_empty() {
            attack
                .moduli(&evidence)
                .map_err(|error| Failure::from(error).with_hint(format!("give `{usage}`")))?;
        }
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
        let (least, greatest) = attack.moduli(&evidence)?.into_inner();
        let has_file = self.files.is_given(self.output.as_deref())?;
        evidence.numbers = if has_file {
            let moduli = match attack {
                attack::Attack::Broadcast => evidence.moduli.clone(),
                _ => vec![greatest; evidence.exponents.len().max(1)],
            };
            self.files.ciphertext(context, &moduli)?
        } else {
            self.options.reader.ciphertext_or_signature(context, &self.numbers, &greatest)?
        };
        let letters = &self.reading.letters;
        let wants_bytes = has_file && !letters.has_alphabet();
        if !wants_bytes {
            evidence.alphabet = letters.alphabet()?;
            evidence.as_text = self.reading.wants_text();
        }
        let path = self.output.as_ref().filter(|path| !is_dash(path));
        let destination = path.map(|path| context.destination(path, Content::Plaintext));
        let destination = destination.transpose()?;
        self.options.show(context, |deadline, observer| {
            let blocks = match attack.run(&evidence, deadline, observer)? {
                Answer::Blocks(blocks, _) if wants_bytes => blocks,
                answer => return Ok(answer),
            };
            let bytes =
                file::unpack_found(&blocks, &self.files.packing(letters), &least, observer)?;
            let Some(destination) = destination else {
                return Ok(file::as_answer(bytes, blocks, observer));
            };
            observer.check_warnings()?;
            destination.write(&bytes)?;
            Ok(Answer::fields([("bytes", &bytes.len().into())]))
        })
    }
}
