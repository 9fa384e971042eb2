//! Running a class: exercise sets, marking and gradebooks.

// Each of these imports only from those above it.
mod tables;

mod set;

mod marking;

mod results;

#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod tests;

pub use marking::folder::HandedFile;
pub use marking::marks::{Attempt, Marked, Marking, mark, marks_csv};
pub use marking::slips::Mark;
pub use marking::submitted::{Submitted, read_submitted, read_submitted_for};
pub use results::gradebook::{Gradebook, GradebookOptions};
pub use results::summary::{summary_page, warnings};
pub use set::answers::{answers_csv, read_answers};
pub use set::course::{Course, Edition, Exercise, Task, Weakness};
pub use set::paper::{Paper, for_printing};
pub use tables::ids::file_stem;
pub use tables::roster::{Roster, Student};
