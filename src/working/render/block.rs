//! Grouping neighbouring steps into the blocks that each style lays out.

use super::bytes::hex_lines;
use crate::diagnostic::Setting;
use crate::working::{Line, Segment, Step, Value};

/// Neighbouring steps that are laid out together.
pub enum Block {
    Heading(Line),
    Note(Line),
    Equations(Vec<(Line, &'static str)>),
    Table(&'static [&'static str], Vec<Vec<Value>>),
    Digits(Vec<(&'static str, String)>),
    Listing(Vec<String>),
    Layout(&'static str, Vec<Segment>),
}

pub fn grouped(steps: &[Step]) -> Vec<Block> {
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
                Step::Heading(line) => Block::Heading(line),
                Step::Note(line) => Block::Note(line),
                Step::Equation(line, remark) => Block::Equations(vec![(line, remark)]),
                Step::Row(columns, cells) => Block::Table(columns, vec![cells]),
                Step::Digits(label, digits) => Block::Digits(vec![(label, digits)]),
                Step::Listing(line) => Block::Listing(vec![line]),
                Step::Bytes(label, bytes) => Block::Listing(hex_lines(&label, &bytes)),
                Step::Layout(name, segments) => Block::Layout(name, segments),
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
