//! The limit on the time that a calculation and its working may take.

use crate::diagnostic::Advice;
use crate::runtime::host::Instant;
use crate::{Error, ErrorKind, Result};
use std::time::Duration;

/// When to give up. Work that reaches it fails with [`ErrorKind::Limit`], and says what it found.
#[derive(Clone, Copy, Debug)]
pub struct Deadline {
    start: Instant,
    allowed: Duration,
}

impl Deadline {
    /// A deadline that passes this long from now.
    pub fn after(allowed: Duration) -> Self {
        Self { start: Instant::now(), allowed }
    }

    /// A deadline that never passes.
    pub fn never() -> Self {
        Self::after(Duration::MAX)
    }

    pub(crate) fn has_passed(self) -> bool {
        self.allowed != Duration::MAX && self.start.elapsed() >= self.allowed
    }

    /// Fails if the deadline has passed. `progress` says how far the work got.
    pub(crate) fn check(self, progress: impl FnOnce() -> String) -> Result<()> {
        if self.has_passed() { Err(self.stopped(&progress())) } else { Ok(()) }
    }

    /// An earlier deadline, which allows 1/`parts` of the time that is left.
    pub fn share(self, parts: u32) -> Self {
        Self::after(self.left() / parts.max(1))
    }

    /// This deadline, or a later one if it leaves less than `time`.
    pub(crate) fn or_at_least(self, time: Duration) -> Self {
        if self.left() < time { Self::after(time) } else { self }
    }

    pub(crate) fn left(self) -> Duration {
        self.allowed.saturating_sub(self.start.elapsed())
    }

    /// Whether the work stopped at the time limit or before it, as the start of a message.
    pub(crate) fn why_stopped(self) -> String {
        let seconds = self.allowed.as_secs_f64();
        if self.allowed == Duration::MAX {
            "stopped".into()
        } else if self.has_passed() {
            format!("stopped at the time limit of {seconds} s")
        } else {
            format!("stopped early, on an estimate that the time limit of {seconds} s is too short")
        }
    }

    /// The error for giving up. `progress` says how far the work got.
    pub(crate) fn stopped(self, progress: &str) -> Error {
        ErrorKind::Limit
            .because(format!("{}: {progress}", self.why_stopped()))
            .with_hint(Advice::AllowMoreTime.or("try a smaller number"))
    }
}
