//! The working of an algorithm (the steps that a student would write down), as data.

use crate::diagnostic::Diagnostic;
use num_bigint::BigInt;

/// Receives the steps of an algorithm as it runs.
///
/// `()` is the observer that does not listen: with it, no step is built.
/// A `Vec<Step>` keeps every step, and [`crate::lab::Working`] keeps a readable number of them.
pub trait Observer {
    /// Whether steps should be built at all.
    fn is_listening(&self) -> bool {
        true
    }

    /// Takes the next step.
    fn step(&mut self, step: Step);

    /// Says that the last step found something, so it should stay if the working is shortened.
    fn keep_last(&mut self) {}

    /// Receives what a person should be told even if no steps are shown, such as how an input was read.
    fn remark(&mut self, _text: &str) {}

    /// Receives a remark that comes with advice. By default, both go to [`Self::remark`] as one line.
    fn diagnostic(&mut self, diagnostic: &Diagnostic) {
        self.remark(&diagnostic.to_string());
    }

    /// Says that a secret value was left out of the steps.
    fn secret_hidden(&mut self) {}

    /// Receives the progress of long work: the fraction that is done, and the estimated time left.
    fn progress(&mut self, _done: f64, _left: std::time::Duration) {}
}

impl Observer for () {
    fn is_listening(&self) -> bool {
        false
    }

    fn step(&mut self, _: Step) {}
}

impl Observer for Vec<Step> {
    fn step(&mut self, step: Step) {
        self.push(step);
    }
}

/// One line of a working.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// The title of what follows, in prose.
    Heading(Line),
    /// The title of a part of what stands under a heading, and its depth below that, from 1 up.
    Subheading(usize, Line),
    /// A sentence. Formulas in it stand between dollar signs.
    Note(Line),
    /// A formula, and a remark that may be empty.
    Equation(Line, &'static str),
    /// The names of a table's columns, and one row. Rows with the same names form one table.
    Row(&'static [&'static str], Vec<Value>),
    /// A label and a row of digits, to be aligned on the right with its neighbours.
    Digits(&'static str, String),
    /// This many steps were left out.
    Omitted(usize),
    /// A line whose spaces are kept, such as a line of a file or of Python.
    Listing(String),
    /// A label and a byte string, which is shown in hex.
    Bytes(String, Vec<u8>),
    /// The name of a byte string, and its fields from left to right. HTML shows this as a picture.
    Layout(&'static str, Vec<Segment>),
}

/// One field of a [`Step::Layout`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Its name, or its fixed value.
    pub name: &'static str,
    /// Its length in bytes.
    pub length: u64,
}

impl Step {
    pub(super) fn values(&self) -> &[Value] {
        match self {
            Self::Heading(line)
            | Self::Subheading(_, line)
            | Self::Note(line)
            | Self::Equation(line, _) => &line.values,
            Self::Row(_, cells) => cells,
            _ => &[],
        }
    }

    /// Roughly the bits of memory that the step takes.
    pub(super) fn weight(&self) -> u64 {
        let bits = |value: &Value| if let Value::Number(x) = value { x.bits() + 64 } else { 0 };
        self.values().iter().map(bits).sum::<u64>() + 512
    }
}

/// Text with a `{}` for each value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The fixed part. Its wording may change between releases.
    pub template: String,
    /// The values, in order.
    pub values: Vec<Value>,
}

/// What fills a gap in a [`Line`], or a cell of a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A number of the problem, shown in the reader's choice of base.
    Number(BigInt),
    /// A count or a position, always shown in decimal.
    Count(u64),
    /// Text, shown as it is.
    Text(String),
}

impl Line {
    pub(crate) fn new(template: impl Into<String>, values: Vec<Value>) -> Self {
        Self { template: template.into(), values }
    }

    /// Appends `term` for each group of values, with `separator` in between.
    pub(crate) fn then_each<'a, const N: usize>(
        mut self,
        term: &str,
        separator: &str,
        groups: impl IntoIterator<Item = [&'a BigInt; N]>,
    ) -> Self {
        for (index, group) in groups.into_iter().enumerate() {
            self.template.extend([if index == 0 { "" } else { separator }, term]);
            self.values.extend(group.map(ToValue::to_value));
        }
        self
    }

    /// Appends another line.
    pub(crate) fn then(mut self, rest: Self) -> Self {
        self.template += &rest.template;
        self.values.extend(rest.values);
        self
    }
}

pub(crate) trait ToValue {
    fn to_value(&self) -> Value;
}

impl ToValue for BigInt {
    fn to_value(&self) -> Value {
        Value::Number(self.clone())
    }
}

impl ToValue for u64 {
    fn to_value(&self) -> Value {
        Value::Count(*self)
    }
}

impl ToValue for usize {
    fn to_value(&self) -> Value {
        Value::Count(*self as u64)
    }
}

impl ToValue for str {
    fn to_value(&self) -> Value {
        Value::Text(self.into())
    }
}

/// A [`Line`], written as for `format!`.
macro_rules! text {
    ($template:expr $(, $value:expr)* $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::working::steps::ToValue as _;
        $crate::working::Line::new($template, vec![$($value.to_value()),*])
    }};
}

/// Reports a step. Its arguments are evaluated only if the observer listens.
macro_rules! show {
    ($observer:ident, $kind:ident($($field:expr),+)) => {
        if $observer.is_listening() {
            $observer.step($crate::working::Step::$kind($($field),+));
        }
    };
}

/// Reports a [`Step::Heading`], written as for `format!`.
macro_rules! heading {
    ($observer:ident, $($line:tt)+) => {
        $crate::working::steps::show!($observer, Heading($crate::working::steps::text!($($line)+)))
    };
}

/// Reports a [`Step::Note`], written as for `format!`.
macro_rules! note {
    ($observer:ident, $($line:tt)+) => {
        $crate::working::steps::show!($observer, Note($crate::working::steps::text!($($line)+)))
    };
}

/// Reports a [`Step::Subheading`] of depth 1, written as for `format!`.
macro_rules! subheading {
    ($observer:ident, $($line:tt)+) => {
        $crate::working::steps::show!($observer, Subheading(1, $crate::working::steps::text!($($line)+)))
    };
}

/// Reports a [`Step::Note`] that states a result. It stays if the working is shortened.
macro_rules! conclusion {
    ($observer:ident, $($line:tt)+) => {{
        $crate::working::steps::note!($observer, $($line)+);
        $observer.keep_last();
    }};
}

/// Reports a [`Step::Equation`]. A remark may follow the values, after a semicolon.
macro_rules! equation {
    ($observer:ident, $($part:expr),+) => {
        $crate::working::steps::equation!($observer, $($part),+; "")
    };
    ($observer:ident, $($part:expr),+; $remark:expr) => {
        $crate::working::steps::show!($observer, Equation($crate::working::steps::text!($($part),+), $remark))
    };
}

/// Reports a [`Step::Row`]: the names of the columns, and then a value for each.
macro_rules! row {
    ($observer:ident, $columns:expr $(, $cell:expr)+) => {
        $crate::working::steps::show!($observer, Row($columns, $crate::working::steps::text!("" $(, $cell)+).values))
    };
}

pub(crate) use {conclusion, equation, heading, note, row, show, subheading, text};
