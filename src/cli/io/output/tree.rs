//! The folders and files of an output tree. No link in it is followed, so nothing lands outside it.

use super::{Content, Destination, Output, Place, also_an_input, named_twice};
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::system::platform::{self, FileId};
use std::io::ErrorKind;
use std::path::Path;

/// An output that has been checked. There may be very many, so it does not hold its path.
pub struct TreeFile {
    replaces: bool,
}

/// Creates the folder that the user named, and those above it. It may exist, and may be a link.
pub fn create_folder(path: &Path, content: Content) -> Outcome {
    let missing: Vec<_> = path
        .ancestors()
        .take_while(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
        .collect();
    for folder in missing.into_iter().rev().filter(|folder| !folder.is_dir()) {
        create_subfolder(folder, content)?;
    }
    Ok(())
}

/// A new folder for private content is private. A folder that exists stays as it is.
pub fn create_subfolder(path: &Path, content: Content) -> Outcome {
    let Err(cause) = platform::create_folder(path, content.is_private()) else { return Ok(()) };
    match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => Ok(()),
        Ok(metadata) if metadata.is_symlink() => Err(in_the_way(path, "a link")),
        Ok(_) => Err(in_the_way(path, "not a folder")),
        Err(_) => Err(Failure::writing(path.display(), &cause)),
    }
}

fn in_the_way(path: &Path, what: &str) -> Failure {
    Failure::new(
        format!("cannot be written: this is {what}"),
        "move it away, or give `--output-dir` another folder",
    )
    .about(path.display())
}

impl Context {
    /// As [`Self::destination`], for a file in a tree. The caller keeps the paths distinct.
    pub fn tree_file(&self, path: &Path) -> Outcome<TreeFile> {
        let name = path.display();
        match path.symlink_metadata() {
            Err(cause) if cause.kind() == ErrorKind::NotFound => {
                return Ok(TreeFile { replaces: false });
            }
            Err(cause) => return Err(Failure::writing(name, &cause)),
            Ok(metadata) if metadata.is_symlink() => return Err(in_the_way(path, "a link")),
            Ok(metadata) if !metadata.is_file() => {
                return Err(in_the_way(path, "not a regular file"));
            }
            Ok(_) => {}
        }
        let id = FileId::of_path(path);
        if id.as_ref().is_some_and(|id| self.inputs.borrow().contains(id)) {
            return Err(also_an_input(name));
        }
        if !self.force() {
            return Err(Failure::exists(name));
        }
        // Two hard links are replaced one by one. Two spellings of one name would lose an output.
        let is_repeated = id.is_some_and(|id| !self.outputs.borrow_mut().insert(Ok(id)));
        if is_repeated && platform::link_count(path) == 1 {
            return Err(named_twice(name));
        }
        Ok(TreeFile { replaces: true })
    }
}

impl TreeFile {
    /// `path` is the one that was checked.
    pub fn open(&self, path: &Path, content: Content) -> Outcome<Output> {
        let place = Place::File { path: path.into(), replaces: self.replaces };
        let name = path.display().to_string();
        Destination { name, content, place, is_always_private: false }.open()
    }
}
