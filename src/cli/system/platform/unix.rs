//! What Linux, macOS and their relatives share.

use std::fs::File;
use std::fs::Metadata;
use std::io;
use std::os::fd::{AsFd, FromRawFd, IntoRawFd, RawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

pub const END_OF_INPUT: &str = "Ctrl-D";

/// The identity of a regular file, whatever link leads to it.
#[derive(PartialEq, Eq, Hash)]
pub struct FileId(u64, u64);

impl FileId {
    pub fn of_file(file: &File) -> Option<Self> {
        Self::of(file.metadata())
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of(path.metadata())
    }

    fn of(metadata: io::Result<Metadata>) -> Option<Self> {
        metadata.ok().filter(Metadata::is_file).map(|it| Self(it.dev(), it.ino()))
    }
}

/// Without the standard library's buffer, which would copy every byte once more.
pub fn stdin() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

pub fn stdout() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo()
}

pub fn link_count(metadata: &Metadata) -> u64 {
    metadata.nlink()
}

/// Gives `file` the owner, group and mode of the one that it will replace.
pub fn copy_access(old: &Metadata, file: &File) -> io::Result<()> {
    let new = file.metadata()?;
    if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
        std::os::unix::fs::fchown(file, Some(old.uid()), Some(old.gid()))?;
    }
    file.set_permissions(old.permissions())
}

pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(mode).open(path)
}

/// The descriptor that `path` names, as `/dev/fd/3` and `/dev/stderr` do, through any links.
pub fn descriptor_named(path: &Path) -> Option<RawFd> {
    let own_folders = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
        .map(|it| Path::new(it).canonicalize().ok());
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..40 {
        let folder = path.parent()?.canonicalize().ok()?;
        if own_folders.iter().flatten().any(|it| *it == folder) {
            return path.file_name()?.to_str()?.parse().ok();
        }
        path = folder.join(path.read_link().ok()?);
    }
    None
}

/// A copy of a descriptor that the caller of this program opened, sharing its position and its mode.
#[expect(unsafe_code, reason = "the standard library cannot take up a descriptor by number")]
pub fn inherited(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: F_GETFD touches no memory, and fails on a number that is not open.
    let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFD) };
    // All that this program opens is closed on exec, so such a descriptor is not the caller's.
    if flags < 0 || flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::from_raw_os_error(libc::EBADF));
    }
    // SAFETY: as above.
    match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the copy was opened just now, so nothing else owns it.
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    }
}

/// Closes a file and reports the outcome, which dropping it does not. NFS and quotas fail only here.
#[expect(unsafe_code, reason = "the standard library discards the result of close")]
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: `into_raw_fd` gives up the only owner, so the descriptor is closed exactly once.
    let failed = unsafe { libc::close(file.into_raw_fd()) } != 0;
    if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
}

#[test]
fn a_new_file_has_its_mode_and_replaces_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new");
    assert_eq!(create_new(&path, 0o600).unwrap().metadata().unwrap().mode() & 0o777, 0o600);
    assert_eq!(create_new(&path, 0o600).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
}
