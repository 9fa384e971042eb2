//! For systems without unnamed files.

use std::fs::File;
use std::io;
use std::path::Path;

pub fn create_unnamed(_folder: &Path, _mode: u32) -> Option<File> {
    None
}

pub fn give_name(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
