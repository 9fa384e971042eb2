//! Where an export keeps one assignment: its scores, its comments and its maximum.

use crate::Result;
use crate::class::tables::table::{Grid, Row, bare};
use crate::diagnostic::{Advice, Setting};
use crate::math::mistake;
use crate::text::quoted;

pub struct Columns {
    pub score: usize,
    pub feedback: Option<usize>,
    /// Moodle has the maximum in a column.
    maximum_column: Option<usize>,
    /// Canvas has it in a row, and Blackboard in the heading.
    maximum: String,
}

impl Columns {
    /// `other_rows` are the rows that are not students. `name` is the heading that the user chose.
    pub fn find(grid: &Grid, other_rows: &[Row], name: Option<&str>) -> Result<Self> {
        let score = score_column(grid, name)?;
        let heading = grid.header.cell(score);
        if grid.column("scale")?.is_some() {
            return Err(mistake(
                "this assignment is graded on a scale of words, and a score is a number",
                "change its grade type to points, and export it again",
            ));
        }
        let first_student = grid.rows.first().map_or(0, |row| row.line);
        let own_feedback = bare(&format!("{} feedback", title_of(heading)));
        let is_feedback = |cell: &String| {
            ["feedbackcomments", "feedbacktolearner", "feedback", &own_feedback]
                .contains(&bare(cell).as_str())
        };
        let in_heading = heading
            .split_once("[Total Pts:")
            .and_then(|(_, rest)| rest.split([' ', ']']).find(|word| number(word).is_some()));
        let in_row = other_rows
            .iter()
            .filter(|row| row.line < first_student)
            .map(|row| row.cell(score))
            .find(|cell| number(cell).is_some());
        Ok(Self {
            score,
            feedback: grid
                .header
                .cells
                .iter()
                .position(is_feedback)
                .filter(|&column| column != score),
            maximum_column: grid.column("maximumgrade")?,
            maximum: in_row.or(in_heading).unwrap_or_default().into(),
        })
    }

    /// The maximum for this student, as it is written. It is empty if there is none.
    pub fn maximum<'a>(&'a self, row: &'a Row) -> &'a str {
        self.maximum_column.map_or(&self.maximum, |column| row.cell(column))
    }
}

/// A heading without what the platform adds, as in "Week 4 (77123)" or "Week 4 [Total Pts: 10 Score] |5".
fn title_of(heading: &str) -> &str {
    let heading = heading.split(" [Total Pts").next().unwrap_or(heading);
    heading
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once(" ("))
        .map_or(heading, |(title, _)| title)
}

fn score_column(grid: &Grid, chosen: Option<&str>) -> Result<usize> {
    let name = chosen.unwrap_or("Grade");
    let is_named = |title: &str| title.trim().to_lowercase() == name.trim().to_lowercase();
    let has_title = |cell: &str| {
        let title = title_of(cell);
        // Moodle's gradebook writes "Assignment: Week 4 (Real)".
        !cell.ends_with("(Feedback)")
            && (is_named(title) || title.split_once(": ").is_some_and(|(_, title)| is_named(title)))
    };
    let found = match grid.only_column(name, is_named)? {
        None => grid.only_column(name, has_title)?,
        whole => whole,
    };
    found.ok_or_else(|| {
        let advice =
            Advice::text("name the column for the scores").and(Advice::give(&[Setting::COLUMN]));
        mistake(
            format!("no column is called {}; the headings are {}", quoted(name), grid.headings()),
            advice,
        )
    })
}

/// Whether the last separator is a comma, as in `1.000,50`.
pub fn has_decimal_comma(cell: &str) -> bool {
    cell.rsplit_once(',').is_some_and(|(_, decimals)| !decimals.contains('.'))
}

/// None also for `10,000`, which may be ten or ten thousand.
pub fn number(cell: &str) -> Option<f64> {
    let plain = match cell.rsplit_once(',') {
        _ if !has_decimal_comma(cell) => cell.replace(',', ""),
        Some((_, decimals)) if decimals.len() == 3 => return None,
        _ => cell.replace('.', "").replace(',', "."),
    };
    plain.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0)
}
