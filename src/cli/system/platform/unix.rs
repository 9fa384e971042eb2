//! What Linux, macOS and their relatives share.

use super::{Kind, StreamId, folder_of};
use std::ffi::OsString;
use std::fs::{DirBuilder, File, Metadata, Permissions, TryLockError};
use std::io;
use std::os::fd::{AsFd, FromRawFd, IntoRawFd, RawFd};
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

pub const END_OF_INPUT: &str = "Ctrl-D";
pub const SETTING_A_VARIABLE: &str = "export the variable, and give its name without `$`";
pub const SHELL: rsakit::internal::Shell = rsakit::internal::Shell::Posix;
pub const SHELL_EXPANDS_PATTERNS: bool = true;

pub fn in_full(path: &Path) -> io::Result<PathBuf> {
    std::path::absolute(path)
}

/// Adjusts a generated file name so that the system accepts it. On Unix every name is accepted.
pub fn usable_name(name: OsString) -> OsString {
    name
}

/// The identity of a file, whatever link leads to it.
#[derive(PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    /// None unless it is a regular file.
    pub fn of_file(file: &File) -> Option<Self> {
        Self::of(file.metadata())
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of(path.metadata())
    }

    fn of(metadata: io::Result<Metadata>) -> Option<Self> {
        metadata
            .ok()
            .filter(Metadata::is_file)
            .map(|metadata| Self { device: metadata.dev(), inode: metadata.ino() })
    }
}

/// The identity of a pipe or a socket. Any other file gives None.
pub fn pipe_id(metadata: &Metadata) -> Option<StreamId> {
    let is_pipe = metadata.file_type().is_fifo() || metadata.file_type().is_socket();
    is_pipe.then(|| StreamId::Pipe(FileId { device: metadata.dev(), inode: metadata.ino() }))
}

/// This bypasses the standard library's buffer, which would copy every byte once more.
pub fn stdin() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

pub fn stdout() -> io::Result<File> {
    io::stdout().as_fd().try_clone_to_owned().map(File::from)
}

pub fn kind(file: &File) -> Kind {
    match file.metadata().map(|metadata| metadata.file_type()) {
        Ok(file_type) if file_type.is_file() => Kind::Regular,
        Ok(file_type) if file_type.is_dir() => Kind::Folder,
        Ok(file_type) if file_type.is_fifo() => Kind::Pipe,
        _ => Kind::Other,
    }
}

/// Whether `path` is written through, and not replaced: a device, a pipe or a socket.
pub fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// Whether the error means that another program has the file open. On Unix that is never an error.
pub fn is_open_elsewhere(_: &io::Error) -> bool {
    false
}

/// Whether the cause is the limit on open files, of this process or of the system.
pub fn is_out_of_descriptors(cause: &io::Error) -> bool {
    matches!(cause.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}

/// How many more files this process can open, counting up to `wanted`. Trying it also takes account
/// of the descriptors that were inherited.
pub fn spare_descriptors(wanted: usize) -> usize {
    let copies: Vec<_> = (0..wanted).map_while(|_| stdin().ok()).collect();
    copies.len()
}

/// Keeps other runs from replacing `path` while the result is open. None means "try again".
///
/// Where the file system has no locks, the result locks nothing.
pub fn try_lock_for_replacing(path: &Path) -> io::Result<Option<File>> {
    let mut file = File::open(path)?;
    let mut outcome = file.try_lock();
    // NFS locks only a file that is open for writing.
    if matches!(outcome, Err(TryLockError::Error(_)))
        && let Ok(writable) = File::options().write(true).open(path)
    {
        file = writable;
        outcome = file.try_lock();
    }
    let is_busy = matches!(outcome, Err(TryLockError::WouldBlock));
    // The last holder of the lock may have put another file under the name.
    let is_current = FileId::of_file(&file) == FileId::of_path(path);
    Ok((is_current && !is_busy).then_some(file))
}

pub fn link_count(path: &Path) -> u64 {
    path.metadata().map_or(1, |metadata| metadata.nlink())
}

/// Gives `file` the owner and the group of the one at `path`.
pub fn copy_owner(path: &Path, file: &File) -> io::Result<()> {
    let (old, new) = (path.metadata()?, file.metadata()?);
    if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
        std::os::unix::fs::fchown(file, Some(old.uid()), Some(old.gid()))?;
    }
    Ok(())
}

