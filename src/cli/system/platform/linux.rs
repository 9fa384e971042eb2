//! Files with no name, which vanish with the process however that ends.

use super::{folder_of, hidden_beside, mode};
use rustix::fs::{AtFlags, CWD, Mode, OFlags};
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;

/// None if the file system has no such files, or there is no `/proc` through which to name one.
pub fn create_fleeting(path: &Path, is_private: bool) -> Option<File> {
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let mode = Mode::from_raw_mode(mode(is_private));
    let file = File::from(rustix::fs::open(folder_of(path), flags, mode).ok()?);
    Path::new(&handle(&file)).exists().then_some(file)
}

/// Unless it replaces, this fails if the name is taken.
pub fn give_name(file: &File, path: &Path, replaces: bool) -> io::Result<()> {
    let link = |name: &Path| {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    };
    if replaces { Ok(hidden_beside(path, link)?.persist(path)?) } else { link(path) }
}

fn handle(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}
