use super::either_half;
use crate::arguments::one_of;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::input::name_of;
use crate::output::Content;
use crate::passphrase::NewPassphrase;
use rsakit::keyfile::{self, Format, WriteOptions};
use rsakit::{PrivateKey, PublicKey};
use std::path::{Path, PathBuf};

const FORMATS: [Format; 5] =
    [Format::Pkcs8, Format::Pkcs1, Format::OpenSsh, Format::Jwk, Format::Spki];

/// Write a key in another format, or under another passphrase
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit key convert alice.pem --format openssh -o id_rsa")]
pub struct Convert {
    /// A key in any format
    #[arg(default_value = "-")]
    key: PathBuf,
    /// The format to write; a private key stays private, except as spki
    #[arg(long, value_parser = one_of(&FORMATS, Format::name))]
    format: Format,
    /// Write binary DER, not PEM
    #[arg(long)]
    der: bool,
    /// Where to write it
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    protection: NewPassphrase,
}

impl Convert {
    pub fn run(self, context: &Context) -> Outcome {
        let (mut file, name) = (context.key_file(&self.key)?, name_of(&self.key));
        if file.is_protected() && self.format != Format::Spki && !self.protection.is_decided() {
            return Err(Failure::new(
                format!("{name}: the key is protected, so say whether its copy should be too"),
                "pass `--new-passphrase`, `--new-passphrase-file FILE`, `--new-passphrase-env VAR` or `--no-passphrase`",
            ));
        }
        let (public, private) =
            context.take_from(&mut file, &self.key, |file| match self.format {
                Format::Spki => Ok((file.public_key()?, None)),
                _ => either_half(file),
            })?;
        if private.is_none() && self.format == Format::Pkcs8 {
            return Err(Failure::new(
                format!("{name}: this is a public key, and PKCS#8 holds private keys"),
                "use `--format spki`",
            ));
        }
        if private.is_none() && self.protection.is_wanted() {
            return Err(Failure::new(
                "the output is a public key, which takes no passphrase",
                "leave out the new passphrase",
            ));
        }
        let mut form = WriteOptions::new(self.format);
        (form.der, form.comment) = (self.der, file.comment().unwrap_or_default().into());
        form.passphrase = self.protection.get(context)?;
        write_key(context, (public, private), &form, &self.output)
    }
}

/// Writes the private half if there is one, and else the public half.
pub fn write_key(
    context: &Context,
    (public, private): (PublicKey, Option<PrivateKey>),
    form: &WriteOptions,
    path: &Path,
) -> Outcome {
    let destination = context.destination(
        path,
        Content { is_binary: form.der, is_private: private.is_some(), is_key: true },
    )?;
    if public.is_pss_only() && !matches!(form.format, Format::Pkcs8 | Format::Spki) {
        context.warn(format!("{} cannot record that the key is restricted to PSS", form.format));
    }
    match private {
        Some(key) => destination.write(&keyfile::write_private(&key, form)?),
        None => destination.write(&keyfile::write_public(&public, form)?),
    }
}
