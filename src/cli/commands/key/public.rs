use super::convert::write_key;
use crate::arguments::one_of;
use crate::context::Context;
use crate::failure::Outcome;
use rsakit::keyfile::{Format, KeyFile, WriteOptions};
use std::path::PathBuf;

/// Write the public half of a key
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit key public alice.pem --format openssh")]
pub struct Public {
    /// A key or certificate in any format
    #[arg(default_value = "-")]
    key: PathBuf,
    /// The format to write
    #[arg(long, default_value = "spki")]
    #[arg(value_parser = one_of(&[Format::Spki, Format::Pkcs1, Format::OpenSsh, Format::Jwk], Format::name))]
    format: Format,
    /// Write binary DER, not PEM
    #[arg(long)]
    der: bool,
    /// Where to write it
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
}

impl Public {
    pub fn run(self, context: &Context) -> Outcome {
        let mut file = context.key_file(&self.key)?;
        let key = context.take_from(&mut file, &self.key, KeyFile::public_key)?;
        let mut form = WriteOptions::new(self.format);
        (form.der, form.comment) = (self.der, file.comment().unwrap_or_default().into());
        write_key(context, (key, None), &form, &self.output)
    }
}
