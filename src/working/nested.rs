//! One working as a part of another.

use super::steps::{Observer, Step};
use crate::diagnostic::Diagnostic;

/// Passes every step on, with its headings one level lower.
pub(crate) struct Nested<'a>(pub &'a mut dyn Observer);

impl Observer for Nested<'_> {
    fn is_listening(&self) -> bool {
        self.0.is_listening()
    }

    fn step(&mut self, step: Step) {
        self.0.step(match step {
            Step::Heading(line) => Step::Subheading(1, line),
            Step::Subheading(depth, line) => Step::Subheading(depth + 1, line),
            other => other,
        });
    }

    fn keep_last(&mut self) {
        self.0.keep_last();
    }

    fn remark(&mut self, text: &str) {
        self.0.remark(text);
    }

    fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.0.diagnostic(diagnostic);
    }

    fn secret_hidden(&mut self) {
        self.0.secret_hidden();
    }

    fn progress(&mut self, done: f64, left: std::time::Duration) {
        self.0.progress(done, left);
    }
}
