//! The ways in which textbooks turn letters into numbers.

mod decode;
mod encode;

use crate::Result;
use crate::diagnostic::{Advice, Setting};
use crate::math::{BigInt, Observer, Radix, mistake};
use crate::text::quoted;
use crate::working::steps::note;

const MAX_BLOCK_LENGTH: usize = 65_536;

/// An alphabet that has a name.
struct Preset {
    name: &'static str,
    /// In order. None stands for all of ASCII.
    letters: Option<&'static str>,
    radix: u32,
    padding: char,
}

const A_TO_Z: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const SPACE_AND_A_TO_Z: &str = " ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const PRESETS: [Preset; 5] = [
    Preset { name: "a0", letters: Some(A_TO_Z), radix: 100, padding: 'X' },
    Preset { name: "a1", letters: Some(SPACE_AND_A_TO_Z), radix: 100, padding: ' ' },
    Preset { name: "base26", letters: Some(A_TO_Z), radix: 26, padding: 'X' },
    Preset { name: "base27", letters: Some(SPACE_AND_A_TO_Z), radix: 27, padding: ' ' },
    Preset { name: "ascii", letters: None, radix: 1000, padding: ' ' },
];

fn preset_names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|preset| preset.name)
}

/// A name as it is compared, so that `Base-26` is `base26`.
fn normalized(name: &str) -> String {
    name.to_lowercase().replace(['-', '_'], "")
}

/// A value for each letter, and the way that letters make a block: as the digits of one number.
///
/// ```
/// let a0 = rsakit::lab::Alphabet::new("a0", None, None, None)?;
/// assert_eq!(a0.to_blocks("stop", &2537.into(), &mut ())?.blocks, [1819.into(), 1415.into()]);
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    letters: Vec<char>,
    /// The value of the first letter.
    first: u64,
    radix: u64,
    /// The letter that fills the last block.
    padding: char,
    /// The number of letters in a block, if the user set it.
    block: Option<usize>,
}

/// A text as blocks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Spelled {
    /// Each is below n.
    pub blocks: Vec<BigInt>,
    /// The spaces and punctuation that the alphabet lacks, each once.
    pub dropped: String,
    /// Whether letters were added to fill the last block.
    pub is_padded: bool,
}

impl Alphabet {
    /// `name` is `a0`, `a1`, `base26`, `base27`, `ascii`, or the letters themselves in order. The
    /// options replace its first value, its radix, and the number of letters in a block.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput)
    /// if `name` is neither a known name nor a list of different
    /// letters, if a letter's value is not below the radix, or if `block` is not from 1 to 65,536.
    pub fn new(
        name: &str,
        first: Option<u32>,
        radix: Option<u32>,
        block: Option<usize>,
    ) -> Result<Self> {
        let mut alphabet = match PRESETS.iter().find(|preset| preset.name == normalized(name)) {
            Some(preset) => Self::from_preset(preset),
            None => Self::from_letters(name)?,
        };
        alphabet.first = first.unwrap_or(0).into();
        alphabet.radix = radix.map_or(alphabet.radix, u64::from);
        alphabet.block = block;
        if alphabet.last_value() >= alphabet.radix {
            let reason = format!(
                "the last letter has the value {}, which is too large for a digit in radix {}",
                alphabet.last_value(),
                alphabet.radix
            );
            return Err(mistake(
                reason,
                Advice::set(Setting::RADIX, alphabet.last_value() + 1).or("a larger one"),
            ));
        } else if block.is_some_and(|length| !(1..=MAX_BLOCK_LENGTH).contains(&length)) {
            return Err(mistake(
                "a block must have from 1 to 65,536 letters",
                Advice::set(Setting::BLOCK_LENGTH, 1).and("that takes one letter at a time"),
            ));
        }
        Ok(alphabet)
    }

    fn from_preset(preset: &Preset) -> Self {
        let letters = match preset.letters {
            Some(letters) => letters.chars().collect(),
            None => ('\0'..='\x7f').collect(),
        };
        Self { letters, first: 0, radix: preset.radix.into(), padding: preset.padding, block: None }
    }