/// Gives `file` the mode of the one at `path`, and on Linux its access list and other attributes.
pub fn copy_access(path: &Path, file: &File) -> io::Result<()> {
    let old_file = File::open(path)?;
    // With an access list, the group's bits of the mode are only a mask. So the list must come first.
    #[cfg(target_os = "linux")]
    super::linux::copy_attributes(&old_file, file)?;
    file.set_permissions(old_file.metadata()?.permissions())
}

/// Whether it is a regular file that its group and all other users may read.
pub fn is_readable_by_all(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.mode() & 0o044 == 0o044)
}

/// Whether nobody but its owner may read it.
pub fn is_private(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.mode() & 0o044 == 0)
}

/// Gives a regular file mode 0600, which also disables its access list. A pipe or a device is left alone.
pub fn make_private(file: &File) -> io::Result<()> {
    let metadata = file.metadata()?;
    if metadata.is_file() && metadata.mode() & 0o077 != 0 {
        file.set_permissions(Permissions::from_mode(mode(true)))?;
    }
    Ok(())
}

pub(super) fn mode(is_private: bool) -> u32 {
    if is_private { 0o600 } else { 0o666 }
}

pub fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(mode(is_private)).open(path)
}

pub fn create_folder(path: &Path, is_private: bool) -> io::Result<()> {
    DirBuilder::new().mode(if is_private { 0o700 } else { 0o777 }).create(path)
}

/// Opens a file to read. It fails on a link, and does not wait for the writer of a named pipe.
pub fn open_without_following(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path)
}

/// Only Linux can create a file with no name and give it one later.
#[cfg(not(target_os = "linux"))]
pub fn create_auto_deleted(_: &Path, _is_private: bool) -> Option<File> {
    None
}

#[cfg(not(target_os = "linux"))]
pub fn give_name(_: &File, _: &Path, _replaces: bool) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Only Linux tells the name of an open file.
#[cfg(not(target_os = "linux"))]
pub fn path_of(_: &File) -> Option<PathBuf> {
    None
}

/// Whether the file system lacks the call that failed.
pub fn is_unsupported(cause: &io::Error) -> bool {
    let codes = [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS, libc::EINVAL, libc::ENOTTY];
    cause.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Flushes to disk as well as the file system can. On macOS `sync_all` uses `F_FULLFSYNC`, which
/// network shares lack, so plain `fsync` is the fallback.
pub fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(cause) if is_unsupported(&cause) => {}
        outcome => return outcome,
    }
    match rustix::fs::fsync(file).map_err(io::Error::from) {
        Err(cause) if is_unsupported(&cause) => Ok(()),
        outcome => outcome,
    }
}

/// The descriptor that `path` names, as `/dev/fd/3` and `/dev/stderr` do, through any links.
pub fn descriptor_named(path: &Path) -> Option<RawFd> {
    let is_own = |folder: PathBuf| {
        folder.ends_with("fd")
            && ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
                .iter()
                .any(|own| Path::new(own).canonicalize().is_ok_and(|own| own == folder))
    };
    let mut path = path.to_owned();
    // Linux follows at most 40 symbolic links.
    for _ in 0..40 {
        // This runs for every file of a batch, so the folder is resolved only if the name is a number.
        let number = path.file_name()?.to_str().and_then(|name| name.parse().ok());
        if number.is_some() && is_own(folder_of(&path).canonicalize().ok()?) {
            return number;
        }
        path = folder_of(&path).join(path.read_link().ok()?);
    }
    None
}

/// A copy of a descriptor that the caller of this program opened, sharing its position and its mode.
#[expect(unsafe_code, reason = "the standard library cannot take up a descriptor by number")]
pub fn inherited(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: F_GETFD touches no memory, and fails on a number that is not open.
    let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFD) };
    // Everything that this program opens has close-on-exec set, so a descriptor with that flag was
    // not inherited from the caller.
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
    assert_eq!(create_new(&path, true).unwrap().metadata().unwrap().mode() & 0o777, 0o600);
    assert_eq!(create_new(&path, true).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
}
