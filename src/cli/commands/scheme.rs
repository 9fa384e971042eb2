//! The choice of scheme that `encrypt` and `decrypt` share.

use crate::io::failure::{Failure, Outcome};
use crate::io::values::{self, RARE};
use rsakit::stream::blocks;
use rsakit::{Encoding, Hash};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Name {
    Age,
    Oaep,
    Pkcs1,
    None,
}

#[derive(clap::Args)]
pub struct Scheme {
    /// age seals the data under a key that RSA wraps; oaep and pkcs1 put RSA on every block; none is one bare block
    #[arg(long, default_value = "age", help_heading = RARE, hide_short_help = true)]
    scheme: Name,
    /// OAEP's hash: sha1, or a SHA-2 or SHA-3 hash such as sha512 [default: sha256]
    #[arg(long, value_parser = values::hash, help_heading = RARE, hide_short_help = true)]
    hash: Option<Hash>,
    /// The hash in OAEP's mask function [default: as --hash]
    #[arg(long, value_name = "HASH", value_parser = values::hash, help_heading = RARE, hide_short_help = true)]
    mgf1_hash: Option<Hash>,
    /// OAEP's label, in hex
    #[arg(long, value_name = "HEX", value_parser = values::hex, help_heading = RARE, hide_short_help = true)]
    label: Option<Box<[u8]>>,
    /// How blocks are written [default: raw to encrypt, detected to decrypt]
    #[arg(long, value_parser = values::encoding(), help_heading = RARE, hide_short_help = true)]
    encoding: Option<Encoding>,
}

impl Scheme {
    /// None for age. A flag that the scheme would ignore is an error.
    pub fn block_options(&self) -> Outcome<Option<blocks::Options>> {
        if self.scheme != Name::Oaep
            && (self.hash.is_some() || self.mgf1_hash.is_some() || self.label.is_some())
        {
            return Err(Failure::new(
                "`--hash`, `--mgf1-hash` and `--label` belong to OAEP",
                "add `--scheme oaep`, or leave them out",
            ));
        }
        let mut options = blocks::Options::default();
        options.scheme = match self.scheme {
            Name::Age if self.encoding.is_none() => return Ok(None),
            Name::Age => {
                return Err(Failure::new(
                    "`--encoding` belongs to the schemes oaep, pkcs1 and none",
                    "an age file is written as text with `--armor`",
                ));
            }
            Name::Oaep => blocks::Scheme::Oaep,
            Name::None => blocks::Scheme::None,
            Name::Pkcs1 => blocks::Scheme::Pkcs1,
        };
        (options.hash, options.mgf1_hash) = (self.hash.unwrap_or_default(), self.mgf1_hash);
        (options.label, options.encoding) =
            (self.label.clone().unwrap_or_default().into(), self.encoding);
        Ok(Some(options))
    }
}

pub fn only_key(paths: &[PathBuf]) -> Outcome<&Path> {
    match paths {
        [path] => Ok(path),
        _ => Err(Failure::new(
            "the schemes oaep, pkcs1 and none take exactly one key",
            "give one `-k`; the age scheme takes several",
        )),
    }
}
