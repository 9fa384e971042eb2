//! The options that several commands share. `dispatch` says which command takes which.

use std::{ffi::OsString, num::NonZeroUsize, path::PathBuf};

pub const HEADING: &str = "Common options";

#[derive(clap::Args, Default)]
#[command(next_help_heading = HEADING)]
pub struct Common {
    /// Use at most N threads [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = threads, hide_short_help = true)]
    pub threads: Option<NonZeroUsize>,
    /// Print results and errors only
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Make every warning an error, and write nothing
    #[arg(long, global = true)]
    pub strict: bool,
    /// Replace output files that exist
    #[arg(long, global = true)]
    pub force: bool,
    /// Allow what is refused as unsafe, such as a key under 2048 bits
    #[arg(long, global = true, hide_short_help = true)]
    pub insecure: bool,
    /// Leave out the keys that cannot be used, with a warning for each
    #[arg(long, global = true, hide_short_help = true)]
    pub skip_unusable: bool,
    /// Pick one key of a file, by its ID, comment, subject, fingerprint or position
    #[arg(long, global = true, value_name = "WHICH")]
    pub select: Option<String>,
    /// Read a protected key's passphrase from the first line of this file
    #[arg(long, global = true, value_name = "FILE", conflicts_with = "passphrase_env")]
    pub passphrase_file: Option<PathBuf>,
    /// Read a protected key's passphrase from this environment variable
    #[arg(long, global = true, value_name = "VAR")]
    pub passphrase_env: Option<OsString>,
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "give 1 or more, or leave the option out to use all cores")
}
