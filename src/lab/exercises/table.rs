//! CSV as spreadsheets write it, and CSV that is safe to open in one.

use crate::math::mistake;
use crate::{Error, Result, text};

const SEPARATORS: [u8; 4] = *b",;\t|";

/// A row that is not empty, with its line in the file and its trimmed cells.
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

pub struct Table(String);

impl Table {
    pub fn new(file: &[u8]) -> Result<Self> {
        if file.starts_with(b"PK\x03\x04") || file.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(mistake("this is a spreadsheet's own file, not CSV", "save it as CSV"));
        }
        let text = text::decode(file);
        let text = if text.contains('\n') { text } else { text::replaced(&text, '\r', '\n') };
        Ok(Self(text::plain_characters(&text).to_string()))
    }

    fn rows(&self, separator: u8) -> Result<Vec<Row>> {
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(self.0.as_bytes());
        let (mut rows, mut last) = (Vec::new(), "");
        for record in reader.into_records() {
            let record = record
                .map_err(|cause| mistake(format!("this is not CSV: {cause}"), "save it as CSV"))?;
            let (line, byte) =
                record.position().map_or((0, 0), |it| (it.line(), it.byte() as usize));
            // The position is that of the blank lines before the record.
            last = self.0[byte..].trim_start_matches('\n');
            let line = line + (self.0.len() - byte - last.len()) as u64;
            let cells: Vec<_> = record.iter().map(unguarded).collect();
            let is_fence = cells.first().is_some_and(|cell| cell.starts_with("```"));
            let has_content = !is_fence && cells.iter().any(|cell| !cell.is_empty());
            rows.extend(has_content.then_some(Row { line, cells }));
        }
        if let Some(row) = rows
            .last()
            .filter(|_| last.trim_end().contains('\n') && last.matches('"').count() % 2 == 1)
        {
            return Err(mistake(
                format!(
                    "line {}: a quotation mark is never closed, and swallows the lines below",
                    row.line
                ),
                "close it or remove it",
            ));
        }
        Ok(rows)
    }

    /// The cells under these names, in this order. The header is the first row that has them all,
    /// under the separator that splits it furthest.
    pub fn columns(&self, names: &[&str]) -> Option<Result<Vec<Row>>> {
        let is_called = |cell: &str, name: &str| {
            let bare: String =
                cell.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
            bare == name || bare.strip_prefix("student") == Some(name)
        };
        let is_header =
            |row: &Row| names.iter().all(|name| row.cells.iter().any(|cell| is_called(cell, name)));
        let readings =
            SEPARATORS.into_iter().rev().filter_map(|separator| match self.rows(separator) {
                Ok(mut rows) => Some(Ok(rows.split_off(rows.iter().position(is_header)?))),
                Err(error) => Some(Err(error)),
            });
        let rows = readings
            .max_by_key(|rows| rows.as_ref().map_or(2, |rows| 2 * rows[0].cells.len() - 1))?;
        Some(rows.and_then(|rows| {
            let header = &rows[0];
            let place = |name: &&str| {
                let all: Vec<_> = (0..header.cells.len())
                    .filter(|&i| is_called(&header.cells[i], name))
                    .collect();
                match all[..] {
                    [only] => Ok(only),
                    _ => Err(mistake(
                        format!("line {}: several columns could be {name}", header.line),
                        "rename all but one",
                    )),
                }
            };
            let places = names.iter().map(place).collect::<Result<Vec<_>>>()?;
            // In an answer such as 1,219 without quotes, the comma starts a cell that has no heading.
            let cell = |row: &Row, i: usize| match row.cells.get(i..) {
                Some(rest)
                    if i + 1 == header.cells.len() && is_called(&header.cells[i], "answer") =>
                {
                    rest.join(",").trim_end_matches(',').into()
                }
                _ => row.cells.get(i).cloned().unwrap_or_default(),
            };
            let picked = |row: &Row| Row {
                line: row.line,
                cells: places.iter().map(|&i| cell(row, i)).collect(),
            };
            // Files that were joined repeat their header.
            Ok(rows[1..].iter().filter(|row| row.cells != header.cells).map(picked).collect())
        }))
    }

    /// The rows of a file that has one column under every separator.
    pub fn list(&self) -> Option<Vec<Row>> {
        let is_list =
            |rows: &Vec<Row>| rows.iter().all(|row| row.cells[1..].iter().all(String::is_empty));
        let readings: Option<Vec<_>> =
            SEPARATORS.iter().map(|&it| self.rows(it).ok().filter(is_list)).collect();
        let rows = readings?
            .into_iter()
            .min_by_key(|rows| rows.iter().map(|row| row.cells[0].len()).sum::<usize>())?;
        let mut rows: Vec<_> =
            rows.into_iter().filter(|row| !row.cells[0].starts_with("sep=")).collect();
        // A title is words, above an empty line or above ids that all have digits.
        if let [first, rest @ ..] = &rows[..]
            && let Some(second) = rest.first()
        {
            let all = |test: fn(&str) -> bool| rest.iter().all(|row| test(&row.cells[0]));
            let stands_apart =
                second.line > first.line + 1 || all(|id| id.contains(|c: char| c.is_ascii_digit()));
            if first.cells[0].contains(' ') && all(|id| !id.contains(' ')) && stands_apart {
                rows.remove(0);
            }
        }
        Some(rows)
    }
}

/// Whether a spreadsheet would run this cell, or take a guard off it.
fn needs_guard(cell: &str) -> bool {
    cell.starts_with(['=', '+', '-', '@', '\''])
}

/// A cell's text, without the two guards by which spreadsheets keep text from being read as more.
fn unguarded(cell: &str) -> String {
    // After a space, CSV takes quotation marks for text.
    let spaced =
        cell.strip_prefix(' ').and_then(|it| it.trim().strip_prefix('"')?.strip_suffix('"'));
    let cell = spaced.unwrap_or(cell).trim();
    let quoted =
        cell.strip_prefix("=\"").and_then(|it| it.strip_suffix('"')).filter(|it| !it.contains('"'));
    let is_guarded =
        |rest: &&str| needs_guard(rest) || rest.starts_with(|c: char| c.is_ascii_digit());
    quoted.or(cell.strip_prefix('\'').filter(is_guarded)).unwrap_or(cell).trim().into()
}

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
