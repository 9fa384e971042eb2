//! The folder of an exercise set, which is replaced whole or not at all.
//!
//! A new set is written into a hidden folder. Renaming that folder is the moment at which the set changes.
//! Then its parts are moved into place, and if that is interrupted, the next command finishes it.

use crate::io::failure::{Failure, Outcome};
use rsakit::lab::exercises::{file_stem, read_answers};
use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub const ANSWERS: &str = "answers.csv";
pub const SUMMARY: &str = "summary.html";
pub const ALL_SHEETS: &str = "all-sheets";
const FOLDERS: [&str; 3] = ["sheets", "solutions", "challenges"];
const EXTENSIONS: [&str; 4] = ["html", "md", "tex", "txt"];

/// The names of the hidden folder, as the work goes on.
const WRITING: &str = ".rsakit-writing";
const WRITTEN: &str = ".rsakit-written";
const MOVING_IN: &str = ".rsakit-moving-in";
/// Inside it, this folder takes the old set.
const OLD: &str = "old";

/// A new set that is not in place yet. It is removed if it is dropped.
pub struct NewSet {
    set: PathBuf,
    pub folder: PathBuf,
}

impl NewSet {
    pub fn begin(set: &Path, folders: &[&str]) -> Outcome<Self> {
        let new = Self { set: set.into(), folder: set.join(WRITING) };
        let _ = fs::remove_dir_all(&new.folder);
        let created = folders
            .iter()
            .chain([&OLD])
            .try_for_each(|name| fs::create_dir_all(new.folder.join(name)));
        created.map_err(|cause| Failure::writing(set.display(), &cause))?;
        Ok(new)
    }

    pub fn commit(self) -> Outcome {
        fs::rename(&self.folder, self.set.join(WRITTEN))
            .map_err(|cause| Failure::writing(self.set.display(), &cause))?;
        finish_replacing(&self.set)
    }
}

impl Drop for NewSet {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}

/// Moves a new set into place, if one is waiting.
pub fn finish_replacing(set: &Path) -> Outcome {
    move_into_place(set).map_err(|cause| Failure::writing(set.display(), &cause))
}

fn move_into_place(set: &Path) -> io::Result<()> {
    let (written, moving) = (set.join(WRITTEN), set.join(MOVING_IN));
    // The answers leave first and arrive last, so they never stand beside the sheets of another set.
    let printable = EXTENSIONS[..3].iter().map(|extension| format!("{ALL_SHEETS}.{extension}"));
    let parts: Vec<_> =
        [ANSWERS.into()].into_iter().chain(FOLDERS.map(String::from)).chain(printable).collect();
    if written.is_dir() {
        parts
            .iter()
            .try_for_each(|part| move_if_present(&set.join(part), &written.join(OLD).join(part)))?;
        fs::rename(&written, &moving)?;
    }
    if moving.is_dir() {
        parts
            .iter()
            .rev()
            .try_for_each(|part| move_if_present(&moving.join(part), &set.join(part)))?;
        keep_other_files(&moving.join(OLD), set)?;
        // Once it has this name again, it is only litter.
        fs::rename(&moving, set.join(WRITING))?;
        fs::remove_dir_all(set.join(WRITING))?;
    }
    Ok(())
}

fn move_if_present(from: &Path, to: &Path) -> io::Result<()> {
    if from.symlink_metadata().is_ok() { fs::rename(from, to) } else { Ok(()) }
}

/// Moves back whatever was in the old set's folders, but was not written as part of it.
fn keep_other_files(old: &Path, set: &Path) -> io::Result<()> {
    let exercises = fs::read(old.join(ANSWERS))
        .ok()
        .and_then(|answers| read_answers(&answers).ok())
        .unwrap_or_default();
    let stems: HashSet<_> = exercises.iter().map(|exercise| file_stem(&exercise.id)).collect();
    let was_written = |name: &OsStr| {
        name.to_str().and_then(|name| name.rsplit_once('.')).is_some_and(|(stem, extension)| {
            stems.contains(stem) && EXTENSIONS.contains(&extension)
        })
    };
    for folder in FOLDERS.into_iter().filter(|folder| old.join(folder).is_dir()) {
        for entry in fs::read_dir(old.join(folder))? {
            let entry = entry?;
            let target = set.join(folder).join(entry.file_name());
            if !was_written(&entry.file_name()) && target.symlink_metadata().is_err() {
                fs::create_dir_all(set.join(folder))?;
                fs::rename(entry.path(), target)?;
            }
        }
    }
    Ok(())
}
