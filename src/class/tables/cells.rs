//! Reading and writing cells with the `csv` crate, so that a spreadsheet takes each one for text.

use crate::{Error, Result};
use csv::QuoteStyle;

/// A spreadsheet that is set up for another country starts a new cell at one of these, even in quotes.
const OTHER_SEPARATORS: [char; 3] = [';', '\t', '|'];

pub fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

/// One row, without its line end.
fn row(cells: &[impl AsRef<[u8]>], separator: u8, style: QuoteStyle) -> Result<String> {
    let mut builder = csv::WriterBuilder::new();
    let mut writer = builder.delimiter(separator).quote_style(style).from_writer(Vec::new());
    writer.write_record(cells).map_err(|cause| Error::write(cause.into()))?;
    let bytes = writer.into_inner().map_err(|cause| Error::write(cause.into_error()))?;
    Ok(String::from_utf8_lossy(&bytes).trim_end_matches('\n').into())
}

/// A whole file that is safe to open in a spreadsheet.
pub fn written<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Result<String> {
    let line = |cells: [String; N]| {
        Ok(row(&cells.map(|cell| guarded(&cell)), b',', QuoteStyle::Necessary)? + "\n")
    };
    [header.map(String::from)].into_iter().chain(rows).map(line).collect()
}

/// The row `raw` with other text in some columns. If every cell was in quotes, it is so again.
pub fn edited(raw: &str, separator: u8, edits: &[(usize, String)]) -> Result<String> {
    let mut record = csv::StringRecord::new();
    reader(raw, separator).read_record(&mut record).map_err(|cause| Error::read(cause.into()))?;
    let mut cells: Vec<_> = record.iter().map(String::from).collect();
    let is_all_quoted = row(&cells, separator, QuoteStyle::Always)? == raw;
    for (column, text) in edits {
        cells[*column] = guarded(text);
    }
    row(&cells, separator, if is_all_quoted { QuoteStyle::Always } else { QuoteStyle::Necessary })
}

/// A student's text on one line, with an escape for each character that a terminal would not show.
pub fn visible(text: &str) -> String {
    let is_hidden = |c: char| c.is_control() || c == char::REPLACEMENT_CHARACTER;
    let shown = |c: char| if is_hidden(c) { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(shown).collect()
}

/// Whether a spreadsheet would run this as a formula, or drop its leading apostrophe.
fn needs_guard(part: &str) -> bool {
    let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
    start.starts_with(['=', '+', '-', '@', '\''])
}

/// Puts an apostrophe wherever a spreadsheet could find the start of a formula.
fn guarded(cell: &str) -> String {
    let parts = cell.split_inclusive(OTHER_SEPARATORS);
    parts.flat_map(|part| [if needs_guard(part) { "'" } else { "" }, part]).collect()
}

/// A cell's text, without the guards `'007` and `="007"`, which tell a spreadsheet that it is text.
pub fn unguarded(cell: &str) -> String {
    let cell = cell.trim();
    let quoted = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    if let Some(text) = quoted.filter(|text| !text.contains('"')) {
        return text.trim().into();
    }
    let is_guarded =
        |rest: &&str| needs_guard(rest) || rest.starts_with(|c: char| c.is_ascii_digit());
    let parts = cell.split_inclusive(OTHER_SEPARATORS);
    parts.map(|part| part.strip_prefix('\'').filter(is_guarded).unwrap_or(part)).collect()
}
