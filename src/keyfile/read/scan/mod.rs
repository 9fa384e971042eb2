//! Stage 1: cutting a file into spans. The spans cover all of it, and none overlaps another.
//!
//! The text is read once from left to right. At each place, whatever can start there takes its whole
//! extent, so what stands inside a comment or another key is never seen as a span of its own.

mod blocks;
mod comment;
mod digits;
mod dkim;
mod nested;
mod parts;
mod scanner;
mod source;
mod span;
mod ssh;
mod start;

pub use comment::SIGN_CHARACTERS;
pub use parts::{Part, parts, starts_like_binary_key};
pub use scanner::spans;
pub use source::Source;
pub use span::{Kind, SOFT_END, Shape, Span};
pub use start::starts_like_key;
