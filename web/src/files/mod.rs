//! The jobs on real keys and files.

pub mod certificates;
pub mod describe;
pub mod encryption;
mod input;
mod keys;
mod names;
pub mod pair;
pub mod sign;
pub mod verify;
