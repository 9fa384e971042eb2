//! Testing for primes, and listing them.

pub(super) mod aks;
mod decide;
mod eratosthenes;
mod random;
mod screen;
pub(super) mod trial;
mod verdict;
mod witness;

pub use decide::{PrimalityMethod, is_prime, next_prime};
pub(crate) use decide::{is_prime_candidate, seems_prime};
pub use eratosthenes::primes;
pub use random::random_prime;
pub(crate) use random::{generator_for, random_candidate, skip_composites};
pub use verdict::Primality;
pub use witness::Bases;
