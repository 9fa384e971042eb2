//! Where results go: stdout, a device, or a file that appears whole or not at all.

mod content;
mod draft;
mod rewrite;
mod tree;

pub use content::Content;
pub use tree::{TreeFile, create_folder, create_subfolder};

use super::context::Context;
use super::failure::{Failure, Outcome};
use super::input::{self, Input};
use crate::system::platform::{self, FileId};
use crate::system::terminal::Screen;
use content::is_name_of_public_key;
use draft::Draft;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

/// An output that has been checked, but is not open yet.
pub struct Destination {
    name: String,
    content: Content,
    place: Place,
    /// Whether the file is for its owner alone, even if the caller opened it, as with `> FILE`.
    is_always_private: bool,
}

enum Place {
    /// Stdout, or another descriptor that the caller opened.
    Open(File),
    Device(PathBuf),
    File {
        path: PathBuf,
        replaces: bool,
    },
}

/// An open output. A file appears under its name only on [`Self::commit`].
pub struct Output {
    pub name: String,
    sink: Sink,
    /// A reader may stop in the middle of a report, and the verdict still sets the exit code.
    is_report: bool,
}

enum Sink {
    Direct(File),
    Terminal(Screen<Box<dyn Write + Send>>),
    Draft(Draft),
}

/// Whether output to `path` would appear on a terminal.
pub fn is_on_terminal(path: &Path) -> bool {
    input::is_dash(path) && io::stdout().is_terminal()
}

impl Context {
    /// Call this after opening the inputs, so that none of them can be the destination.
    pub fn destination(&self, path: &Path, content: Content) -> Outcome<Destination> {
        let descriptor = platform::descriptor_named(path);
        let is_stdout = input::is_dash(path) || descriptor == Some(1);
        let name = if is_stdout { "stdout".into() } else { path.display().to_string() };
        let open =
            if is_stdout { Some(platform::stdout()) } else { descriptor.map(platform::inherited) };
        let open = open.transpose().map_err(|cause| Failure::writing(&name, &cause))?;
        let id = open.as_ref().map_or_else(|| FileId::of_path(path), FileId::of_file);
        if id.as_ref().is_some_and(|id| self.inputs.borrow().contains(id)) {
            return Err(also_an_input(name));
        }
        if matches!(content, Content::Key { is_private: true, .. }) {
            // A link or a descriptor may lead to a file of another name.
            let real_path =
                open.as_ref().map_or_else(|| path.canonicalize().ok(), platform::path_of);
            let hint = "choose another name, or write the public key with `rsakit key public`";
            refuse_public_name(path, hint)?;
            real_path.map_or(Ok(()), |real_path| refuse_public_name(&real_path, hint))?;
        }
        let place = self.place_for(path, &name, open, content)?;
        if let Place::File { path, .. } = &place
            && !self.outputs.borrow_mut().insert(id.ok_or_else(|| platform::spelled_out(path)))
        {
            return Err(named_twice(name));
        }
        if let Some(how) = content.contradiction(path) {
            self.warn("misleading-name", format!("{name}: {how}"))?;
        }
        Ok(Destination { name, content, place, is_always_private: content.is_credential() })
    }

    /// How `path` will be written. `open` is the descriptor that it names, if it names one.
    fn place_for(
        &self,
        path: &Path,
        name: &str,
        open: Option<File>,
        content: Content,
    ) -> Outcome<Place> {
        let may_replace = !input::is_dash(path) && self.force();
        let place = match open {
            Some(file) if content.is_binary() && file.is_terminal() => {
                return Err(Failure::binary_on_terminal());
            }
            Some(file) => Place::Open(file),
            _ if platform::is_device(path) => Place::Device(path.into()),
            _ if path.is_dir() => {
                return Err(Failure::new(
                    format!("{name}: this is a folder"),
                    "give the name of a file",
                ));
            }
            _ if path.symlink_metadata().is_err() => {
                Place::File { path: path.into(), replaces: false }
            }
            // A symbolic link stays, and the file that it leads to is replaced.
            _ if may_replace => {
                Place::File { path: path.canonicalize().unwrap_or(path.into()), replaces: true }
            }
            _ => return Err(Failure::exists(name)),
        };
        Ok(place)
    }
}

