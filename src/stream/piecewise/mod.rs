//! Encrypting and decrypting a piece at a time, on the caller's thread.

mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub use reader::Reader;
pub use writer::Writer;
