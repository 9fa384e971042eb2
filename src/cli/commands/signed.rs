//! What `sign` and `verify` share.

use crate::io::failure::{Failure, Outcome};
use crate::io::input::is_dash;
use indicatif::{HumanBytes, ProgressBar};
use rsakit::folder::Progress;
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

pub fn is_folder(path: &Path) -> bool {
    !is_dash(path) && path.is_dir()
}

/// `FOLDER.sha256`, beside the folder. For `.` and `..`, the folder's real name is used.
pub fn list_path(folder: &Path) -> Outcome<PathBuf> {
    let named: PathBuf = match folder.file_name() {
        Some(_) => folder.components().collect(),
        None => {
            folder.canonicalize().map_err(|cause| Failure::reading(folder.display(), &cause))?
        }
    };
    if named.file_name().is_none() {
        let message = "this folder is in no other, so its list has no place beside it";
        return Err(
            Failure::new(message, "name the folders that are in it").about(folder.display())
        );
    }
    Ok(named.with_added_extension("sha256"))
}

/// The files and folders to sign or verify. If both FILE and FILE.sig are given, as after `*`, FILE.sig
/// is left out. So is the list of a folder that is given.
pub fn messages(files: &[PathBuf]) -> Vec<&Path> {
    let given: HashSet<_> =
        files.iter().filter(|file| !is_dash(file)).map(PathBuf::as_path).collect();
    let owner = |file: &Path, extension: &str| {
        (file.extension()? == extension).then(|| file.with_extension(""))
    };
    let is_list = |file: &Path| {
        owner(file, "sha256").is_some_and(|folder| given.contains(&*folder) && folder.is_dir())
    };
    let is_signature = |file: &Path| {
        owner(file, "sig").is_some_and(|signed| given.contains(&*signed) || is_list(&signed))
    };
    let is_left_out = |file: &Path| (is_list(file) || is_signature(file)) && !file.is_dir();
    files.iter().map(PathBuf::as_path).filter(|file| !is_left_out(file)).collect()
}

pub fn show_progress(bar: &ProgressBar, label: &str, progress: Progress) {
    if !bar.is_hidden() {
        let Progress { files, total_files, bytes, .. } = progress;
        bar.set_message(format!("{label} {files}/{total_files} files, {}", HumanBytes(bytes)));
    }
}

/// The failure for an error that names a file in a folder.
pub fn read_failure(error: rsakit::Error) -> Failure {
    let name = error.diagnostic().source.unwrap_or_default();
    Failure::streaming(error, &name, "")
}
