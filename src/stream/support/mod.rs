//! Small parts for reading and writing that know nothing of any format.

pub mod refill;
pub mod retry;
