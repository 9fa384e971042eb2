//! Everything in the program that depends on the operating system, with one file for each system.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
mod linux_cores;
#[cfg(unix)]
mod unix_prompt;

pub use family::*;
#[cfg(target_os = "linux")]
pub use linux::{create_auto_deleted, give_name, path_of};
#[cfg(unix)]
pub use unix_prompt::read_passphrase;

use std::io;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;
use zeroize::Zeroizing;

/// What an open file is.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Regular,
    Folder,
    Pipe,
    Other,
}

/// An input that gives its bytes only once, so that a second reader would find it empty.
#[derive(PartialEq, Eq, Hash)]
pub enum StreamId {
    Descriptor(i32),
    /// A pipe or a socket, whatever name or descriptor leads to it.
    #[cfg(unix)]
    Pipe(FileId),
}

/// What was typed at the prompt for a passphrase.
pub struct Typed {
    pub text: Zeroizing<String>,
    /// A key such as an arrow was pressed, which neither edits the text nor is part of it.
    pub has_ignored_keys: bool,
}

/// Has the library's threads start on separate cores, where the system may not see to that.
pub fn spread_threads() {
    #[cfg(target_os = "linux")]
    rsakit::internal::set_placement(linux_cores::PLACEMENT);
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Calls `create` to make a file with a hidden name in the folder of `path`. The file is removed on
/// drop.
pub fn hidden_beside<T>(
    path: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".rsakit-").make_in(folder_of(&in_full(path)?), create)
}

/// A canonical form of `path`, for comparing names. The file need not exist yet.
pub fn spelled_out(path: &Path) -> PathBuf {
    let full = in_full(path).unwrap_or(path.into());
    let folder = folder_of(&full).canonicalize().ok().zip(full.file_name());
    case_folded(folder.map_or(full.clone(), |(folder, name)| folder.join(name)))
}

/// The path in lower case, on the systems that usually ignore case.
pub fn case_folded(path: PathBuf) -> PathBuf {
    match path.to_str() {
        Some(text) if cfg!(any(windows, target_os = "macos")) => text.to_lowercase().into(),
        _ => path,
    }
}
