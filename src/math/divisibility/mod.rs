//! What follows from a number's prime factors: its divisors, the gcd and lcm, and the group of units.

pub mod divisors;
pub mod units;
