//! The base in which numbers are read and shown.

use num_bigint::BigInt;

/// The base of digits that have no prefix, both to read and to print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radix {
    /// Base 10.
    #[default]
    Decimal,
    /// Base 16, printed in upper case.
    Hex,
}

impl Radix {
    /// The digits of `x`, with no prefix.
    pub fn format(self, x: &BigInt) -> String {
        if self == Self::Hex { format!("{x:X}") } else { x.to_string() }
    }
}
