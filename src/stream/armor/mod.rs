//! ASCII armor: an age file as base64 between a BEGIN line and an END line.
//!
//! Reading has two stages. [`repair`] undoes what mail programs and editors do to text, and
//! [`strict`] then decodes it exactly as the specification says.

pub mod repair;
pub mod strict;
mod syntax;
mod writer;

#[allow(unused_imports)]
pub use {repair::are_digits, syntax::vector_engine};

pub use strict::{Strict, strict_reader};
pub use syntax::{BEGIN, BYTES_PER_LINE, COLUMNS, LABEL, damaged};
pub use writer::MaybeArmored;
