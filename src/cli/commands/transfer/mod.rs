//! The inputs and outputs of the commands that turn one stream into another.

mod many;
mod plan;

use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::input::{Stream, TEXT, as_argument, has_data_on_stdin, is_dash, name_of};
use crate::io::output::{Content, Destination, Output, is_on_terminal};
use crate::system::platform;
use rsakit::ErrorKind;
use rsakit::diagnostic::Diagnostic;
use rsakit::internal::message;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use zeroize::Zeroizing;

/// The one way forward if a message turns out to be binary, and stdout is a terminal.
pub const WRITE_TO_A_FILE: &str = "write to a file with `-o FILE`";

#[derive(clap::Args)]
pub struct Transfer {
    /// Where to write
    #[arg(short, long, default_value = "-", value_name = "OUT")]
    output: PathBuf,
    /// Write one file for each FILE into this folder, and keep the tree of a FILE that is a folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "output")]
    output_dir: Option<PathBuf>,
    /// Use this text in place of a file
    #[arg(long, value_name = "MESSAGE", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["files", "output_dir"])]
    text: Option<String>,
    /// Print a JSON report; the data then needs -o or --output-dir
    #[arg(long)]
    json: bool,
    /// The files to read; a folder, or more than one file, needs --output-dir
    #[arg(default_value = "-", value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// What a command does to each stream.
pub struct Task<W> {
    pub label: &'static str,
    pub content: Content,
    /// From an input's name to that of its output in a folder.
    pub rename: fn(&Path) -> OsString,
    pub work: W,
}

impl Transfer {
    /// The result of `--text` is written as text if it goes to a terminal.
    pub fn wants_text(&self) -> bool {
        self.text.is_some() && is_on_terminal(&self.output)
    }

    /// The length of each input that is a regular file.
    pub fn lengths(&self) -> impl Iterator<Item = u64> {
        let metadata = |file: &PathBuf| match is_dash(file) {
            true => platform::stdin().and_then(|stdin| stdin.metadata()).ok(),
            false => file.metadata().ok(),
        };
        let files = self.files.iter().filter(|_| self.text.is_none());
        files.filter_map(metadata).map(|metadata| metadata.len())
    }

    /// Whether each input is read from its start, and must not grow.
    pub fn has_whole_files(&self) -> bool {
        !self.files.iter().any(|file| is_taken_as_it_comes(file))
    }

    fn name(&self) -> String {
        if self.text.is_some() { TEXT.into() } else { name_of(&self.files[0]) }
    }

    /// Call this before reading keys, so that no passphrase is asked for by a command that must fail.
    pub fn check(&self, context: &Context) -> Outcome {
        match (&self.output_dir, &self.files[..]) {
            (None, [first, _, ..]) => Err(Failure::new(
                "several files were given, but there is only one output",
                match is_key_file(first) {
                    true => {
                        format!("each key needs its own flag, as in `-k {}`", as_argument(first))
                    }
                    false => "use `--output-dir FOLDER` to write one output for each file; a \
                             single output is named with `-o`"
                        .into(),
                },
            )),
            (None, [folder]) if is_folder(folder) => Err(Failure::new(
                "this is a folder, but there is only one output",
                "use `--output-dir FOLDER` to write one output for each file in it",
            )
            .about(folder.display())),
            (Some(_), files) if files.iter().any(|file| is_dash(file)) => Err(Failure::new(
                "`--output-dir` names each output after its FILE, and stdin has no name",
                "give files, or use `-o`",
            )),
            (Some(_), _) => Ok(()),
            (None, _) => context.refuse_data_on_stdout(&self.output),
        }
    }

    /// In `-k a.pem b.pem`, b.pem is the data, though the user probably meant a second recipient.
    pub fn require_data(&self) -> Outcome {
        let has_other_data = self.output_dir.is_none() && has_data_on_stdin();
        for file in &self.files {
            let Some(bytes) = read_if_small(file) else { continue };
            message::require_data(&bytes, has_other_data).map_err(|error| {
                let argument = as_argument(file);
                Failure::from(error).about(file.display()).with_hint(format!(
                    "to make it a recipient, write `-k {argument}`; to encrypt the file itself, \
                     give it on stdin"
                ))
            })?;
        }
        Ok(())
    }

