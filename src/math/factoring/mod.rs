//! Factoring. `factor` splits a number again and again, and `method` chooses how to make each split.

pub mod ecm;
pub mod factor;
pub mod method;
pub mod notation;
mod rho;
mod sieve;
pub mod split;
