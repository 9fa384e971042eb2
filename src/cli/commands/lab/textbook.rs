//! `lab encrypt`, `decrypt`, `sign` and `verify`.

use super::file_flags::{Direction, FileFlags};
use super::key_flags::KeyFlags;
use super::letters::{Letters, Reading, refuse_file_as_text};
use crate::commands::numbers::{OutputOptions, hiding};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::values;
use rsakit::Hash;
use rsakit::internal::lab::{self, KeyNumbers};
use rsakit::internal::math::{Answer, BigInt, Deadline, Observer};
use std::path::PathBuf;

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
    options: OutputOptions,
}

type Operation =
    fn(&KeyNumbers, &[BigInt], Deadline, &mut dyn Observer) -> rsakit::Result<Vec<BigInt>>;

#[derive(clap::Args)]
#[command(mut_group("message", |group| group.arg("file")))]
#[command(mut_arg("file", |file| file.conflicts_with("alphabet")))]
pub struct Encrypt {
    #[command(flatten)]
    common: Transform,
    #[command(flatten)]
    files: FileFlags,
    /// Where to write the encrypted file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Encrypt {
    pub fn run(self, context: &Context) -> Outcome {
        let output = self.output.as_deref();
        if !self.files.is_given(output)? {
            return self.common.run(context, None, lab::encrypt);
        }
        let Transform { key, letters, options, .. } = &self.common;
        let given = key.given(context, &options.reader)?;
        self.files.run(context, Direction::Encrypt, &given, letters, output, options)
    }
}

impl Transform {
    fn run(&self, context: &Context, hash: Option<Hash>, operation: Operation) -> Outcome {
        let given = self.key.given(context, &self.options.reader)?;
        self.options.show(context, |deadline, observer| {
            let lab::Message { blocks, width, .. } =
                self.message(context, &given, hash, observer)?;
            Ok(Answer::Blocks(operation(&given, &blocks, deadline, observer)?, width))
        })
    }

    fn message(
        &self,
        context: &Context,
        given: &KeyNumbers,
        hash: Option<Hash>,
        observer: &mut dyn Observer,
    ) -> Outcome<lab::Message> {
        let n = given.modulus()?;
        refuse_file_as_text(self.message.text.as_deref())?;
        let alphabet = self.letters.alphabet()?;
        Ok(match (&self.message.text, hash) {
            (Some(text), Some(hash)) => lab::Message::of_digest(text, hash, &n, observer),
            (Some(text), None) => lab::Message::of_text(text, alphabet.as_ref(), &n, observer)?,
            (None, _) => {
                let blocks = self.options.reader.blocks(context, &self.message.numbers, &n)?;
                lab::Message::of_numbers(blocks, alphabet.as_ref(), &n)
            }
        })
    }
}

#[derive(clap::Args)]
pub struct Signed {
    #[command(flatten)]
    common: Transform,
    /// Hash the text with this function, such as sha256, and use the digest as the message
    #[arg(long, value_name = "H", value_parser = values::parsed::<Hash>, conflicts_with_all = ["numbers", "alphabet"])]
    hash: Option<Hash>,
}

impl Signed {
    pub fn sign(self, context: &Context) -> Outcome {
        self.common.run(context, self.hash, lab::sign)
    }
}

/// Compute c^d mod n, by CRT if the primes are known
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab decrypt --p 61 --q 53 --e 17 2790 --steps")]
#[command(mut_arg("file", |file| file.conflicts_with_all(["alphabet", "as_text"])))]
pub struct Decrypt {
    #[command(flatten)]
    key: KeyFlags,
    /// The ciphertext, as one number or a list of blocks
    #[arg(required_unless_present = "file", conflicts_with = "file", value_name = "NUMBER")]
    numbers: Vec<String>,
    #[command(flatten)]
    files: FileFlags,
    /// Where to write the decrypted file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    options: OutputOptions,
}

impl Decrypt {
    pub fn run(self, context: &Context) -> Outcome {
        let given = self.key.given(context, &self.options.reader)?;
        let output = self.output.as_deref();
        if self.files.is_given(output)? {
            let letters = &self.reading.letters;
            return self.files.run(
                context,
                Direction::Decrypt,
                &given,
                letters,
                output,
                &self.options,
            );
        }
        let n = given.modulus()?;
        let blocks = self.options.reader.ciphertext_or_signature(context, &self.numbers, &n)?;
        self.options.show(context, |deadline, observer| {
            let message = lab::decrypt(&given, &blocks, deadline, observer)?;
            self.reading.answer(&message, &n, observer)
        })
    }
}

/// Check that s^e mod n is the message, or with no message print it
#[derive(clap::Args)]
#[command(mut_group("message", |group| group.required(false)))]
#[command(after_help = "Example:\n  rsakit lab verify --n 3233 --e 17 --signature 588 65")]
#[command(mut_args(hiding(&["totient"])))]
pub struct Verify {
    /// The signature, as one number or a list of blocks; may be repeated
    #[arg(short, long, required = true, value_name = "S")]
    signature: Vec<String>,
    /// With no message: read the signed numbers as UTF-8 bytes, and print the text
    #[arg(long, conflicts_with = "message")]
    as_text: bool,
    #[command(flatten)]
    signed: Signed,
}

impl Verify {
    pub fn run(self, context: &Context) -> Outcome {
        let Signed { common, hash } = self.signed;
        let given = common.key.given(context, &common.options.reader)?;
        let n = given.modulus()?;
        let signature =
            common.options.reader.ciphertext_or_signature(context, &self.signature, &n)?;
        if common.message.text.is_none() && common.message.numbers.is_empty() {
            if hash.is_some() {
                return Err(Failure::new(
                    "`--hash` needs a text to hash",
                    "give `--text`, or leave out `--hash` to print the number that was signed",
                ));
            }
            common.options.show(context, |deadline, observer| {
                let message = lab::signed_message(&given, &signature, deadline, observer)?;
                common.letters.answer(self.as_text, &message, &n, observer)
            })?;
            context.note(
                "not-verified",
                "this is the message that the signature holds; it is valid only if that is the \
                 message you expect",
            );
            return Ok(());
        }
        common.options.show(context, |deadline, observer| {
            let message = common.message(context, &given, hash, observer)?.blocks;
            lab::verify(&given, &message, &signature, deadline, observer)?;
            Ok(Answer::Words("valid".into()))
        })
    }
}
