//! Number theory with the working shown.

mod congruence;
mod euclid;
mod limits;
pub(crate) mod steps;

pub use congruence::{divide, inverse, solve};
pub use euclid::{Bezout, EgcdMethod, egcd};
pub(crate) use limits::{brief, check_list_size, check_modulus};
pub use num_bigint::{BigInt, BigUint};
pub use steps::{Line, Observer, Step, Value};
