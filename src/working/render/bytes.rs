//! Byte strings and their layouts, as lines of text.

use crate::text::to_hex;
use crate::working::Segment;

const BYTES_PER_LINE: usize = 32;

/// As in "1 byte" and "32 bytes".
pub fn count_of_bytes(length: u64) -> String {
    format!("{length} byte{}", if length == 1 { "" } else { "s" })
}

pub fn hex_lines(label: &str, bytes: &[u8]) -> Vec<String> {
    let heading = format!("{label} ({}):", count_of_bytes(bytes.len() as u64));
    if bytes.len() <= 8 {
        return vec![format!(
            "{heading} {}",
            if bytes.is_empty() { "empty".into() } else { to_hex(bytes) }
        )];
    }
    let lines = bytes.chunks(BYTES_PER_LINE).map(|line| format!("    {}", to_hex(line)));
    [heading].into_iter().chain(lines).collect()
}

/// A row of boxes, with each field's name above its length.
pub fn layout_lines(name: &str, segments: &[Segment]) -> Vec<String> {
    let mut names = format!("{name:<5} |");
    let mut lengths = format!("{:<1$} |", "bytes", name.len().max(5));
    for Segment { name, length } in segments {
        let width = name.len().max(length.to_string().len());
        names += &format!(" {name:<width$} |");
        lengths += &format!(" {length:<width$} |");
    }
    vec![names, lengths]
}
