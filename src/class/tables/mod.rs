//! Reading the CSV files of spreadsheets and learning platforms, and the students' ids in them.

pub mod cells;
pub mod encoding;
pub mod export;
pub mod ids;
pub mod roster;
pub mod table;
