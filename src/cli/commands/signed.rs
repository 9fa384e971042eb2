//! What `sign` and `verify` share.

use crate::io::input::is_dash;
use rsakit::signature::Scheme;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub const SCHEMES: [Scheme; 3] = [Scheme::Pss, Scheme::Pkcs1, Scheme::Ssh];

pub fn signature_path(file: &Path) -> PathBuf {
    if is_dash(file) { file.into() } else { file.with_added_extension("sig") }
}

/// The files to sign or verify. If both FILE and FILE.sig are given, as after `*`, FILE.sig is left
/// out.
pub fn messages(files: &[PathBuf]) -> Vec<&Path> {
    let signatures: HashSet<_> =
        files.iter().filter(|file| !is_dash(file)).map(|file| signature_path(file)).collect();
    files.iter().filter(|file| !signatures.contains(*file)).map(PathBuf::as_path).collect()
}
