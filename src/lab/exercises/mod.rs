//! Exercise sets: different numbers for each student, worked solutions, and marking.
//!
//! ```
//! use rsakit::lab::exercises::{Course, Mark, Task, Weakness, answers_csv, mark, read_answers, read_submitted};
//!
//! let course = Course::new("week 4", &[Task::Key], 12, Weakness::None)?;
//! let answers = answers_csv(&course.exercises("007")?)?;
//! let marked = mark(&read_answers(answers.as_bytes())?, &read_submitted("mine", answers.as_bytes())?)?;
//! assert_eq!(marked[0].mark, Mark::Right);
//! # Ok::<(), rsakit::Error>(())
//! ```

mod course;
mod draw;
mod marking;
mod paper;
mod roster;
mod slips;
mod table;
#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod tests;

pub use course::{Course, Exercise, Task, Weakness};
pub use marking::{Marked, Submitted, answers_csv, mark, marks_csv, read_answers, read_submitted};
pub use paper::Paper;
pub use roster::{file_stem, read_roster};
pub use slips::Mark;
