//! What the library needs from the machine that it runs on: threads and a clock.

pub mod host;
pub mod threads;
