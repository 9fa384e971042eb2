use crate::commands::numbers::{OutputOptions, hiding};
use crate::io::context::Context;
use crate::io::failure::{About, Outcome};
use crate::io::input::name_of;
use rsakit::internal::keyring::Job;
use rsakit::internal::math::Answer;
use std::path::PathBuf;

const SCOPE: &str = "this checks the signature only, not dates, names, revocation or trust";

/// Check only the signature of a certificate, step by step
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit lab certificate site.crt -k issuer.crt --steps")]
#[command(mut_args(hiding(&["hex", "seconds", "all_steps"])))]
pub struct Certificate {
    /// The certificate; if the file holds a chain, the leaf is used
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The issuer's certificate or public key
    #[arg(short, long, value_name = "ISSUER")]
    key: PathBuf,
    #[command(flatten)]
    options: OutputOptions,
}

impl Certificate {
    pub fn run(self, context: &Context) -> Outcome {
        let file = context.key_file(&self.certificate)?;
        let issuer = context.key(&[&self.key], Job::Issuer)?.public;
        self.options.show(context, |_, observer| {
            let verified = rsakit::internal::lab::check_certificate(&file, &issuer, observer)
                .about(name_of(&self.certificate))?;
            let details = [
                ("result", "valid"),
                ("scheme", verified.scheme.name()),
                ("hash", verified.hash.name()),
                ("note", SCOPE),
            ];
            details.into_iter().for_each(|(name, value)| observer.detail(name, value));
            Ok(Answer::Words(format!("valid signature, {verified}; {SCOPE}")))
        })
    }
}
