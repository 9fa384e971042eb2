//! Finding the binary age file in an input, which may be armored or another kind of file.

pub mod sniff;
pub mod source;
