//! Replacing a key file in place: a protected key keeps its access rights, and nobody else's change is lost.

use super::draft::{Draft, publish_together};
use super::refuse_public_name;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::{is_dash, name_of};
use crate::system::platform;
use rsakit::internal::keyfile::MAX_SIZE;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use zeroize::Zeroizing;

/// Another run holds the lock only while it writes one small file, and never during a prompt.
const LOCK_TIMEOUT: Duration = Duration::from_secs(5);
const RETRY_INTERVAL: Duration = Duration::from_millis(10);

/// A file that is about to be read, changed and written back.
pub struct Rewrite {
    name: String,
    /// The path with symbolic links resolved.
    path: PathBuf,
    original: Zeroizing<Vec<u8>>,
    /// Whether the new key has a passphrase.
    is_protected: bool,
}

impl Context {
    /// For the one command that replaces its input: a private key, in whatever file a link leads to.
    /// Call this before reading the key. `is_protected` says whether the new key has a passphrase.
    pub fn in_place(&self, path: &Path, is_protected: bool) -> Outcome<Rewrite> {
        let name = name_of(path);
        let unreadable = |cause: io::Error| Failure::reading(&name, &cause);
        let is_stream = is_dash(path) || platform::descriptor_named(path).is_some();
        if is_stream || !path.metadata().map_err(unreadable)?.is_file() {
            return Err(Failure::new(
                format!("{name}: only an ordinary file can be rewritten in place"),
                "`rsakit key convert` writes a copy",
            ));
        }
        let path = path.canonicalize().map_err(unreadable)?;
        refuse_public_name(&path, "rename the file first")?;
        if platform::link_count(&path) > 1 {
            let message = format!(
                "{name}: the file has other names (hard links), under which the key would stay as \
                 it is"
            );
            if is_protected {
                return Err(Failure::new(message, "remove the other names first"));
            }
            self.warn("hard-links", message)?;
        }
        let original = content_of(&path).map_err(unreadable)?;
        Ok(Rewrite { name, path, original, is_protected })
    }
}

impl Rewrite {
    /// Replaces the file, unless it has changed meanwhile. So of two runs that race, exactly one wins.
    pub fn write(self, bytes: &[u8]) -> Outcome {
        let unwritable = |cause: io::Error| Failure::writing(&self.name, &cause);
        let mut draft = Draft::new(self.path.clone(), true, true).map_err(unwritable)?;
        let _lock = self.lock()?;
        if content_of(&self.path).map_err(|cause| self.unreadable(&cause))? != self.original {
            return Err(self.changed());
        }
        // The draft is private, and a key in the clear stays so.
        platform::copy_owner(&self.path, &draft.file).map_err(unwritable)?;
        if self.is_protected {
            platform::copy_access(&self.path, &draft.file).map_err(unwritable)?;
        }
        draft.file.write_all(bytes).map_err(unwritable)?;
        publish_together(vec![draft]).map_err(|(_, cause)| unwritable(cause))
    }

    fn lock(&self) -> Outcome<File> {
        let start = Instant::now();
        while start.elapsed() < LOCK_TIMEOUT {
            match platform::try_lock_for_replacing(&self.path) {
                Ok(Some(lock)) => return Ok(lock),
                Ok(None) => std::thread::sleep(RETRY_INTERVAL),
                Err(cause) => return Err(self.unreadable(&cause)),
            }
        }
        Err(Failure::new(
            format!(
                "{}: another program has locked the file, so this command did not change it",
                self.name
            ),
            "run the command again when that program has finished",
        ))
    }

    fn unreadable(&self, cause: &io::Error) -> Failure {
        match cause.kind() {
            io::ErrorKind::NotFound => self.changed(),
            _ => Failure::reading(&self.name, cause),
        }
    }

    fn changed(&self) -> Failure {
        Failure::new(
            format!(
                "{}: the file changed while this command ran, so it was not replaced",
                self.name
            ),
            "another run may have set a passphrase; check the file, and run the command again",
        )
    }
}

/// As much as a key file can hold, and one byte more.
fn content_of(path: &Path) -> io::Result<Zeroizing<Vec<u8>>> {
    // Allocate enough at once: a vector that grows would leave copies of a secret behind.
    let mut bytes = Zeroizing::new(Vec::with_capacity(MAX_SIZE + 1));
    File::open(path)?.take(MAX_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
