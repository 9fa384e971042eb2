//! The one place where steps become text. Each style has a file of its own.

mod block;
mod html;
mod json;
mod latex;
mod line;
mod plain;

pub use html::escape_html;
pub(crate) use html::page;

use crate::working::{Line, Radix, Step, Value};
use block::{Block, grouped};

/// A wider table is written a row at a time, and longer rows of digits are folded.
const WIDEST: usize = 72;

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
    let blocks =
        || grouped(steps).into_iter().flat_map(|block| narrowed(block, radix)).collect::<Vec<_>>();
    match style {
        Style::Text => plain::text(&blocks(), radix, answer),
        Style::Markdown => plain::markdown(&blocks(), radix, answer),
        Style::Latex => latex::document(&blocks(), radix, answer),
        Style::Html => html::fragment(&blocks(), radix, answer),
        Style::Json => json::array(steps, radix),
    }
}

/// The same content in blocks that fit a page.
fn narrowed(block: Block, radix: Radix) -> Vec<Block> {
    match block {
        Block::Table(columns, rows)
            if plain::widths(columns, &rows, radix).iter().sum::<usize>() > WIDEST =>
        {
            let as_equation = |cells: Vec<Value>| {
                let filled = columns
                    .iter()
                    .zip(cells)
                    .filter(|(_, cell)| *cell != Value::Text(String::new()));
                let (terms, values): (Vec<_>, _) =
                    filled.map(|(name, cell)| (format!("{name} = {{}}"), cell)).unzip();
                (Line::new(terms.join(",  "), values), "")
            };
            vec![Block::Equations(rows.into_iter().map(as_equation).collect())]
        }
        Block::Digits(rows) => {
            let width = rows.iter().map(|(_, digits)| digits.len()).max().unwrap_or(0);
            let padded: Vec<_> = rows
                .iter()
                .map(|(label, digits)| (*label, " ".repeat(width - digits.len()) + digits))
                .collect();
            let fold = |start: usize| {
                padded.iter().map(move |(label, digits)| {
                    (*label, digits.chars().skip(start).take(64).collect())
                })
            };
            (0..width).step_by(64).map(|start| Block::Digits(fold(start).collect())).collect()
        }
        other => vec![other],
    }
}
