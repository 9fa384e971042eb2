//! CSV as spreadsheets write it: finding the separator, the header and the rows that do not fit.

use super::cells::{self, unguarded};
use super::encoding::FileEncoding;
use crate::math::mistake;
use crate::{Result, text};
use std::ops::Range;
use unicode_normalization::UnicodeNormalization;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// An error lists at most this many rows.
const MOST_FAULTS: usize = 50;

/// A row that is not empty, with its line in the file and its trimmed cells.
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
    /// Where the row stands in the text, without its line end.
    pub span: Range<usize>,
    /// Whether a quotation mark on this line would swallow the lines below it.
    pub has_stray_quote: bool,
}

impl Row {
    /// A row that is too short has empty cells.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The text of a CSV file whose separator is not known yet.
pub struct Table {
    text: String,
}

/// A header, and the rows below it.
pub struct Grid {
    pub separator: u8,
    pub header: Row,
    pub rows: Vec<Row>,
}

impl Table {
    pub fn new(file: &[u8]) -> Result<Self> {
        refuse_spreadsheet(file)?;
        let text = FileEncoding::of(file).decode(file);
        let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
        let mut text = text::plain_characters(&text).to_string();
        // A CSV reader does not take a quotation mark after a space for the start of a cell.
        for separator in [',', ';'] {
            text = text.replace(&format!("{separator} \""), &format!("{separator}\""));
        }
        Ok(Self { text })
    }

    /// Nothing is repaired, so each [`Row::span`] is a place in `text`.
    pub fn verbatim(text: &str) -> Self {
        Self { text: text.into() }
    }

    fn rows(&self, separator: u8) -> Vec<Row> {
        let mut reader = cells::reader(&self.text, separator);
        let mut record = csv::StringRecord::new();
        let mut rows = Vec::new();
        let (mut span, mut line) = (0..0, 1);
        // Text in memory, with rows of any length, gives no error.
        while reader.read_record(&mut record).unwrap_or(false) {
            let end = reader.position().byte() as usize;
            let raw = self.text[span.end..end].trim_start_matches(['\r', '\n']);
            let start = end - raw.len();
            let raw = raw.trim_end_matches(['\r', '\n']);
            line += text::lines(&self.text[span.start..start]).count() as u64;
            span = start..start + raw.len();

            let has_stray_quote = raw.contains(['\r', '\n'])
                && (!has_paired_quotes(raw, separator)
                    || looks_like_rows(raw, separator, record.len()));
            let cells: Vec<_> = record.iter().map(unguarded).collect();
            // CSV that was copied from Markdown may still have its code fence.
            let is_fence = cells.first().is_some_and(|cell| cell.starts_with("```"));
            if !is_fence && cells.iter().any(|cell| !cell.is_empty()) {
                rows.push(Row { line, cells, span: span.clone(), has_stray_quote });
            }
        }
        rows
    }

    /// The header is the first row that `is_header` accepts. Every separator is tried, and the one
    /// that splits the header into the most cells is used.
    pub fn grid(&self, is_header: impl Fn(&Row) -> bool) -> Option<Grid> {
        let with_separator = |separator| {
            let mut rows = self.rows(separator).into_iter();
            let header = rows.find(|row| !row.has_stray_quote && is_header(row))?;
            // Files that were joined repeat their header.
            let rows = rows.filter(|row| row.cells != header.cells).collect();
            Some(Grid { separator, header, rows })
        };
        // In a tie `max_by_key` takes the last, so reverse the list to prefer the comma.
        SEPARATORS
            .into_iter()
            .rev()
            .filter_map(with_separator)
            .max_by_key(|grid| grid.header.cells.len())
    }

    /// The rows of a plain list. None if any separator gives it a second column.
    pub fn list(&self) -> Option<Vec<Row>> {
        let is_list =
            |rows: &Vec<Row>| rows.iter().all(|row| row.cells[1..].iter().all(String::is_empty));
        let readings: Option<Vec<_>> = SEPARATORS
            .iter()
            .map(|&separator| Some(self.rows(separator)).filter(is_list))
            .collect();
        // The shortest reading is the one that drops the separators at the ends of lines.
        let length = |rows: &Vec<Row>| rows.iter().map(|row| row.cells[0].len()).sum::<usize>();
        let mut rows = readings?.into_iter().min_by_key(length)?;
        // Excel names the separator in a line such as `sep=;`.
        rows.retain(|row| !row.cells[0].starts_with("sep="));
        if starts_with_title(&rows) {
            rows.remove(0);
        }
        Some(rows)
    }
}

pub fn refuse_spreadsheet(file: &[u8]) -> Result<()> {
    // These are the first bytes of .xlsx and .ods files (ZIP), and of old .xls files.
    if file.starts_with(b"PK\x03\x04") || file.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(mistake(
            "this is a spreadsheet file or a ZIP archive, not CSV",
            "save a spreadsheet as CSV, and unpack an archive",
        ));
    }
    Ok(())
}

