//! The result of a problem, and how it is written.

use crate::Result;
use crate::math::{BigInt, Deadline, Radix};

/// The deadline is checked each time that about this many bits of an answer have been written.
const BITS_BETWEEN_CHECKS: u64 = 1 << 21;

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
    /// Several answers, each below the one before.
    Several(Vec<Answer>),
}

impl Answer {
    /// [`Self::Fields`], from borrowed names and numbers.
    pub fn fields<'a>(fields: impl IntoIterator<Item = (&'a str, &'a BigInt)>) -> Self {
        Self::Fields(fields.into_iter().map(|(name, x)| (name.into(), x.clone())).collect())
    }

    /// The answer as the command prints it.
    pub fn text(&self, radix: Radix) -> String {
        self.text_within(radix, Deadline::never()).unwrap_or_default()
    }

    /// As [`Self::text`]. A short answer is written even if the deadline has passed.
    ///
    /// # Errors
    ///
    /// [`Limit`](crate::ErrorKind::Limit) if the deadline passes while a long list is written.
    pub fn text_within(&self, radix: Radix, deadline: Deadline) -> Result<String> {
        Ok(match self {
            Self::Words(text) | Self::Text(text, _) => text.clone(),
            Self::Number(x) => radix.format(x),
            Self::List(numbers) | Self::Tuple(_, numbers) => {
                joined(numbers, ' ', deadline, |x| radix.format(x))?
            }
            Self::Blocks(numbers, width) => {
                let width = if radix == Radix::Hex { 0 } else { *width };
                let padded =
                    |digits: String| "0".repeat(width.saturating_sub(digits.len())) + &digits;
                joined(numbers, '\n', deadline, |x| padded(radix.format(x)))?
            }
            Self::Fields(fields) => {
                let lines = fields.iter().map(|(name, x)| format!("{name} = {}", radix.format(x)));
                lines.collect::<Vec<_>>().join("\n")
            }
            Self::Several(parts) => {
                let texts = parts.iter().map(|part| part.text_within(radix, deadline));
                texts.collect::<Result<Vec<_>>>()?.join("\n")
            }
        })
    }
}

/// A list may have millions of numbers, so its parts are not collected first.
fn joined(
    numbers: &[BigInt],
    separator: char,
    deadline: Deadline,
    written: impl Fn(&BigInt) -> String,
) -> Result<String> {
    let (mut text, mut bits) = (String::new(), 0);
    for (index, x) in numbers.iter().enumerate() {
        if bits > BITS_BETWEEN_CHECKS {
            bits = 0;
            deadline.check(|| {
                format!("the answer has {} numbers, and {index} were written out", numbers.len())
            })?;
        }
        bits += x.bits() + 64;
        text.extend((index > 0).then_some(separator));
        text += &written(x);
    }
    Ok(text)
}
