//! Grouping neighbouring steps into the blocks that each style lays out.

use super::bytes::hex_lines;
use crate::diagnostic::Setting;
use crate::working::steps::text;
use crate::working::{Line, Segment, Step, Value};
use num_bigint::BigInt;

/// Neighbouring steps that are laid out together.
pub enum Block {
    /// The depth, which is 0 for a main heading, and the title.
    Heading(usize, Line),
    Note(Line),
    Equations(Vec<(Line, &'static str)>),
    Table(&'static [&'static str], Vec<Vec<Value>>),
    Digits(Vec<(&'static str, String)>),
    Listing(Vec<String>),
    Layout(&'static str, Vec<Segment>),
}

/// Why steps were left out.
#[derive(Clone, Copy, Debug)]
pub enum Cut {
    /// To keep the working readable. The reader can ask for all of them.
    Abridged,
    /// As `Abridged`, in a web page, which has a control of its own in place of a flag.
    AbridgedInPage,
    /// There are too many to show in any case.
    TooLong,
    /// The deadline passed while they were being written.
    OutOfTime,
}

impl Cut {
    fn note(self, count: usize) -> Line {
        let start = match count {
            1 => text!("… one step is left out here"),
            _ => text!("… {} steps are left out here", BigInt::from(count)),
        };
        start.then(match self {
            Self::Abridged => text!("; {} shows more …", Setting::ALL_STEPS.flag),
            Self::AbridgedInPage => text!(" …"),
            Self::TooLong => text!(", because the working is too long …"),
            Self::OutOfTime => {
                text!(", because the time ran out; {} allows more …", Setting::SECONDS.flag)
            }
        })
    }
}

pub fn grouped(steps: &[Step], cut: Cut) -> Vec<Block> {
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
            (Step::Listing(line), Some(Block::Listing(lines))) => lines.push(line),
            (Step::Bytes(label, bytes), Some(Block::Listing(lines))) => {
                lines.extend(hex_lines(&label, &bytes))
            }
            (step, _) => blocks.push(match step {
                Step::Heading(line) => Block::Heading(0, line),
                Step::Subheading(depth, line) => Block::Heading(depth.min(3), line),
                Step::Note(line) => Block::Note(line),
                Step::Equation(line, remark) => Block::Equations(vec![(line, remark)]),
                Step::Row(columns, cells) => Block::Table(columns, vec![cells]),
                Step::Digits(label, digits) => Block::Digits(vec![(label, digits)]),
                Step::Listing(line) => Block::Listing(vec![line]),
                Step::Bytes(label, bytes) => Block::Listing(hex_lines(&label, &bytes)),
                Step::Layout(name, segments) => Block::Layout(name, segments),
                Step::Omitted(count) => Block::Note(cut.note(count)),
            }),
        }
    }
    blocks
}
