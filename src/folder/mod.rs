//! Walking a folder, and signing and checking all the files in it.

mod walk;

pub use walk::{Entry, EntryKind, Walk, walk};
