use super::scheme::{SchemeFlags, only_key};
use super::transfer::{Task, Transfer, same_name};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::Stream;
use crate::io::keys::public_halves;
use crate::io::output::{Content, Output};
use crate::io::values::RARE;
use rsakit::internal::cms;
use rsakit::internal::keyring::{BlockRequest, Job, Selected};
use rsakit::internal::message::{OutputKind, Scheme, output_name};
use rsakit::{Encoding, stream};
use std::path::{Path, PathBuf};

/// Encrypt a file or stdin to one or more public keys
#[derive(clap::Args)]
#[command(after_help = "Example:\n  rsakit encrypt -k alice.pub.pem -k bob.pub.pem notes.txt -o \
                        notes.age")]
pub struct Encrypt {
    /// A recipient's public key or certificate, a list of keys or a folder of them; may be repeated
    #[arg(short, long = "key", required = true, value_name = "KEY")]
    keys: Vec<PathBuf>,
    /// Write text, which can be pasted into mail or chat
    #[arg(short, long)]
    armor: bool,
    /// With --scheme cms: write for old readers, with PKCS#1 v1.5 and AES-256-CBC, which does not detect changes
    #[arg(long, conflicts_with = "hash", help_heading = RARE, hide_short_help = true)]
    legacy: bool,
    #[command(flatten)]
    transfer: Transfer,
    #[command(flatten)]
    scheme: SchemeFlags,
}

impl Encrypt {
    pub fn run(self, context: &Context) -> Outcome {
        self.transfer.check(context)?;
        let scheme = self.scheme.scheme(context)?;
        if self.legacy && !matches!(scheme, Scheme::Cms(_)) {
            return Err(Failure::new(
                "`--legacy` works only with a CMS envelope",
                "add `--scheme cms`, or leave it out",
            ));
        }
        self.transfer.require_data()?;
        match scheme {
            Scheme::Age => self.encrypt_age(context),
            Scheme::Cms(options) => self.encrypt_cms(context, options),
            Scheme::Blocks(request) => self.encrypt_blocks(context, &request),
        }
    }

    fn recipients(&self, context: &Context) -> Outcome<Vec<Selected>> {
        context.keys(&self.keys, Job::Encrypt).inspect(|keys| context.report_keys(keys))
    }

    fn encrypt_cms(&self, context: &Context, mut options: cms::EncryptOptions) -> Outcome {
        self.transfer.lengths().try_for_each(cms::require_size)?;
        let recipients: Vec<_> = self.recipients(context)?.iter().map(cms::Recipient::of).collect();
        options.armor = self.armor || self.transfer.wants_text();
        options.legacy = self.legacy;
        let has_whole_files = self.transfer.has_whole_files();
        let work = |input: &mut dyn Stream, output: &mut Output| {
            let mut options = options.clone();
            if has_whole_files {
                options.content_length = cms::length_of(input)?;
            }
            cms::encrypt(&recipients, input, output, &options).map(|()| Vec::new())
        };
        let rename = |file: &Path| same_name(&output_name(file, OutputKind::CmsMessage));
        let content = Content::Cms { is_armored: options.armor };
        self.transfer.run(context, Task { label: "encrypting", content, rename, work })
    }

    fn encrypt_age(&self, context: &Context) -> Outcome {
        let recipients = public_halves(&self.recipients(context)?);
        let mut options = stream::Options::default();
        options.armor = self.armor || self.transfer.wants_text();
        options.insecure = context.insecure();
        let work = |input: &mut dyn Stream, output: &mut Output| {
            stream::encrypt_with(&recipients, input, output, &options).map(|()| Vec::new())
        };
        let rename = |file: &Path| same_name(&output_name(file, OutputKind::Age));
        let content = Content::Age { is_armored: options.armor };
        self.transfer.run(context, Task { label: "encrypting", content, rename, work })
    }

    fn encrypt_blocks(&self, context: &Context, request: &BlockRequest) -> Outcome {
        if self.armor && request.options.encoding == Some(Encoding::Raw) {
            return Err(Failure::new(
                "`--armor` asks for text, but `--encoding raw` asks for binary",
                "leave out one of them",
            ));
        }
        let key = only_key(context, &self.keys, Job::Encrypt)?;
        context.report_keys(std::slice::from_ref(&key));
        let mut options = context.print_diagnostics(key.block_options(request))?;
        if self.armor || self.transfer.wants_text() {
            options.encoding.get_or_insert(Encoding::Base64);
        }
        let content = Content::Blocks(options.encoding.unwrap_or_default());
        self.transfer.run_one(context, "encrypting", content, |input, output| {
            Ok(stream::blocks::encrypt(&key.public, input, output, &options)?.diagnostics)
        })
    }
}
