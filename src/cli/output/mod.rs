//! Where results go: stdout, a device, or a file that appears whole or not at all.

mod draft;

use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::input;
use crate::platform::{self, FileId};
use draft::Draft;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

/// What is being written.
#[derive(Clone, Copy, Default)]
pub struct Content {
    /// Refused on a terminal.
    pub is_binary: bool,
    /// Readable by its owner alone.
    pub is_private: bool,
    /// Synced before it appears.
    pub is_key: bool,
}

/// A place that has been found fit to write to. Nothing is open yet.
pub struct Destination {
    name: String,
    content: Content,
    place: Place,
}

enum Place {
    Stdout,
    Device(PathBuf),
    File { path: PathBuf, replaces: bool },
}

pub struct Output {
    pub name: String,
    sink: Sink,
}

enum Sink {
    Direct(File),
    Terminal(Box<dyn Write + Send>),
    Draft(Draft),
}

impl Context {
    /// Call this after opening the inputs, so that none of them can be the destination.
    pub fn destination(&self, path: &Path, content: Content) -> Outcome<Destination> {
        let is_stdout =
            input::is_dash(path) || ["/dev/stdout", "/dev/fd/1"].map(Path::new).contains(&path);
        let name = if is_stdout { "stdout".into() } else { path.display().to_string() };
        let id = if is_stdout {
            platform::stdout().ok().as_ref().and_then(FileId::of_file)
        } else {
            FileId::of_path(path)
        };
        if id.is_some_and(|id| self.inputs.borrow().contains(&id)) {
            let message = format!(
                "{name}: this is also an input or key of the command, which is never replaced"
            );
            return Err(Failure::new(message, "write to another file"));
        }
        let place = match path.metadata() {
            _ if is_stdout => Place::Stdout,
            Ok(found) if found.is_dir() => {
                return Err(Failure::new(
                    format!("{name}: this is a folder"),
                    "give the name of a file",
                ));
            }
            Ok(found) if !found.is_file() => Place::Device(path.into()),
            _ if path.symlink_metadata().is_err() => {
                Place::File { path: path.into(), replaces: false }
            }
            // A symbolic link stays, and the file that it leads to is replaced.
            _ if self.options.force => {
                Place::File { path: path.canonicalize().unwrap_or(path.into()), replaces: true }
            }
            _ => return Err(exists(name)),
        };
        if is_stdout && content.is_binary && io::stdout().is_terminal() {
            return Err(binary_on_terminal());
        }
        Ok(Destination { name, content, place })
    }
}

impl Destination {
    pub fn open(self) -> Outcome<Output> {
        let Self { name, content, place } = self;
        let sink = match place {
            Place::Stdout if io::stdout().is_terminal() => {
                Ok(Sink::Terminal(Box::new(io::stdout())))
            }
            Place::Stdout => platform::stdout().map(Sink::Direct),
            Place::Device(path) => {
                File::options().write(true).open(path).map(|file| match file.is_terminal() {
                    true => Sink::Terminal(Box::new(file)),
                    false => Sink::Direct(file),
                })
            }
            Place::File { path, replaces } => Draft::new(path, replaces, content).map(Sink::Draft),
        };
        Ok(Output { sink: sink.map_err(|cause| Failure::writing(&name, &cause))?, name })
    }

    pub fn write(self, bytes: &[u8]) -> Outcome {
        self.open()?.filled(bytes)?.commit()
    }
}

impl Output {
    pub fn is_terminal(&self) -> bool {
        matches!(self.sink, Sink::Terminal(_))
    }

    pub fn filled(mut self, bytes: &[u8]) -> Outcome<Self> {
        self.write_all(bytes)
            .and_then(|()| self.flush())
            .map_err(|cause| Failure::writing(&self.name, &cause))?;
        Ok(self)
    }

    /// Makes the file appear. An output that is dropped instead leaves nothing behind.
    pub fn commit(self) -> Outcome {
        commit_together(vec![self])
    }
}

/// Makes all of the files appear, or none.
pub fn commit_together(outputs: Vec<Output>) -> Outcome {
    let as_draft = |output: Output| {
        if let Sink::Draft(draft) = output.sink { Some((output.name, draft)) } else { None }
    };
    let (names, drafts): (Vec<_>, _) = outputs.into_iter().filter_map(as_draft).unzip();
    draft::publish_together(drafts)
        .map_err(|(index, cause)| Failure::writing(&names[index], &cause))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Direct(file) | Sink::Draft(Draft { file, .. }) => file.write(bytes),
            Sink::Terminal(terminal) if is_printable(bytes) => {
                terminal.write_all(bytes).map(|()| bytes.len())
            }
            Sink::Terminal(_) => Err(io::ErrorKind::InvalidData.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Sink::Terminal(terminal) = &mut self.sink { terminal.flush() } else { Ok(()) }
    }
}

/// Whether decrypted data is harmless to show. A write may begin or end inside a character.
fn is_printable(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let is_harmful = |c: char| c.is_control() && !"\t\n\r".contains(c);
    !text.contains(is_harmful) && text.matches('\u{fffd}').count() <= 4 + bytes.len() / 8
}

pub fn exists(name: impl Display) -> Failure {
    Failure::new(
        format!("{name}: the file already exists"),
        "choose another name, or pass `--force` to replace it",
    )
}

pub fn binary_on_terminal() -> Failure {
    let hint =
        "write to a file with `-o FILE`, or ask for text with `--armor` or `--encoding base64`";
    Failure::new("the output is binary, and would garble the terminal", hint)
}
