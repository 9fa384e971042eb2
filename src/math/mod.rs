//! Number theory with the working shown.
//!
//! Each algorithm is written once, and reports its steps to an [`Observer`] as it runs. Pass
//! `&mut ()` for the answer alone. Everything here takes variable time, so give it no real secret.
//!
//! ```
//! use rsakit::lab::{Style, Working};
//! use rsakit::math::{self, Deadline, GcdMethod, Radix};
//!
//! let mut working = Working::new();
//! let g = math::gcd(&24.into(), &16.into(), GcdMethod::Euclid, Deadline::never(), &mut working)?;
//! assert_eq!(g, 8.into());
//! assert!(working.render(Style::Text, Radix::Decimal, "").contains("24 = 1·16 + 8"));
//! # Ok::<(), rsakit::Error>(())
//! ```

mod aks;
mod answer;
mod arithmetic;
#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
pub(crate) mod checker;
mod congruence;
mod crt;
mod divisors;
pub(crate) mod euclid;
pub(crate) mod factor;
mod limits;
pub(crate) mod method;
mod operation;
mod parse;
mod power;
pub(crate) mod primality;
mod problem;
mod residues;
mod rho;
pub(crate) mod sieve;
pub(crate) mod split;

#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod tests;

pub use crate::working::{Line, Observer, Radix, Step, Value};
pub use answer::Answer;
pub use arithmetic::{DivmodMethod, MultiplyMethod, add, base, divmod, multiply};
pub use congruence::{divide, inverse, solve};
pub use crt::{CrtMethod, crt};
pub use divisors::{GcdMethod, divisors, gcd, lambda, lcm, primes, totient, units};
pub use euclid::{Bezout, EgcdMethod, egcd, euclid_steps};
pub use factor::{FactorMethod, factor};
pub use limits::Deadline;
pub(crate) use limits::{brief, check_list_size, check_modulus, mistake};
pub use num_bigint::{BigInt, BigUint};
pub use operation::{OPERATIONS, Operation};
pub use parse::{parse, parse_list};
pub use power::{PowMethod, pow};
pub(crate) use power::{count_multiplications, quick_pow, square_and_multiply};
pub use primality::{Bases, Primality, PrimalityMethod, is_prime, next_prime};
pub use problem::Problem;
pub use residues::{jacobi, order, root};
