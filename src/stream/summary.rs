//! What was noticed in an age file that was decrypted.

use crate::diagnostic::{Code, Diagnostic, Level};

/// What was noticed in an age file that was decrypted, for the caller to tell its user.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Text follows the END line of the armor, as a greeting does in a mail. It was ignored, and
    /// nothing authenticates it.
    pub has_trailing_text: bool,
}

impl Summary {
    /// A warning for each thing that was noticed.
    pub fn diagnostics(self) -> Vec<Diagnostic> {
        let message = "the text after the END line of the armor was ignored; it is not part of \
                     the encrypted file";
        Vec::from_iter(
            self.has_trailing_text
                .then(|| Diagnostic::new(Level::Warning, Code::TrailingText, message)),
        )
    }
}
