//! The choice of scheme that `encrypt` and `decrypt` share.

use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::values::{self, RARE};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rsakit::diagnostic::{Advice, Code};
use rsakit::internal::keyring::{Job, Selected};
use rsakit::internal::message::{Scheme, SchemeName, SchemeRequest};
use rsakit::{Encoding, ErrorKind, Hash};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct SchemeFlags {
    /// age encrypts the data with a random key, and that key with RSA; cms does so as OpenSSL
    /// does, up to 1 GiB; oaep and pkcs1 apply RSA to every block; none is one block with no padding
    #[arg(long, default_value = "age", value_parser = PossibleValuesParser::new(SchemeName::NAMES).try_map(|name| name.parse::<SchemeName>()), help_heading = RARE, hide_short_help = true)]
    scheme: SchemeName,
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

impl SchemeFlags {
    pub fn scheme(&self, context: &Context) -> Outcome<Scheme> {
        let request = SchemeRequest {
            name: self.scheme,
            hash: self.hash,
            mgf1_hash: self.mgf1_hash,
            label: self.label.clone(),
            encoding: self.encoding,
            insecure: context.insecure(),
        };
        Ok(request.scheme()?)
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
