//! The one place where steps become text. This file groups them; each style has a file of its own.

mod html;
mod json;
mod latex;
mod line;
mod plain;

pub use html::escape_html;
pub(crate) use html::page;

use crate::diagnostic::Setting;
use crate::working::{Line, Radix, Step, Value};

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

/// Neighbouring steps that are laid out together.
enum Block {
    Heading(Line),
    Note(Line),
    Equations(Vec<(Line, &'static str)>),
    Table(&'static [&'static str], Vec<Vec<Value>>),
    Digits(Vec<(&'static str, String)>),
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

fn grouped(steps: &[Step]) -> Vec<Block> {
    let mut blocks = Vec::new();
    for step in steps.iter().cloned() {
        match (step, blocks.last_mut()) {
            (Step::Equation(line, remark), Some(Block::Equations(lines))) => {
                lines.push((line, remark))
            }
            (Step::Row(columns, cells), Some(Block::Table(same, rows))) if columns == *same => {
                rows.push(cells)
            }
            (Step::Digits(label, digits), Some(Block::Digits(rows))) => rows.push((label, digits)),
            (step, _) => blocks.push(match step {
                Step::Heading(line) => Block::Heading(line),
                Step::Note(line) => Block::Note(line),
                Step::Equation(line, remark) => Block::Equations(vec![(line, remark)]),
                Step::Row(columns, cells) => Block::Table(columns, vec![cells]),
                Step::Digits(label, digits) => Block::Digits(vec![(label, digits)]),
                Step::Omitted(count) => {
                    let values = vec![
                        Value::Count(count as u64),
                        Value::Text(Setting::AllSteps.flag().into()),
                    ];
                    Block::Note(Line::new("… {} steps are left out here; {} shows more …", values))
                }
            }),
        }
    }
    blocks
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
