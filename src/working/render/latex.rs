//! LaTeX that `pdflatex` compiles with nothing but its required packages.
//!
//! Equations are set with `align*` if they fit on the page. Otherwise each is set inline, in a
//! paragraph of its own, because only there can a long number break.

use super::latex_text::{LONGEST_UNBROKEN, character, literal, number, symbol, words};
use super::line::{self, Piece, cell};
use super::{block::Block, plain};
use crate::working::{Line, Radix, Value};

pub const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath}
\usepackage{longtable}
\allowdisplaybreaks
\setcounter{secnumdepth}{0}
\setcounter{LTchunksize}{200}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6ex}
\addtolength{\textwidth}{4cm}
\addtolength{\hoffset}{-2cm}
\raggedright
\begin{document}";

/// The width of the text in points, less a little for the error of [`width`].
const PAGE_WIDTH: usize = 440;
/// A section's title cannot break across pages, so a longer one is set as a bold paragraph.
const LONGEST_TITLE: usize = 600;
/// TeX holds a whole `align*` in memory.
const MAX_ALIGNED_LINES: usize = 50;

fn render_pieces(pieces: &[Piece], mut in_formula: bool) -> String {
    let is_name =
        |index: usize| matches!(pieces.get(index), Some(Piece::Word(word)) if word != "mod");
    let is_comma = |index: usize| matches!(pieces.get(index), Some(Piece::Symbol(',')));
    let is_mod =
        |index: usize| matches!(pieces.get(index), Some(Piece::Word(word)) if word == "mod");
    let is_operand = |index: usize| match pieces.get(index) {
        Some(Piece::Symbol(c)) => c.is_alphanumeric(),
        Some(Piece::Number(_)) => true,
        _ => is_name(index),
    };
    let (mut written, mut index) = (String::new(), 0);
    while let Some(piece) = pieces.get(index) {
        if let Some(modulus) = modulus_at(&pieces[index..]) {
            written += &format!(r"\pmod{{{}}}", render_pieces(modulus, true));
            index += modulus.len() + 4;
            continue;
        }
        let (before, after) = (index.wrapping_sub(1), index + 1);
        written += &match piece {
            Piece::Prose(c) => character(*c),
            Piece::Formula(is_start) => {
                in_formula = *is_start;
                "$".into()
            }
            Piece::Symbol(' ') if is_comma(before) => r"\ \allowbreak ".into(),
            Piece::Symbol(' ') if is_operand(before) && is_operand(after) => r"\ ".into(),
            Piece::Symbol(c) => symbol(*c),
            Piece::Word(_) if is_mod(index) => r"\bmod".into(),
            Piece::Word(word) if word == "gcd" || word == "log" => format!(r"\{word}"),
            Piece::Word(word) => format!(r"\mathrm{{{word}}}"),
            Piece::Script(sign, inner, _) if is_short(inner) => {
                format!("{sign}{{{}}}", render_pieces(inner, true))
            }
            // A superscript cannot break across lines, so a long exponent is written as in a ↑ b.
            Piece::Script(_, inner, _) => format!(r"\uparrow ({})", render_pieces(inner, true)),
            Piece::Number(digits) if in_formula => number(digits),
            Piece::Number(digits) => format!("${}$", number(digits)),
            Piece::Text(text) if in_formula => literal(text),
            Piece::Text(text) => words(text),
        };
        index += 1;
    }
    written
}

fn is_short(script: &[Piece]) -> bool {
    plain::render_pieces(script, "").len() <= LONGEST_UNBROKEN
}

/// The pieces of n, if these pieces start with `(mod n)`.
fn modulus_at(pieces: &[Piece]) -> Option<&[Piece]> {
    let [Piece::Symbol('('), Piece::Word(word), Piece::Symbol(' '), rest @ ..] = pieces else {
        return None;
    };
    let mut depth = 1;
    let closes = |piece: &Piece| {
        depth += i32::from(matches!(piece, Piece::Symbol('(')));
        depth -= i32::from(matches!(piece, Piece::Symbol(')')));
        depth == 0
    };
    let end = rest.iter().position(closes).filter(|_| word == "mod")?;
    Some(&rest[..end])
}

/// An upper estimate of the width of a formula, in points.
fn width(pieces: &[Piece]) -> usize {
    let of_piece = |piece: &Piece| match piece {
        Piece::Formula(_) | Piece::Symbol(' ') => 0,
        Piece::Symbol('(' | ')') => 4,
        Piece::Symbol(c) if c.is_lowercase() || c.is_numeric() || *c == '·' => 8,
        Piece::Symbol(_) | Piece::Prose(_) => 16,
        Piece::Word(word) if word == "mod" => 44,
        Piece::Word(word) => 8 * word.len(),
        Piece::Number(digits) => {
            digits.chars().map(|c| if c.is_ascii_digit() { 5 } else { 8 }).sum()
        }
        Piece::Text(text) => text.chars().map(|c| if c.is_ascii() { 6 } else { 50 }).sum(),
        Piece::Script(_, inner, _) if is_short(inner) => width(inner),
        Piece::Script(..) => PAGE_WIDTH,
    };
    pieces.iter().map(of_piece).sum()
}

