//! Opening files and stdin.

use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome, Resized};
use crate::system::platform::{self, FileId, Kind, StreamId};
use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use zeroize::Zeroizing;

pub struct Input {
    source: Source,
    is_terminal: bool,
    /// Stdin is taken as it comes, so that a file that is still growing can be read that way.
    is_stdin: bool,
    pub name: String,
    /// Known only for a regular file.
    pub length: Option<u64>,
}

enum Source {
    File(File),
    /// An argument of the command. An input is read through a shared reference, as a file is.
    Text(Mutex<Cursor<Vec<u8>>>),
}

/// An input that any thread may read. Seeking may fail, as it does on a pipe.
pub trait Stream: Read + Seek + Send {}

impl<T: Read + Seek + Send> Stream for T {}

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether stdin was redirected from a file that is not empty, or from a pipe.
pub fn has_data_on_stdin() -> bool {
    platform::stdin().is_ok_and(|stdin| {
        platform::kind(&stdin) == Kind::Pipe
            || stdin.metadata().is_ok_and(|metadata| metadata.len() > 0)
    })
}

/// What messages call the value of `--text`.
pub const TEXT: &str = "the text";

pub fn name_of(path: &Path) -> String {
    if is_dash(path) { "stdin".into() } else { path.display().to_string() }
}

/// As [`name_of`], for an argument that may be a pasted signature or token.
pub fn name_or_pasted(path: &Path, what: &str) -> String {
    if is_pasted(path) { format!("the pasted {what}") } else { name_of(path) }
}

/// A mistyped file name must still be reported as missing, so the argument must not look like one.
fn is_pasted(argument: &Path) -> bool {
    /// The base64 of a 512-bit signature is longer than this.
    const MIN_LENGTH: usize = 80;
    let has_extension = argument.extension().is_some_and(|extension| extension.len() <= 6);
    let is_in_folder =
        argument.parent().is_some_and(|parent| parent.file_name().is_some() && parent.is_dir());
    argument.as_os_str().len() >= MIN_LENGTH
        && !has_extension
        && !is_in_folder
        && argument.symlink_metadata().is_err()
}

/// A file's name in a command that the user may paste.
pub fn as_argument(path: &Path) -> String {
    platform::SHELL.quote_file(&path.to_string_lossy())
}

/// Windows reports only "access denied" for a folder, so that case is detected here.
fn open_file(path: &Path) -> io::Result<File> {
    File::open(path)
        .map_err(|cause| if path.is_dir() { io::ErrorKind::IsADirectory.into() } else { cause })
}

/// The streams that reading `path` would consume: the descriptor that it names, and the pipe that
/// it leads to. The path is not opened, since opening a named pipe a second time would block for
/// ever.
fn streams_behind(path: &Path) -> Vec<StreamId> {
    let (descriptor, metadata) = match is_dash(path) {
        true => (Some(0), platform::stdin().and_then(|stdin| stdin.metadata())),
        false => (platform::descriptor_named(path), path.metadata()),
    };
    let pipe = metadata.ok().and_then(|metadata| platform::pipe_id(&metadata));
    descriptor.map(StreamId::Descriptor).into_iter().chain(pipe).collect()
}

fn wanted_twice(path: &Path, stream: &StreamId) -> Failure {
    let is_stdin = streams_behind(Path::new("-")).contains(stream);
    let name = name_of(path);
    let message = match is_stdin {
        true if is_dash(path) => "stdin cannot be used for two inputs at once".into(),
        true => format!("{name} is stdin, which cannot be used for two inputs at once"),
        false => format!("{name} can be read only once, so it cannot be used for two inputs"),
    };
    Failure::new(message, "give one of them as a file")
}

/// Whether an argument names no file, and looks more like a message than like a file name.
fn may_be_words(path: &Path) -> bool {
    let is_missing = !is_dash(path) && matches!(path.try_exists(), Ok(false));
    is_missing && path.extension().is_none() && path.components().count() == 1
}

impl Context {
    /// Opens a file, or stdin for `-`, and protects it from being replaced.
    pub fn open(&self, path: &Path) -> Outcome<Input> {
        self.reserve(path)?;
        let input = Input::open(path).map_err(|cause| Failure::reading(name_of(path), &cause))?;
        if input.is_terminal {
            self.note(
                "reading-terminal",
                format!("reading from the terminal; end with {}", platform::END_OF_INPUT),
            );
        }
        if let Source::File(file) = &input.source {
            self.inputs.borrow_mut().extend(FileId::of_file(file));
        }
        Ok(input)
    }

    /// The value of `--text` if there is one, and otherwise the file.
    pub fn open_message(&self, text: Option<&str>, path: &Path) -> Outcome<Input> {
        let Some(text) = text else {
            return self.open(path).map_err(|failure| match may_be_words(path) {
                true => failure.with_hint(
                    "check the name, and which folder you are in; if these words are the message \
                     itself, put `--text` before them",
                ),
                false => failure,
            });
        };
        let source = Source::Text(Mutex::new(Cursor::new(text.into())));
        Ok(Input {
            source,
            is_terminal: false,
            is_stdin: false,
            name: TEXT.into(),
            length: Some(text.len() as u64),
        })
    }