/// Whether every quoted part of a row is a whole cell. The `csv` crate also accepts rows where that is not so.
fn has_paired_quotes(raw: &str, separator: u8) -> bool {
    let separator = char::from(separator);
    let row = format!("{separator}{}{separator}", raw.trim_matches(' '));
    // Nothing stands between the two halves of a doubled quotation mark.
    let is_between_cells =
        |part: &str| part.is_empty() || (part.starts_with(separator) && part.ends_with(separator));
    raw.matches('"').count().is_multiple_of(2) && row.split('"').step_by(2).all(is_between_cells)
}

/// Two stray quotation marks can make one cell out of several rows. Each line then has a row's worth of separators.
fn looks_like_rows(raw: &str, separator: u8, cells: usize) -> bool {
    let mut lines = text::lines(raw).filter(|line| !line.trim().is_empty());
    cells > 1 && lines.all(|line| line.split(char::from(separator)).count() >= cells)
}

/// Only letters and digits count in a heading, in lower case. Full-width forms count as ordinary ones.
pub fn bare(heading: &str) -> String {
    heading.nfkc().flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric()).collect()
}

/// A leading "student" is ignored, so that `Student ID` is the heading `id`.
pub fn is_heading(cell: &str, name: &str) -> bool {
    let cell = bare(cell);
    cell == name || cell.strip_prefix("student") == Some(name)
}

pub fn has_heading(row: &Row, name: &str) -> bool {
    row.cells.iter().any(|cell| is_heading(cell, name))
}

impl Grid {
    /// The column with this heading, if there is one. It is an error if there are several.
    pub fn column(&self, name: &str) -> Result<Option<usize>> {
        self.only_column(name, |cell| is_heading(cell, name))
    }

    pub fn only_column(&self, name: &str, matches: impl Fn(&str) -> bool) -> Result<Option<usize>> {
        let mut columns =
            (0..self.header.cells.len()).filter(|&column| matches(self.header.cell(column)));
        match (columns.next(), columns.next()) {
            (Some(first), Some(second)) => {
                let [first, second] =
                    [first, second].map(|column| text::quoted(self.header.cell(column)));
                Err(mistake(
                    format!(
                        "line {}: several columns could be {name}: {first} and {second}",
                        self.header.line
                    ),
                    "give the whole heading, or rename all but one",
                ))
            }
            (only, _) => Ok(only),
        }
    }

    /// The headings, for a message.
    pub fn headings(&self) -> String {
        self.header
            .cells
            .iter()
            .take(16)
            .map(|cell| text::quoted(cell))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Says what is wrong with each row that does not fit the header, except those that are `harmless`.
    pub fn misfits(&self, harmless: impl Fn(&Row) -> bool) -> Vec<String> {
        let width = self.header.cells.len();
        // Some programs end every row with a separator, but not the header.
        let is_padded = |row: &Row| row.cells.len() == width + 1 && row.cell(width).is_empty();
        let are_all_padded = self.rows.len() > 1 && self.rows.iter().all(is_padded);
        let misfit = |row: &Row| match row.cells.len() {
            _ if row.has_stray_quote => Some(stray_quote(row)),
            count if count == width || are_all_padded || harmless(row) => None,
            count => Some(format!(
                "line {} has {count} cell{}, but the header has {width}",
                row.line,
                if count == 1 { "" } else { "s" }
            )),
        };
        self.rows.iter().filter_map(misfit).collect()
    }
}

pub fn stray_quote(row: &Row) -> String {
    format!("line {}: a quotation mark is not closed on its line", row.line)
}

/// One error for all the `faults` of a file, so that they can be corrected in one go.
pub fn refuse(mut faults: Vec<String>) -> Result<()> {
    if faults.is_empty() {
        return Ok(());
    }
    if faults.len() > MOST_FAULTS {
        let more = faults.split_off(MOST_FAULTS).len();
        faults.push(format!("and {more} more"));
    }
    Err(mistake(
        faults.join("; "),
        "correct these rows, or export the file again; a cell with a comma in it needs \
         quotation marks around it, and a column of long ids must be formatted as text",
    ))
}

/// Whether the first row of a list is a title, such as "Group B", and not an id.
fn starts_with_title(rows: &[Row]) -> bool {
    let [first, second, ..] = rows else { return false };
    let ids = || rows[1..].iter().map(|row| &row.cells[0]);
    let only_first_has_spaces = first.cells[0].contains(' ') && ids().all(|id| !id.contains(' '));
    let is_above_empty_line = second.line > first.line + 1;
    let all_ids_have_digits = ids().all(|id| id.contains(|c: char| c.is_ascii_digit()));
    only_first_has_spaces && (is_above_empty_line || all_ids_have_digits)
}
