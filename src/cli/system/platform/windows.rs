//! Windows.

use std::fs::File;
use std::io;
use std::os::windows::io::AsHandle;
use std::path::Path;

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

pub fn is_pipe(_: &std::fs::Metadata) -> bool {
    false
}

pub fn link_count(_: &std::fs::Metadata) -> u64 {
    1
}

pub fn copy_access(_: &std::fs::Metadata, _: &File) -> io::Result<()> {
    Ok(())
}

/// A new file takes the access list of its folder.
pub fn create_new(path: &Path, _mode: u32) -> io::Result<File> {
    File::create_new(path)
}

/// Windows has no names for descriptors.
pub fn descriptor_named(_: &Path) -> Option<i32> {
    None
}

pub fn inherited(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Windows reports nothing at close.
pub fn close(_: File) -> io::Result<()> {
    Ok(())
}
