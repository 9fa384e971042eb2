//! Writing scores into a learning platform's own export. Every other byte stays as it was.

use super::export;
use super::ids::Students;
use super::marking::Marked;
use super::slips::Mark;
use super::table::{self, Grid, Row, Table, bare, in_quotes};
use crate::Result;
use crate::diagnostic::{Advice, Code, Diagnostic, Level, Setting};
use crate::math::mistake;
use crate::text::{Charset, quoted};
use encoding_rs::{UTF_8, UTF_16BE, WINDOWS_1252};
use std::ops::Range;

/// An export with the scores in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gradebook {
    /// The file, in its own encoding.
    pub bytes: Vec<u8>,
    /// Warnings about the students who got no score.
    pub diagnostics: Vec<Diagnostic>,
}

impl Gradebook {
    /// Puts each student's score into the column that `column` names, which is `Grade` by default.
    ///
    /// The score is the share of right tasks, scaled to the column's maximum. The cell of a student who is
    /// excused, or whose mark [needs a person](Mark::needs_a_person), stays as it was.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the column or the ids are not found,
    /// or if a row does not fit the header.
    pub fn fill(
        export: &[u8],
        marks: &[Marked],
        column: Option<&str>,
        id_column: Option<&str>,
    ) -> Result<Self> {
        table::refuse_spreadsheet(export)?;
        let (charset, text) = decode(export)?;
        // The chosen heading may be meant for the answers alone.
        let table = Table::verbatim(&text);
        let id_column = id_column
            .filter(|_| table.grid(|row| export::has_id_heading(row, id_column)).is_some());
        let mut grid = table
            .grid(|row| export::has_id_heading(row, id_column))
            .ok_or_else(|| export::no_id_column(id_column))?;
        let other_rows = export::remove_other_rows(&mut grid);
        let mut faults = grid.misfits(|_| false);
        let irregular = grid.rows.iter().filter(|row| row.spans.is_empty() && !row.has_stray_quote);
        faults.extend(
            irregular.map(|row| {
                format!("line {} has a quotation mark in the middle of a cell", row.line)
            }),
        );
        table::refuse(faults)?;

        let is_answered = |marked: &Marked| ![Mark::Unknown, Mark::Missing].contains(&marked.mark);
        if !marks.iter().any(is_answered) && marks.iter().any(|marked| marked.mark == Mark::Unknown)
        {
            return Err(mistake(
                "nothing that was handed in has an id from the set, so everyone would score 0",
                "make the set with the ids that the answers have, or add those ids to the answers",
            ));
        }
        let marks: Vec<_> = marks.iter().filter(|marked| marked.mark != Mark::Unknown).collect();
        let students = Students::new(marks.iter().map(|marked| marked.id.as_str()));
        let mut by_student = vec![Vec::new(); students.ids.len()];
        for marked in marks {
            by_student[students.find(&marked.id).unwrap_or_default()].push(marked);
        }
        let mut filler = Filler::new(&grid, &other_rows, column)?;
        let id = export::id_column(&grid, id_column, &students)?;
        let mut is_listed = vec![false; students.ids.len()];
        for row in &grid.rows {
            let id = export::id_in(&grid, row, id);
            match students.find(id) {
                Some(student) => {
                    is_listed[student] = true;
                    filler.fill_row(row, &by_student[student]);
                }
                None => filler.strangers.push(id.into()),
            }
        }
        if !is_listed.contains(&true) {
            let advice = Advice::text(
                "check that this is the right class, or name the column that has the set's ids",
            );
            return Err(mistake(
                "no student of the set is in this export",
                advice.and(Advice::give(&[Setting::IdColumn])),
            ));
        }
        let absent: Vec<_> = students
            .ids
            .iter()
            .zip(is_listed)
            .filter(|(_, is_listed)| !is_listed)
            .map(|(id, _)| id.to_string())
            .collect();
        let diagnostics = filler.warnings(&absent);
        Ok(Self {
            bytes: [&export[..charset.bom], &encode(charset, &edited(&text, filler.edits))]
                .concat(),
            diagnostics,
        })
    }
}

struct Filler {
    score: usize,
    feedback: Option<usize>,
    /// Moodle has the maximum in a column.
    maximum_column: Option<usize>,
    /// Canvas has it in a row, and Blackboard in the heading.
    maximum: String,
    edits: Vec<(Range<usize>, String)>,
    lacks_maximum: bool,
    waiting: Vec<String>,
    excused: Vec<String>,
    replaced: Vec<String>,
    strangers: Vec<String>,
}

