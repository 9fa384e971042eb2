use super::file_flags::FileFlags;
use super::key_flags::{KeyFlags, from_file};
use super::letters::Reading;
use crate::commands::numbers::{OutputOptions, hiding};
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome};
use crate::io::values::one_of;
use rsakit::internal::lab::{self, KeyNumbers, Plan, RecoverMethod};
use rsakit::internal::math::{self, Answer, BigInt};
use std::path::{Path, PathBuf};

/// Find the private key of a small or weak public key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab recover --n 3233 --e 17 --steps")]
#[command(mut_args(hiding(&["d", "p", "q"])))]
pub struct Recover {
    /// The public key file; the same as -k
    #[arg(value_name = "KEY", conflicts_with_all = ["key", "n", "e", "d", "p", "q"])]
    key_file: Option<PathBuf>,
    #[command(flatten)]
    key: KeyFlags,
    /// Another key file or modulus, or @FILE with a modulus on each line, which may share a prime with the first; may be repeated
    #[arg(long = "with", value_name = "KEY_OR_MODULUS")]
    others: Vec<PathBuf>,
    /// Also decrypt this ciphertext, given as one number or a list of blocks
    #[arg(long, value_name = "C", num_args = 1.., conflicts_with = "file")]
    decrypt: Vec<String>,
    #[command(flatten)]
    files: FileFlags,
    #[command(flatten)]
    reading: Reading,
    /// How to look for a factor
    #[arg(long, value_name = "M", default_value = "auto", value_parser = one_of(RecoverMethod::ALL, RecoverMethod::name))]
    method: RecoverMethod,
    /// The totient of n, if it has leaked; then e is not needed
    #[arg(long, value_name = "F", conflicts_with_all = ["method", "bound", "others"])]
    phi: Option<String>,
    /// The limit of the search: the largest divisor, prime or factor of p-1 to try, the number of steps, or B1 for ecm
    #[arg(long, value_name = "B")]
    bound: Option<String>,
    /// Also write the private key to a file
    #[arg(short, long, value_name = "KEYFILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: OutputOptions,
}

impl Recover {
    pub fn run(mut self, context: &Context) -> Outcome {
        self.key.key = self.key.key.or(self.key_file.take());
        let given = self.key.given(context, &self.options.reader)?;
        let has_private_numbers = given.d.is_some() || given.p.is_some() || given.q.is_some();
        if self.key.key.is_none() && has_private_numbers {
            context.warn(
                "unused-option",
                "this attack ignores `--d`, `--p` and `--q`; to complete a key from them, use \
                 `lab key`",
            )?;
        }
        let plan = self.plan(context)?;
        let ciphertext = self.ciphertext(context, &given)?;
        let mut method = "";
        self.options.show(context, |deadline, observer| {
            let broken = lab::break_key(&given, &plan, deadline, observer)?;
            let mut answer = Answer::Fields(broken.fields.clone());
            if !ciphertext.is_empty() {
                let message = broken.decrypt(&ciphertext, deadline, observer)?;
                let (n, letters) = (given.modulus()?, &self.reading.letters);
                let message = if self.decrypt.is_empty() && !letters.has_alphabet() {
                    let packing = self.files.packing(letters);
                    let bytes = lab::file::unpack_found(&message, &packing, &n, observer)?;
                    lab::file::as_answer(bytes, message, observer)
                } else {
                    self.reading.answer(&message, &n, observer)?
                };
                answer = Answer::Several(vec![answer, message]);
            }
            observer.check_warnings()?;
            match &broken.key {
                Some(key) => super::key::save(context, key, self.output.as_deref())?,
                None if self.output.is_some() => {
                    return Err(Failure::new(
                        "a key file needs e, and a modulus of two different primes",
                        "leave out `-o` to see the numbers",
                    ));
                }
                None => {
                    broken.note().into_iter().try_for_each(|note| context.print_diagnostic(note))?
                }
            }
            method = broken.method;
            observer.detail("method", method);
            Ok(answer)
        })?;
        context.note("method", format!("the method that worked: {method}"));
        Ok(())
    }

    /// The blocks to decrypt, which are read before the long work starts.
    fn ciphertext(&self, context: &Context, given: &KeyNumbers) -> Outcome<Vec<BigInt>> {
        if self.files.is_given(None)? {
            return self.files.ciphertext(context, &[given.modulus()?]);
        }
        if self.decrypt.is_empty() && self.reading.wants_text() {
            return Err(Failure::new(
                "there is no message to print as text",
                "give the ciphertext with `--decrypt` or `--file`",
            ));
        }
        self.reading.letters.alphabet()?;
        self.options.reader.ciphertext_or_signature(context, &self.decrypt, &given.modulus()?)
    }

    /// The key in the file of this name. If there is no such file, the argument may be a modulus,
    /// or `@FILE` with a modulus on each line.
    fn other_keys(&self, context: &Context, argument: &Path) -> Outcome<Vec<KeyNumbers>> {
        let reader = &self.options.reader;
        let is_number =
            |text: &&str| text.starts_with('@') || math::parse(text, reader.radix()).is_ok();
        let Some(text) = argument.to_str().filter(is_number).filter(|_| !argument.exists()) else {
            return Ok(vec![from_file(context, argument)?]);
        };
        let moduli = match text.strip_prefix('@') {
            Some(path) => {
                let list = context.read_moduli(Path::new(path))?;
                // A single number may have any form that an argument can have.
                let is_one_line = !list.trim_ascii().contains(&b'\n');
                match is_one_line.then(|| math::parse_entry(&list[..], reader.radix())) {
                    Some(Ok(n)) => vec![n],
                    _ => math::parse_moduli(&list[..])
                        .about(path)?
                        .into_iter()
                        .map(|(_, n)| n)
                        .collect(),
                }
            }
            None => reader.repeated(context, "--with", &[text.into()])?,
        };
        let as_key = |n| {
            let mut other = KeyNumbers::default();
            other.n = Some(n);
            other.modulus().about("--with")?;
            Ok(other)
        };
        moduli.into_iter().map(as_key).collect()
    }

    fn plan(&self, context: &Context) -> Outcome<Plan> {
        if self.bound.is_some()
            && matches!(self.method, RecoverMethod::Auto | RecoverMethod::Wiener)
        {
            return Err(Failure::new(
                "`--bound` would have no effect here",
                "add `--method` trial, fermat, p-1, rho, sieve or ecm",
            ));
        }
        let number = |text: &Option<String>| {
            text.as_ref().map(|text| self.options.reader.number(context, text)).transpose()
        };
        let bound = number(&self.bound)?.map(|bound| {
            u64::try_from(bound).map_err(|_| {
                Failure::new(
                    "the bound is negative, or not below 2^64",
                    "give a bound such as 1000",
                )
            })
        });
        let mut plan = Plan::default();
        for other in &self.others {
            plan.others.extend(self.other_keys(context, other)?);
        }
        plan.method = self.method;
        plan.phi = number(&self.phi)?;
        plan.bound = bound.transpose()?;
        Ok(plan)
    }
}
