//! Whether an output would be inside a folder that the command reads.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

/// The folders that the user named, by their real paths.
pub struct InputFolders<'a>(HashMap<PathBuf, &'a Path>);

impl<'a> InputFolders<'a> {
    pub fn new(folders: impl IntoIterator<Item = &'a Path>) -> Self {
        Self(folders.into_iter().map(|folder| (resolved(folder), folder)).collect())
    }

    /// The folder that is or holds `real_path`, which must be [`resolved`].
    pub fn holding(&self, real_path: &Path) -> Option<&'a Path> {
        real_path.ancestors().find_map(|folder| self.0.get(folder).copied())
    }
}

/// The absolute path with no link and no `..` in it. Its last folders need not exist yet.
pub fn resolved(path: &Path) -> PathBuf {
    let mut real_path = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or(path.into()).components() {
        match part {
            Component::ParentDir => drop(real_path.pop()),
            Component::Normal(name) => {
                real_path.push(name);
                real_path = real_path.canonicalize().unwrap_or(real_path);
            }
            _ => real_path.push(part),
        }
    }
    real_path.canonicalize().unwrap_or(real_path)
}
