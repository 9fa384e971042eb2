//! CSV as spreadsheets write it, and CSV that is safe to open in one.

use crate::math::mistake;
use crate::{Error, Result, text};

const SEPARATORS: [u8; 4] = *b",;\t|";

/// A row that is not empty, with its line in the file and its trimmed cells.
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

/// The text of a CSV file whose separator is not known yet.
pub struct Table {
    text: String,
}

impl Table {
    pub fn new(file: &[u8]) -> Result<Self> {
        // These are the first bytes of .xlsx and .ods files (ZIP), and of old .xls files.
        if file.starts_with(b"PK\x03\x04") || file.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(mistake("this is a spreadsheet file, not CSV", "save it as CSV"));
        }
        let text = text::decode(file);
        let text = if text.contains('\n') { text } else { text::replaced(&text, '\r', '\n') };
        Ok(Self { text: text::plain_characters(&text).to_string() })
    }

    fn rows(&self, separator: u8) -> Result<Vec<Row>> {
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(self.text.as_bytes());
        let mut rows = Vec::new();
        // The text from the start of the last record to the end of the file.
        let mut last = "";
        for record in reader.into_records() {
            let record = record
                .map_err(|cause| mistake(format!("this is not CSV: {cause}"), "save it as CSV"))?;
            let (line, byte) =
                record.position().map_or((0, 0), |start| (start.line(), start.byte() as usize));
            // The reader's position is before any blank lines that precede the record, so skip them.
            last = self.text[byte..].trim_start_matches('\n');
            let line = line + (self.text.len() - byte - last.len()) as u64;
            let cells: Vec<_> = record.iter().map(unguarded).collect();
            // CSV that was copied from Markdown may still have its code fence.
            let is_fence = cells.first().is_some_and(|cell| cell.starts_with("```"));
            let has_content = !is_fence && cells.iter().any(|cell| !cell.is_empty());
            rows.extend(has_content.then_some(Row { line, cells }));
        }
        let has_open_quote = last.trim_end().contains('\n') && last.matches('"').count() % 2 == 1;
        if let Some(row) = rows.last().filter(|_| has_open_quote) {
            return Err(mistake(
                format!(
                    "line {}: a quotation mark is never closed, so the lines below it cannot be \
                     read",
                    row.line
                ),
                "close it or remove it",
            ));
        }
        Ok(rows)
    }

    /// The cells of the columns with these names, in this order. None if no row has all the names.
    ///
    /// The header is the first row that has them all. Every separator is tried, and the one that
    /// splits the header into the most cells is used.
    pub fn columns(&self, names: &[&str]) -> Option<Result<Vec<Row>>> {
        let is_header = |row: &Row| {
            names.iter().all(|name| row.cells.iter().any(|cell| is_heading(cell, name)))
        };
        let from_header_on = |separator| match self.rows(separator) {
            Ok(mut rows) => Some(Ok(rows.split_off(rows.iter().position(is_header)?))),
            Err(error) => Some(Err(error)),
        };
        // An error ranks above a header of one cell, which any separator gives, and below all others.
        let rank =
            |rows: &Result<Vec<Row>>| rows.as_ref().map_or(2, |rows| 2 * rows[0].cells.len() - 1);
        // In a tie `max_by_key` takes the last, so reverse the list to prefer the comma.
        let rows = SEPARATORS.into_iter().rev().filter_map(from_header_on).max_by_key(rank)?;
        Some(rows.and_then(|rows| pick_columns(&rows[0], &rows[1..], names)))
    }

    /// The rows of a plain list. None if any separator gives it a second column.
    pub fn list(&self) -> Option<Vec<Row>> {
        let is_list =
            |rows: &Vec<Row>| rows.iter().all(|row| row.cells[1..].iter().all(String::is_empty));
        let readings: Option<Vec<_>> =
            SEPARATORS.iter().map(|&separator| self.rows(separator).ok().filter(is_list)).collect();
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

/// Ignores case, punctuation and a leading "student", so that `Student ID` is the heading `id`.
fn is_heading(cell: &str, name: &str) -> bool {
    let bare: String = cell.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    bare == name || bare.strip_prefix("student") == Some(name)
}

fn pick_columns(header: &Row, rows: &[Row], names: &[&str]) -> Result<Vec<Row>> {
    let columns = names.iter().map(|name| find_column(header, name)).collect::<Result<Vec<_>>>()?;
    let cell = |row: &Row, column: usize| {
        // An answer such as 1,219 without quotes spills into cells that have no heading. Join them.
        let may_spill =
            column + 1 == header.cells.len() && is_heading(&header.cells[column], "answer");
        match row.cells.get(column..) {
            Some(rest) if may_spill => rest.join(",").trim_end_matches(',').into(),
            _ => row.cells.get(column).cloned().unwrap_or_default(),
        }
    };
    let picked = |row: &Row| Row {
        line: row.line,
        cells: columns.iter().map(|&column| cell(row, column)).collect(),
    };
    // Files that were joined repeat their header.
    Ok(rows.iter().filter(|row| row.cells != header.cells).map(picked).collect())
}

fn find_column(header: &Row, name: &str) -> Result<usize> {
    let matches: Vec<_> =
        (0..header.cells.len()).filter(|&column| is_heading(&header.cells[column], name)).collect();
    match matches[..] {
        [column] => Ok(column),
        _ => Err(mistake(
            format!("line {}: several columns could be {name}", header.line),
            "rename all but one",
        )),
    }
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
    // The CSV reader keeps quotation marks that follow a space, as in `a, "b"`.
    let spaced =
        cell.strip_prefix(' ').and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
    let cell = spaced.unwrap_or(cell).trim();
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
        if cell.contains([',', ';', '\t', '|', '"', '\n']) {
            format!("\"{}\"", cell.replace('"', "\"\""))
        } else {
            cell
        }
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
