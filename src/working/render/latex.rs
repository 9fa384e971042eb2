//! LaTeX that `pdflatex` compiles with nothing but its base packages.
//!
//! Formulas are set inline, one to a paragraph, because only there can a long number break.

use super::line::{self, Piece, cell};
use super::{block::Block, plain};
use crate::working::{Radix, Value};

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{longtable}
\setcounter{LTchunksize}{200}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6ex}
\addtolength{\textwidth}{4cm}
\addtolength{\hoffset}{-2cm}
\raggedright
\begin{document}";

/// A superscript cannot break across lines, so a longer exponent is written as in a ↑ b.
const LONGEST_SUPERSCRIPT: usize = 24;

/// Typewriter text in which every character stands for itself, and lines may break anywhere.
fn literal(text: &str) -> String {
    let render = |(index, c): (usize, char)| {
        let may_break = if index % 8 == 7 { "\\allowbreak\n" } else { "" };
        match c {
            ' ' => format!("\\ {may_break}"),
            _ if c.is_ascii_alphanumeric() => format!("{c}{may_break}"),
            _ if c.is_ascii_graphic() => format!("{{\\char{}}}{may_break}", c as u8),
            _ => format!("[U+{:04X}]{may_break}", c as u32),
        }
    };
    format!("\\texttt{{{}}}", text.chars().enumerate().map(render).collect::<String>())
}

fn number(digits: &str) -> String {
    let render = |(index, c): (usize, char)| {
        let may_break = if digits.len() > LONGEST_SUPERSCRIPT && index % 4 == 3 {
            "\\allowbreak\n"
        } else {
            ""
        };
        if c.is_ascii_alphabetic() {
            format!("\\mathrm{{{c}}}{may_break}")
        } else {
            format!("{c}{may_break}")
        }
    };
    digits.chars().enumerate().map(render).collect()
}

fn render_pieces(pieces: &[Piece]) -> String {
    let is_word = |index: usize| matches!(pieces.get(index), Some(Piece::Word(_)));
    let is_comma = |index: usize| matches!(pieces.get(index), Some(Piece::Symbol(',')));
    let render = |(index, piece): (usize, &Piece)| match piece {
        Piece::Prose('…') => r"\ldots{}".into(),
        Piece::Prose('–') => "--".into(),
        Piece::Prose(c @ ('#' | '%' | '&')) => format!("\\{c}"),
        Piece::Prose(c) => c.to_string(),
        Piece::Formula(_) => "$".into(),
        Piece::Symbol(' ')
            if is_word(index.wrapping_sub(1)) || is_word(index + 1) || is_word(index + 2) =>
        {
            r"\;".into()
        }
        Piece::Symbol(' ') if is_comma(index.wrapping_sub(1)) => r"\;\allowbreak ".into(),
        Piece::Symbol(c) => symbol(*c),
        Piece::Word(word) => format!("\\mathrm{{{word}}}"),
        Piece::Script(sign, inner, _)
            if plain::render_pieces(inner, "").len() <= LONGEST_SUPERSCRIPT =>
        {
            format!("{sign}{{{}}}", render_pieces(inner))
        }
        Piece::Script(_, inner, _) => format!("\\uparrow {}", render_pieces(inner)),
        Piece::Number(digits) => number(digits),
        Piece::Text(text) => literal(text),
    };
    pieces.iter().enumerate().map(render).collect()
}

fn symbol(c: char) -> String {
    let name = match c {
        '−' => return "-".into(),
        '·' => "cdot",
        '≡' => "equiv",
        '≤' => "le",
        '≥' => "ge",
        '≠' => "ne",
        '±' => "pm",
        '→' => "mapsto",
        'φ' => "varphi",
        'λ' => "lambda",
        _ => return c.into(),
    };
    format!("\\{name} ")
}

fn paragraph(block: &Block, radix: Radix) -> String {
    let indented = |line: String| format!("{{\\leftskip=2em\\relax {line}\\par}}");
    match block {
        Block::Heading(line) => format!(
            "\\medskip{{\\bfseries\\boldmath {}\\par}}\\nopagebreak",
            render_pieces(&line::prose(line, radix))
        ),
        Block::Note(line) => render_pieces(&line::prose(line, radix)),
        Block::Equations(lines) => {
            let remark = |text: &str| {
                if text.is_empty() {
                    String::new()
                } else {
                    format!(" \\quad\\emph{{{}}}", remark(text))
                }
            };
            let lines = lines.iter().map(|(line, text)| {
                indented(render_pieces(&line::formula(line, radix)) + &remark(text))
            });
            lines.collect::<Vec<_>>().join("\n")
        }
        Block::Digits(rows) => {
            let lines = plain::digit_lines(rows)
                .into_iter()
                .map(|line| format!("\\mbox{{{}}}", literal(&line)));
            indented(lines.collect::<Vec<_>>().join("\\\\\n"))
        }
        Block::Listing(lines) => listing(lines),
        Block::Layout(name, segments) => listing(&super::bytes::layout_lines(name, segments)),
        Block::Table(columns, rows) => {
            let render = |value: &Value| match value {
                Value::Text(_) => literal(&cell(value, radix)),
                _ => format!("${}$", number(&cell(value, radix))),
            };
            let header: Vec<_> =
                columns.iter().map(|name| render_pieces(&line::column_name(name))).collect();
            let rows: String = rows
                .iter()
                .map(|row| row.iter().map(render).collect::<Vec<_>>().join(" & ") + " \\\\\n")
                .collect();
            let (alignment, header) = ("r".repeat(columns.len()), header.join(" & "));
            format!(
                "\\begin{{longtable}}{{{alignment}}}\n{header} \\\\ \
                 \\hline\n{rows}\\end{{longtable}}"
            )
        }
    }
}

/// A remark is prose, with a symbol here and there.
fn remark(text: &str) -> String {
    text.chars()
        .map(|c| if "−·φλ≡±".contains(c) { format!("${}$", symbol(c)) } else { c.into() })
        .collect()
}

pub fn document(blocks: &[Block], radix: Radix, answer: &str) -> String {
    let body = blocks.iter().map(|block| paragraph(block, radix));
    let title = (!answer.is_empty()).then(|| r"\medskip\textbf{Answer}\nopagebreak".into());
    let parts =
        [PREAMBLE.into()].into_iter().chain(body).chain(title).chain(answer.lines().map(literal));
    parts.chain([r"\end{document}".into()]).collect::<Vec<_>>().join("\n\n")
}

fn listing(lines: &[String]) -> String {
    let paragraphs: String =
        lines.iter().map(|line| format!("\\noindent\\mbox{{}}{}\\par\n", literal(line))).collect();
    format!("{{\\small\\raggedright\\leftskip=1em\\parskip=0pt\\relax\n{paragraphs}}}")
}
