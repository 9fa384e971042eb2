//! What the instructor gets from the marks: a summary, and a gradebook to upload.

pub mod gradebook;
mod gradescope;
mod score_column;
pub mod summary;
