//! Comparing a folder with a list of its files.

use super::digests::{Progress, about, digests};
use super::list::{listed_name, parse};
use super::walk::{EntryKind, walk};
use crate::{Error, ErrorKind, Result};
use std::path::Path;

/// How a folder differs from its list.
#[derive(Debug, Default)]
#[must_use = "the folder may differ from its list"]
#[non_exhaustive]
pub struct Comparison {
    /// How many files are as the list says.
    pub unchanged: usize,
    /// The files that are not, sorted by name.
    pub differences: Vec<Difference>,
    /// An error for each file or folder that could not be read, and so was not compared.
    pub unreadable: Vec<Error>,
}

/// A file that is not as the list says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// Its path in the folder, for display. Bytes that are not UTF-8 are replaced.
    pub name: String,
    /// What happened to it.
    pub change: Change,
}

/// What happened to a file since the list was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// It has other content, or is now a link or a special file.
    Changed,
    /// It is in the list, but not in the folder.
    Missing,
    /// It is in the folder, but not in the list.
    Added,
}

impl Change {
    /// `changed`, `missing` or `added`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Changed => "changed",
            Self::Missing => "missing",
            Self::Added => "added",
        }
    }
}

impl Difference {
    /// The same as an error about that file in `folder`.
    pub fn to_error(&self, folder: &Path) -> Error {
        let message = match self.change {
            Change::Changed => "changed since the folder was signed",
            Change::Missing => "missing, though it is in the signed list",
            Change::Added => "added since the folder was signed",
        };
        let hint = match self.change {
            Change::Changed | Change::Missing => "get the file again from the signer, or a backup",
            Change::Added => "nobody has signed it; move it out, or have the folder signed again",
        };
        about(&folder.join(&self.name), ErrorKind::BadSignature.because(message).with_hint(hint))
    }
}

impl Comparison {
    /// Whether every file was read, and the folder holds exactly what the list says.
    pub fn is_match(&self) -> bool {
        self.differences.is_empty() && self.unreadable.is_empty()
    }

    fn record(&mut self, name: &[u8], change: Change) {
        self.differences.push(Difference { name: String::from_utf8_lossy(name).into(), change });
    }
}

/// Compares `folder` with `list`, whose signature the caller must have checked. Only files that are
/// found in the folder are opened, whatever the list names.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if the list is not in the format of `sha256sum`, names a file
/// twice, or has a path that leads out of the folder.
pub fn compare(
    folder: impl AsRef<Path>,
    list: &[u8],
    on_progress: impl Fn(Progress) + Sync,
) -> Result<Comparison> {
    let folder = folder.as_ref();
    let mut not_found = parse(list)?;
    let mut comparison = Comparison::default();
    let (mut paths, mut listed_digests) = (Vec::new(), Vec::new());
    for entry in walk(folder) {
        let name = listed_name(&entry.path);
        match entry.kind {
            EntryKind::Folder => {}
            EntryKind::Unreadable(cause) => {
                // What is in there cannot be called missing.
                let inside = if name.is_empty() { name } else { [&name[..], b"/"].concat() };
                not_found.retain(|listed, _| !listed.starts_with(&inside));
                comparison.unreadable.push(about(&folder.join(entry.path), Error::read(cause)));
            }
            kind => match (not_found.remove(&name[..]), kind) {
                (None, _) => comparison.record(&name, Change::Added),
                (Some(digest), EntryKind::File { .. }) => {
                    paths.push(entry.path);
                    listed_digests.push(digest);
                }
                (Some(_), _) => comparison.record(&name, Change::Changed),
            },
        }
    }
    for name in not_found.into_keys() {
        comparison.record(&name, Change::Missing);
    }
    let found_digests = digests(folder, &paths, &on_progress);
    for ((path, listed), found) in paths.iter().zip(listed_digests).zip(found_digests) {
        match found {
            Ok(digest) if digest == listed => comparison.unchanged += 1,
            Ok(_) => comparison.record(&listed_name(path), Change::Changed),
            Err(error) => comparison.unreadable.push(error),
        }
    }
    comparison.differences.sort_by(|left, right| left.name.cmp(&right.name));
    Ok(comparison)
}
