//! Choosing the format of one span of text.

use crate::formats::allowed_signers;
use crate::formats::codecs::{bare, dkim, jwk, legacy_pem, pem, putty, rfc4716, ssh_line, xml};
use crate::formats::item::{Item, Status};
use crate::formats::read::scan::{self, ESCAPED_LINE_END, Kind, Shape, Source, Span};
use crate::text;

/// At most this many bytes before an SSH key are read as its principals and options.
const MAX_SSH_LEAD: usize = 1 << 14;

/// Gives `span` to its format. What the format wraps is returned unread.
///
/// `since_last_key` is the text between the previous key or comment and this span. `value_name` is
/// the name of the whole text, if it is one value of a larger file.
pub fn read(
    source: &Source,
    span: &Span,
    since_last_key: &str,
    value_name: Option<&str>,
) -> Vec<Item> {
    let original = || source.original_lines(span.start, span.end());
    match span.kind {
        Kind::Pem { prefix, content, has_end: true, .. }
            if content.contains(legacy_pem::HEADER) =>
        {
            vec![legacy_pem::read(content, prefix).into()]
        }
        Kind::Pem { ref label, prefix, content, .. } if label == rfc4716::LABEL => {
            rfc4716::read(content, prefix, original())
        }
        Kind::Pem { ref label, prefix, content, has_end } => {
            pem::read(span.text, label, prefix, content, has_end)
        }
        Kind::SshLine { key_type, ref blob, comment } => {
            let blob = blob.as_ref().map(|blob| blob.as_slice());
            ssh_line::read(ssh_lead(since_last_key), key_type, blob, comment)
        }
        Kind::Putty => putty::read(span.text, original()),
        Kind::Json => jwk::read(span.text),
        Kind::Xml => xml::read(span.text),
        Kind::Dkim { owner } => vec![dkim::read(span.text, owner).into()],
        Kind::Age => vec![ssh_line::read_age(span.text)],
        Kind::Digits { name, shape: Shape::Hex } => {
            bare::read_hex(span.text, name.or(value_name)).into_iter().collect()
        }
        Kind::Digits { name, shape } => {
            let starts_like_key = span.text.len() >= 16 && scan::starts_like_key(span.text);
            let is_key = shape == Shape::BeforeEndLine || starts_like_key;
            vec![bare::read_base64(span.text, name.or(value_name), is_key)]
        }
        Kind::Comment { ref content, .. } if content.lines().any(may_hide_next_line) => {
            possible_comment(content)
        }
        Kind::Comment { ref content, .. } if content.contains(ESCAPED_LINE_END) => {
            let text = text::replaced(content, ESCAPED_LINE_END, '\n');
            vec![Item::text(&text).with_status(Status::CommentedOut)]
        }
        // This only carries the status. The reader scans the content itself, to keep line numbers.
        Kind::Comment { .. } => vec![Item::text("").with_status(Status::CommentedOut)],
        Kind::SshOptions => possible_comment(span.text),
        Kind::PossibleComment => {
            possible_comment(span.text.trim_start().trim_start_matches(scan::SIGN_CHARACTERS))
        }
        Kind::Damaged(ref error) => vec![error.duplicate().into()],
        Kind::SshMarker { .. } | Kind::UnmatchedEnd | Kind::Prose => Vec::new(),
    }
}

/// Whether an escaped line end, such as `\n`, may have been meant to end this comment. Inside one PEM
/// block it was not.
fn may_hide_next_line(comment: &str) -> bool {
    let Some((first, rest)) = comment.split_once(ESCAPED_LINE_END) else { return false };
    let after_block = rest.split_once("-----END ").map_or("", |(_, after)| after);
    !first.contains("-----BEGIN ") || after_block.contains("BEGIN ") || after_block.contains("ssh-")
}

/// Text that is scanned only so that the user can be told of any key in it.
fn possible_comment(text: &str) -> Vec<Item> {
    vec![Item::text(&text::replaced(text, ESCAPED_LINE_END, '\n')).with_status(Status::InComment)]
}

/// What belongs to the SSH key that follows `text`: the rest of its own line, and any limits that
/// wrapping has left on an earlier one.
fn ssh_lead(text: &str) -> &str {
    let text = &text[text.ceil_char_boundary(text.len().saturating_sub(MAX_SSH_LEAD))..];
    let inside_lead = allowed_signers::find_limit(text).unwrap_or(text.len());
    &text[text[..inside_lead].rfind('\n').map_or(0, |line_end| line_end + 1)..]
}
