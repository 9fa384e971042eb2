use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::passphrase::NewPassphrase;
use crate::io::values::{KEY_FORMATS, one_of};
use rsakit::keyfile::{self, Format, Parts, WriteOptions};
use rsakit::math::Radix;
use std::path::{Path, PathBuf};
use zeroize::Zeroizing;

/// Make a key file from n and e, from n and d, or from the primes
#[derive(clap::Args)]
#[command(after_help = "\
A number may be 65537, 0x10001, 00:a1:ff, Modulus=A1FF or @FILE.

Example:
  rsakit key build --p @p.txt --q @q.txt -o key.pem")]
pub struct Build {
    /// The modulus
    #[arg(long, required_unless_present_all = ["p", "q"])]
    n: Option<String>,
    /// The public exponent [default: 65537]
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
    /// Read bare digits as hex
    #[arg(long)]
    hex: bool,
    /// The format to write [default: pkcs8 for a private key, spki for a public one]
    #[arg(long, value_parser = one_of(&KEY_FORMATS, Format::name))]
    format: Option<Format>,
    /// Write binary DER, not PEM
    #[arg(long)]
    der: bool,
    /// Where to write it
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    protection: NewPassphrase,
}

impl Build {
    pub fn run(self, context: &Context) -> Outcome {
        let mut texts = Vec::new();
        for (name, argument) in
            [("n", &self.n), ("e", &self.e), ("d", &self.d), ("p", &self.p), ("q", &self.q)]
        {
            texts.push(match argument.as_deref().map(|text| (text, text.strip_prefix('@'))) {
                Some((_, Some(path))) => Some(context.read_small(Path::new(path), "number")?),
                Some((typed, None)) => {
                    if !"ne".contains(name) {
                        context.warn(
                            "secret-argument",
                            format!(
                                "{name} is secret, but other users and the shell's history can \
                                 see an argument; write `--{name} @FILE`"
                            ),
                        );
                    }
                    Some(Zeroizing::new(typed.into()))
                }
                None => None,
            });
        }
        let mut parts = Parts::default();
        [parts.n, parts.e, parts.d, parts.p, parts.q] =
            std::array::from_fn(|index| texts[index].as_ref().map(|text| &text[..]));
        parts.radix = if self.hex { Radix::Hex } else { Radix::Decimal };
        let (public, private) = context.with_spinner("checking", || keyfile::build(&parts))?;
        let private = private.filter(|_| self.format != Some(Format::Spki));
        if private.is_none() && self.protection.is_wanted() {
            return Err(Failure::new(
                "the output is a public key, which takes no passphrase",
                "leave out the new passphrase",
            ));
        }
        let mut form = WriteOptions::new(self.format.unwrap_or(if private.is_some() {
            Format::Pkcs8
        } else {
            Format::Spki
        }));
        form.der = self.der;
        form.passphrase = self.protection.get(context)?;
        context.warn_if_short(&public, "the key");
        context.write_key(&public, private.as_ref(), &form, &self.output)
    }
}
