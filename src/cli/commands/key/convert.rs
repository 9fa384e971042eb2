use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::name_of;
use crate::io::output::Content;
use crate::io::passphrase::NewPassphrase;
use crate::io::values::one_of;
use rsakit::cert;
use rsakit::keyfile::{Format, Job, KeyFile, WriteOptions};
use std::path::PathBuf;

const FORMATS: [Format; 6] =
    [Format::Pkcs8, Format::Pkcs1, Format::OpenSsh, Format::Jwk, Format::Spki, Format::Pkcs12];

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
    /// For pkcs12: the key's certificate, or its issuers; may be repeated [default: those in KEY]
    #[arg(long = "cert", value_name = "CERT")]
    certificates: Vec<PathBuf>,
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
        let mut file = context.key_file(&self.key)?;
        let name = name_of(&self.key);
        if file.is_protected() && self.format != Format::Spki && !self.protection.is_decided() {
            return Err(Failure::new(
                format!("{name}: the key is protected, so say whether its copy should be too"),
                NewPassphrase::FLAGS,
            ));
        }

        if self.format == Format::Pkcs12 {
            return self.write_pkcs12(context, &mut file);
        }
        if !self.certificates.is_empty() {
            return Err(Failure::new(
                format!("{} holds no certificates", self.format),
                "use `--format pkcs12`, or leave out `--cert`",
            ));
        }

        let job = if self.format == Format::Spki { Job::Public } else { Job::Either };
        let key = context.key_in(&mut file, job)?;
        let private = key.private.as_ref().filter(|_| job == Job::Either);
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
        let mut form = WriteOptions::keeping(&key, self.format);
        form.der = self.der;
        form.passphrase = self.protection.get(context)?;
        context.write_key(&key.public, private, &form, &self.output)
    }

    fn write_pkcs12(&self, context: &Context, file: &mut KeyFile) -> Outcome {
        let key = context.key_in(file, Job::Private)?.private_key()?;
        let certificates = context.certificates_for_key(&self.certificates, file)?;
        let content = Content::Key { format: Format::Pkcs12, is_der: true, is_private: true };
        let destination = context.destination(&self.output, content)?;
        let passphrase = self.protection.get(context)?;
        let bytes = cert::write_pkcs12(&key, &certificates, passphrase.as_ref(), None)?;
        if !self.protection.is_decided() {
            context.caution(
                "unprotected-key",
                "the file has an empty passphrase, so anyone who has it has the key; give \
                 `--new-passphrase`, or `--no-passphrase` if you mean that",
            )?;
        }
        destination.write(&bytes)
    }
}