fn also_an_input(name: impl Display) -> Failure {
    let message =
        format!("{name}: this is also an input or key of the command, which is never replaced");
    Failure::new(message, "write to another file")
}

fn named_twice(name: impl Display) -> Failure {
    let message = format!("{name}: two of the names lead to this file");
    Failure::new(message, "give each output a name of its own")
}

/// For a file that is to hold a private key.
fn refuse_public_name(path: &Path, hint: &str) -> Outcome {
    if !is_name_of_public_key(path) {
        return Ok(());
    }
    let message = "a private key is never written under the name of a public one";
    Err(Failure::new(message, hint).about(path.display()))
}

/// Call this before printing a report that shows a private key.
pub fn make_stdout_private() -> Outcome {
    let stdout = platform::stdout().map_err(|cause| Failure::writing("stdout", &cause))?;
    make_private(&stdout, "stdout")
}

/// Takes away everybody else's access to a file that the caller opened. Call this before writing to it.
fn make_private(file: &File, name: &str) -> Outcome {
    platform::make_private(file).map_err(|_| {
        Failure::new(
            format!("{name}: the output is secret, but the file cannot be closed to other users"),
            "write to a new file with `-o FILE`, or to a file that you own",
        )
    })
}

impl Destination {
    /// For an output that shows what `input` holds. It is private unless everybody may read `input`.
    pub fn no_more_readable_than(mut self, input: &Input) -> Self {
        self.is_always_private |= !input.is_readable_by_all();
        self
    }

    pub fn open(&self) -> Outcome<Output> {
        let name = self.name.clone();
        let content = self.content;
        let direct = |file: File| match file.is_terminal() {
            // Only the standard handle turns UTF-8 into what a Windows console takes.
            true if name == "stdout" => Sink::Terminal(Screen::new(Box::new(io::stdout()))),
            true => Sink::Terminal(Screen::new(Box::new(file))),
            false => Sink::Direct(file),
        };
        if let (Place::Open(file), true) = (&self.place, self.is_always_private) {
            make_private(file, &name)?;
        }
        let sink = match &self.place {
            Place::Open(file) => file.try_clone().map(direct),
            Place::Device(path) => File::options().write(true).open(path).map(direct),
            Place::File { path, replaces } => {
                let is_private = self.is_always_private || content.is_private();
                Draft::new(path.clone(), *replaces, is_private).map(|mut draft| {
                    draft.must_sync |= matches!(content, Content::Key { .. });
                    Sink::Draft(draft)
                })
            }
        };
        let sink = sink.map_err(|cause| Failure::writing(&name, &cause))?;
        Ok(Output { name, sink, is_report: matches!(content, Content::Page { .. }) })
    }

    pub fn write(self, bytes: &[u8]) -> Outcome {
        self.open()?.filled(bytes)?.commit()
    }
}

impl Output {
    pub fn is_terminal(&self) -> bool {
        matches!(self.sink, Sink::Terminal(_))
    }

    /// Whether nobody else can read what is written, and it is discarded unless it is committed.
    pub fn is_private_draft(&self) -> bool {
        matches!(&self.sink, Sink::Draft(draft) if draft.is_private())
    }

    /// Writes and flushes `bytes`.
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
    let mut names = Vec::new();
    let mut drafts = Vec::new();
    for Output { name, sink, .. } in outputs {
        match sink {
            Sink::Direct(file) => {
                platform::close(file).map_err(|cause| Failure::writing(name, &cause))?
            }
            Sink::Terminal(screen) => {
                screen.finish().map_err(|cause| Failure::writing(name, &cause))?
            }
            Sink::Draft(draft) => {
                names.push(name);
                drafts.push(draft);
            }
        }
    }
    draft::publish_together(drafts)
        .map_err(|(index, cause)| Failure::writing(&names[index], &cause))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let outcome = match &mut self.sink {
            Sink::Direct(file) | Sink::Draft(Draft { file, .. }) => file.write(bytes),
            Sink::Terminal(screen) => screen.write(bytes),
        };
        match outcome {
            Err(cause) if self.is_report && cause.kind() == io::ErrorKind::BrokenPipe => {
                Ok(bytes.len())
            }
            outcome => outcome,
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Sink::Terminal(terminal) = &mut self.sink { terminal.flush() } else { Ok(()) }
    }
}
