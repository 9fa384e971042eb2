mod make;
mod show;
mod verify;

use crate::io::{context::Context, failure::Outcome};

/// Show, request, issue and verify certificates
#[derive(clap::Subcommand)]
#[command(
    after_help = "Example:\n  rsakit cert create -k ca.pem --subject 'Lab CA' --ca -o ca.crt"
)]
pub enum Cert {
    Show(show::Show),
    Request(make::Request),
    Create(make::Create),
    Issue(make::Issue),
    Verify(verify::Verify),
}

impl Cert {
    pub fn run(self, context: &Context) -> Outcome {
        match self {
            Self::Show(command) => command.run(context),
            Self::Request(command) => command.run(context),
            Self::Create(command) => command.run(context),
            Self::Issue(command) => command.run(context),
            Self::Verify(command) => command.run(context),
        }
    }
}
