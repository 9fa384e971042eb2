//! The lowest layer: the operating system, and the terminal.

pub mod platform;
pub mod terminal;
