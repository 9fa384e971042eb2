//! The SHA-256 digests of many files, computed on all threads.

use crate::runtime::threads;
use crate::{Error, Result};
use ring::digest::{Context, SHA256};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

const PIECE: u64 = 1 << 17;
/// The results of so many files are in memory at once.
const GROUP: usize = 8192;

pub(super) type Digest = [u8; 32];

/// How far the reading of a folder has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The files that have been started.
    pub files: usize,
    /// The files that there are to read.
    pub total_files: usize,
    /// The bytes that have been read.
    pub bytes: u64,
}

/// The digest of each of `paths`, which are relative to `folder`, in order.
pub(super) fn digests(
    folder: &Path,
    paths: &[PathBuf],
    on_progress: &(dyn Fn(Progress) + Sync),
) -> impl Iterator<Item = Result<Digest>> {
    let (started, bytes_read) = (AtomicUsize::new(0), AtomicU64::new(0));
    paths.chunks(GROUP).flat_map(move |group| {
        threads::map(group, |path| {
            started.fetch_add(1, Relaxed);
            let path = folder.join(path);
            let on_read = |count| {
                let bytes = bytes_read.fetch_add(count, Relaxed) + count;
                on_progress(Progress {
                    files: started.load(Relaxed),
                    total_files: paths.len(),
                    bytes,
                });
            };
            digest(&path, on_read).map_err(|cause| about(&path, Error::read(cause)))
        })
    })
}

/// A small file takes four system calls: open, stat, read and close.
fn digest(path: &Path, on_read: impl Fn(u64)) -> io::Result<Digest> {
    let changed = || io::Error::other("the file changed while it was read");
    let mut file = File::open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(changed());
    }
    // With one byte to spare, the read that ends a file also shows that nothing follows.
    let mut buffer = vec![0; metadata.len().min(PIECE - 1) as usize + 1];
    let mut hasher = Context::new(&SHA256);
    let mut left = metadata.len();
    loop {
        let count = match file.read(&mut buffer) {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
            outcome => outcome?,
        };
        hasher.update(&buffer[..count]);
        on_read(count as u64);
        left = left.checked_sub(count as u64).ok_or_else(changed)?;
        if left == 0 && count < buffer.len() {
            return hasher.finish().as_ref().try_into().map_err(io::Error::other);
        }
        if count == 0 {
            return Err(changed());
        }
    }
}

/// The same error, about the file at `path`.
pub(super) fn about(path: &Path, error: Error) -> Error {
    error.at(Some(&path.display().to_string()), None)
}
