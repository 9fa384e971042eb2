//! The choices in writing an age file.

/// How to write an age file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Writes text between BEGIN and END lines, a third longer than the binary form.
    pub armor: bool,
    /// Allows recipients with keys under 2048 bits.
    pub insecure: bool,
}