impl Filler {
    fn new(grid: &Grid, other_rows: &[Row], column: Option<&str>) -> Result<Self> {
        let score = score_column(grid, column)?;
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
            edits: Vec::new(),
            lacks_maximum: false,
            waiting: Vec::new(),
            excused: Vec::new(),
            replaced: Vec::new(),
            strangers: Vec::new(),
        })
    }

    fn fill_row(&mut self, row: &Row, marks: &[&Marked]) {
        let id = marks[0].id.clone();
        if ["EX", "N/A"].contains(&row.cell(self.score)) {
            return self.excused.push(id);
        }
        if marks.iter().any(|marked| marked.mark.needs_a_person()) {
            return self.waiting.push(id);
        }
        let written_maximum = self.maximum_column.map_or(&*self.maximum, |column| row.cell(column));
        let maximum = number(written_maximum);
        self.lacks_maximum |= maximum.is_none();
        let right = marks.iter().filter(|marked| marked.mark == Mark::Right).count();
        let score = format!(
            "{:.2}",
            maximum.map_or(right as f64, |maximum| maximum * right as f64 / marks.len() as f64)
        );
        if number(row.cell(self.score)).is_some_and(|earlier| Some(earlier) != number(&score)) {
            self.replaced.push(id);
        }
        // A platform reads a decimal comma where it writes one.
        let score = if has_decimal_comma(written_maximum) {
            in_quotes(&score.replace('.', ","))
        } else {
            score
        };
        self.edits.push((row.spans[self.score].clone(), score));
        if let Some(column) = self.feedback {
            // This starts with a task's name, so no spreadsheet takes it for a formula or a number.
            let sentences: Vec<_> = marks.iter().map(|marked| feedback(marked)).collect();
            self.edits.push((row.spans[column].clone(), in_quotes(&sentences.join(" "))));
        }
    }

    fn warnings(&self, absent: &[String]) -> Vec<Diagnostic> {
        let groups = [
            (
                &self.waiting[..],
                "have an answer that you must look at, so enter their scores by hand",
            ),
            (&self.replaced, "had another score in the export, which was replaced"),
            (&self.excused, "are excused or not assigned, so their rows were left as they are"),
            (&self.strangers, "are not in the set, so their rows were left as they are"),
            (absent, "are not in the export, so their scores are not in it"),
        ];
        let about = groups
            .into_iter()
            .filter(|(ids, _)| !ids.is_empty())
            .map(|(ids, what)| format!("these students {what}: {}", ids.join(", ")));
        let unscaled = self.lacks_maximum.then(|| {
            "the export gives no maximum for this column, so each score is the number \
                     of right tasks"
                .into()
        });
        about
            .chain(unscaled)
            .map(|message| Diagnostic::new(Level::Warning, Code::NoScore, message))
            .collect()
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
            Advice::text("name the column for the scores").and(Advice::give(&[Setting::Column]));
        mistake(
            format!("no column is called {}; the headings are {}", quoted(name), grid.headings()),
            advice,
        )
    })
}

/// A comma before three digits separates thousands. Any other is a decimal comma.
fn has_decimal_comma(cell: &str) -> bool {
    cell.rsplit_once(',')
        .is_some_and(|(_, decimals)| decimals.len() != 3 && !decimals.contains('.'))
}

fn number(cell: &str) -> Option<f64> {
    let plain = if has_decimal_comma(cell) {
        cell.replace('.', "").replace(',', ".")
    } else {
        cell.replace(',', "")
    };
    plain.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0)
}

/// Platforms show feedback as HTML, so a file's name must not bring a tag into it.
fn feedback(Marked { task, mark, comment, .. }: &Marked) -> String {
    let reason = if comment.is_empty() {
        String::new()
    } else {
        format!(" ({})", comment.replace(['<', '>'], "?"))
    };
    format!("{task}: {}{reason}.", mark.name())
}

fn edited(text: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(span, _)| span.start);
    let (mut result, mut copied) = (String::new(), 0);
    for (span, cell) in edits {
        result.extend([&text[copied..span.start], &cell]);
        copied = span.end;
    }
    result + &text[copied..]
}

/// Decodes without loss. Windows-1252 has a character for every byte, so it keeps any legacy code page intact.
fn decode(file: &[u8]) -> Result<(Charset, String)> {
    let charset = Charset::detect(file);
    let in_charset = |charset: Charset| {
        Some((
            charset,
            charset
                .encoding
                .decode_without_bom_handling_and_without_replacement(&file[charset.bom..])?
                .into_owned(),
        ))
    };
    let as_legacy = || {
        in_charset(Charset { encoding: WINDOWS_1252, ..charset }).filter(|_| !charset.is_utf16())
    };
    in_charset(charset)
        .or_else(as_legacy)
        .ok_or_else(|| mistake("this UTF-16 file is damaged", "export it again"))
}

fn encode(charset: Charset, text: &str) -> Vec<u8> {
    match charset.encoding {
        encoding if encoding == UTF_8 => text.into(),
        encoding if encoding == UTF_16BE => {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        }
        _ if charset.is_utf16() => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => WINDOWS_1252.encode(&text.replace('φ', "phi").replace('−', "-")).0.into(),
    }
}
