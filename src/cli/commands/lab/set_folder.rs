//! The folder of an exercise set, which is replaced whole or not at all.
//!
//! A new set is written into a hidden folder. Renaming that folder is the moment at which the set changes.
//! Then its parts are moved into place, and if that is interrupted, the next command finishes it.
//! A lock makes commands take turns.

use crate::io::failure::{Failure, Outcome};
use crate::system::platform::FileId;
use rsakit::internal::lab::exercises::{Exercise, file_stem, read_answers};
use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::File;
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
const LOCK: &str = ".rsakit-lock";

/// While this exists, no other command uses the set.
pub struct Lock {
    set: PathBuf,
    /// Closing it lets the next command in, and so does the end of the process.
    _file: File,
    has_made_folder: bool,
}

impl Lock {
    /// Waits for other commands. The folder is made if it is missing.
    pub fn take(set: &Path) -> io::Result<Self> {
        let path = set.join(LOCK);
        let has_made_folder = !set.exists();
        loop {
            fs::create_dir_all(set)?;
            let file = File::options().write(true).create(true).truncate(false).open(&path)?;
            file.lock()?;
            // The command before this one has removed its file, and a lock on that keeps nobody out.
            if FileId::of_file(&file) == FileId::of_path(&path) {
                return Ok(Self { set: set.into(), _file: file, has_made_folder });
            }
        }
    }

    /// For a command that only reads. None if there is no such folder, or if it cannot be written to.
    pub fn take_if_possible(set: &Path) -> Option<Self> {
        set.is_dir().then(|| Self::take(set).ok())?
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(self.set.join(LOCK));
        if self.has_made_folder {
            // This removes only an empty folder.
            let _ = fs::remove_dir(&self.set);
        }
    }
}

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

    /// How many files will stay in `sheets/` although neither set wrote them.
    pub fn count_other_sheets(&self) -> usize {
        let names = other_files(&self.set, "sheets", &stems_in(&self.set)).unwrap_or_default();
        names.iter().filter(|name| !self.folder.join("sheets").join(name).exists()).count()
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

/// Whether the folder holds a set, or what is left of one.
pub fn has_set(set: &Path) -> bool {
    let has_files =
        |folder| fs::read_dir(set.join(folder)).is_ok_and(|mut all| all.next().is_some());
    set.join(ANSWERS).exists() || has_files("sheets")
}

/// None if the set's answers are missing or damaged.
pub fn exercises_in(set: &Path) -> Option<Vec<Exercise>> {
    read_answers(&fs::read(set.join(ANSWERS)).ok()?).ok()
}

/// Removes the summary that `lab mark` wrote. Any other file of that name stays.
pub fn remove_summary(set: &Path) -> io::Result<()> {
    let path = set.join(SUMMARY);
    let is_summary = |page: String| page.contains("<title>Summary of marks</title>");
    if fs::read_to_string(&path).is_ok_and(is_summary) { fs::remove_file(path) } else { Ok(()) }
}

/// Moves a new set into place, if one is waiting. Take the [`Lock`] first.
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
        remove_summary(set)?;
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

/// The names of the students' files in a set, without their extensions.
fn stems_in(set: &Path) -> HashSet<String> {
    exercises_in(set).iter().flatten().map(|exercise| file_stem(&exercise.id)).collect()
}

/// The names in one folder of a set that were not written as part of it.
fn other_files(set: &Path, folder: &str, stems: &HashSet<String>) -> io::Result<Vec<OsString>> {
    let was_written = |name: &OsString| {
        name.to_str().and_then(|name| name.rsplit_once('.')).is_some_and(|(stem, extension)| {
            stems.contains(stem) && EXTENSIONS.contains(&extension)
        })
    };
    let names = fs::read_dir(set.join(folder))?.map(|entry| Ok(entry?.file_name()));
    let names = names.collect::<io::Result<Vec<_>>>()?;
    Ok(names.into_iter().filter(|name| !was_written(name)).collect())
}

/// Moves back whatever was in the old set's folders, but was not written as part of it.
fn keep_other_files(old: &Path, set: &Path) -> io::Result<()> {
    let stems = stems_in(old);
    for folder in FOLDERS.into_iter().filter(|folder| old.join(folder).is_dir()) {
        for name in other_files(old, folder, &stems)? {
            let target = set.join(folder).join(&name);
            if target.symlink_metadata().is_err() {
                fs::create_dir_all(set.join(folder))?;
                fs::rename(old.join(folder).join(name), target)?;
            }
        }
    }
    Ok(())
}
