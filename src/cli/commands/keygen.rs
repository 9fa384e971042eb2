use crate::arguments::{exponent, one_of};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::output::{Content, commit_together};
use crate::passphrase::NewPassphrase;
use crate::terminal::{escaped, print};
use rsakit::keyfile::{self, Format, WriteOptions};
use rsakit::keygen;
use std::path::{Path, PathBuf};

/// Generate key pairs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit keygen alice bob --bits 4096")]
pub struct Keygen {
    /// Each NAME gives NAME.pem, the private key, and NAME.pub.pem, the public key
    #[arg(required = true, value_name = "NAME")]
    names: Vec<PathBuf>,
    /// The length of the modulus
    #[arg(short, long, default_value_t = 3072)]
    bits: usize,
    /// The public exponent
    #[arg(short, long, default_value_t = 65_537, value_name = "E", value_parser = exponent)]
    exponent: u64,
    /// The private key's format; openssh writes NAME and NAME.pub, jwk NAME.jwk and NAME.pub.jwk
    #[arg(long, default_value = "pkcs8")]
    #[arg(value_parser = one_of(&[Format::Pkcs8, Format::Pkcs1, Format::OpenSsh, Format::Jwk], Format::name))]
    format: Format,
    /// Write binary NAME.der and NAME.pub.der
    #[arg(long)]
    der: bool,
    #[command(flatten)]
    protection: NewPassphrase,
}

impl Keygen {
    pub fn run(self, context: &Context) -> Outcome {
        let mut options = keygen::Options::default();
        (options.bits, options.exponent, options.insecure) =
            (self.bits, self.exponent, context.options.insecure);
        let mut private_form = WriteOptions::new(self.format);
        (private_form.der, private_form.passphrase) = (self.der, self.protection.get(context)?);
        private_form.check_for_private()?;
        let mut public_form = private_form.clone();
        if matches!(self.format, Format::Pkcs8 | Format::Pkcs1) {
            public_form.format = Format::Spki;
        }

        // Every name is checked before any key is made.
        let (mut pairs, mut taken) = (Vec::new(), std::collections::HashSet::new());
        for name in &self.names {
            let paths = self.paths(name)?;
            if let Some(path) =
                paths.iter().find(|path| !taken.insert(std::path::absolute(path).ok()))
            {
                return Err(Failure::new(
                    format!("{}: two of the names lead to this file", path.display()),
                    "give each pair its own name",
                ));
            }
            let place = |path, is_private| {
                context.destination(path, Content { is_private, is_key: true, is_binary: self.der })
            };
            pairs.push((place(&paths[0], true)?, place(&paths[1], false)?, paths));
        }
        for (private, public, paths) in pairs {
            let (private, public) = (private.open()?, public.open()?);
            let key =
                context.with_spinner("searching for primes", || keygen::generate_with(&options))?;
            // The public key goes first, so that an old private key is the last thing to be touched.
            commit_together(vec![
                public.filled(&keyfile::write_public(key.public_key(), &public_form)?)?,
                private.filled(&keyfile::write_private(&key, &private_form)?)?,
            ])?;
            if !context.options.quiet {
                let ([private, public], bits) =
                    (paths.map(|path| escaped(path.display())), self.bits);
                print(format!("{private}: {bits}-bit private key; keep it secret"))?;
                print(format!("{public}: public key {}", key.public_key().fingerprint()))?;
            }
        }
        Ok(())
    }

    /// The private and the public file. A name may already have the private file's extension.
    fn paths(&self, name: &Path) -> Outcome<[PathBuf; 2]> {
        if name.file_name().is_none_or(|it| it == "-")
            || name.to_string_lossy().ends_with(std::path::is_separator)
        {
            let message = format!("\"{}\" is no name for a key pair", name.display());
            return Err(Failure::new(message, "give a name such as `alice` or `keys/alice`"));
        }
        let extension = match self.format {
            Format::OpenSsh => "",
            Format::Jwk => "jwk",
            _ if self.der => "der",
            _ => "pem",
        };
        let stem = if name.extension().is_some_and(|it| it == extension) {
            name.with_extension("")
        } else {
            name.into()
        };
        Ok([stem.clone(), stem.with_added_extension("pub")]
            .map(|path| path.with_added_extension(extension)))
    }
}
