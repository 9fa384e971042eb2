mod convert;
mod make;
mod revoke;
mod show;
mod verify;

use crate::io::context::Context;
use crate::io::failure::Outcome;
use rsakit::internal::keyring::Keyring;
use std::path::Path;

/// Show, convert, issue, revoke and verify certificates
#[derive(clap::Subcommand)]
#[command(
    after_help = "Example:\n  rsakit cert create -k ca.pem --subject 'Lab CA' --ca -o ca.crt"
)]
pub enum Cert {
    Show(show::Show),
    Convert(convert::Convert),
    Request(make::Request),
    Create(make::Create),
    Issue(make::Issue),
    Revoke(revoke::Revoke),
    Verify(verify::Verify),
}

impl Cert {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Show(command) => command.run(context),
            Self::Convert(command) => command.run(context),
            Self::Request(command) => command.run(context),
            Self::Create(command) => command.run(context),
            Self::Issue(command) => command.run(context),
            Self::Revoke(command) => command.run(context),
            Self::Verify(command) => command.run(context),
        }
    }
}

/// A file of certificates or CRLs, with those unlocked.
fn opened(context: &Context, path: &Path) -> Outcome<Keyring> {
    let mut file = context.certificate_file(path)?;
    context.unlock_certificates(&mut file)?;
    Ok(file)
}
