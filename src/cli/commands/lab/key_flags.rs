//! The flags that give a textbook key, whole or in part.

use crate::commands::numbers::NumberOptions;
use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::values::one_of;
use rsakit::internal::keyring::Job;
use rsakit::internal::lab::{self, KeyNumbers, Totient};
use rsakit::internal::math::{Deadline, Observer};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct KeyFlags {
    /// A key file, in place of the numbers
    #[arg(short, long, conflicts_with_all = ["n", "e", "d", "p", "q"])]
    pub key: Option<PathBuf>,
    /// The modulus
    #[arg(long)]
    n: Option<String>,
    /// The public exponent
    #[arg(long)]
    e: Option<String>,
    /// The private exponent
    #[arg(long)]
    d: Option<String>,
    /// The first prime
    #[arg(long)]
    p: Option<String>,
    /// The second prime
    #[arg(long)]
    q: Option<String>,
    /// Compute d modulo Euler's φ(n) or Carmichael's λ(n)
    #[arg(long, default_value = "phi")]
    #[arg(value_parser = one_of(&[Totient::Phi, Totient::Lambda], Into::into))]
    totient: Totient,
}

pub fn from_file(context: &Context, path: &Path) -> Outcome<KeyNumbers> {
    let key = context.key_in(&mut context.key_file(path)?, Job::Either)?;
    Ok(key.private.as_ref().map_or((&key.public).into(), KeyNumbers::from))
}

impl KeyFlags {
    pub fn given(&self, context: &Context, reader: &NumberOptions) -> Outcome<KeyNumbers> {
        let mut given =
            self.key.as_ref().map_or(Ok(KeyNumbers::default()), |path| from_file(context, path))?;
        let KeyNumbers { n, e, d, p, q, totient, .. } = &mut given;
        for (name, number, flag) in [
            ("n", n, &self.n),
            ("e", e, &self.e),
            ("d", d, &self.d),
            ("p", p, &self.p),
            ("q", q, &self.q),
        ] {
            if let Some(text) = flag {
                *number = Some(
                    reader
                        .number(context, text)
                        .map_err(|failure| failure.about(format!("--{name}")))?,
                );
            }
        }
        *totient = self.totient;
        Ok(given)
    }
}

/// The numbers of a key, or a size for a new key.
#[derive(clap::Args)]
pub struct KeyChoice {
    #[command(flatten)]
    pub flags: KeyFlags,
    /// Generate a key whose modulus has this many bits
    #[arg(long, value_name = "B", conflicts_with_all = ["key", "n", "d", "p", "q"])]
    pub bits: Option<u64>,
    /// Generate the same key every time, for teaching
    #[arg(long, value_name = "S", requires = "bits", conflicts_with_all = ["key", "n", "d", "p", "q"])]
    pub seed: Option<String>,
}

impl KeyChoice {
    pub fn key(
        &self,
        given: &KeyNumbers,
        deadline: Deadline,
        observer: &mut dyn Observer,
    ) -> rsakit::Result<lab::Key> {
        match self.bits {
            Some(bits) => lab::Key::generate(bits, self.seed.as_deref(), given, deadline, observer),
            None => lab::Key::derive(given, deadline, observer),
        }
    }
}
