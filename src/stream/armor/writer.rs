//! Writing armor.

use super::syntax::{BYTES_PER_LINE, COLUMNS, LABEL};
use crate::stream::support::retry::uninterrupted;
use base64::Engine;
use std::io::{self, Write};

pub struct Writer<W> {
    output: W,
    label: &'static str,
    /// Bytes that are not yet encoded. Between writes, they are too few for a whole line.
    pending: Vec<u8>,
    text: Vec<u8>,
}

impl<W: Write> Writer<W> {
    fn new(output: W, label: &'static str) -> Self {
        let text = format!("-----BEGIN {label}-----\n").into_bytes();
        Self { output, label, pending: Vec::new(), text }
    }

    fn write_lines(&mut self, length: usize) -> io::Result<()> {
        for line in super::syntax::vector_engine()
            .encode(&self.pending[..length])
            .as_bytes()
            .chunks(COLUMNS)
        {
            self.text.extend_from_slice(line);
            self.text.push(b'\n');
        }
        self.pending.drain(..length);
        self.output.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.write_lines(self.pending.len())?;
        let end = format!("-----END {}-----\n", self.label);
        self.output.write_all(end.as_bytes()).map(|()| self.output)
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        self.write_lines(self.pending.len() - self.pending.len() % BYTES_PER_LINE)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// An output that adds armor only if that was asked for.
pub enum MaybeArmored<W> {
    Binary(W),
    Armored(Writer<W>),
}

impl<W: Write> MaybeArmored<W> {
    pub fn new(output: W, is_armored: bool) -> Self {
        Self::with_label(output, is_armored.then_some(LABEL))
    }

    /// PEM has the same form, under another label.
    pub fn with_label(output: W, label: Option<&'static str>) -> Self {
        match label {
            Some(label) => Self::Armored(Writer::new(output, label)),
            None => Self::Binary(output),
        }
    }

    /// Ends the armor, if there is any, and flushes the output.
    pub fn finish(self) -> io::Result<W> {
        let mut output = match self {
            Self::Binary(output) => output,
            Self::Armored(writer) => writer.finish()?,
        };
        uninterrupted(|| output.flush()).map(|()| output)
    }
}

impl<W: Write> Write for MaybeArmored<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Binary(output) => output.write(bytes),
            Self::Armored(writer) => writer.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        let (Self::Binary(output) | Self::Armored(Writer { output, .. })) = self;
        output.flush()
    }
}
