use super::opened;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::name_of;
use crate::io::output::Content;
use rsakit::internal::cert::{self, Crl, RevokeOptions};
use rsakit::internal::keyring::{Job, Keyring};
use std::path::PathBuf;

/// Write a revocation list (CRL) that names certificates, as their CA
#[derive(clap::Args)]
#[command(after_help = "\
A new CRL replaces the last one, so give that with --crl to keep its entries.

Example:
  rsakit cert revoke www.crt -k ca.pem --issuer ca.crt -o ca.crl")]
pub struct Revoke {
    /// The certificates to revoke; with none, the CRL is only renewed
    #[arg(value_name = "CERT", required_unless_present = "crl")]
    certificates: Vec<PathBuf>,
    /// The CA's private key
    #[arg(short, long, value_name = "CA_KEY")]
    key: PathBuf,
    /// The CA's certificate
    #[arg(long, value_name = "CA_CERT")]
    issuer: PathBuf,
    /// The CA's last CRL, whose entries are kept
    #[arg(long, value_name = "OLD")]
    crl: Option<PathBuf>,
    /// How long the CRL is valid, from now
    #[arg(long, default_value_t = RevokeOptions::default().days)]
    days: u32,
    /// Write binary DER, not PEM
    #[arg(long)]
    der: bool,
    /// Where to write it
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
}

impl Revoke {
    pub fn run(self, context: &Context) -> Outcome {
        let leaves = self.certificates.iter().map(|path| Ok(opened(context, path)?.leaf()?));
        let certificates = leaves.collect::<Outcome<Vec<_>>>()?;
        let issuer = context.certificates(&[&self.issuer])?;
        let mut options = RevokeOptions::default();
        if let Some(path) = &self.crl {
            options.previous = Some(opened(context, path)?.only_crl()?);
        }
        options.days = self.days;
        options.insecure = context.insecure();
        let key = context.key(&[&self.key], Job::Private)?.private_key()?;
        let revoked = cert::revoke(&certificates, &issuer, &key, &options)?;
        self.refuse_to_lose_entries(&revoked.crl)?;
        let destination =
            context.destination(&self.output, Content::Certificate { is_der: self.der })?;
        revoked.diagnostics.into_iter().try_for_each(|note| context.print_diagnostic(note))?;
        match self.der {
            true => destination.write(revoked.crl.as_der()),
            false => destination.write(&revoked.crl.to_pem()),
        }
    }

    /// Replacing a list by one that was not made from it would make its certificates valid again.
    fn refuse_to_lose_entries(&self, new: &Crl) -> Outcome {
        let name = name_of(&self.output);
        let bytes = if self.output.is_file() { std::fs::read(&self.output).ok() } else { None };
        let file = bytes.and_then(|bytes| Keyring::of_certificate_file(&name, &bytes).ok());
        let replaced = file.and_then(|file| file.crls().ok()).unwrap_or_default();
        if replaced.iter().all(|old| cert::keeps_entries_of(new, old)) {
            return Ok(());
        }
        Err(Failure::new(
            format!("{name}: this CRL revokes certificates that the new one would not"),
            "keep its entries by giving it with `--crl`, and write to another file",
        ))
    }
}
