//! Stage 2: giving each span or binary structure to its format, and reading what that format wraps.
//!
//! A format returns what it wraps unread, as `Content::Wrapped`. The reader then reads that in turn,
//! so a key is found even in, say, the base64 of a JSON file that holds a PEM string.

mod binary;
mod marker;
mod reader;
mod span;

use super::scan::{self, ESCAPED_LINE_END, Kind, Source};
use crate::formats::item::Item;
use crate::text;
use reader::Reader;

/// Every item in a file, in order.
pub fn file(bytes: &[u8]) -> Vec<Item> {
    Reader::default().read_bytes(bytes)
}

/// Reads what `item` wraps, such as the DER that a passphrase has just decrypted.
pub fn unwrapped(item: Item) -> Vec<Item> {
    Reader::default().expand(item)
}

/// If the file is nothing but comments, returns their sign and the items found with it removed.
pub fn uncommented(bytes: &[u8]) -> Option<(String, Vec<Item>)> {
    let source = Source::new(bytes);
    let mut last_sign = None;
    let mut uncommented = text::with_capacity(2 * source.text.len());
    for span in scan::spans(&source.text).iter() {
        match &span.kind {
            Kind::Comment { sign, content } => {
                last_sign = Some(*sign);
                let content = content.trim_end_matches('\n');
                uncommented.push_str(&text::replaced(content, ESCAPED_LINE_END, '\n'));
            }
            Kind::Prose if !span.text.contains(char::is_alphanumeric) => {
                uncommented.push_str(span.text);
            }
            _ => return None,
        }
    }
    Some((last_sign?.to_owned(), file(uncommented.as_bytes())))
}
