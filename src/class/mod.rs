//! Running a class: exercise sets, marking and gradebooks.
