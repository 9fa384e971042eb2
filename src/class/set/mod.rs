//! Making an exercise set: each student's numbers, sheet and solution.

pub mod answers;
pub mod course;
mod draw;
mod draw_question;
mod generator;
mod instructions;
pub mod paper;
pub mod question;
