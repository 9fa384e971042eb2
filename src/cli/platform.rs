//! Everything in the program that depends on the operating system.

use std::fs::File;
use std::io;
use std::path::Path;

pub use family::*;
pub use unnamed::*;

#[cfg(unix)]
mod family {
    use super::*;
    use std::fs::Metadata;
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt};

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

    pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
        File::options().write(true).create_new(true).mode(mode).open(path)
    }

    #[test]
    fn a_new_file_has_its_mode_and_replaces_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new");
        assert_eq!(create_new(&path, 0o600).unwrap().metadata().unwrap().mode() & 0o777, 0o600);
        assert_eq!(create_new(&path, 0o600).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
    }
}

#[cfg(windows)]
mod family {
    use super::*;
    use std::os::windows::io::AsHandle;

    pub const END_OF_INPUT: &str = "Ctrl-Z and Enter";

    /// The resolved path. Two hard links count as two files, but replacing one leaves the other whole.
    #[derive(PartialEq, Eq, Hash)]
    pub struct FileId(std::path::PathBuf);

    impl FileId {
        pub fn of_file(_: &File) -> Option<Self> {
            None
        }

        pub fn of_path(path: &Path) -> Option<Self> {
            path.canonicalize().ok().filter(|path| path.is_file()).map(Self)
        }
    }

    pub fn stdin() -> io::Result<File> {
        io::stdin().as_handle().try_clone_to_owned().map(File::from)
    }

    pub fn stdout() -> io::Result<File> {
        io::stdout().as_handle().try_clone_to_owned().map(File::from)
    }

    /// A new file takes the access list of its folder.
    pub fn create_new(path: &Path, _mode: u32) -> io::Result<File> {
        File::create_new(path)
    }
}

/// A file with no name vanishes with the process, however that ends.
#[cfg(target_os = "linux")]
mod unnamed {
    use super::*;
    use rustix::fs::{AtFlags, CWD, Mode, OFlags};
    use std::os::fd::AsRawFd;

    /// None if the file system has no such files, or there is no `/proc` through which to name one.
    pub fn create_unnamed(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    /// Fails if the name is taken.
    pub fn give_name(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::*;

    pub fn create_unnamed(_folder: &Path, _mode: u32) -> Option<File> {
        None
    }

    pub fn give_name(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