    /// Each output appears only if its work succeeds.
    pub fn run<W>(&self, context: &Context, task: Task<W>) -> Outcome
    where
        W: Fn(&mut dyn Stream, &mut Output) -> rsakit::Result<Vec<Diagnostic>> + Sync,
    {
        match &self.output_dir {
            Some(folder) => many::run(context, &self.files, folder, &task),
            None => self.run_one(context, task.label, task.content, &task.work),
        }
    }

    /// Runs `work` on the only input. Call it directly for work that does not support
    /// `--output-dir`. The work returns what the user should be told.
    pub fn run_one(
        &self,
        context: &Context,
        label: &str,
        content: Content,
        work: impl FnOnce(&mut dyn Stream, &mut Output) -> rsakit::Result<Vec<Diagnostic>>,
    ) -> Outcome {
        if self.output_dir.is_some() {
            return Err(Failure::new(
                "`--output-dir` is for whole files, and not for plain blocks or a range",
                "give one FILE, and name the output with `-o`",
            ));
        }
        let input = context.open_message(self.text.as_deref(), &self.files[0])?;
        let mut output = destination(context, &self.output, content)?.open()?;
        // A progress line would get in the way of text on the same terminal.
        let label = if output.is_terminal() { "" } else { input.progress_label(label) };
        let result = context.with_progress(label, input.length, |bar| {
            work(&mut bar.wrap_read(&input), &mut output)
        });
        let diagnostics =
            result.map_err(|error| failure(error, &self.files[0], &input.name, &output))?;
        for diagnostic in diagnostics {
            context.print_diagnostic(diagnostic.in_source(self.name()))?;
        }
        output.commit()?;
        context.report_output(self.text.is_none().then_some(&*self.files[0]), &self.output);
        Ok(())
    }
}

/// Whether `path` is stdin or another open descriptor. Its file may be partly read, or still growing.
pub fn is_taken_as_it_comes(path: &Path) -> bool {
    is_dash(path) || platform::descriptor_named(path).is_some()
}

fn is_folder(argument: &Path) -> bool {
    !is_dash(argument) && argument.is_dir()
}

fn failure(error: rsakit::Error, input: &Path, name: &str, output: &Output) -> Failure {
    let is_key = error.kind() == ErrorKind::NotAge && is_key_file(input);
    let is_refused_by_terminal = error.kind() == ErrorKind::Write && output.is_terminal();
    let failure = Failure::streaming(error, name, &output.name);
    if is_refused_by_terminal {
        return failure.with_hint(WRITE_TO_A_FILE);
    }
    match is_key {
        true => failure.with_hint(format!(
            "each key needs its own flag, as in `-k {}`, and the encrypted file goes last",
            as_argument(input)
        )),
        false => failure,
    }
}

fn is_key_file(path: &Path) -> bool {
    read_if_small(path).is_some_and(|bytes| message::require_data(&bytes, true).is_err())
}

/// The content of a regular file that is short enough to be a key file.
fn read_if_small(path: &Path) -> Option<Zeroizing<Vec<u8>>> {
    // On some systems, reading `/dev/stdin` here would consume the data.
    if is_taken_as_it_comes(path) {
        return None;
    }
    let metadata = path.metadata().ok()?;
    if !metadata.is_file() || metadata.len() > message::MAX_KEY_FILE_SIZE as u64 {
        return None;
    }
    std::fs::read(path).ok().map(Zeroizing::new)
}

/// As [`Context::destination`]. If a terminal refuses binary output, the hint names the flag that gives
/// this content as text.
pub fn destination(context: &Context, path: &Path, content: Content) -> Outcome<Destination> {
    if !content.is_binary() || !is_on_terminal(path) {
        return context.destination(path, content);
    }
    let flag = match content {
        Content::Blocks(_) | Content::Signature(_) => "--encoding base64",
        _ => "--armor",
    };
    Err(Failure::binary_on_terminal()
        .with_hint(format!("{WRITE_TO_A_FILE}, or ask for text with `{flag}`")))
}

pub fn same_name(file: &Path) -> OsString {
    file.file_name().unwrap_or(file.as_os_str()).into()
}