/// An equation, cut before its first = or ≡.
struct Equation<'a> {
    left: Vec<Piece>,
    right: Vec<Piece>,
    remark: &'a str,
}

impl<'a> Equation<'a> {
    fn new((line, remark): &(Line, &'a str), radix: Radix) -> Self {
        let mut left = line::formula(line, radix);
        left.retain(|piece| !matches!(piece, Piece::Formula(_)));
        let relation = left.iter().position(|piece| matches!(piece, Piece::Symbol('=' | '≡')));
        let right = left.split_off(relation.unwrap_or(0));
        Self { left, right, remark }
    }

    fn remark(&self) -> String {
        self.remark.chars().map(character).collect()
    }

    fn aligned(&self) -> String {
        let [left, right] = [&self.left, &self.right].map(|side| render_pieces(side, true));
        // After `\\`, a square bracket would start an optional argument.
        let guard = if left.starts_with('[') { "{}" } else { "" };
        match self.remark {
            "" => format!("{guard}{left}&{right}"),
            _ => format!(r"{guard}{left}&{right} && \text{{{}}}", self.remark()),
        }
    }

    fn inline(&self) -> String {
        let [left, right] = [&self.left, &self.right].map(|side| render_pieces(side, true));
        indented(&match self.remark {
            "" => format!("${left}{right}$"),
            _ => format!(r"${left}{right}$ \quad\emph{{{}}}", self.remark()),
        })
    }
}

fn equations(lines: &[(Line, &str)], radix: Radix) -> String {
    let equations: Vec<_> = lines.iter().map(|line| Equation::new(line, radix)).collect();
    let widest = |of: fn(&Equation) -> usize| equations.iter().map(of).max().unwrap_or(0);
    let total = widest(|equation| width(&equation.left))
        + widest(|equation| width(&equation.right))
        + widest(|equation| 5 * equation.remark.len() + 15);
    if total > PAGE_WIDTH {
        return equations.iter().map(Equation::inline).collect::<Vec<_>>().join("\n");
    }
    let rows: Vec<_> = equations.iter().map(Equation::aligned).collect();
    format!("\\begin{{align*}}\n{}\n\\end{{align*}}", rows.join(" \\\\\n"))
}

fn indented(line: &str) -> String {
    format!(r"{{\par\leftskip=2em\relax {line}\par}}")
}

fn table(columns: &[&str], rows: &[Vec<Value>], radix: Radix) -> String {
    let render = |value: &Value| match value {
        Value::Text(_) => literal(&cell(value, radix)),
        _ => format!("${}$", number(&cell(value, radix))),
    };
    let header: Vec<_> =
        columns.iter().map(|name| render_pieces(&line::column_name(name), false)).collect();
    let rows: String = rows
        .iter()
        .map(|row| row.iter().map(render).collect::<Vec<_>>().join(" & ") + " \\\\\n")
        .collect();
    let (alignment, header) = ("r".repeat(columns.len()), header.join(" & "));
    format!("\\begin{{longtable}}{{{alignment}}}\n{header} \\\\ \\hline\n{rows}\\end{{longtable}}")
}

fn paragraph(block: &Block, radix: Radix) -> String {
    let sentence = |line: &Line| render_pieces(&line::prose(line, radix), false);
    match block {
        Block::Heading(_, line) if sentence(line).len() > LONGEST_TITLE => {
            format!(r"\medskip{{\bfseries {}\par}}", sentence(line))
        }
        Block::Heading(depth, line) => {
            format!(r"\{}section{{{}}}", "sub".repeat(*depth.min(&2)), sentence(line))
        }
        Block::Note(line) => sentence(line),
        Block::Equations(lines) => {
            let runs = lines.chunks(MAX_ALIGNED_LINES).map(|run| equations(run, radix));
            runs.collect::<Vec<_>>().join("\n")
        }
        Block::Digits(rows) => {
            let lines = plain::digit_lines(rows)
                .into_iter()
                .map(|line| format!(r"\mbox{{{}}}", literal(&line)));
            indented(&lines.collect::<Vec<_>>().join("\\\\\n"))
        }
        Block::Listing(lines) => listing(lines),
        Block::Layout(name, segments) => listing(&super::bytes::layout_lines(name, segments)),
        Block::Table(columns, rows) => table(columns, rows, radix),
    }
}

pub fn body(blocks: &[Block], radix: Radix) -> String {
    let mut written = String::new();
    for block in blocks {
        // Equations belong to the paragraph before them.
        written += match block {
            _ if written.is_empty() => "",
            Block::Equations(_) => "\n",
            _ => "\n\n",
        };
        written += &paragraph(block, radix);
    }
    written
}

pub fn answer(answer: &str) -> String {
    let lines: Vec<_> = answer.lines().map(literal).collect();
    format!("\\section{{Answer}}\n\n{}", lines.join("\n\n"))
}

fn listing(lines: &[String]) -> String {
    let paragraphs: String =
        lines.iter().map(|line| format!("\\noindent\\mbox{{}}{}\\par\n", literal(line))).collect();
    format!("{{\\small\\raggedright\\leftskip=1em\\parskip=0pt\\relax\n{paragraphs}}}")
}
