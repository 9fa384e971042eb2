//! Everything that is in a folder, at any depth.

use std::io;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// One thing that [`walk`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Relative to the folder that is walked. It is empty if that folder itself cannot be read.
    pub path: PathBuf,
    /// What is there.
    pub kind: EntryKind,
}

/// What an [`Entry`] is.
#[derive(Debug)]
pub enum EntryKind {
    /// A regular file.
    File {
        /// In bytes. It is known only after [`Walk::with_sizes`].
        size: Option<u64>,
    },
    /// A folder. Its entries come next.
    Folder,
    /// A symbolic link, or a junction on Windows.
    Link,
    /// A pipe, a socket or a device.
    Special,
    /// Something that cannot be looked at. If it is a folder, it came as [`Self::Folder`] before.
    Unreadable(io::Error),
}

/// The iterator that [`walk`] returns.
#[derive(Debug)]
pub struct Walk {
    folder: PathBuf,
    entries: walkdir::IntoIter,
    wants_sizes: bool,
}

/// Everything below `folder`, hidden or not. Each folder comes before its entries, which are in the
/// order of their names' bytes. `folder` itself may be a link, but no link inside it is followed.
pub fn walk(folder: impl AsRef<Path>) -> Walk {
    let folder = folder.as_ref().to_path_buf();
    // The entries of one folder differ only in their names, and whole paths are quicker to compare.
    let entries = WalkDir::new(&folder)
        .sort_by(|left, right| left.path().as_os_str().cmp(right.path().as_os_str()))
        .into_iter();
    Walk { folder, entries, wants_sizes: false }
}

impl Walk {
    /// Also finds the size of each file, which costs a system call for each.
    pub fn with_sizes(self) -> Self {
        Self { wants_sizes: true, ..self }
    }

    fn kind_of(&self, found: &DirEntry) -> EntryKind {
        let file_type = found.file_type();
        if file_type.is_symlink() {
            EntryKind::Link
        } else if file_type.is_dir() {
            EntryKind::Folder
        } else if !file_type.is_file() {
            EntryKind::Special
        } else if self.wants_sizes {
            found
                .metadata()
                .map_or_else(unreadable, |file| EntryKind::File { size: Some(file.len()) })
        } else {
            EntryKind::File { size: None }
        }
    }

    fn relative(&self, path: &Path) -> PathBuf {
        path.strip_prefix(&self.folder).unwrap_or(path).into()
    }
}

impl Iterator for Walk {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            let (path, kind) = match self.entries.next()? {
                Ok(found) if found.depth() > 0 => {
                    (self.relative(found.path()), self.kind_of(&found))
                }
                Ok(_) if self.folder.is_dir() => continue,
                Ok(_) => {
                    (PathBuf::new(), EntryKind::Unreadable(io::ErrorKind::NotADirectory.into()))
                }
                Err(error) => {
                    (self.relative(error.path().unwrap_or(&self.folder)), unreadable(error))
                }
            };
            return Some(Entry { path, kind });
        }
    }
}

fn unreadable(error: walkdir::Error) -> EntryKind {
    // The only other error is a loop of links, and no link is followed.
    EntryKind::Unreadable(error.into_io_error().unwrap_or(io::ErrorKind::Other.into()))
}
