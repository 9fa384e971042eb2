//! The top of the command line, and the values that several commands take.

use crate::commands::Command;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};
use rsakit::math::{self, Radix};
use rsakit::{Encoding, Hash};
use std::{ffi::OsString, num::NonZeroUsize, path::PathBuf, time::Duration};

/// RSA keys, encryption and signatures: safe by default, and able to show its working
#[derive(Parser)]
#[command(
    name = "rsakit",
    version,
    max_term_width = 100,
    after_help = "\
Example:
  rsakit keygen alice
  rsakit encrypt -k alice.pub.pem notes.txt -o notes.age
  rsakit decrypt -k alice.pem notes.age

Exit codes: 0 done, or yes; 1 the answer is no; 2 the request cannot be carried out."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Use at most N threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = threads)]
    pub threads: Option<NonZeroUsize>,
    /// Print results and errors only
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Replace output files that exist
    #[arg(long, global = true)]
    pub force: bool,
    /// Allow keys under 2048 bits, and signing with SHA-1
    #[arg(long, global = true)]
    pub insecure: bool,
    /// Read a protected key's passphrase from the first line of this file
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "passphrase_env")]
    pub passphrase_file: Option<PathBuf>,
    /// Read a protected key's passphrase from this environment variable
    #[arg(long, global = true, value_name = "VAR")]
    pub passphrase_env: Option<OsString>,
}

/// A parser for one of `choices`, by name. The library's types do not know of `clap`.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |given: String| {
        choices.iter().copied().find(|&it| name(it) == given).ok_or("unknown value")
    };
    PossibleValuesParser::new(choices.iter().map(|&choice| name(choice))).try_map(find)
}

pub fn encoding() -> impl TypedValueParser<Value = Encoding> {
    one_of(&[Encoding::Raw, Encoding::Base64, Encoding::Hex], Encoding::name)
}

pub fn hash(name: &str) -> Result<Hash, &'static str> {
    name.parse().map_err(|_| "choose sha1, sha224, sha256, sha384 or sha512")
}

pub fn exponent(text: &str) -> Result<u64, &'static str> {
    let number = math::parse(text, Radix::Decimal).ok().and_then(|it| it.try_into().ok());
    number.ok_or("give an odd number below 2^64, such as 65537 or 0x10001")
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "give 1 or more, or leave the option out to use all cores")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|it| !it.is_zero()).ok_or("give a number of seconds above 0, such as 2.5")
}
