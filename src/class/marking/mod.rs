//! Marking the numbers and the files that students hand in.

mod class_checks;
mod findings;
pub mod folder;
pub mod marks;
mod real_keys;
pub mod slips;
pub mod submitted;
mod typed;
