//! Everything in the program that depends on the operating system.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;
#[cfg_attr(not(target_os = "linux"), path = "no_unnamed.rs")]
mod unnamed;

pub use family::*;
pub use unnamed::*;
