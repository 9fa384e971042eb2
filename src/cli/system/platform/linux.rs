//! What only Linux has: files with no name, which vanish with the process however that ends, and
//! access lists that are kept as extended attributes.

use super::{folder_of, hidden_beside, is_unsupported, mode};
use rustix::fs::{AtFlags, CWD, Mode, OFlags, XattrFlags};
use rustix::io::Errno;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

/// Creates a file with no name (`O_TMPFILE`) in the folder of `path`. Returns None if the file
/// system cannot do that, or there is no `/proc` through which to name the file later.
pub fn create_auto_deleted(path: &Path, is_private: bool) -> Option<File> {
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let mode = Mode::from_raw_mode(mode(is_private));
    let file = File::from(rustix::fs::open(folder_of(path), flags, mode).ok()?);
    Path::new(&proc_path(&file)).exists().then_some(file)
}

/// Links a file from [`create_auto_deleted`] to `path`. Unless `replaces` is set, this fails if the
/// name is taken.
pub fn give_name(file: &File, path: &Path, replaces: bool) -> io::Result<()> {
    let link = |name: &Path| {
        Ok(rustix::fs::linkat(CWD, proc_path(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    };
    if replaces { Ok(hidden_beside(path, link)?.persist(path)?) } else { link(path) }
}

/// The name under which `file` was opened.
pub fn path_of(file: &File) -> Option<PathBuf> {
    std::fs::read_link(proc_path(file)).ok()
}

fn proc_path(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}

/// Gives `new` the access list of `old`, or none if that has none, and as many of its other extended
/// attributes as this user may set.
pub fn copy_attributes(old: &File, new: &File) -> io::Result<()> {
    /// The kernel's limit on one value, and on the list of names.
    const MAX_SIZE: usize = 1 << 16;
    /// These attributes authenticate or grant rights to the old content, so they do not carry over.
    const NOT_COPIED: [&[u8]; 3] = [b"security.capability", b"security.evm", b"security.ima"];

    // A new file starts with the default access list of its folder.
    match rustix::fs::fremovexattr(new, "system.posix_acl_access") {
        Err(cause) if cause != Errno::NODATA && !is_unsupported(&cause.into()) => {
            return Err(cause.into());
        }
        _ => {}
    }
    let mut list = vec![0; MAX_SIZE];
    let length = match rustix::fs::flistxattr(old, &mut list[..]) {
        Err(cause) if is_unsupported(&cause.into()) => 0,
        outcome => outcome?,
    };
    let (access_lists, others): (Vec<_>, Vec<_>) = list[..length]
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty() && !NOT_COPIED.contains(name))
        .partition(|name| name.starts_with(b"system."));
    let mut value = vec![0; MAX_SIZE];
    let mut copy = |name: &[u8]| {
        let length = rustix::fs::fgetxattr(old, name, &mut value[..])?;
        rustix::fs::fsetxattr(new, name, &value[..length], XattrFlags::empty())
    };
    // The access list comes last, since it may take away the right to set the others.
    for name in others {
        let _ = copy(name);
    }
    Ok(access_lists.into_iter().try_for_each(copy)?)
}
