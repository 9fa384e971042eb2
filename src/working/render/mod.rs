//! The one place where steps become text. Each style has a file of its own.

mod block;
mod bytes;
mod html;
mod json;
mod latex;
mod line;
mod plain;

pub(crate) use bytes::count_of_bytes;
pub use html::escape_html;
pub(crate) use html::page;

use crate::working::{Line, Radix, Step, Value};
use block::{Block, grouped};

/// A wider table is written a row at a time, as equations.
const WIDEST_TABLE: usize = 72;
const DIGITS_PER_LINE: usize = 64;

/// A way to write a working.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Aligned plain text.
    #[default]
    Text,
    /// Markdown, with tables and code blocks.
    Markdown,
    /// A whole LaTeX document. Its body needs only the `longtable` package.
    Latex,
    /// An HTML fragment.
    Html,
    /// A JSON array with an object for each step, and without the answer.
    Json,
}

pub(crate) fn document(steps: &[Step], style: Style, radix: Radix, answer: &str) -> String {
    let blocks = || {
        grouped(steps).into_iter().flat_map(|block| fit_to_page(block, radix)).collect::<Vec<_>>()
    };
    match style {
        Style::Text => plain::text(&blocks(), radix, answer),
        Style::Markdown => plain::markdown(&blocks(), radix, answer),
        Style::Latex => latex::document(&blocks(), radix, answer),
        Style::Html => html::fragment(&blocks(), radix, answer),
        Style::Json => json::array(steps, radix),
    }
}

/// The same content in blocks that fit the width of a page.
fn fit_to_page(block: Block, radix: Radix) -> Vec<Block> {
    match block {
        Block::Table(columns, rows) if is_too_wide(columns, &rows, radix) => {
            let lines = rows.into_iter().map(|cells| (row_as_equations(columns, cells), ""));
            vec![Block::Equations(lines.collect())]
        }
        Block::Digits(rows) => fold_digits(&rows),
        other => vec![other],
    }
}

fn is_too_wide(columns: &[&str], rows: &[Vec<Value>], radix: Radix) -> bool {
    plain::widths(columns, rows, radix).iter().sum::<usize>() > WIDEST_TABLE
}

/// A row of a table as `name = value,  name = value`, without its empty cells.
fn row_as_equations(columns: &[&str], cells: Vec<Value>) -> Line {
    let filled = columns.iter().zip(cells).filter(|(_, cell)| *cell != Value::Text(String::new()));
    let (terms, values): (Vec<_>, _) =
        filled.map(|(name, cell)| (format!("{name} = {{}}"), cell)).unzip();
    Line::new(terms.join(",  "), values)
}

/// Aligns rows of digits on the right, and cuts them into blocks of [`DIGITS_PER_LINE`] columns.
fn fold_digits(rows: &[(&'static str, String)]) -> Vec<Block> {
    let width = rows.iter().map(|(_, digits)| digits.len()).max().unwrap_or(0);
    let padded: Vec<_> = rows
        .iter()
        .map(|(label, digits)| (*label, " ".repeat(width - digits.len()) + digits))
        .collect();
    let block_from = |start: usize| {
        let part = |digits: &str| digits.chars().skip(start).take(DIGITS_PER_LINE).collect();
        Block::Digits(padded.iter().map(|(label, digits)| (*label, part(digits))).collect())
    };
    (0..width).step_by(DIGITS_PER_LINE).map(block_from).collect()
}
