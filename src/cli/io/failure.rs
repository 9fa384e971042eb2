//! How a command ends when it does not succeed: an exit code, the cause, and the fix.

use super::diagnostics;
use crate::system::platform;
use rsakit::ErrorKind;
use rsakit::diagnostic::{Advice, Code, Diagnostic, Level};
use std::error::Error as _;
use std::fmt::{self, Display};
use std::io;

pub type Outcome<T = ()> = Result<T, Failure>;

const IN_USE: &str = "another program has the file open";
const CLOSE_IT: &str = "close the file in that program, and run the command again";
const RAISE_THE_LIMIT: &str =
    "raise the limit on open files with `ulimit -n`, or close other programs";

/// The code of the failure when a passphrase is needed and there is no terminal to ask on.
pub const NO_TERMINAL: Code = Code::Named("no-terminal");

/// What a shell reports for a program that SIGPIPE has ended: 128 + 13.
const CLOSED_PIPE: u8 = 141;

/// The cause of a failed read, if the file no longer has the size that it had when it was opened.
#[derive(Debug)]
pub struct Resized {
    pub before: u64,
    pub after: u64,
}

impl Display for Resized {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { before, after } = self;
        write!(f, "the file changed size while it was read, from {before} to {after} bytes")
    }
}

impl std::error::Error for Resized {}

pub struct Failure {
    exit_code: u8,
    /// None if it has been printed already.
    diagnostic: Option<Box<Diagnostic>>,
    /// Whether it has been printed in other words, so that the diagnostic is only for JSON.
    is_printed: bool,
}

impl Failure {
    /// The request cannot be carried out.
    pub fn new(message: impl Display, hint: impl Display) -> Self {
        Diagnostic::new(Level::Error, "usage".into(), message.to_string())
            .with_advice(hint.to_string())
            .into()
    }

    pub fn already_reported(exit_code: u8) -> Self {
        Self { exit_code, diagnostic: None, is_printed: true }
    }

    /// For a failure that `clap` has worded for the terminal.
    pub fn already_printed(self) -> Self {
        Self { is_printed: true, ..self }
    }

    pub fn exists(name: impl Display) -> Self {
        Self::new(
            format!("{name}: the file already exists"),
            "choose another name, or pass `--force` to replace it",
        )
    }

    pub fn binary_on_terminal() -> Self {
        let hint =
            "write to a file with `-o FILE`, or ask for text with `--armor` or `--encoding base64`";
        Self::new("the output is binary, and would garble the terminal", hint)
    }

    /// The argument is not quoted in the message, since it may be a private key.
    pub fn key_as_argument() -> Self {
        Self::new(
            "a key itself was given in place of a file name",
            "save it to a file, or pipe it in and write `-`",
        )
    }

    pub fn reading(name: impl Display, cause: &io::Error) -> Self {
        let hint = match cause.kind() {
            _ if platform::is_open_elsewhere(cause) => {
                return Self::new(format!("{name}: cannot be read: {IN_USE}"), CLOSE_IT);
            }
            _ if platform::is_out_of_descriptors(cause) => RAISE_THE_LIMIT,
            _ if cause.get_ref().is_some_and(|inner| inner.is::<Resized>()) => {
                "run the command again when nothing is writing to the file; to take whatever it \
                 holds as it is read, give it on stdin"
            }
            io::ErrorKind::NotFound | io::ErrorKind::InvalidFilename => {
                "check the name, and which folder you are in"
            }
            io::ErrorKind::PermissionDenied => "check the file's owner and permissions",
            io::ErrorKind::IsADirectory => {
                "give a file here; a whole folder is for `encrypt`, `decrypt` and `rewrap` with \
                 `--output-dir`, and for `sign FOLDER` and `verify FOLDER`"
            }
            _ => "check the file and the device that it is on",
        };
        Self::new(format!("cannot be read: {}", os_message(cause)), hint)
            .about(name)
            .with_code(Code::Error(ErrorKind::Read))
    }

