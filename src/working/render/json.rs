//! Steps for programs. Each has a `kind`, and its `values` are decimal strings.

use super::line::{self, cell};
use super::plain::render_pieces;
use crate::working::{Line, Radix, Step, Value};
use serde_json::json;

pub fn object(step: &Step, radix: Radix) -> serde_json::Value {
    let decimal = |values: &[Value]| {
        values.iter().map(|value| cell(value, Radix::Decimal)).collect::<Vec<_>>()
    };
    let prose = |kind, line: &Line| {
        let text = render_pieces(&line::prose(line, radix), "");
        json!({"kind": kind, "text": text, "values": decimal(&line.values)})
    };
    match step {
        Step::Heading(line) => prose("heading", line),
        Step::Subheading(depth, line) => {
            let mut heading = prose("heading", line);
            heading["depth"] = (*depth).into();
            heading
        }
        Step::Note(line) => prose("note", line),
        Step::Equation(line, remark) => {
            let text = render_pieces(&line::formula(line, radix), "");
            let values = decimal(&line.values);
            json!({"kind": "equation", "text": text, "values": values, "remark": remark})
        }
        Step::Row(columns, cells) => {
            json!({"kind": "row", "columns": columns, "values": decimal(cells)})
        }
        Step::Digits(label, digits) => json!({"kind": "digits", "label": label, "text": digits}),
        Step::Listing(line) => json!({"kind": "listing", "text": line}),
        Step::Bytes(label, bytes) => {
            json!({"kind": "bytes", "label": label, "hex": crate::text::to_hex(bytes)})
        }
        Step::Layout(name, segments) => {
            let fields =
                segments.iter().map(|field| json!({"name": field.name, "length": field.length}));
            json!({"kind": "layout", "label": name, "fields": fields.collect::<Vec<_>>()})
        }
        Step::Omitted(count) => json!({"kind": "omitted", "count": count}),
    }
}
