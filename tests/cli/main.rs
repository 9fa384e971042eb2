//! Tests of the real program. Those that need other programs
//! run only with `--ignored`, and then fail if something is missing.

#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a helper of a test should panic")]

mod certificates;
#[cfg(unix)]
mod class;
mod compatibility;
#[cfg(unix)]
mod containers;
#[cfg(target_os = "linux")]
mod defaults;
#[cfg(unix)]
mod docs;
#[cfg(unix)]
mod everyday;
mod exercises;
#[cfg(unix)]
mod explain;
#[cfg(target_os = "linux")]
mod fallbacks;
mod file_types;
mod files;
#[path = "../../src/formats/tests/forms.rs"]
mod forms;
mod health;
#[cfg(unix)]
mod hints;
#[cfg(target_os = "linux")]
mod inputs;
mod jobs;
mod key_forms;
mod keyring;
mod keys;
mod labs;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
#[cfg(unix)]
mod messages;
#[cfg(target_os = "linux")]
mod nothing_lost;
#[cfg(unix)]
mod peers;
#[cfg(target_os = "linux")]
mod prompts;
#[cfg(target_os = "linux")]
mod rewriting;
mod sandbox;
mod signatures;
mod trust;
#[cfg(windows)]
mod windows;
mod working;
mod wrapped_values;