    /// As [`Self::read_small`], but if no file has this name, the argument may be the value itself.
    pub fn read_small_or_pasted(&self, path: &Path, what: &str) -> Outcome<Zeroizing<Vec<u8>>> {
        if is_pasted(path) {
            return Ok(Zeroizing::new(path.as_os_str().as_encoded_bytes().into()));
        }
        self.read_small(path, what)
    }

    /// Protects an input that is opened later from being replaced. Fails if it is stdin, a descriptor
    /// or a pipe that is already in use, under whatever name.
    pub fn reserve(&self, path: &Path) -> Outcome {
        self.inputs.borrow_mut().extend(FileId::of_path(path).filter(|_| !is_dash(path)));
        for stream in streams_behind(path) {
            if let Some(used) = self.used_streams.borrow_mut().replace(stream) {
                return Err(wanted_twice(path, &used));
            }
        }
        Ok(())
    }

    /// The whole of a file of up to 1 MiB. `what` names it in an error.
    pub fn read_small(&self, path: &Path, what: &str) -> Outcome<Zeroizing<Vec<u8>>> {
        self.read_up_to(rsakit::internal::keyfile::MAX_SIZE as u64, path, what)
    }

    pub fn read_table(&self, path: &Path) -> Outcome<Zeroizing<Vec<u8>>> {
        self.read_up_to(256 << 20, path, "CSV")
    }

    pub fn read_moduli(&self, path: &Path) -> Outcome<Zeroizing<Vec<u8>>> {
        self.read_up_to(256 << 20, path, "moduli")
    }

    pub(super) fn read_up_to(
        &self,
        limit: u64,
        path: &Path,
        what: &str,
    ) -> Outcome<Zeroizing<Vec<u8>>> {
        if !is_dash(path) && path.is_dir() {
            let message = format!("{}: this is a folder", name_of(path));
            return Err(Failure::new(message, format!("give the name of the {what} file")));
        }
        let input = &self.open(path)?;
        let Input { name, length, .. } = input;
        // Allocate enough at once: a vector that grows would leave copies of a secret behind.
        let mut bytes =
            Zeroizing::new(Vec::with_capacity(length.unwrap_or(1 << 20).min(limit) as usize + 1));
        input
            .take(limit + 1)
            .read_to_end(&mut bytes)
            .map_err(|cause| Failure::reading(name, &cause))?;
        if bytes.len() as u64 > limit {
            let message = format!(
                "{name}: the file is over the limit of {} MiB for a {what} file",
                limit >> 20
            );
            return Err(Failure::new(
                message,
                format!("check that this is the {what}, and not the data"),
            ));
        }
        Ok(bytes)
    }
}

impl Input {
    /// Opens a file, or stdin for `-`. [`Context::reserve`] must have been called for it.
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let file = if is_dash(path) { platform::stdin() } else { open_file(path) }?;
        let length = match platform::kind(&file) {
            Kind::Folder => return Err(io::ErrorKind::IsADirectory.into()),
            Kind::Regular => file.metadata().ok().map(|metadata| metadata.len()),
            Kind::Pipe | Kind::Other => None,
        };
        Ok(Self {
            is_terminal: file.is_terminal(),
            is_stdin: is_dash(path) || platform::descriptor_named(path) == Some(0),
            source: Source::File(file),
            name: name_of(path),
            length,
        })
    }

    /// Opens a regular file that a walk has found, unless something else has taken its place since.
    pub(super) fn open_in_tree(path: &Path) -> io::Result<Self> {
        let file = platform::open_without_following(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is no longer a regular file"));
        }
        Ok(Self {
            is_terminal: false,
            is_stdin: false,
            source: Source::File(file),
            name: name_of(path),
            length: Some(metadata.len()),
        })
    }

    /// Fails if the file no longer has the size that it had when it was opened.
    fn check_size(&self) -> io::Result<()> {
        let (Source::File(file), Some(before), false) = (&self.source, self.length, self.is_stdin)
        else {
            return Ok(());
        };
        let after = file.metadata()?.len();
        if after == before { Ok(()) } else { Err(io::Error::other(Resized { before, after })) }
    }

    /// Whether every user may read it. That is so for an argument, and never for a pipe.
    pub(super) fn is_readable_by_all(&self) -> bool {
        match &self.source {
            Source::File(file) => platform::is_readable_by_all(file),
            Source::Text(_) => true,
        }
    }

    /// No label, and so no progress line, while someone is typing the input.
    pub fn progress_label<'a>(&self, label: &'a str) -> &'a str {
        if self.is_terminal { "" } else { label }
    }
}

impl Read for &Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &self.source {
            // Only the standard handle turns what is typed into a Windows console into UTF-8.
            _ if self.is_terminal && self.is_stdin => io::stdin().read(buffer),
            Source::File(file) => {
                let count = (&*file).read(buffer)?;
                self.check_size()?;
                Ok(count)
            }
            Source::Text(text) => text.lock().unwrap_or_else(PoisonError::into_inner).read(buffer),
        }
    }
}

impl Seek for &Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match &self.source {
            // Windows would report success, and not move.
            Source::File(file) if platform::kind(file) == Kind::Pipe => {
                Err(io::ErrorKind::NotSeekable.into())
            }
            Source::File(file) => (&*file).seek(to),
            Source::Text(text) => text.lock().unwrap_or_else(PoisonError::into_inner).seek(to),
        }
    }
}
