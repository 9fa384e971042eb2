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

// Reading tables and ids.
mod cells;
mod export;
mod ids;
mod roster;
mod table;

// Making a set.
mod answers;
mod course;
mod draw;
mod instructions;
mod paper;

// Marking it.
mod class_checks;
mod folder;
mod marking;
mod real_keys;
mod slips;
mod submitted;
mod typed;

// The results.
mod gradebook;
mod score_column;
mod summary;

#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod tests;

pub use answers::{answers_csv, read_answers};
pub use course::{Course, Edition, Exercise, Task, Weakness};
pub use folder::HandedFile;
pub use gradebook::{Gradebook, GradebookOptions};
pub use ids::file_stem;
pub use marking::{Attempt, Marked, Marking, mark, marks_csv};
pub use paper::{Paper, for_printing};
pub use roster::{Roster, Student, read_roster};
pub use slips::Mark;
pub use submitted::{Submitted, read_submitted, read_submitted_for};
pub use summary::{summary_page, warnings};
