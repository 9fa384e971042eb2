//! Arithmetic on whole numbers: the four operations, bases, roots and Euclid's algorithm.

pub mod arithmetic;
pub mod euclid;
pub mod lehmer;
pub mod root;
