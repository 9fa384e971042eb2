use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::name_of;
use crate::io::output::Content;
use crate::io::passphrase::NewPassphrase;
use crate::io::values::key_format;
use rsakit::ErrorKind;
use rsakit::internal::cert::{self, Pkcs12Options};
use rsakit::internal::keyfile::{self, Format, WriteOptions};
use rsakit::internal::keyring::{Job, Keyring};
use std::path::PathBuf;

const FORMATS: [Format; 8] = [
    Format::Pkcs8,
    Format::Pkcs1,
    Format::OpenSsh,
    Format::Jwk,
    Format::Spki,
    Format::Pkcs12,
    Format::Xml,
    Format::Putty,
];

/// Write a key in another format, or under another passphrase
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit key convert alice.pem --format openssh -o id_rsa")]
pub struct Convert {
    /// A key in any format
    #[arg(default_value = "-")]
    key: PathBuf,
    /// The format to write; a private key stays private, except as spki
    #[arg(long, value_parser = key_format(&FORMATS), required_unless_present = "one_line")]
    format: Option<Format>,
    /// Where to write it
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
    /// For pkcs12: the key's certificate or its issuers, besides those in KEY; may be repeated
    #[arg(long = "cert", value_name = "CERT")]
    certificates: Vec<PathBuf>,
    /// For pkcs12: use 3DES and a SHA-1 MAC, for old systems that cannot read AES
    #[arg(long)]
    legacy: bool,
    /// Write binary DER, not PEM
    #[arg(long)]
    der: bool,
    /// Write the DER as one line of base64, with no header [default format: pkcs8, or spki for a public key]
    #[arg(long, conflicts_with = "der")]
    one_line: bool,
    /// Write pkcs12 as PEM text; the other formats are text already
    #[arg(short, long, conflicts_with_all = ["der", "one_line"])]
    armor: bool,
    /// The comment of an OpenSSH or PuTTY key, the ID of a JWK, or the name in PKCS#12 [default: the key's own]
    #[arg(long, value_name = "TEXT")]
    comment: Option<String>,
    #[command(flatten)]
    protection: NewPassphrase,
}

impl Convert {
    pub fn run(self, context: &Context) -> Outcome {
        let mut file = context.key_file(&self.key)?;
        let name = name_of(&self.key);
        if file.is_protected() && self.format != Some(Format::Spki) && !self.protection.is_decided()
        {
            return Err(Failure::new(
                format!("{name}: the key is protected, so say whether its copy should be too"),
                NewPassphrase::FLAGS,
            ));
        }

        if self.format == Some(Format::Pkcs12) {
            return self.write_pkcs12(context, &mut file);
        }
        if self.legacy {
            return Err(Failure::new(
                "`--legacy` applies only to PKCS#12",
                "use `--format pkcs12`, or leave out `--legacy`",
            ));
        }
        if !self.certificates.is_empty() {
            return Err(Failure::new(
                format!("{} holds no certificates", self.format.unwrap_or(Format::Pkcs8)),
                "use `--format pkcs12`, or leave out `--cert`",
            ));
        }

        let job = if self.format == Some(Format::Spki) { Job::Public } else { Job::Either };
        let key = context.key_in(&mut file, job)?;
        let private = key.private.as_ref().filter(|_| job == Job::Either);
        if private.is_none() && self.format == Some(Format::Pkcs8) {
            return Err(Failure::new(
                format!("{name}: this is a public key, and PKCS#8 holds private keys"),
                "use `--format spki`",
            ));
        }
        if private.is_none() {
            self.protection.refuse_for_public_key()?;
        }
        let default_format = if private.is_some() { Format::Pkcs8 } else { Format::Spki };
        let mut form = WriteOptions::keeping(&key, self.format.unwrap_or(default_format));
        form.der = self.der;
        form.one_line = self.one_line;
        context.set_comment(self.comment.as_deref(), &mut form)?;
        form.passphrase = self.protection.get(context)?;
        context.save_key(&key.public, private, &form, &self.output)
    }

    fn write_pkcs12(&self, context: &Context, file: &mut Keyring) -> Outcome {
        let key = context.key_in(file, Job::Private)?.private_key()?;
        let added = context.certificates(&self.certificates)?;
        let certificates = file.certificates_to_export(key.public_key(), &added)?;
        let content = Content::Key {
            format: Format::Pkcs12,
            is_der: !self.one_line && !self.armor,
            is_one_line: self.one_line,
            is_private: true,
        };
        let destination = context.destination(&self.output, content)?;
        let mut options = Pkcs12Options::default();
        options.passphrase = self.protection.get(context)?;
        options.may_be_unprotected = self.protection.is_decided();
        options.legacy = self.legacy;
        options.name = self.comment.clone().filter(|name| !name.is_empty());
        let mut bytes = cert::write_pkcs12(&key, &certificates, &options).map_err(|error| {
            match error.kind() {
                ErrorKind::PassphraseNeeded => Failure::from(error).with_hint(NewPassphrase::FLAGS),
                _ => error.into(),
            }
        })?;
        if self.one_line {
            bytes = keyfile::write_one_line(&bytes);
        } else if self.armor {
            // This is the label that GnuTLS reads and writes.
            bytes = keyfile::write_pem("PKCS12", &bytes)?;
        }
        destination.write(&bytes)
    }
}
