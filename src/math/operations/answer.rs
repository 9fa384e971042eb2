//! The result of a problem, and how it is written.

use crate::math::{BigInt, Radix};

/// The result of a [`Problem`](crate::math::Problem).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// A verdict, or digits.
    Words(String),
    /// One number.
    Number(BigInt),
    /// Numbers on one line.
    List(Vec<BigInt>),
    /// Numbers on one line, and their names.
    Tuple(&'static [&'static str], Vec<BigInt>),
    /// One number a line, with zeros in front up to this many decimal digits.
    Blocks(Vec<BigInt>, usize),
    /// One `name = value` line each.
    Fields(Vec<(String, BigInt)>),
    /// Decoded text, which may hold any character, and the numbers that it was decoded from.
    Text(String, Vec<BigInt>),
}

impl Answer {
    /// [`Self::Fields`], from borrowed names and numbers.
    pub fn fields<'a>(fields: impl IntoIterator<Item = (&'a str, &'a BigInt)>) -> Self {
        Self::Fields(fields.into_iter().map(|(name, x)| (name.into(), x.clone())).collect())
    }

    /// The answer as the command prints it.
    pub fn text(&self, radix: Radix) -> String {
        match self {
            Self::Words(text) | Self::Text(text, _) => text.clone(),
            Self::Number(x) => radix.format(x),
            Self::List(numbers) | Self::Tuple(_, numbers) => {
                joined(numbers.iter().map(|x| radix.format(x)), " ")
            }
            Self::Blocks(numbers, width) => {
                let width = if radix == Radix::Hex { 0 } else { *width };
                let padded =
                    |digits: String| "0".repeat(width.saturating_sub(digits.len())) + &digits;
                joined(numbers.iter().map(|x| padded(radix.format(x))), "\n")
            }
            Self::Fields(fields) => {
                joined(fields.iter().map(|(name, x)| format!("{name} = {}", radix.format(x))), "\n")
            }
        }
    }
}

/// A list may have millions of numbers, so its parts are not collected first.
fn joined(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.reduce(|all, part| all + separator + &part).unwrap_or_default()
}
