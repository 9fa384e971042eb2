//! Splitting a line's template into pieces, so that each style only has to write each kind of piece.

use crate::working::{Line, Radix, Value};

pub enum Piece {
    /// A character of the template, outside a formula.
    Prose(char),
    /// A formula begins (true) or ends (false).
    Formula(bool),
    /// In a formula: a variable, an operator or a space.
    Symbol(char),
    /// In a formula: a name of several letters, such as `gcd`.
    Word(String),
    /// In a formula: `^` or `_`, what is raised or lowered, and whether that came in brackets.
    Script(char, Vec<Piece>, bool),
    Number(String),
    /// A value that is text. It may be the user's, and hold anything.
    Text(String),
}

/// A value as text, with control characters escaped.
pub fn cell(value: &Value, radix: Radix) -> String {
    match value {
        Value::Number(x) => radix.format(x),
        Value::Count(count) => count.to_string(),
        Value::Text(text) => text
            .chars()
            .flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] })
            .collect(),
    }
}

/// The pieces of a sentence, in which formulas stand between dollar signs.
pub fn prose(line: &Line, radix: Radix) -> Vec<Piece> {
    let mut reader = Reader {
        rest: &line.template,
        values: line.values.iter(),
        radix,
        previous: ' ',
        in_formula: false,
    };
    std::iter::from_fn(|| reader.next()).collect()
}

/// The pieces of a line that is one formula.
pub fn formula(line: &Line, radix: Radix) -> Vec<Piece> {
    prose(&Line::new(format!("${}$", line.template), line.values.clone()), radix)
}

pub fn column_name(name: &str) -> Vec<Piece> {
    formula(&Line::new(name, Vec::new()), Radix::Decimal)
}

struct Reader<'a> {
    rest: &'a str,
    values: std::slice::Iter<'a, Value>,
    radix: Radix,
    /// The last character that was not a space.
    previous: char,
    in_formula: bool,
}

impl Reader<'_> {
    fn next(&mut self) -> Option<Piece> {
        let c = self.rest.chars().next()?;
        let letters = self.rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let length = if self.rest.starts_with("{}") {
            2
        } else if self.in_formula && letters > 1 {
            letters
        } else {
            c.len_utf8()
        };
        let (token, previous) = (&self.rest[..length], self.previous);
        self.rest = &self.rest[length..];
        if c != ' ' {
            self.previous = c;
        }
        Some(match c {
            '{' if length == 2 => self.value(previous)?,
            '$' => {
                self.in_formula = !self.in_formula;
                Piece::Formula(self.in_formula)
            }
            _ if !self.in_formula => Piece::Prose(c),
            '^' | '_' => self.script(c),
            _ if letters > 1 => Piece::Word(token.into()),
            _ => Piece::Symbol(c),
        })
    }

    /// A negative number needs brackets after an operator, and before a power.
    fn value(&mut self, previous: char) -> Option<Piece> {
        let value = self.values.next()?;
        let text = cell(value, self.radix);
        Some(match value {
            Value::Text(_) => Piece::Text(text),
            _ if text.starts_with('-')
                && ("+−·/^".contains(previous) || self.rest.starts_with('^')) =>
            {
                Piece::Number(format!("({text})"))
            }
            _ => Piece::Number(text),
        })
    }

    /// A superscript or subscript. It cannot contain brackets, so the first `)` ends it.
    fn script(&mut self, sign: char) -> Piece {
        let Some(inside) = self.rest.strip_prefix('(') else {
            return Piece::Script(sign, self.next().into_iter().collect(), false);
        };
        self.rest = inside;
        let pieces = std::iter::from_fn(|| self.next())
            .take_while(|piece| !matches!(piece, Piece::Symbol(')')));
        Piece::Script(sign, pieces.collect(), true)
    }
}
