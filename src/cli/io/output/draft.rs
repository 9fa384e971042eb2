//! A file that is written out of sight, and then takes its name in one step.

use super::content::Content;
use crate::system::platform;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tempfile::{Builder, TempPath};

pub struct Draft {
    pub file: File,
    /// Where the system has no unnamed files, a hidden name that is removed on drop.
    temporary: Option<TempPath>,
    path: PathBuf,
    replaces: bool,
    must_sync: bool,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn hidden() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".rsakit-");
    builder
}

/// A hidden name beside `path`, which `link` brings into being.
fn hidden_link(path: &Path, link: impl FnMut(&Path) -> io::Result<()>) -> io::Result<TempPath> {
    Ok(hidden().make_in(folder_of(path), link)?.into_temp_path())
}

impl Draft {
    pub fn new(path: PathBuf, replaces: bool, content: Content) -> io::Result<Self> {
        let (folder, mode) = (folder_of(&path), if content.is_private() { 0o600 } else { 0o666 });
        let (file, temporary) = match platform::create_unnamed(folder, mode) {
            Some(file) => (file, None),
            None => {
                // `tempfile_in` would put the hidden name, which means nothing to the user, in its error.
                let create = |name: &Path| platform::create_new(name, mode);
                let (file, temporary) = hidden().make_in(folder, create)?.into_parts();
                (file, Some(temporary))
            }
        };
        Ok(Self {
            file,
            temporary,
            path,
            replaces,
            must_sync: replaces || matches!(content, Content::Key { .. }),
        })
    }

    /// Draws out any error that the system still has for what was written. An unnamed file must stay
    /// open until it has a name, so a copy of the descriptor outlives the one that is closed.
    fn settle(&mut self) -> io::Result<()> {
        if self.must_sync {
            self.file.sync_all()?;
        }
        let copy = self.file.try_clone()?;
        platform::close(std::mem::replace(&mut self.file, copy))
    }

    /// Unless it is a replacement, this fails if the name was taken meanwhile, so of two runs that
    /// race, exactly one wins.
    fn publish(&mut self) -> io::Result<()> {
        let Self { file, path, .. } = self;
        match (self.temporary.take(), self.replaces) {
            (Some(temporary), true) => temporary.persist(&path)?,
            (Some(temporary), false) => temporary.persist_noclobber(&path)?,
            (None, true) => {
                hidden_link(path, |name| platform::give_name(file, name))?.persist(&path)?
            }
            (None, false) => platform::give_name(file, path)?,
        }
        Ok(())
    }
}

/// Publishes every draft, or puts things back as they were and says which one failed.
pub fn publish_together(mut drafts: Vec<Draft>) -> Result<(), (usize, io::Error)> {
    for (index, draft) in drafts.iter_mut().enumerate() {
        draft.settle().map_err(|cause| (index, cause))?;
    }
    let (count, mut published) = (drafts.len(), Vec::<(PathBuf, Option<TempPath>)>::new());
    for (index, draft) in drafts.iter_mut().enumerate() {
        let may_need_undoing = draft.replaces && index + 1 < count;
        let keep = |name: &Path| {
            fs::hard_link(&draft.path, name).or_else(|_| fs::copy(&draft.path, name).map(drop))
        };
        let old = may_need_undoing.then(|| hidden_link(&draft.path, keep)).transpose();
        match old.and_then(|old| draft.publish().map(|()| old)) {
            Ok(old) => published.push((draft.path.clone(), old)),
            Err(cause) => {
                published.into_iter().for_each(undo);
                return Err((index, cause));
            }
        }
    }
    for draft in drafts.iter().filter(|draft| draft.must_sync) {
        // This makes the new name durable. Not every system can sync a folder.
        let _ = File::open(folder_of(&draft.path)).and_then(|folder| folder.sync_all());
    }
    Ok(())
}

/// If even this fails, the old file stays under its hidden name.
fn undo((path, old): (PathBuf, Option<TempPath>)) {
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
        let draft = |path: &PathBuf, replaces| {
            Draft::new(path.clone(), replaces, Content::Plaintext).unwrap()
        };
        let drafts = vec![draft(&first, replaces), draft(&second, false)];
        fs::write(&second, "taken meanwhile").unwrap();
        if replaces {
            fs::write(&first, "old").unwrap();
        }
        assert_eq!(publish_together(drafts).unwrap_err().0, 1);
        assert_eq!(fs::read_to_string(&first).ok().as_deref(), replaces.then_some("old"));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1 + usize::from(replaces));
    }
}