    pub fn writing(name: impl Display, cause: &io::Error) -> Self {
        use io::ErrorKind::*;
        let hint = match cause.kind() {
            _ if platform::is_open_elsewhere(cause) => {
                return Self::new(
                    format!("{name}: cannot be written: {IN_USE}, so it stays as it was"),
                    CLOSE_IT,
                );
            }
            _ if platform::is_out_of_descriptors(cause) => RAISE_THE_LIMIT,
            InvalidFilename => {
                "choose a shorter name, with no character that the file system forbids, such as * \
                 ? : or |"
            }
            BrokenPipe => return Self::already_reported(CLOSED_PIPE),
            InvalidData => return Self::binary_on_terminal(),
            AlreadyExists => return Self::exists(name),
            NotFound | NotADirectory => "create the folder first, or check its name",
            PermissionDenied | ReadOnlyFilesystem => {
                "write to a folder in which you may create files"
            }
            StorageFull | QuotaExceeded | FileTooLarge => {
                "free some space, or write to another disk"
            }
            _ => "check the destination and the device that it is on",
        };
        Self::new(format!("cannot be written: {}", os_message(cause)), hint)
            .about(name)
            .with_code(Code::Error(ErrorKind::Write))
    }

    /// The failure of a call that read `input` and wrote `output`.
    pub fn streaming(error: rsakit::Error, input: &str, output: &str) -> Self {
        match (error.kind(), error.source().and_then(|cause| cause.downcast_ref())) {
            (ErrorKind::Read, Some(cause)) => Self::reading(input, cause),
            (ErrorKind::Write, Some(cause)) => Self::writing(output, cause),
            (ErrorKind::Insecure | ErrorKind::InvalidInput | ErrorKind::Fault, _) => error.into(),
            _ => Self::from(error).about(input),
        }
    }

    /// Whether the request was carried out, and the answer is no.
    pub fn is_answer(&self) -> bool {
        self.exit_code == 1
    }

    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        self.diagnostic.as_deref()
    }

    pub fn code(&self) -> Option<Code> {
        Some(self.diagnostic()?.code)
    }

    pub fn source(&self) -> Option<&str> {
        self.diagnostic()?.source.as_deref()
    }

    pub fn message(&self) -> Option<String> {
        Some(self.diagnostic()?.to_string())
    }

    pub fn hint(&self) -> Option<String> {
        diagnostics::hint(self.diagnostic()?)
    }

    /// Names the file or the option that it is about, unless it names a file already.
    pub fn about(self, name: impl Display) -> Self {
        self.changed(|diagnostic| {
            diagnostic.source = diagnostic.source.take().or(Some(name.to_string()))
        })
    }

    pub fn with_code(self, code: Code) -> Self {
        self.changed(|diagnostic| diagnostic.code = code)
    }

    pub fn with_hint(self, advice: impl Into<Advice>) -> Self {
        self.changed(|diagnostic| diagnostic.advice = Some(advice.into()))
    }

    fn changed(mut self, change: impl FnOnce(&mut Diagnostic)) -> Self {
        if let Some(diagnostic) = &mut self.diagnostic {
            change(diagnostic);
        }
        self
    }

    /// Prints it, and returns the exit code.
    pub fn report(&self) -> u8 {
        self.diagnostic().filter(|_| !self.is_printed).into_iter().for_each(diagnostics::print);
        self.exit_code
    }
}

/// The outcome of a command that went on after failures: the highest of their exit codes.
pub fn worst_of(codes: impl IntoIterator<Item = u8>) -> Outcome {
    codes.into_iter().max().map_or(Ok(()), |code| Err(Failure::already_reported(code)))
}

/// The system's description of an error, without its number or final punctuation.
fn os_message(cause: &io::Error) -> String {
    cause
        .to_string()
        .split(" (os error")
        .next()
        .unwrap_or_default()
        .trim_end_matches(['.', '\r', '\n'])
        .into()
}

impl From<rsakit::Error> for Failure {
    fn from(error: rsakit::Error) -> Self {
        Self { exit_code: if error.is_rejection() { 1 } else { 2 }, ..error.diagnostic().into() }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { exit_code: 2, diagnostic: Some(Box::new(diagnostic)), is_printed: false }
    }
}

pub trait About<T> {
    /// Names the file that an error is about.
    fn about(self, name: impl Display) -> Outcome<T>;
}

impl<T> About<T> for rsakit::Result<T> {
    fn about(self, name: impl Display) -> Outcome<T> {
        self.map_err(|error| Failure::from(error).about(name))
    }
}
