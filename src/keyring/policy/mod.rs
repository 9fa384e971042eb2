//! Choosing among the keys of all sources. Start with `rules`.

pub mod candidate;
mod fitness;
mod issuers;
pub mod names;
pub mod rules;
pub mod selector;
