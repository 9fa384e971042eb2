use super::show::source_of_certificates;
use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::output::Content;
use rsakit::internal::cert::{self, ConvertOptions};
use std::path::PathBuf;

/// Write the certificates in any files as PEM, with the leaf first
#[derive(clap::Args)]
#[command(
    after_help = "It never writes a key.\n\nExample:\n  rsakit cert convert www.pfx -o www.crt"
)]
pub struct Convert {
    /// Certificates, bundles, PKCS#12 files or signed messages
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write only the leaf, without its issuers
    #[arg(long)]
    leaf: bool,
    /// Write binary DER, which holds one certificate
    #[arg(long)]
    der: bool,
    /// Where to write them
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
}

impl Convert {
    pub fn run(self, context: &Context) -> Outcome {
        let mut certificates = Vec::new();
        for path in &self.files {
            certificates.extend(source_of_certificates(context, path)?.certificates()?);
        }
        let mut options = ConvertOptions::default();
        options.only_leaf = self.leaf;
        options.der = self.der;
        options.insecure = context.insecure();
        let converted = cert::convert(&certificates, &options)?;
        context
            .destination(&self.output, Content::Certificate { is_der: self.der })?
            .write(&converted)
    }
}
