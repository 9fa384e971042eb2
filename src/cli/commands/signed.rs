//! What `sign` and `verify` share.

use crate::io::input::is_dash;
use rsakit::internal::message::{OutputKind, output_name};
use rsakit::internal::signature::Scheme;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// The values of `--scheme`. Each names a padding, a format, or both.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum SchemeName {
    Pss,
    Pkcs1,
    Ssh,
    Cms,
    CmsPss,
    /// Only `verify --recover` takes this.
    #[value(hide = true)]
    None,
}

impl SchemeName {
    /// None if the name leaves the padding open.
    pub fn padding(self) -> Option<Scheme> {
        match self {
            Self::Pss | Self::CmsPss => Some(Scheme::Pss),
            Self::Pkcs1 => Some(Scheme::Pkcs1),
            Self::Ssh => Some(Scheme::Ssh),
            Self::Cms | Self::None => None,
        }
    }

    pub fn is_cms(self) -> bool {
        matches!(self, Self::Cms | Self::CmsPss)
    }
}

/// Where the result for `file` goes by default. That of stdin goes to stdout.
pub fn beside(file: &Path, kind: OutputKind) -> PathBuf {
    if is_dash(file) { file.into() } else { output_name(file, kind) }
}

pub fn signature_path(file: &Path) -> PathBuf {
    beside(file, OutputKind::Signature)
}

/// The files to sign or verify. If both FILE and FILE.sig are given, as after `*`, FILE.sig is left
/// out.
pub fn messages(files: &[PathBuf]) -> Vec<&Path> {
    let signatures: HashSet<_> =
        files.iter().filter(|file| !is_dash(file)).map(|file| signature_path(file)).collect();
    files.iter().filter(|file| !signatures.contains(*file)).map(PathBuf::as_path).collect()
}
