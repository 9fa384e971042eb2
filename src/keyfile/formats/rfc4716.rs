//! `SSH2 PUBLIC KEY` blocks (RFC 4716): headers, then a public key blob.

use crate::keyfile::format::Format;
use crate::keyfile::item::{Item, Otherwise, Standing, Wrapped};
use crate::keyfile::syntax::ssh::{self, BLOB_START};
use crate::text;

pub const LABEL: &str = "SSH2 PUBLIC KEY";

pub fn read(content: &str, prefix: &str) -> Vec<Item> {
    // Headers continue over lines in any way, and a comment may hold a key. So the blob is found from
    // the other end: it is what fills the block from some start to the END line.
    let blob_at = |(start, _)| {
        let is_in_header = content[..start].rsplit('\n').next().is_some_and(|it| it.contains(':'));
        let is_flat = !content.trim().contains('\n');
        let readings = text::base64_readings(&content[start..], prefix);
        readings
            .into_iter()
            .find(|it| ssh::is_whole(it) && (is_flat || !is_in_header))
            .map(|blob| (start, blob))
    };
    let Some((start, blob)) = content.match_indices(BLOB_START).take(16).find_map(blob_at) else {
        let wrapped = Wrapped::new(text::base64_readings(content, prefix));
        let otherwise = Otherwise::Damaged(ssh::damaged());
        return vec![
            Wrapped { is_binary: true, label: Some(LABEL.into()), otherwise, ..wrapped }.into(),
        ];
    };
    let headers = &content[..start];
    let comment =
        headers.split_once("Comment:").and_then(|it| it.1.lines().next()).unwrap_or_default();
    let key = Item::from(ssh::read_blob(&blob).map(|numbers| Item::key(Format::Rfc4716, numbers)));
    vec![
        key.labelled(comment.trim().trim_matches('"')),
        Item::text(headers).standing(Standing::Aside),
    ]
}
