//! `SSH2 PUBLIC KEY` blocks (RFC 4716): headers, then a public key blob.

use crate::keyfile::format::Format;
use crate::keyfile::item::{Fallback, Item, Status, Wrapped};
use crate::keyfile::syntax::ssh::{self, BLOB_START};
use crate::text;

pub const LABEL: &str = "SSH2 PUBLIC KEY";

/// `original` is the block before the repair of text, which may change a comment.
pub fn read(content: &str, prefix: &str, original: &str) -> Vec<Item> {
    // Headers continue over lines in any way, and a comment may hold a key. The blob is what first
    // starts a line, or where line ends were lost, what fills the block up to its END line.
    let is_flat = !content.trim().contains('\n');
    let starts_line = |&start: &usize| {
        content[..start]
            .trim_end_matches([' ', '\t', '"', '\''])
            .strip_suffix(prefix)
            .is_some_and(|it| it.trim_end_matches([' ', '\t']).ends_with('\n'))
    };
    let starts = content
        .match_indices(BLOB_START)
        .map(|it| it.0)
        .filter(|start| is_flat || starts_line(start));
    let blob_at = |start: usize| {
        Some((
            start,
            text::base64_readings(&content[start..], prefix)
                .into_iter()
                .find(|it| ssh::is_whole(it))?,
        ))
    };
    let Some((start, blob)) = starts.take(if is_flat { 16 } else { 1 }).find_map(blob_at) else {
        let wrapped = Wrapped::new(text::base64_readings(content, prefix));
        let fallback = Fallback::Damaged(ssh::damaged());
        return vec![
            Wrapped { is_binary: true, label: Some(LABEL.into()), fallback, ..wrapped }.into(),
        ];
    };
    let headers = &content[..start];
    let as_written = text::lines(original).find_map(|line| line.strip_prefix("Comment:"));
    let as_repaired = || headers.split_once("Comment:")?.1.lines().next();
    let comment = as_written
        .filter(|_| !is_flat && text::lines(original).count() > 3)
        .or_else(as_repaired)
        .unwrap_or_default();
    let comment = comment.trim_end().trim_end_matches('\\');
    let key = Item::from(ssh::read_blob(&blob).map(|numbers| Item::key(Format::Rfc4716, numbers)));
    vec![
        key.labelled(comment.trim().trim_matches('"')),
        Item::text(headers).with_status(Status::InComment),
    ]
}
