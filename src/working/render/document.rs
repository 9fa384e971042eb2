//! A whole working in one style, written in batches so that it can stop at a deadline.

use super::block::{Block, Cut, grouped};
use super::{html, json, latex, plain};
use crate::working::steps::text;
use crate::working::{Deadline, Line, Radix, Step, Value};
use std::time::Duration;
use strum::IntoStaticStr;

/// A wider table is written a row at a time, as equations.
const WIDEST_TABLE: usize = 72;
const DIGITS_PER_LINE: usize = 64;
/// Steps are written in batches of about this weight, and the deadline is checked between them.
const BATCH_WEIGHT: u64 = 1 << 21;
/// A calculation that used up all its time still gets this long to show what it did.
const LEAST_TIME: Duration = Duration::from_millis(200);

/// A way to write a working.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Style {
    /// Aligned plain text.
    #[default]
    Text,
    /// Markdown, with tables and code blocks.
    Markdown,
    /// A whole LaTeX document. Its body needs only the packages `amsmath` and `longtable`.
    Latex,
    /// An HTML fragment.
    Html,
}

/// All of `steps` as a document, however long that takes.
pub(crate) fn document(steps: &[Step], style: Style, radix: Radix, answer: &str) -> String {
    Document { style, radix, cut: Cut::TooLong }.write(steps, answer, Deadline::never())
}

/// How steps are to be written.
#[derive(Clone, Copy)]
pub(crate) struct Document {
    pub style: Style,
    pub radix: Radix,
    /// The reason that is given for each [`Step::Omitted`].
    pub cut: Cut,
}

impl Document {
    pub fn write(self, steps: &[Step], answer: &str, deadline: Deadline) -> String {
        let mut parts = Vec::new();
        if self.radix == Radix::Hex && !steps.is_empty() {
            parts.push(self.part(&[Step::Note(base_notice(steps))]));
        }
        in_batches(steps, self.cut, deadline, |batch, cut| {
            parts.push(Self { cut, ..self }.part(batch))
        });
        self.joined(parts, answer)
    }

    fn part(self, steps: &[Step]) -> String {
        let radix = self.radix;
        let blocks = grouped(steps, self.cut).into_iter();
        let blocks: Vec<_> = blocks.flat_map(|block| fit_to_page(block, radix)).collect();
        match self.style {
            Style::Text => plain::text(&blocks, radix),
            Style::Markdown => plain::markdown(&blocks, radix),
            Style::Latex => latex::body(&blocks, radix),
            Style::Html => html::fragment(&blocks, radix),
        }
    }

    fn joined(self, mut parts: Vec<String>, answer: &str) -> String {
        let answer = (!answer.is_empty()).then_some(answer);
        match self.style {
            Style::Text => {
                // A heading at the very start needs no empty line before it.
                if let Some(first) = parts.first_mut().filter(|first| first.starts_with('\n')) {
                    first.remove(0);
                }
                parts.extend(answer.map(|answer| format!("\n{answer}")));
                parts.join("\n")
            }
            Style::Markdown => {
                parts.extend(answer.map(plain::markdown_answer));
                parts.join("\n\n")
            }
            Style::Latex => {
                parts.insert(0, latex::PREAMBLE.into());
                parts.extend(answer.map(latex::answer));
                parts.push(r"\end{document}".into());
                parts.join("\n\n")
            }
            Style::Html => {
                parts.extend(answer.map(html::answer));
                parts.concat()
            }
        }
    }
}

/// An array with an object for each step that there is time for.
pub(crate) fn to_json(steps: &[Step], radix: Radix, deadline: Deadline) -> serde_json::Value {
    let mut objects = Vec::new();
    in_batches(steps, Cut::TooLong, deadline, |batch, _| {
        objects.extend(batch.iter().map(|step| json::object(step, radix)))
    });
    objects.into()
}

/// The first and the last batch of steps are always written, and the others while there is time.
/// `write` is also given the reason for any [`Step::Omitted`] in the batch.
fn in_batches(steps: &[Step], cut: Cut, deadline: Deadline, mut write: impl FnMut(&[Step], Cut)) {
    let deadline = deadline.or_at_least(LEAST_TIME);
    let (mut rest, ending) = steps.split_at(steps.len() - batch_length(steps.iter().rev()));
    while !rest.is_empty() {
        let (batch, after) = rest.split_at(batch_length(rest.iter()));
        write(batch, cut);
        rest = after;
        if deadline.has_passed() && !rest.is_empty() {
            let count = |step: &Step| if let Step::Omitted(count) = step { *count } else { 1 };
            write(&[Step::Omitted(rest.iter().map(count).sum())], Cut::OutOfTime);
            break;
        }
    }
    if !ending.is_empty() {
        write(ending, cut);
    }
}

/// How many of these steps make up the next batch.
fn batch_length<'a>(steps: impl Iterator<Item = &'a Step>) -> usize {
    let mut weight = 0;
    let has_room = |step: &&Step| {
        let before = weight;
        weight += step.weight();
        before < BATCH_WEIGHT
    };
    steps.take_while(has_room).count()
}

/// The sentence that opens a working in hexadecimal.
fn base_notice(steps: &[Step]) -> Line {
    let is_decimal = |value: &Value| matches!(value, Value::Count(10..));
    if steps.iter().flat_map(Step::values).any(is_decimal) {
        text!("Numbers are in hexadecimal. Counts and positions are in decimal.")
    } else {
        text!("All numbers are in hexadecimal.")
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
