//! The result of a primality test.

/// A verdict of [`is_prime`](crate::math::is_prime).
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Primality {
    /// Proven prime.
    Prime,
    /// No base was a witness.
    #[strum(serialize = "probably prime")]
    ProbablyPrime,
    /// Proven composite.
    Composite,
    /// Below 2.
    Neither,
}
