//! How a search for one factor ended.

use num_bigint::BigInt;

pub(crate) enum Search {
    /// A factor strictly between 1 and n.
    Found(BigInt),
    /// The method reached its bound, or can do no more.
    Exhausted,
    /// Time ran out, after the progress described.
    Stopped(String),
}
