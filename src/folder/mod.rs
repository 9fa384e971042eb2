//! Walking a folder, and signing and checking all the files in it.
//!
//! A folder is signed through a list of its files, in the format of `sha256sum`. The list covers the
//! name and content of each file. It does not cover permissions, times or empty folders.

mod compare;
mod digests;
mod list;
mod signed;
mod walk;

pub use compare::{Change, Comparison, Difference, compare};
pub use digests::Progress;
pub use list::{MAX_LIST_SIZE, list};
pub use signed::{SignedList, sign, verify};
pub use walk::{Entry, EntryKind, Walk, walk};
