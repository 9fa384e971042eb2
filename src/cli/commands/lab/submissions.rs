//! Listing the files in a download of submissions. Students chose their names and kinds, so none is trusted.

use crate::io::failure::{Failure, Outcome};
use rsakit::internal::lab::exercises::HandedFile;
use std::path::{Path, PathBuf};
use std::{fs, io};

const MAX_DEPTH: usize = 16;
/// What macOS and Windows leave in folders and archives.
const LITTER: [&str; 4] = ["__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"];

/// Every file under `folder`, in the order of their names.
pub fn files_in(folder: &Path) -> Outcome<Vec<HandedFile>> {
    let unreadable = |cause| Failure::reading(folder.display(), &cause);
    let root = folder.canonicalize().map_err(unreadable)?;
    let mut files = Vec::new();
    list(&root, Path::new(""), &mut files).map_err(unreadable)?;
    files.sort_by(|left, right| left.name.cmp(&right.name));
    Ok(files)
}

fn list(root: &Path, inner: &Path, files: &mut Vec<HandedFile>) -> io::Result<()> {
    for entry in fs::read_dir(root.join(inner))? {
        let entry = entry?;
        let name = entry.file_name();
        if LITTER.iter().any(|litter| name == *litter) || name.to_string_lossy().starts_with("._") {
            continue;
        }
        let path = inner.join(name);
        // This does not follow links.
        let source = match entry.file_type() {
            Ok(kind) if !kind.is_dir() => regular_file(root, &path),
            Ok(_) if path.components().count() >= MAX_DEPTH => {
                Err("is a folder that is nested too deeply".into())
            }
            kind => match kind.and_then(|_| list(root, &path, files)) {
                Ok(()) => continue,
                Err(cause) => Err(format!("cannot be read: {cause}")),
            },
        };
        files.push(HandedFile::new(path.to_string_lossy().into(), source));
    }
    Ok(())
}

/// The file itself, unless it lies outside `root`, or is of a kind that could wait for ever when it is opened.
fn regular_file(root: &Path, inner: &Path) -> Result<PathBuf, String> {
    match root.join(inner).canonicalize() {
        Ok(path) if !path.starts_with(root) => Err("is a link that leads out of the folder".into()),
        Ok(path) if path.is_file() => Ok(path),
        Ok(_) => Err("is not a regular file".into()),
        Err(_) => Err("is a link that leads nowhere, or cannot be read".into()),
    }
}
