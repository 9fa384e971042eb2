//! Input and output for the commands: options, files, keys, passphrases, reports and failures.

pub mod batch;
pub mod certificates;
pub mod context;
pub mod diagnostics;
pub mod failure;
pub mod folders;
pub mod input;
pub mod key_output;
pub mod keys;
pub mod options;
pub mod output;
pub mod passphrase;
pub mod progress;
pub mod report;
pub mod values;
