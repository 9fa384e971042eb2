use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::name_of;
use crate::io::passphrase::NewPassphrase;
use crate::io::values::{KEY_FORMATS, one_of};
use rsakit::keyfile::{Format, Job, WriteOptions};
use std::path::PathBuf;

/// Write a key in another format, or under another passphrase
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit key convert alice.pem --format openssh -o id_rsa")]
pub struct Convert {
    /// A key in any format
    #[arg(default_value = "-")]
    key: PathBuf,
    /// The format to write; a private key stays private, except as spki
    #[arg(long, value_parser = one_of(&KEY_FORMATS, Format::name))]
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
        let mut file = context.key_file(&self.key)?;
        let name = name_of(&self.key);
        if file.is_protected() && self.format != Format::Spki && !self.protection.is_decided() {
            return Err(Failure::new(
                format!("{name}: the key is protected, so say whether its copy should be too"),
                NewPassphrase::FLAGS,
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
}