    /// The user's own alphabet. It pads with a space if it has one, and otherwise with its last letter.
    fn from_letters(text: &str) -> Result<Self> {
        let letters: Vec<_> = text.chars().collect();
        // Something like `base28` or `utf8` was meant as a name, and not as a list of letters.
        let looks_like_name = ["a", "base", "utf", "ascii"]
            .contains(&normalized(text).trim_end_matches(|c: char| c.is_ascii_digit()));
        let mut seen = std::collections::HashSet::new();
        let repeated = letters
            .iter()
            .find(|&c| !seen.insert(c))
            .map(|c| format!(", and as a list of letters it has {c:?} twice"));
        if letters.len() < 2 || looks_like_name || repeated.is_some() {
            let names: Vec<_> = preset_names().collect();
            return Err(mistake(
                format!(
                    "{} is not the name of an alphabet{}",
                    quoted(text),
                    repeated.unwrap_or_default()
                ),
                format!(
                    "give one of {}, or list the letters of your own alphabet in order, each once",
                    names.join(", ")
                ),
            ));
        }
        let padding = if letters.contains(&' ') { ' ' } else { letters[letters.len() - 1] };
        Ok(Self { letters, first: 0, radix: 100, padding, block: None })
    }

    fn last_value(&self) -> u64 {
        self.first + self.letters.len() as u64 - 1
    }

    fn value(&self, c: char) -> Option<u64> {
        Some(self.first + self.letters.iter().position(|&letter| letter == c)? as u64)
    }

    fn letter(&self, value: u64) -> Option<char> {
        self.letters
            .get(usize::try_from(value.checked_sub(self.first)?).ok()?)
            .copied()
            .filter(|&c| c != '\0')
    }

    /// Whether the value 0 is a space or not a letter at all. If so, a short text needs no padding,
    /// because the leading zeros of its block do not show when it is read.
    fn is_zero_blank(&self) -> bool {
        self.letter(0).is_none_or(|c| c == ' ')
    }

    fn number(&self, values: impl IntoIterator<Item = u64>) -> BigInt {
        values.into_iter().fold(BigInt::ZERO, |number, value| number * self.radix + value)
    }

    /// The most letters for which every block is below n.
    fn longest_block(&self, n: &BigInt) -> usize {
        // The largest block of each length is the last letter, repeated.
        let one_longer = |block: &BigInt| Some(block * self.radix + self.last_value());
        let largest_blocks = std::iter::successors(Some(self.last_value().into()), one_longer);
        largest_blocks.take_while(|block| block < n).count()
    }

    /// How many letters a block has under this modulus.
    pub fn block_length(&self, n: &BigInt) -> usize {
        self.block.unwrap_or_else(|| self.longest_block(n).max(1))
    }

    /// How many decimal digits textbooks print of each number, or 0 for as many as it has.
    pub(super) fn printed_width(&self, n: &BigInt) -> usize {
        if matches!(self.radix, 100 | 1000) && self.block_length(n) > 1 {
            n.to_string().len()
        } else {
            0
        }
    }

    /// Every block that a text can make, ascending, up to n.
    pub(super) fn every_block(&self, n: &BigInt) -> impl Iterator<Item = BigInt> {
        let digits: Vec<_> = (self.first > 0)
            .then_some(0)
            .into_iter()
            .chain(self.first..=self.last_value())
            .collect();
        let count = digits.len() as u64;
        let length = self.block_length(n);
        // Write the index in base `count`, and replace each of its digits with a letter's value.

        let block = move |index: u64| {
            let places: Vec<_> = std::iter::successors(Some(index), |rest| Some(rest / count))
                .take_while(|&rest| rest > 0)
                .collect();
            (places.len() <= length).then(|| {
                self.number(places.iter().rev().map(|place| digits[(place % count) as usize]))
            })
        };
        (0..).map_while(block).take_while(move |block| block < n)
    }

    fn describe(&self, length: usize, observer: &mut dyn Observer) {
        let [first, last] =
            [0, self.letters.len() - 1].map(|index| quoted(&self.letters[index].to_string()));
        match self.letters[0] {
            '\0' => note!(
                observer,
                "The value of a character is its ASCII code, counted from {}.",
                BigInt::from(self.first)
            ),
            _ => note!(
                observer,
                "Each letter has a value, in order: {} is {}, and so on up to {}, which is {}.",
                first,
                BigInt::from(self.first),
                last,
                BigInt::from(self.last_value())
            ),
        }
        if length > 1 {
            note!(
                observer,
                "A block is {} letters, whose values are the digits of a number in base {}.",
                BigInt::from(length),
                BigInt::from(self.radix)
            );
        }
    }

    fn shown(&self, values: &[u64]) -> String {
        values
            .iter()
            .filter_map(|&value| self.letter(value))
            .map(|c| if c == ' ' { '_' } else { c })
            .collect()
    }

    fn listed(&self, values: &[u64]) -> String {
        let digits = |value: u64| Radix::current().format(&value.into());
        let width = digits(self.radix - 1).len();
        values
            .iter()
            .map(|&value| format!("{:0>width$}", digits(value)))
            .collect::<Vec<_>>()
            .join(" ")
    }
}
