//! The flags that give a message or a ciphertext as a file, and running RSA on that file.

use super::letters::Letters;
use crate::commands::numbers::{OutputOptions, StepCollector};
use crate::io::context::Context;
use crate::io::failure::{About, Failure, Outcome};
use crate::io::input::{is_dash, name_of};
use crate::io::output::{Content, is_on_terminal};
use crate::io::values::{self, one_of};
use rsakit::internal::lab::KeyNumbers;
use rsakit::internal::lab::file::{self, Framing, Layout, Packing};
use rsakit::internal::math::{Answer, BigInt, Radix};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

/// Output that is held back stays in memory up to this length, and then goes to a temporary file.
const HELD_IN_MEMORY: usize = 4 << 20;

#[derive(clap::Args)]
pub struct FileFlags {
    /// Read the input from this file
    #[arg(long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// Bytes in hex that stand before each block of the file, or none [default: 01]
    #[arg(long, value_name = "HEX", value_parser = prefix, conflicts_with = "alphabet")]
    prefix: Option<Framing>,
    /// Use no prefix, and fill up the file's last block with this byte
    #[arg(long, value_name = "HEX", value_parser = fill, conflicts_with_all = ["prefix", "alphabet"])]
    fill: Option<Framing>,
    /// How the ciphertext stands in its file: a number on each line, or fixed-width hex or bytes
    #[arg(long, value_name = "L", value_parser = one_of(Layout::ALL, Layout::name))]
    layout: Option<Layout>,
}

fn prefix(text: &str) -> Result<Framing, String> {
    Framing::parse_prefix(text).map_err(values::refusal)
}

fn fill(text: &str) -> Result<Framing, String> {
    Framing::parse_fill(text).map_err(values::refusal)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Encrypt,
    Decrypt,
}

impl FileFlags {
    /// Whether there is a `--file`. Without one, the flags that describe it are refused.
    pub fn is_given(&self, output: Option<&Path>) -> Outcome<bool> {
        let flags = [
            ("--prefix", self.prefix.is_some()),
            ("--fill", self.fill.is_some()),
            ("--layout", self.layout.is_some()),
            ("--output", output.is_some()),
        ];
        match flags.iter().find(|(_, is_set)| *is_set) {
            Some((flag, _)) if self.file.is_empty() => Err(Failure::new(
                format!("`{flag}` works only with `--file`"),
                format!("give the input with `--file`, or leave out `{flag}`"),
            )),
            _ => Ok(!self.file.is_empty()),
        }
    }

    pub fn packing(&self, letters: &Letters) -> Packing {
        let mut packing = Packing::default();
        packing.block = letters.block;
        packing.framing = self.prefix.clone().or(self.fill.clone());
        packing
    }

    fn only_file(&self) -> Outcome<&Path> {
        match &self.file[..] {
            [path] => Ok(path),
            _ => Err(Failure::new("this takes one file at a time", "give `--file` once")),
        }
    }

    /// The blocks of an intercepted ciphertext. There is one file, or one for each of the `moduli`.
    pub fn ciphertext(&self, context: &Context, moduli: &[BigInt]) -> Outcome<Vec<BigInt>> {
        let files: Vec<(&Path, &BigInt)> = match moduli.iter().max() {
            Some(n) if self.file.len() == 1 => vec![(&self.file[0], n)],
            _ if self.file.len() == moduli.len() => {
                self.file.iter().map(PathBuf::as_path).zip(moduli).collect()
            }
            _ => {
                let message =
                    format!("there are {} files, and not {}", self.file.len(), moduli.len());
                return Err(Failure::new(
                    message,
                    "give one `--file` for each key, in the same order",
                ));
            }
        };
        let mut blocks = Vec::new();
        for (path, n) in files {
            let bytes = context.read_small(path, "ciphertext")?;
            blocks.extend(file::read_ciphertext(&bytes, self.layout, n).about(name_of(path))?);
        }
        Ok(blocks)
    }

    /// Encrypts or decrypts the file. With a working and no `output`, the result is its answer.
    pub fn run(
        &self,
        context: &Context,
        direction: Direction,
        given: &KeyNumbers,
        letters: &Letters,
        output: Option<&Path>,
        options: &OutputOptions,
    ) -> Outcome {
        let packing = self.packing(letters);
        let usual =
            if options.reader.radix() == Radix::Hex { Layout::Hex } else { Layout::Decimal };
        let layout = self.layout.unwrap_or(usual);
        let path = output.unwrap_or(Path::new("-"));
        let is_encrypting = direction == Direction::Encrypt;
        if is_encrypting && layout == Layout::Raw && is_on_terminal(path) {
            return Err(Failure::binary_on_terminal().with_hint("write to a file with `-o FILE`"));
        }
        let input = context.open(self.only_file()?)?;
        let content = if is_encrypting { Content::Numbers } else { Content::Plaintext };
        let destination = context.destination(path, content)?;
        let work = |sink: &mut dyn Write, observer: &mut StepCollector| -> Outcome<u64> {
            let operation = if is_encrypting { file::encrypt } else { file::decrypt };
            let deadline = options.reader.deadline();
            let count =
                operation(given, &packing, layout, &mut &input, sink, deadline, observer)
                    .map_err(|error| Failure::streaming(error, &input.name, &output_name(path)))?;
            observer.check_warnings()?;
            Ok(count)
        };
        let not_held = |cause| Failure::writing("a temporary file", &cause);
        if options.has_report() && is_dash(path) {
            return options.show(context, |_, observer| {
                let mut held = tempfile::spooled_tempfile(HELD_IN_MEMORY);
                work(&mut held, observer)?;
                if held.is_rolled() {
                    let message = "the result is too long to be shown in a report";
                    return Err(Failure::new(message, "write it to a file with `-o FILE`"));
                }
                let mut bytes = Vec::new();
                held.rewind().and_then(|()| held.read_to_end(&mut bytes)).map_err(not_held)?;
                if is_encrypting && layout != Layout::Raw {
                    bytes.pop();
                }
                Ok(file::as_answer(bytes, Vec::new(), observer))
            });
        }
        // A block that is refused may come late, and what has gone to a pipe cannot be taken back.
        let may_be_refused = !is_encrypting
            || packing.framing == Some(Framing::Bare)
            || given.modulus()? < 256.into();
        let write = |observer: &mut StepCollector| -> Outcome<u64> {
            let mut output = destination.open()?;
            let count = if may_be_refused {
                let mut held = tempfile::spooled_tempfile(HELD_IN_MEMORY);
                let count = work(&mut held, observer)?;
                held.rewind().map_err(not_held)?;
                io::copy(&mut held, &mut output)
                    .map_err(|cause| Failure::writing(&output.name, &cause))?;
                count
            } else {
                work(&mut output, observer)?
            };
            output.commit()?;
            Ok(count)
        };
        if options.has_report() {
            return options.show(context, |_, observer| {
                Ok(Answer::fields([("blocks", &write(observer)?.into())]))
            });
        }
        let label = if is_on_terminal(path) { "" } else { input.progress_label("working") };
        context.with_spinner(label, || write(&mut StepCollector::for_remarks(context)).map(drop))
    }
}

fn output_name(path: &Path) -> String {
    if is_dash(path) { "stdout".into() } else { path.display().to_string() }
}
