//! `SSH2 PUBLIC KEY` blocks (RFC 4716): headers, then a public key blob.

use crate::formats::item::{Fallback, Item, Status, Wrapped};
use crate::key_encoding::Format;
use crate::key_encoding::ssh::{self, BLOB_START};
use crate::secret::Bytes;
use crate::text;

pub const LABEL: &str = "SSH2 PUBLIC KEY";

/// Finds the key blob after the headers, and returns its offset and its bytes.
///
/// A comment header may hold another key. So the blob is the first that starts a line or, if the line
/// ends were lost, the one that extends to the END line.
fn find_blob(content: &str, prefix: &str, is_one_line: bool) -> Option<(usize, Bytes)> {
    let starts_line = |start: usize| {
        let before = content[..start].trim_end_matches([' ', '\t', '"', '\'']);
        before
            .strip_suffix(prefix)
            .is_some_and(|before| before.trim_end_matches([' ', '\t']).ends_with('\n'))
    };
    let starts = content.match_indices(BLOB_START).map(|(start, _)| start);
    let max_attempts = if is_one_line { 16 } else { 1 };
    starts.filter(|&start| is_one_line || starts_line(start)).take(max_attempts).find_map(|start| {
        let readings = text::base64_readings(&content[start..], prefix);
        Some((start, readings.into_iter().find(|blob| ssh::is_whole(blob))?))
    })
}

/// `original` is the block before the repair of text, which may change a comment.
pub fn read(content: &str, prefix: &str, original: &str) -> Vec<Item> {
    let is_one_line = !content.trim().contains('\n');
    let Some((start, blob)) = find_blob(content, prefix, is_one_line) else {
        let wrapped = Wrapped::new(text::base64_readings(content, prefix));
        let fallback = Fallback::Damaged(ssh::damaged());
        return vec![
            Wrapped { is_binary: true, label: Some(LABEL.into()), fallback, ..wrapped }.into(),
        ];
    };
    let headers = &content[..start];
    let as_written = text::lines(original).find_map(|line| line.strip_prefix("Comment:"));
    let as_repaired = || headers.split_once("Comment:").and_then(|(_, rest)| rest.lines().next());
    let comment = as_written
        .filter(|_| !is_one_line && text::lines(original).count() > 3)
        .or_else(as_repaired)
        .unwrap_or_default();
    let comment = comment.trim_end().trim_end_matches('\\');
    let key = Item::from(ssh::read_blob(&blob).map(|numbers| Item::key(Format::Rfc4716, numbers)));
    vec![
        key.labelled(comment.trim().trim_matches('"')),
        Item::text(headers).with_status(Status::InComment),
    ]
}
