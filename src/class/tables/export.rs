//! What the exports of Moodle, Canvas and Blackboard have in common: a column of ids, and rows that are not students.

use super::ids::Students;
use super::table::{Grid, Row, bare, has_heading};
use crate::diagnostic::{Advice, Setting};
use crate::math::mistake;
use crate::text::quoted;
use crate::{Error, Result};

/// The headings that a roster's ids may have, the preferred one first. Moodle's `Identifier` comes before its
/// `ID number`, because Moodle names the folders of a download after that.
pub const ID_HEADINGS: [&str; 4] = ["id", "identifier", "idnumber", "username"];
/// A set may also have been made with one of these, so they are searched for its ids too.
const OTHER_ID_HEADINGS: [&str; 4] = ["sisuserid", "sisloginid", "emailaddress", "email"];

/// Whether `row` has the heading that the user `chose`, or else any that ids may have.
pub fn has_id_heading(row: &Row, chosen: Option<&str>) -> bool {
    match chosen {
        Some(name) => has_heading(row, &bare(name)),
        None => ID_HEADINGS.iter().chain(&OTHER_ID_HEADINGS).any(|name| has_heading(row, name)),
    }
}

pub fn no_id_column(chosen: Option<&str>) -> Error {
    let name = chosen.map_or("id".into(), quoted);
    mistake(
        format!("no column is called {name}"),
        Advice::text("name the column that has the students' ids")
            .and(Advice::give(&[Setting::ID_COLUMN])),
    )
}

/// The column that the user chose. A whole heading counts before one that starts with "Student".
pub fn chosen_column(grid: &Grid, name: &str) -> Result<usize> {
    match grid.only_column(name, |cell| bare(cell) == bare(name))? {
        Some(column) => Ok(column),
        None => grid.column(&bare(name))?.ok_or_else(|| no_id_column(Some(name))),
    }
}

/// The column that the user chose, or else the one that has the most ids of `students`.
pub fn id_column(grid: &Grid, chosen: Option<&str>, students: &Students) -> Result<usize> {
    if let Some(name) = chosen {
        return chosen_column(grid, name);
    }
    let mut columns = Vec::new();
    for name in ID_HEADINGS.iter().chain(&OTHER_ID_HEADINGS) {
        columns.extend(grid.column(name)?);
    }
    let matches = |&column: &usize| {
        grid.rows.iter().filter(|row| students.find(id_in(grid, row, column)).is_some()).count()
    };
    // In a tie `max_by_key` takes the last.
    columns.into_iter().rev().max_by_key(matches).ok_or_else(|| no_id_column(None))
}

/// Moodle writes an identifier as "Participant 880000".
pub fn id_in<'a>(grid: &Grid, row: &'a Row, column: usize) -> &'a str {
    let cell = row.cell(column);
    let number =
        cell.strip_prefix("Participant").filter(|_| bare(grid.header.cell(column)) == "identifier");
    number.map_or(cell, str::trim)
}

/// Canvas gives the maximum of each assignment in a row of its own.
fn is_points_row(row: &Row) -> bool {
    bare(row.cell(0)) == "pointspossible"
}

/// Removes the rows that a platform adds to the students, and returns them.
pub fn remove_other_rows(grid: &mut Grid) -> Vec<Row> {
    let is_canvas = has_heading(&grid.header, "sisloginid");
    let canvas_id = grid.header.cells.iter().position(|cell| cell == "ID").filter(|_| is_canvas);
    let is_other = |row: &mut Row| {
        let (first, first_two) =
            (bare(row.cell(0)), bare(&row.cells[..row.cells.len().min(2)].concat()));
        let is_average = row.cells.len() > 1
            && ["overallaverage", "groupaverage", "total"].contains(&first.as_str());
        let is_test_student = is_canvas && (first == "studenttest" || first_two == "studenttest");
        // Such a row says how grades are posted, or gives the maximum in another language.
        let has_no_canvas_id =
            canvas_id.is_some_and(|column| row.cells.get(column).is_some_and(String::is_empty));
        !row.has_stray_quote
            && (is_points_row(row) || is_average || is_test_student || has_no_canvas_id)
    };
    grid.rows.extract_if(.., is_other).collect()
}
