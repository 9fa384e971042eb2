//! The result of a primality test.

use std::fmt;

/// A verdict of [`is_prime`](crate::math::is_prime).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Primality {
    /// Proven prime.
    Prime,
    /// No base was a witness.
    ProbablyPrime,
    /// Proven composite.
    Composite,
    /// Below 2.
    Neither,
}

impl fmt::Display for Primality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Prime => "prime",
            Self::ProbablyPrime => "probably prime",
            Self::Composite => "composite",
            Self::Neither => "neither",
        })
    }
}
