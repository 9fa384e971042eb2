//! Number theory with the working shown.
//!
//! Each algorithm reports its steps to an [`Observer`] as it runs. Pass `&mut ()` for the answer
//! alone, which may then be found in a faster way. Everything here takes variable time, so give it
//! no real secret.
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

// Each of these imports only from those above it.
mod limits;

mod search;

mod lists;
mod moduli;
mod parse;

mod integers;

mod modular;

pub(crate) mod primality;

mod factoring;

mod divisibility;

mod power;

mod operations;

#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
pub(crate) mod checker;
#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod quick_tests;
#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod tests;

pub use crate::working::{Deadline, Observer, Radix, Step};
pub use divisibility::divisors::{GcdMethod, gcd};
pub(crate) use divisibility::units::{lambda_of_powers, totient_of_powers};
pub use factoring::factor::{FactorMethod, factor};
pub(crate) use factoring::{ecm, factor, method, split};
pub(crate) use integers::euclid::euclid_steps;
pub use integers::euclid::{Bezout, EgcdMethod, egcd};
pub(crate) use integers::lehmer::QuickGcd;
pub(crate) use limits::{brief, check_list_size, check_modulus, mistake};
pub(crate) use lists::{readings_of_blocks, two_readings};
pub(crate) use modular::quick::{bases_at_once, quick_pow, quick_pows, short_pow};
pub(crate) use modular::squaring::{explain_squaring, square_and_multiply};
pub use num_bigint::{BigInt, BigUint};
pub use operations::answer::Answer;
pub use operations::operation::Operation;
pub use operations::problem::Problem;
pub use parse::parse;

/// What only the front ends need.
pub(crate) mod internal {
    pub use super::divisibility::divisors::{divisors, lcm};
    pub use super::divisibility::units::{lambda, order, totient, units};
    pub use super::integers::arithmetic::{
        DivmodMethod, MultiplyMethod, add, base, divmod, multiply,
    };
    pub use super::integers::root::root;
    pub use super::lists::{parse_entry, parse_list};
    pub use super::modular::congruence::{divide, inverse, solve};
    pub use super::modular::crt::{CrtMethod, crt};
    pub use super::modular::jacobi::jacobi;
    pub use super::moduli::parse_moduli;
    pub use super::operations::operation::OPERATIONS;
    pub use super::power::{PowMethod, pow};
    pub use super::primality::{
        Bases, Primality, PrimalityMethod, is_prime, next_prime, primes, random_prime,
    };
    pub use crate::working::{Line, Segment, Value};
}
#[allow(unused_imports)]
pub(crate) use internal::*;
