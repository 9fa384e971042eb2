//! The one place where steps become text. Each style has a file of its own.

mod block;
mod bytes;
mod document;
mod html;
mod json;
mod latex;
mod latex_text;
mod line;
mod plain;

pub(crate) use block::Cut;
pub(crate) use bytes::count_of_bytes;
pub use document::Style;
pub(crate) use document::{Document, document, to_json};
pub use html::escape_html;
pub(crate) use html::page;
