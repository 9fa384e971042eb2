//! An HTML fragment. Its classes are `formula`, `equations`, `remark` and `layout`.

use super::bytes::count_of_bytes;
use super::line::{self, Piece, cell};
use super::{block::Block, plain};
use crate::working::{Radix, Segment, Value};

/// `text` with the five characters that HTML gives a meaning replaced by their entities.
pub fn escape_html(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    let needed = entities.into_iter().filter(|&(c, _)| text.contains(c));
    needed.fold(text.into(), |text, (c, entity)| text.replace(c, entity))
}

/// A whole page, which needs no other file, around a `body` of markup.
pub fn page(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        escape_html(title),
        include_str!("page.css")
    )
}

fn render_pieces(pieces: &[Piece]) -> String {
    let render = |piece: &Piece| match piece {
        Piece::Formula(true) => "<span class=\"formula\">".into(),
        Piece::Formula(false) => "</span>".into(),
        Piece::Symbol(c) if c.is_alphabetic() => format!("<var>{c}</var>"),
        Piece::Prose(c) | Piece::Symbol(c) => escape_html(&c.to_string()),
        Piece::Script('^', inner, _) => format!("<sup>{}</sup>", render_pieces(inner)),
        Piece::Script(_, inner, _) => format!("<sub>{}</sub>", render_pieces(inner)),
        Piece::Number(digits) => digits.replace('-', "−"),
        Piece::Word(text) | Piece::Text(text) => escape_html(text),
    };
    pieces.iter().map(render).collect()
}

pub fn answer(answer: &str) -> String {
    format!("<pre>{}</pre>\n", escape_html(answer))
}

pub fn fragment(blocks: &[Block], radix: Radix) -> String {
    let element = |block: &Block| match block {
        Block::Heading(depth, line) => {
            let title = render_pieces(&line::prose(line, radix));
            format!("<h{0}>{title}</h{0}>\n", 3 + depth)
        }
        Block::Note(line) => format!("<p>{}</p>\n", render_pieces(&line::prose(line, radix))),
        Block::Digits(rows) => {
            format!("<pre>{}</pre>\n", escape_html(&plain::digit_lines(rows).join("\n")))
        }
        Block::Listing(lines) => format!("<pre>{}</pre>\n", escape_html(&lines.join("\n"))),
        Block::Layout(name, segments) => picture(name, segments),
        Block::Equations(lines) => {
            let row = |(line, remark): &(_, &str)| {
                format!(
                    "<div>{} <span class=\"remark\">{}</span></div>\n",
                    render_pieces(&line::formula(line, radix)),
                    escape_html(remark)
                )
            };
            format!(
                "<div class=\"equations\">\n{}</div>\n",
                lines.iter().map(row).collect::<String>()
            )
        }
        Block::Table(columns, rows) => {
            let header: String = columns
                .iter()
                .map(|name| format!("<th>{}</th>", render_pieces(&line::column_name(name))))
                .collect();
            let datum = |value: &Value| {
                let minus = if let Value::Text(_) = value { "-" } else { "−" };
                format!("<td>{}</td>", escape_html(&cell(value, radix)).replace('-', minus))
            };
            let rows: String = rows
                .iter()
                .map(|row| format!("<tr>{}</tr>\n", row.iter().map(datum).collect::<String>()))
                .collect();
            format!("<table>\n<thead><tr>{header}</tr></thead>\n{rows}</table>\n")
        }
    };
    blocks.iter().map(element).collect()
}

/// A layout as a row of boxes. A longer field gets a wider box, but not to scale.
fn picture(name: &str, segments: &[Segment]) -> String {
    let field = |segment: &Segment| {
        let size = match segment.length {
            0..4 => "short",
            4..=64 => "medium",
            _ => "long",
        };
        let length = count_of_bytes(segment.length);
        format!(
            "<span class=\"{size}\"><b>{}</b> <small>{length}</small></span>",
            escape_html(segment.name)
        )
    };
    let fields: String = segments.iter().map(field).collect();
    format!(
        "<figure class=\"layout\"><figcaption>{}</figcaption><div>{fields}</div></figure>\n",
        escape_html(name)
    )
}
