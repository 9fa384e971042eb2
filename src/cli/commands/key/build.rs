use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::passphrase::NewPassphrase;
use crate::io::values::key_format;
use rsakit::internal::keyfile::{self, Format, Parts, WriteOptions};
use rsakit::internal::math::{self, Radix};
use std::path::{Path, PathBuf};
use zeroize::Zeroizing;

const FORMATS: [Format; 7] = [
    Format::Pkcs8,
    Format::Pkcs1,
    Format::OpenSsh,
    Format::Jwk,
    Format::Spki,
    Format::Xml,
    Format::Putty,
];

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
    /// Read numbers without a prefix as hex
    #[arg(long)]
    hex: bool,
    /// The format to write [default: pkcs8 for a private key, spki for a public one]
    #[arg(long, value_parser = key_format(&FORMATS))]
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
        let n = read_number(context, "n", self.n.as_deref())?;
        let e = read_number(context, "e", self.e.as_deref())?;
        let d = read_number(context, "d", self.d.as_deref())?;
        let p = read_number(context, "p", self.p.as_deref())?;
        let q = read_number(context, "q", self.q.as_deref())?;
        let mut parts = Parts::default();
        parts.n = n.as_deref().map(Vec::as_slice);
        parts.e = e.as_deref().map(Vec::as_slice);
        parts.d = d.as_deref().map(Vec::as_slice);
        parts.p = p.as_deref().map(Vec::as_slice);
        parts.q = q.as_deref().map(Vec::as_slice);
        parts.is_hex = self.hex;
        parts.evaluate = Some(|text, is_hex| {
            math::parse(text, if is_hex { Radix::Hex } else { Radix::Decimal })
        });
        let (public, private) = context.with_spinner("checking", || keyfile::build(&parts))?;
        let private = private.filter(|_| self.format != Some(Format::Spki));
        if private.is_none() {
            self.protection.refuse_for_public_key()?;
        }
        let default_format = if private.is_some() { Format::Pkcs8 } else { Format::Spki };
        let mut form = WriteOptions::new(self.format.unwrap_or(default_format));
        form.der = self.der;
        form.passphrase = self.protection.get(context)?;
        context.warn_of_short_key(&public, "the key")?;
        context.save_key(&public, private.as_ref(), &form, &self.output)
    }
}

/// The text of the number `name`: the argument itself, or the content of the file in `@FILE`.
fn read_number(
    context: &Context,
    name: &str,
    argument: Option<&str>,
) -> Outcome<Option<Zeroizing<Vec<u8>>>> {
    let Some(argument) = argument else { return Ok(None) };
    if let Some(path) = argument.strip_prefix('@') {
        return context.read_small(Path::new(path), "number").map(Some);
    }
    let is_secret = !matches!(name, "n" | "e");
    if is_secret {
        context.warn(
            "secret-argument",
            format!(
                "{name} is secret, but other users and the shell's history can see an argument; \
                 write `--{name} @FILE`"
            ),
        )?;
    }
    Ok(Some(Zeroizing::new(argument.into())))
}
