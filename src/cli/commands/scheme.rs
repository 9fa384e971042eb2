//! The choice of scheme that `encrypt` and `decrypt` share.

use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::values::{self, RARE};
use rsakit::diagnostic::{Advice, Code};
use rsakit::internal::cms;
use rsakit::internal::keyring::{BlockRequest, Job, Selected};
use rsakit::stream::blocks;
use rsakit::{Encoding, ErrorKind, Hash};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Name {
    Age,
    Cms,
    Oaep,
    Pkcs1,
    None,
}

#[derive(clap::Args)]
pub struct Scheme {
    /// age encrypts the data with a random key, and that key with RSA; cms does so as OpenSSL
    /// does, up to 1 GiB; oaep and pkcs1 apply RSA to every block; none is one block with no padding
    #[arg(long, default_value = "age", help_heading = RARE, hide_short_help = true)]
    scheme: Name,
    /// OAEP's hash: sha1, or a SHA-2 or SHA-3 hash such as sha512 [default: a JWK's alg, or sha256; decrypt also tries sha1]
    #[arg(long, value_parser = values::parsed::<Hash>, help_heading = RARE, hide_short_help = true)]
    hash: Option<Hash>,
    /// The hash in OAEP's mask function [default: the same as --hash]
    #[arg(long, value_name = "HASH", value_parser = values::parsed::<Hash>, help_heading = RARE, hide_short_help = true)]
    mgf1_hash: Option<Hash>,
    /// OAEP's label, in hex
    #[arg(long, value_name = "HEX", value_parser = values::hex, help_heading = RARE, hide_short_help = true)]
    label: Option<Box<[u8]>>,
    /// How blocks are written [default: raw for encrypt; decrypt detects it]
    #[arg(long, value_parser = values::encoding(), help_heading = RARE, hide_short_help = true)]
    encoding: Option<Encoding>,
}

impl Scheme {
    /// The options for a CMS envelope, or None for another scheme.
    pub fn cms_options(&self) -> Option<cms::EncryptOptions> {
        let mut options = cms::EncryptOptions::default();
        options.hash = self.hash.unwrap_or_default();
        (self.scheme == Name::Cms).then_some(options)
    }

    /// The options for plain RSA blocks, or None for age and CMS. A flag that the scheme would
    /// ignore is an error.
    pub fn block_request(&self, context: &Context) -> Outcome<Option<BlockRequest>> {
        let has_oaep_options = (self.hash.is_some() && self.scheme != Name::Cms)
            || self.mgf1_hash.is_some()
            || self.label.is_some();
        if has_oaep_options && self.scheme != Name::Oaep {
            return Err(Failure::new(
                "`--hash`, `--mgf1-hash` and `--label` work only with OAEP",
                "add `--scheme oaep`, or leave them out",
            ));
        }
        let mut options = blocks::Options::default();
        options.scheme = match self.scheme {
            Name::Age | Name::Cms if self.encoding.is_none() => return Ok(None),
            Name::Age | Name::Cms => {
                return Err(Failure::new(
                    "`--encoding` works only with the schemes oaep, pkcs1 and none",
                    "to write an age file or a CMS envelope as text, use `--armor`",
                ));
            }
            Name::Oaep => blocks::Scheme::Oaep,
            Name::None => blocks::Scheme::None,
            Name::Pkcs1 => blocks::Scheme::Pkcs1,
        };
        options.mgf1_hash = self.mgf1_hash;
        options.label = self.label.clone().unwrap_or_default().into();
        options.encoding = self.encoding;
        options.insecure = context.insecure();
        let mut request = BlockRequest::default();
        request.hash = self.hash;
        request.options = options;
        Ok(Some(request))
    }
}

/// The one key that a block scheme takes.
pub fn only_key(context: &Context, paths: &[PathBuf], job: Job) -> Outcome<Selected> {
    context.key(paths, job).map_err(|failure| match failure.code() {
        Some(Code::Error(ErrorKind::AmbiguousKey)) => failure.with_hint(
            Advice::from(
                "the schemes oaep, pkcs1 and none take exactly one key, and age takes several",
            )
            .and(Advice::SelectKey),
        ),
        _ => failure,
    })
}
