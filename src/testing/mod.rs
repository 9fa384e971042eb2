//! Support for the unit tests, and the tests that span the whole library.

mod conformance;
#[cfg(feature = "valgrind")]
mod constant_time;
mod samples;

pub use samples::*;

impl crate::Error {
    /// Its advice, as the command words it.
    pub(crate) fn hint(&self) -> Option<String> {
        Some(self.advice()?.for_command_line(None))
    }
}

impl crate::keyring::Keyring {
    /// The format of its one key.
    pub(crate) fn format(&self) -> Option<crate::keyfile::Format> {
        Some(self.key_for(crate::keyring::Job::Either).ok()?.chosen.format)
    }
}
