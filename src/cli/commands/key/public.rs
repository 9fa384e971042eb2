use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::values::one_of;
use rsakit::keyfile::{Format, Job, WriteOptions};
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
        let key = context.key_in(&mut context.key_file(&self.key)?, Job::Public)?;
        let mut form = WriteOptions::keeping(&key, self.format);
        form.der = self.der;
        context.write_key(&key.public, None, &form, &self.output)
    }
}
