//! The `rsakit` program: arguments, prompts, progress and files around the library.
//!
//! Each layer imports only those above it in this list.

mod system;

mod io;

mod commands;

mod dispatch;

fn main() -> std::process::ExitCode {
    dispatch::run(std::env::args_os().collect()).into()
}
