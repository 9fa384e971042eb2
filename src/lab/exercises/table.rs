//! CSV as spreadsheets write it, and CSV that is safe to open in one.

use crate::math::mistake;
use crate::{Error, Result, text};
use std::ops::Range;

const SEPARATORS: [u8; 4] = *b",;\t|";

/// A row that is not empty, with its line in the file and its trimmed cells.
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
    /// Where each cell stands in the text. This is empty if the row's quotation marks are irregular.
    pub spans: Vec<Range<usize>>,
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
    pub header: Row,
    pub rows: Vec<Row>,
}

impl Table {
    pub fn new(file: &[u8]) -> Result<Self> {
        refuse_spreadsheet(file)?;
        let text = text::decode(file);
        let text = if text.contains('\n') { text } else { text::replaced(&text, '\r', '\n') };
        let mut text = text::plain_characters(&text).to_string();
        // A CSV reader does not take a quotation mark after a space for the start of a cell.
        for separator in [',', ';'] {
            text = text.replace(&format!("{separator} \""), &format!("{separator}\""));
        }
        Ok(Self { text })
    }

    /// Nothing is repaired, so each [`Row::spans`] is a place in `text`.
    pub fn verbatim(text: &str) -> Self {
        Self { text: text.into() }
    }

    fn rows(&self, separator: u8) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut lines = LineCounter { text: &self.text, offset: 0, line: 1 };
        let mut start = 0;
        // After a stray quotation mark, reading starts again on the next line.
        while let Some(next_line) = self.read_rows(start, separator, &mut lines, &mut rows) {
            start = next_line;
        }
        rows
    }

    /// Reads from `start` to the end, or to a row with a stray quotation mark. Then it returns where its line ends.
    fn read_rows(
        &self,
        start: usize,
        separator: u8,
        lines: &mut LineCounter,
        rows: &mut Vec<Row>,
    ) -> Option<usize> {
        let mut builder = csv::ReaderBuilder::new();
        let mut reader = builder
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(&self.text.as_bytes()[start..]);
        let mut record = csv::StringRecord::new();
        let mut begin = start;
        // Text in memory, with rows of any length, gives no error.
        while reader.read_record(&mut record).ok()? {
            let end = start + reader.position().byte() as usize;
            let raw = self.text[begin..end].trim_start_matches(['\r', '\n']);
            begin = end - raw.len();
            let spans = spans_of(&record, raw, begin);
            let raw = raw.trim_end();
            let has_stray_quote = raw.contains('\n')
                && (spans.is_none() || looks_like_rows(raw, separator, record.len()));
            let cells: Vec<_> = record.iter().map(unguarded).collect();
            // CSV that was copied from Markdown may still have its code fence.
            let is_fence = cells.first().is_some_and(|cell| cell.starts_with("```"));
            if !is_fence && cells.iter().any(|cell| !cell.is_empty()) {
                rows.push(Row {
                    line: lines.at(begin),
                    cells,
                    spans: spans.unwrap_or_default(),
                    has_stray_quote,
                });
            }
            if has_stray_quote {
                return raw.find('\n').map(|line_end| begin + line_end + 1);
            }
            begin = end;
        }
        None
    }

    /// The header is the first row that `is_header` accepts. Every separator is tried, and the one
    /// that splits the header into the most cells is used.
    pub fn grid(&self, is_header: impl Fn(&Row) -> bool) -> Option<Grid> {
        let with_separator = |separator| {
            let mut rows = self.rows(separator).into_iter();
            let header = rows.find(|row| !row.has_stray_quote && is_header(row))?;
            // Files that were joined repeat their header.
            Some(Grid { rows: rows.filter(|row| row.cells != header.cells).collect(), header })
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

/// Turns offsets, which must not decrease, into line numbers.
struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: u64,
}

impl LineCounter<'_> {
    fn at(&mut self, offset: usize) -> u64 {
        self.line += self.text[self.offset..offset].matches('\n').count() as u64;
        self.offset = offset;
        self.line
    }
}

pub fn in_quotes(cell: &str) -> String {
    format!("\"{}\"", cell.replace('"', "\"\""))
}

/// The place of each cell of `raw`, which starts at `offset`. None unless each is written as RFC 4180 says.
fn spans_of(record: &csv::StringRecord, raw: &str, offset: usize) -> Option<Vec<Range<usize>>> {
    let mut start = 0;
    let span = |cell: &str| {
        let rest = raw.get(start..)?;
        let written = if rest.starts_with('"') { in_quotes(cell) } else { cell.into() };
        let span = offset + start..offset + start + written.len();
        start += written.len() + 1;
        rest.starts_with(&written).then_some(span)
    };
    record.iter().map(span).collect()
}

/// Two stray quotation marks can make one cell out of several rows. Each line then has a row's worth of separators.
fn looks_like_rows(raw: &str, separator: u8, cells: usize) -> bool {
    let mut lines = raw.lines().filter(|line| !line.trim().is_empty());
    cells > 1 && lines.all(|line| line.split(char::from(separator)).count() >= cells)
}

/// Only letters and digits count in a heading, in lower case.
pub fn bare(heading: &str) -> String {
    heading.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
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
pub fn refuse(faults: Vec<String>) -> Result<()> {
    if faults.is_empty() {
        return Ok(());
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

/// Whether a spreadsheet would run this cell as a formula, or drop its leading apostrophe.
fn needs_guard(cell: &str) -> bool {
    cell.starts_with(['=', '+', '-', '@', '\''])
}

/// A cell's text, without the guards `'007` and `="007"`, which tell a spreadsheet that it is text.
fn unguarded(cell: &str) -> String {
    let cell = cell.trim();
    let quoted = cell
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|rest| !rest.contains('"'));
    let is_guarded =
        |rest: &&str| needs_guard(rest) || rest.starts_with(|c: char| c.is_ascii_digit());
    quoted.or(cell.strip_prefix('\'').filter(is_guarded)).unwrap_or(cell).trim().into()
}

/// Writes CSV that is safe to open in a spreadsheet.
///
/// An apostrophe goes before any cell that would start a formula, and a cell with any separator in
/// it is quoted, so that no spreadsheet finds the start of a formula inside it.
pub fn written<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Result<String> {
    let guarded = |cell: String| {
        let cell = if needs_guard(&cell) { format!("'{cell}") } else { cell };
        if cell.contains([',', ';', '\t', '|', '"', '\n']) { in_quotes(&cell) } else { cell }
    };
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Never).from_writer(Vec::new());
    let rows = [header.map(String::from)].into_iter().chain(rows);
    rows.map(|row| row.map(guarded))
        .try_for_each(|row| writer.write_record(row))
        .map_err(|cause| Error::write(cause.into()))?;
    let bytes = writer.into_inner().map_err(|cause| Error::write(cause.into_error()))?;
    Ok(String::from_utf8_lossy(&bytes).into())
}
