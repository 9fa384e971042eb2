//! The three commands that write a request or a certificate.

use super::opened;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::name_of;
use crate::io::output::Content;
use crate::io::values::parsed;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rsakit::diagnostic::Setting;
use rsakit::internal::cert::{self, AltName, Issued, Name, Options, Usage};
use rsakit::internal::keyring::Job;
use std::path::PathBuf;

/// Ask for a certificate, with a request that is signed by its key
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  rsakit cert request -k www.pem --subject www.example.test -o www.csr"
)]
pub struct Request {
    /// The subject's private key
    #[arg(short, long)]
    key: PathBuf,
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    output: Output,
}

/// Make a self-signed certificate: a root, or a leaf for testing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit cert create -k ca.pem --subject 'CN=Lab \
                        CA,O=Example' --ca -o ca.crt")]
pub struct Create {
    /// The subject's private key
    #[arg(short, long)]
    key: PathBuf,
    #[arg(long, value_name = "NAME", value_parser = parsed::<Name>, help = SUBJECT_HELP)]
    subject: Name,
    #[command(flatten)]
    grant: Grant,
    #[command(flatten)]
    output: Output,
}

/// Answer a request with a certificate, as a CA
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  rsakit cert issue www.csr -k ca.pem --issuer ca.crt -o www.crt"
)]
pub struct Issue {
    /// The certificate request
    request: PathBuf,
    /// The CA's private key
    #[arg(short, long, value_name = "CA_KEY")]
    key: PathBuf,
    /// The CA's certificate
    #[arg(long, value_name = "CA_CERT")]
    issuer: PathBuf,
    #[command(flatten)]
    grant: Grant,
    #[command(flatten)]
    output: Output,
}

const SUBJECT_HELP: &str = "Whom it is for: CN=a,O=b, or /O=b/CN=a, or only a common name";

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Subject {
    #[arg(long, value_name = "NAME", value_parser = parsed::<Name>, help = SUBJECT_HELP)]
    subject: Option<Name>,
    /// A certificate to renew, whose names and usages are asked for again
    #[arg(long, value_name = "CERT")]
    from: Option<PathBuf>,
}

/// What only the signer of a certificate decides.
#[derive(clap::Args)]
struct Grant {
    /// Make a CA, which may issue other certificates
    #[arg(long)]
    ca: bool,
    /// How long it is valid, from now
    #[arg(long, default_value_t = Options::default().days)]
    days: u32,
}

#[derive(clap::Args)]
struct Output {
    /// Where to write it
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
    /// A host name, an IP address or an e-mail address that it is for, in place of a request's own; may be repeated
    #[arg(long = "san", value_name = "ALT", value_delimiter = ',', value_parser = parsed::<AltName>)]
    alt_names: Vec<AltName>,
    /// What it may be used for; may be repeated [default: client, email, and server if it names a host]
    #[arg(long = "usage", value_name = "USAGE", value_delimiter = ',', ignore_case = true, value_parser = usage())]
    usages: Vec<Usage>,
    /// Write binary DER, not PEM
    #[arg(long)]
    der: bool,
    /// Write PEM text, which is the default
    #[arg(long, conflicts_with = "der", hide_short_help = true)]
    armor: bool,
}

fn usage() -> impl TypedValueParser<Value = Usage> {
    PossibleValuesParser::new(Usage::ALL.iter().map(|usage| usage.name())).try_map(|name| {
        let mut all = Usage::ALL.iter().copied();
        all.find(|usage| usage.name().eq_ignore_ascii_case(&name)).ok_or("there is no such usage")
    })
}

impl Request {
    pub fn run(self, context: &Context) -> Outcome {
        let key = context.key(&[&self.key], Job::Private)?.private_key()?;
        let options = self.output.options(context);
        let request = match &self.subject.subject {
            Some(subject) => cert::request(&key, subject, &options)?,
            // The parser demands one of the two.
            None => cert::renewal(
                &key,
                &opened(context, &self.subject.from.unwrap_or_default())?.leaf()?,
                &options,
            )?,
        };
        self.output.write(context, request.as_der(), &request.to_pem())
    }
}

impl Create {
    pub fn run(self, context: &Context) -> Outcome {
        let key = context.key(&[&self.key], Job::Private)?.private_key()?;
        let options = self.grant.added_to(self.output.options(context));
        self.output.write_certificate(context, cert::self_signed(&key, &self.subject, &options)?)
    }
}

impl Issue {
    pub fn run(self, context: &Context) -> Outcome {
        let request = context.key_file(&self.request)?.only_request()?;
        let issuer = context.certificates(&[&self.issuer])?;
        let key = context.key(&[&self.key], Job::Private)?.private_key()?;
        let options = self.grant.added_to(self.output.options(context));
        let issued = cert::issue(&request, &issuer, &key, &options).map_err(|error| match error
            .setting()
        {
            Some(Setting::FILE) => Failure::from(error).about(name_of(&self.request)),
            Some(Setting::KEY) => Failure::from(error).about(name_of(&self.key)),
            _ => error.into(),
        })?;
        self.output.write_certificate(context, issued)
    }
}

impl Grant {
    fn added_to(&self, mut options: Options) -> Options {
        options.is_ca = self.ca;
        options.days = self.days;
        options
    }
}

impl Output {
    fn options(&self, context: &Context) -> Options {
        let mut options = Options::default();
        options.alt_names = self.alt_names.clone();
        options.usages = self.usages.clone();
        options.insecure = context.insecure();
        options
    }

    fn write_certificate(&self, context: &Context, issued: Issued) -> Outcome {
        issued
            .diagnostics
            .into_iter()
            .try_for_each(|diagnostic| context.print_diagnostic(diagnostic))?;
        self.write(context, issued.certificate.as_der(), &issued.certificate.to_pem())
    }

    fn write(&self, context: &Context, der: &[u8], pem: &[u8]) -> Outcome {
        let destination =
            context.destination(&self.output, Content::Certificate { is_der: self.der })?;
        destination.write(if self.der { der } else { pem })
    }
}
