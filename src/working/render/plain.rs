//! Aligned text, and Markdown, which is the same text with fences and rules.

use super::block::Block;
use super::bytes::layout_lines;
use super::line::{self, Piece, cell};
use crate::working::{Line, Radix, Value};

const LINE_WIDTH: usize = 100;

/// The pieces as text. `delimiter` goes around each formula: a backtick in Markdown, and otherwise
/// nothing.
pub fn render_pieces(pieces: &[Piece], delimiter: &str) -> String {
    let render = |piece: &Piece| match piece {
        Piece::Prose(c) | Piece::Symbol(c) => c.to_string(),
        Piece::Formula(_) => delimiter.into(),
        Piece::Word(text) | Piece::Number(text) => text.clone(),
        Piece::Text(text) if delimiter.is_empty() => text.clone(),
        Piece::Text(text) => escape_markdown(text),
        Piece::Script(sign, inner, true) => format!("{sign}({})", render_pieces(inner, "")),
        Piece::Script(sign, inner, false) => format!("{sign}{}", render_pieces(inner, "")),
    };
    pieces.iter().map(render).collect()
}

fn escape_markdown(text: &str) -> String {
    let escaped = |c| "\\`*_[]<>|&$~#".contains(c).then_some('\\').into_iter().chain([c]);
    text.chars().flat_map(escaped).collect()
}

fn width(text: &str) -> usize {
    text.chars().count()
}

/// The width of each column of a table, in characters.
pub fn widths(columns: &[&str], rows: &[Vec<Value>], radix: Radix) -> Vec<usize> {
    let widest = |(index, name): (usize, &&str)| {
        rows.iter().map(|row| width(&cell(&row[index], radix))).fold(width(name), usize::max)
    };
    columns.iter().enumerate().map(widest).collect()
}

/// Short lines are aligned on their first = or ≡, with their remarks in one column.
fn equations(lines: &[(Line, &str)], radix: Radix) -> Vec<String> {
    let texts: Vec<_> =
        lines.iter().map(|(line, _)| render_pieces(&line::formula(line, radix), "")).collect();
    let left = |text: &String| text.find(['=', '≡']).map_or(0, |at| width(&text[..at]));
    let is_short = texts.iter().all(|text| width(text) <= LINE_WIDTH);
    let margin = if is_short { texts.iter().map(left).max().unwrap_or(0) } else { 0 };
    let aligned: Vec<_> =
        texts.iter().map(|text| " ".repeat(margin.saturating_sub(left(text))) + text).collect();
    let remarked =
        aligned.iter().zip(lines).filter(|(_, (_, remark))| is_short && !remark.is_empty());
    let column = remarked.map(|(text, _)| width(text)).max().unwrap_or(0);
    aligned
        .iter()
        .zip(lines)
        .map(|(text, (_, remark))| format!("{text:<column$}   {remark}").trim_end().into())
        .collect()
}

/// The header, then the rows, each cell aligned on the right.
fn table(columns: &[&str], rows: &[Vec<Value>], radix: Radix) -> Vec<Vec<String>> {
    let widths = widths(columns, rows, radix);
    let header = columns.iter().map(|name| name.to_string()).collect();
    let rows = rows.iter().map(|row| row.iter().map(|value| cell(value, radix)).collect());
    let pad = |cells: Vec<String>| {
        cells.iter().zip(&widths).map(|(text, &width)| format!("{text:>width$}")).collect()
    };
    [header].into_iter().chain(rows).map(pad).collect()
}

pub fn digit_lines(rows: &[(&str, String)]) -> Vec<String> {
    rows.iter().map(|(label, digits)| format!("{label:>5}  {digits}").trim_end().into()).collect()
}

/// Breaks lines between words, but never inside a formula.
fn wrapped(pieces: &[Piece]) -> Vec<String> {
    let mut lines = vec![String::new()];
    let is_sentence = |word: &[Piece]| {
        word.iter().any(|piece| matches!(piece, Piece::Text(text) if text.len() > 40))
    };
    let words =
        pieces.split_inclusive(|piece| matches!(piece, Piece::Prose(' '))).flat_map(|word| {
            let text = render_pieces(word, "");
            if is_sentence(word) {
                text.split_inclusive(' ').map(String::from).collect()
            } else {
                vec![text]
            }
        });
    for word in words {
        match lines.last_mut() {
            Some(line) if line.is_empty() || width(line) + width(&word) <= LINE_WIDTH => {
                *line += &word
            }
            _ => lines.push(word),
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}

/// Each heading has an empty line before it.
pub fn text(blocks: &[Block], radix: Radix) -> String {
    let mut lines = Vec::new();
    let indented = |block: Vec<String>| block.into_iter().map(|line| format!("    {line}"));
    for block in blocks {
        match block {
            Block::Heading(depth, line) => {
                let title = render_pieces(&line::prose(line, radix), "");
                let rule =
                    if *depth == 0 { "-" } else { "." }.repeat(width(&title).min(LINE_WIDTH));
                lines.extend([String::new(), title, rule]);
            }
            Block::Note(line) => lines.extend(wrapped(&line::prose(line, radix))),
            Block::Equations(block) => lines.extend(indented(equations(block, radix))),
            Block::Table(columns, rows) => lines.extend(indented(
                table(columns, rows, radix).iter().map(|cells| cells.join("  ")).collect(),
            )),
            Block::Digits(rows) => lines.extend(indented(digit_lines(rows))),
            Block::Listing(listing) => lines.extend(indented(listing.clone())),
            Block::Layout(name, segments) => lines.extend(indented(layout_lines(name, segments))),
        }
    }
    lines.join("\n")
}

/// An indented block needs no fence, which its own content could close.
fn as_code(lines: Vec<String>) -> String {
    lines.iter().map(|line| format!("    {line}")).collect::<Vec<_>>().join("\n")
}

pub fn markdown_answer(answer: &str) -> String {
    format!("# Answer\n\n{}", as_code(answer.lines().map(String::from).collect()))
}

pub fn markdown(blocks: &[Block], radix: Radix) -> String {
    let paragraph = |block: &Block| match block {
        Block::Heading(depth, line) => {
            format!("{} {}", "#".repeat(depth + 1), render_pieces(&line::prose(line, radix), "`"))
        }
        Block::Note(line) => render_pieces(&line::prose(line, radix), "`"),
        Block::Equations(block) => as_code(equations(block, radix)),
        Block::Digits(rows) => as_code(digit_lines(rows)),
        Block::Listing(lines) => as_code(lines.clone()),
        Block::Layout(name, segments) => as_code(layout_lines(name, segments)),
        Block::Table(columns, rows) => {
            let escaped = |value: &Value| Value::Text(escape_markdown(&cell(value, radix)));
            let rows: Vec<_> = rows.iter().map(|row| row.iter().map(escaped).collect()).collect();
            let mut rows = table(columns, &rows, radix);
            rows.insert(1, vec!["---:".into(); columns.len()]);
            rows.iter()
                .map(|cells| format!("| {} |", cells.join(" | ")))
                .collect::<Vec<_>>()
                .join("\n")
        }
    };
    blocks.iter().map(paragraph).collect::<Vec<_>>().join("\n\n")
}
