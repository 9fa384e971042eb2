//! Which failures of a stream may be tried again, and how the others are repeated.

use crate::{Error, ErrorKind};
use std::error::Error as _;
use std::io::{self, Read};

/// Repeats `call` for as long as a signal interrupts it.
pub fn uninterrupted<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

/// Reads until the buffer is full or the input ends, and returns the count.
pub fn fill(input: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match input.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok(filled)
}

/// Whether the input itself failed, as on a timeout. No byte is lost then, so reading may go on.
pub fn can_resume(error: &Error) -> bool {
    error.kind() == ErrorKind::Read
}

/// The error kind with which to report a permanent failure again. It is never `Interrupted` or
/// `WouldBlock`, since callers retry on those and would loop for ever.
pub fn lasting_kind(cause: &io::Error) -> io::ErrorKind {
    match cause.kind() {
        io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock => io::ErrorKind::Other,
        kind => kind,
    }
}

/// A copy of a reader's failure, to give to the next call.
pub fn repeated(error: &Error) -> Error {
    match error.source().and_then(|cause| cause.downcast_ref::<io::Error>()) {
        Some(cause) => Error::read(io::Error::new(lasting_kind(cause), cause.to_string())),
        None => error.reworded(error.to_string()),
    }
}
