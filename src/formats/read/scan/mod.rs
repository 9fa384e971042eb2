//! Stage 1: cutting a file into spans. The spans cover all of it, and none overlaps another.
//!
//! `parts` first separates text from binary data, and `source` repairs the text. `scanner` then reads
//! it once from left to right. At each position it tries the matchers in the other files, and the
//! first that matches takes its whole span. So text inside a comment or inside another key never
//! becomes a span of its own.
//!
//! Throughout, `rest` is the text from the current position to the end of the file, and "digits" are
//! the characters of base64 or hex.

mod blocks;
mod charsets;
mod comment;
mod digits;
mod dkim;
mod json;
mod parts;
mod scanner;
mod source;
mod span;
mod ssh;
mod start;
mod words;
mod xml;

pub use charsets::check_charset;
pub use comment::SIGN_CHARACTERS;
pub use parts::{Part, parts, starts_like_binary_key};
pub use scanner::spans;
pub use source::Source;
pub use span::{ESCAPED_LINE_END, Kind, Shape, Span};
pub use start::starts_like_key;
