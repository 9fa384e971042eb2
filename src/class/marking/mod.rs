//! Marking the numbers and the files that students hand in.

mod class_checks;
mod findings;
pub mod folder;
mod lists;
pub mod marks;
mod number_theory;
mod real_keys;
pub mod slips;
pub mod submitted;
mod typed;
mod verdict;
