//! Support for the unit tests, and the tests that span the whole library.

mod conformance;
#[cfg(feature = "valgrind")]
mod constant_time;
mod samples;

pub use samples::*;
