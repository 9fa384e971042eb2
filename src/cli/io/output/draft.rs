//! An output file that is written under no name or a hidden one, and then renamed atomically.

use crate::system::platform::{self, folder_of, hidden_beside};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

pub struct Draft {
    pub file: File,
    /// A hidden name that is removed on drop. It is needed only where the system has no files that
    /// are deleted automatically when the process ends.
    temporary: Option<TempPath>,
    path: PathBuf,
    replaces: bool,
    is_private: bool,
    /// Whether it must be on the disk before it gets its name.
    pub must_sync: bool,
}

impl Draft {
    pub fn new(path: PathBuf, replaces: bool, is_private: bool) -> io::Result<Self> {
        let path = platform::in_full(&path)?;
        let (file, temporary) = match platform::create_auto_deleted(&path, is_private) {
            Some(file) => (file, None),
            None => {
                let create = |name: &Path| platform::create_new(name, is_private);
                let (file, temporary) = hidden_beside(&path, create)?.into_parts();
                (file, Some(temporary))
            }
        };
        Ok(Self { file, temporary, path, replaces, is_private, must_sync: replaces })
    }

    /// Some file systems, such as FAT, ignore the request to make a file private.
    pub fn is_private(&self) -> bool {
        self.is_private && platform::is_private(&self.file)
    }

    /// Makes the system report any delayed write error, by closing the descriptor. A file with no
    /// name would be deleted by that, so a copy of the descriptor stays open.
    fn flush_and_check(&mut self) -> io::Result<()> {
        if self.must_sync {
            platform::sync(&self.file)?;
        }
        let copy = self.file.try_clone()?;
        platform::close(std::mem::replace(&mut self.file, copy))
    }

    /// Gives the file its name. Unless it is a replacement, this fails if the name was taken
    /// meanwhile, so of two runs that race, exactly one wins.
    fn publish(self) -> io::Result<()> {
        match (self.temporary, self.replaces) {
            (None, replaces) => platform::give_name(&self.file, &self.path, replaces),
            (Some(temporary), true) => Ok(temporary.persist(&self.path)?),
            (Some(temporary), false) => rename_if_free(temporary, &self.path),
        }
    }
}

/// Renames without replacing. FAT and some network shares have neither an exclusive rename nor hard
/// links, so there the name is first claimed by creating an empty file.
fn rename_if_free(temporary: TempPath, path: &Path) -> io::Result<()> {
    let Err(failure) = temporary.persist_noclobber(path) else { return Ok(()) };
    if !platform::is_unsupported(&failure.error)
        && failure.error.kind() != io::ErrorKind::PermissionDenied
    {
        return Err(failure.error);
    }
    platform::create_new(path, true)?;
    Ok(failure.path.persist(path).inspect_err(|_| drop(fs::remove_file(path)))?)
}

/// A draft that has its name, and a backup of the file that it replaced.
struct Published {
    path: PathBuf,
    old: Option<TempPath>,
}

/// Publishes every draft, or restores the old files and returns the index of the draft that failed.
pub fn publish_together(mut drafts: Vec<Draft>) -> Result<(), (usize, io::Error)> {
    for (index, draft) in drafts.iter_mut().enumerate() {
        draft.flush_and_check().map_err(|cause| (index, cause))?;
    }
    let must_sync = drafts.iter().filter(|draft| draft.must_sync);
    let mut to_sync: Vec<_> = must_sync.map(|draft| folder_of(&draft.path).to_owned()).collect();
    to_sync.dedup();
    let count = drafts.len();
    let mut published = Vec::new();
    for (index, draft) in drafts.into_iter().enumerate() {
        let path = draft.path.clone();
        let may_need_undoing = draft.replaces && index + 1 < count;
        let back_up =
            |name: &Path| fs::hard_link(&path, name).or_else(|_| fs::copy(&path, name).map(drop));
        let old = may_need_undoing
            .then(|| Ok(hidden_beside(&path, back_up)?.into_temp_path()))
            .transpose();
        match old.and_then(|old| draft.publish().map(|()| old)) {
            Ok(old) => published.push(Published { path, old }),
            Err(cause) => {
                published.into_iter().for_each(undo);
                return Err((index, cause));
            }
        }
    }
    for folder in to_sync {
        // This makes the new name durable. Not every system can sync a folder.
        let _ = File::open(folder).and_then(|folder| platform::sync(&folder));
    }
    Ok(())
}

/// Restores the file that was replaced, or removes the new one. If that fails, the old file stays
/// under its hidden name.
fn undo(Published { path, old }: Published) {
    match old.map(|old| old.persist(&path)) {
        None => drop(fs::remove_file(path)),
        Some(Err(failure)) => drop(failure.path.keep()),
        Some(Ok(())) => {}
    }
}

#[test]
fn a_late_failure_puts_the_earlier_file_back() {
    for replaces in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["first", "second"].map(|name| folder.path().join(name));
        let draft = |path: &PathBuf, replaces| Draft::new(path.clone(), replaces, true).unwrap();
        let drafts = vec![draft(&first, replaces), draft(&second, false)];
        fs::write(&second, "taken meanwhile").unwrap();
        if replaces {
            fs::write(&first, "old").unwrap();
        }
        let (failed_index, _) = publish_together(drafts).unwrap_err();
        assert_eq!(failed_index, 1);
        assert_eq!(fs::read_to_string(&first).ok().as_deref(), replaces.then_some("old"));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1 + usize::from(replaces));
    }
}
