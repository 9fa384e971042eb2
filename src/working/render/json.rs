//! Steps for programs. Each has a `kind`, and its `values` are decimal strings.

use super::line::{self, cell};
use super::plain::spelled;
use crate::working::{Line, Radix, Step, Value};
use serde_json::json;

pub fn array(steps: &[Step], radix: Radix) -> String {
    let decimal = |values: &[Value]| {
        values.iter().map(|value| cell(value, Radix::Decimal)).collect::<Vec<_>>()
    };
    let prose = |kind, it: &Line| json!({"kind": kind, "text": spelled(&line::prose(it, radix), ""), "values": decimal(&it.values)});
    let object = |step: &Step| match step {
        Step::Heading(it) => prose("heading", it),
        Step::Note(it) => prose("note", it),
        Step::Equation(it, remark) => {
            json!({"kind": "equation", "text": spelled(&line::formula(it, radix), ""), "values": decimal(&it.values), "remark": remark})
        }
        Step::Row(columns, cells) => {
            json!({"kind": "row", "columns": columns, "values": decimal(cells)})
        }
        Step::Digits(label, digits) => json!({"kind": "digits", "label": label, "text": digits}),
        Step::Omitted(count) => json!({"kind": "omitted", "count": count}),
    };
    steps.iter().map(object).collect::<serde_json::Value>().to_string()
}
