use super::opened;
use super::show::as_json;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome, worst_of};
use crate::io::input::name_of;
use crate::io::report::{print, print_json};
use crate::io::values::parsed;
use crate::system::terminal::escaped;
use rsakit::internal::cert::{AltName, Time, VerifiedPath, VerifyOptions};
use rsakit::internal::keyring::Job;
use serde_json::{Value, json};
use std::path::PathBuf;

/// Check that a chain leads from a certificate to a root that you trust
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  rsakit cert verify www.crt --root ca.crt --name www.example.test"
)]
pub struct Verify {
    /// The certificate, perhaps with its chain in the same file
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// A file of self-signed certificates that you trust; may be repeated
    #[arg(long = "root", required = true, value_name = "ROOT")]
    roots: Vec<PathBuf>,
    /// A file of intermediate certificates, in any order; may be repeated
    #[arg(long = "chain", value_name = "FILE")]
    chains: Vec<PathBuf>,
    /// A certificate revocation list; may be repeated. With any, the one for CERT is needed
    #[arg(long = "crl", value_name = "FILE")]
    crls: Vec<PathBuf>,
    /// Trust a ROOT that is not self-signed, such as an intermediate
    #[arg(long)]
    partial_chain: bool,
    /// The host name, IP address or e-mail address that it must be for
    #[arg(long, value_name = "ALT", value_parser = parsed::<AltName>)]
    name: Option<AltName>,
    /// Check as of this date, such as 2026-03-01, in UTC [default: now]
    #[arg(long, value_name = "DATE", value_parser = parsed::<Time>)]
    at: Option<Time>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Verify {
    pub fn run(self, context: &Context) -> Outcome {
        let name = name_of(&self.certificate);
        let mut file = opened(context, &self.certificate)?;
        // A protected key beside the certificate is opened only if its passphrase was given.
        context.may_prompt.set(false);
        context.unlock(&mut file, Job::All)?;
        context.may_prompt.set(true);
        let intermediates = context.bundles_with_crls(&self.chains)?;
        let roots = context.bundles_with_crls(&self.roots)?;
        let mut options = VerifyOptions::default();
        options.crls = [context.crls(&self.crls)?, intermediates.crls, roots.crls].concat();
        options.partial_chain = self.partial_chain;
        options.name = self.name;
        options.at = self.at;
        options.insecure = context.insecure();

        let verified = match file
            .verify_certificate(&intermediates.certificates, &roots.certificates, &options)
            .map_err(Failure::from)
        {
            Ok(verified) => verified,
            Err(failure) if self.json => {
                let exit_code = context.print_failure(&failure);
                let has_crls = !options.crls.is_empty() || file.has_crl();
                let note = (!has_crls).then_some(VerifiedPath::SCOPE);
                let report = json!({"file": name, "valid": false, "reason": failure.message(), "hint": failure.hint(), "note": note});
                print_json(&context.with_diagnostics(report))?;
                return worst_of([exit_code]);
            }
            Err(failure) => return Err(failure),
        };
        verified
            .diagnostics
            .iter()
            .try_for_each(|diagnostic| context.print_diagnostic(diagnostic.clone()))?;
        let note = verified.revocation_note();
        if self.json {
            let not_checked = verified.not_checked_for_revocation.iter();
            let not_checked: Vec<_> = not_checked.map(|link| link.subject().to_string()).collect();
            let path: Value =
                verified.path.iter().map(|link| as_json(link.source(), &link.describe())).collect();
            return print_json(&context.with_diagnostics(
                json!({"file": name, "valid": true, "path": path, "not_checked_for_revocation": not_checked, "note": note}),
            ));
        }
        let for_name = options.name.map_or(String::new(), |name| format!(" for {name}"));
        print(escaped(format!("{name}: valid{for_name}")))?;
        for line in verified.lines() {
            print(format!("  {}", escaped(line)))?;
        }
        print(escaped(note))
    }
}
