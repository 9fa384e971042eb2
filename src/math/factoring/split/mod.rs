//! Ways to find one proper factor. `math factor`, `key check` and `lab recover` all use these.

mod fermat;
mod from_key;
mod p_minus_one;

pub(crate) use crate::math::primality::trial::{explain_trial, perfect_power, show_factor, trial};
pub(crate) use crate::math::search::Search;
pub(crate) use fermat::{fermat, near_ratio};
pub(crate) use from_key::{from_exponent, from_totient, wiener};
pub(crate) use p_minus_one::{p_minus_one, product, smooth_exponent};

// With these bounds each method finishes quickly, even on a key of real size.

/// The largest divisor for trial division.
pub(crate) const TRIAL_BOUND: u64 = 1 << 20;
/// The largest factor of p − 1 that Pollard's p − 1 method allows for.
pub(crate) const SMOOTH_BOUND: u64 = 100_000;
/// The number of steps of Fermat's method.
pub(crate) const FERMAT_STEPS: u64 = 1 << 20;
/// The largest product i·j for which [`near_ratio`] tries the ratio i/j.
pub(crate) const MAX_RATIO: u64 = 2500;
