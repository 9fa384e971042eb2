//! The students of a class, from a list or from a learning platform's export.

use super::export::{self, ID_HEADINGS};
use super::ids::{normalized, without_zeros};
use super::table::{self, Grid, Row, Table, has_heading, is_heading};
use crate::Result;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::math::mistake;
use crate::text::quoted;
use std::collections::{BTreeMap, HashMap};

/// One row of a roster.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Student {
    /// What the student's numbers are derived from.
    pub id: String,
    /// It is empty if the roster has no names.
    pub name: String,
}

impl From<&str> for Student {
    fn from(id: &str) -> Self {
        Self { id: id.into(), name: String::new() }
    }
}

/// A class.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Roster {
    /// In the order of the file.
    pub students: Vec<Student>,
    /// Which column gave the ids, and what looks doubtful about them.
    pub diagnostics: Vec<Diagnostic>,
}

/// A student, and the line that names them.
struct Entry {
    line: u64,
    student: Student,
}

impl Roster {
    /// Reads a CSV file or a plain list. The ids are in `id_column`, or else in the first of the columns
    /// `id`, `Identifier`, `ID number` and `Username` that is filled in for everyone.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if there is no such column or no student. Also if a row
    /// does not fit the header, or its id is empty, is repeated, has a control character or was rounded by a
    /// spreadsheet. The error names every such row.
    pub fn read(file: &[u8], id_column: Option<&str>) -> Result<Self> {
        let table = Table::new(file)?;
        let is_header = |row: &Row| match id_column {
            Some(_) => export::has_id_heading(row, id_column),
            None => ID_HEADINGS.iter().any(|name| has_heading(row, name)),
        };
        let mut diagnostics = Vec::new();
        let (entries, mut faults) = match table.grid(is_header) {
            Some(grid) => entries_of_grid(grid, id_column, &mut diagnostics)?,
            None => entries_of_list(
                table
                    .list()
                    .filter(|_| id_column.is_none())
                    .ok_or_else(|| export::no_id_column(id_column))?,
            ),
        };
        faults.extend(entries.iter().filter_map(fault_in_id));
        faults.extend(repeated_ids(&entries));
        table::refuse(faults)?;
        if entries.is_empty() {
            return Err(mistake("the roster has no students", "list one id on each line"));
        }
        diagnostics.extend(doubtful_ids(&entries));
        Ok(Self { students: entries.into_iter().map(|entry| entry.student).collect(), diagnostics })
    }
}

fn entries_of_list(rows: Vec<Row>) -> (Vec<Entry>, Vec<String>) {
    let (bad, good): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.has_stray_quote);
    let entry = |row: &Row| Entry { line: row.line, student: row.cell(0).into() };
    (good.into_iter().map(entry).collect(), bad.into_iter().map(table::stray_quote).collect())
}

/// The students in the rows that fit the header, and what is wrong with the other rows.
fn entries_of_grid(
    mut grid: Grid,
    chosen: Option<&str>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Vec<Entry>, Vec<String>)> {
    let skipped = export::remove_other_rows(&mut grid);
    let column = match chosen {
        Some(name) => export::chosen_column(&grid, name)?,
        None => usual_id_column(&grid)?,
    };
    if grid.header.cells.len() > 1 {
        let mut message =
            format!("the ids are from the column {}", quoted(grid.header.cell(column)));
        for row in skipped {
            message += &format!("; line {} is not a student", row.line);
        }
        diagnostics.push(Diagnostic::new(Level::Note, Code::Named("input-reading"), message));
    }
    // If the id comes first, cells that are missing or empty at the end cannot have moved it.
    let width = grid.header.cells.len();
    let faults =
        grid.misfits(|row| column == 0 && row.cells.iter().skip(width).all(String::is_empty));
    let fits = |row: &&Row| faults.is_empty() || (!row.has_stray_quote && row.cells.len() == width);
    let entry = |row: &Row| Entry {
        line: row.line,
        student: Student {
            id: export::id_in(&grid, row, column).into(),
            name: name_in(&grid, row),
        },
    };
    Ok((grid.rows.iter().filter(fits).map(entry).collect(), faults))
}

fn usual_id_column(grid: &Grid) -> Result<usize> {
    let mut first = None;
    for name in ID_HEADINGS {
        let Some(column) = grid.column(name)? else { continue };
        if grid.rows.iter().all(|row| !row.cell(column).is_empty()) {
            return Ok(column);
        }
        first.get_or_insert(column);
    }
    first.ok_or_else(|| export::no_id_column(None))
}

fn name_in(grid: &Grid, row: &Row) -> String {
    let cell = |names: &[&str]| {
        let column = grid
            .header
            .cells
            .iter()
            .position(|cell| names.iter().any(|name| is_heading(cell, name)));
        column.map(|column| row.cell(column))
    };
    let parts =
        match (cell(&["firstname", "givenname"]), cell(&["lastname", "surname", "familyname"])) {
            (None, None) => [cell(&["fullname", "name", "student"]), None],
            (first, last) => [first, last],
        };
    parts.into_iter().flatten().flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

fn fault_in_id(Entry { line, student: Student { id, .. } }: &Entry) -> Option<String> {
    // A spreadsheet writes a long number as 1.23E+11, or as 1,23E+11.
    let is_scientific =
        id.to_lowercase().contains("e+") && id.replace(',', ".").parse::<f64>().is_ok();
    if id.is_empty() {
        Some(format!("line {line} has no id"))
    } else if id.contains(char::is_control) {
        Some(format!("line {line} has a line break or control character in its id"))
    } else {
        is_scientific.then(|| format!("line {line}: a spreadsheet has rounded the id to {id}"))
    }
}

fn repeated_ids(entries: &[Entry]) -> Vec<String> {
    let mut lines = BTreeMap::<_, Vec<_>>::new();
    for Entry { line, student } in entries.iter().filter(|entry| !entry.student.id.is_empty()) {
        lines.entry(normalized(&student.id)).or_default().push(line.to_string());
    }
    let repeated = lines.into_iter().filter(|(_, lines)| lines.len() > 1);
    repeated
        .map(|(id, lines)| {
            format!("the id {} is repeated, on lines {}", quoted(&id), lines.join(" and "))
        })
        .collect()
}

/// Ids that draw different numbers, although a spreadsheet takes them for the same.
fn doubtful_ids(entries: &[Entry]) -> Vec<Diagnostic> {
    let mut messages = Vec::new();
    let mut seen = HashMap::new();
    for Entry { student: Student { id, .. }, .. } in entries {
        if let Some(other) = seen.insert(without_zeros(id), id) {
            messages.push(format!(
                "the ids {} and {} get different sheets, but a spreadsheet cannot tell them apart",
                quoted(other),
                quoted(id)
            ));
        }
    }
    let is_decimal =
        |id: &&str| id.strip_suffix(".0").is_some_and(|whole| whole.parse::<u128>().is_ok());
    if let Some(id) = entries.iter().map(|entry| entry.student.id.as_str()).find(is_decimal) {
        let whole = &id[..id.len() - 2];
        messages.push(format!(
            "a spreadsheet seems to have added \".0\" to some ids; {id} gets other \
                     numbers than {whole}, so always make this set from the same spelling"
        ));
    }
    messages
        .into_iter()
        .map(|message| Diagnostic::new(Level::Warning, Code::Named("doubtful-id"), message))
        .collect()
}
