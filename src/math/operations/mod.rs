//! The operations by name, for front ends: what each one takes, how it is run, and its answer.

pub mod answer;
pub mod operation;
pub mod problem;
