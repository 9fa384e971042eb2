//! What was noticed in an age file that was decrypted.

/// What was noticed in an age file that was decrypted, for the caller to tell its user.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Text follows the END line of the armor, as a greeting does in a mail. It was ignored, and
    /// nothing authenticates it.
    pub has_trailing_text: bool,
}
