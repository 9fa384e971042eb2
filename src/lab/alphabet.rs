//! Letters as numbers, in the ways that textbooks have.

use crate::diagnostic::{Advice, Setting};
use crate::math::{BigInt, Observer, brief, mistake};
use crate::text::quoted;
use crate::working::steps::{heading, note, row};
use crate::{Error, ErrorKind, Result};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

const NAMES: [&str; 5] = ["a0", "a1", "base26", "base27", "ascii"];
const LETTERS: &str = " ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const LONGEST_BLOCK: usize = 65_536;
const COLUMNS: &[&str] = &["letters", "values", "block"];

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
    first: u64,
    radix: u64,
    padding: char,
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
    pub fn new(
        name: &str,
        first: Option<u32>,
        radix: Option<u32>,
        block: Option<usize>,
    ) -> Result<Self> {
        let lower = name.to_lowercase().replace(['-', '_'], "");
        let ascii: String = ('\0'..='\x7f').collect();
        let (letters, usual_radix, padding) = match lower.as_str() {
            "a0" => (&LETTERS[1..], 100, 'X'),
            "a1" => (LETTERS, 100, ' '),
            "base26" => (&LETTERS[1..], 26, 'X'),
            "base27" => (LETTERS, 27, ' '),
            "ascii" => (&*ascii, 1000, ' '),
            _ => {
                (name, 100, name.chars().find(|&c| c == ' ').or(name.chars().last()).unwrap_or(' '))
            }
        };
        let letters: Vec<_> = letters.chars().collect();
        let is_misspelt = !NAMES.contains(&&*lower)
            && (letters.len() < 2
                || ["a", "base", "utf", "ascii"]
                    .contains(&lower.trim_end_matches(|c: char| c.is_ascii_digit())));
        let mut seen = std::collections::HashSet::new();
        let repeated =
            letters.iter().find(|&c| !seen.insert(c)).map(|c| format!(", and has {c:?} twice"));
        if is_misspelt || repeated.is_some() {
            let reason =
                format!("{} names no alphabet{}", quoted(name), repeated.unwrap_or_default());
            return Err(mistake(
                reason,
                format!("give one of {}, or every letter once, in order", NAMES.join(", ")),
            ));
        }
        let alphabet = Self {
            letters,
            first: first.unwrap_or(0).into(),
            radix: radix.unwrap_or(usual_radix).into(),
            padding,
            block,
        };
        if alphabet.top() >= alphabet.radix {
            let reason = format!(
                "the last letter has the value {}, which is no digit in radix {}",
                alphabet.top(),
                alphabet.radix
            );
            return Err(mistake(
                reason,
                Advice::set(Setting::Radix, alphabet.top() + 1).or("a larger one"),
            ));
        } else if block.is_some_and(|length| !(1..=LONGEST_BLOCK).contains(&length)) {
            return Err(mistake(
                "a block has from 1 to 65,536 letters",
                Advice::set(Setting::BlockLength, 1).and("that takes one letter at a time"),
            ));
        }
        Ok(alphabet)
    }

    fn top(&self) -> u64 {
        self.first + self.letters.len() as u64 - 1
    }

    fn value(&self, c: char) -> Option<u64> {
        Some(self.first + self.letters.iter().position(|&it| it == c)? as u64)
    }

    fn letter(&self, value: u64) -> Option<char> {
        self.letters
            .get(usize::try_from(value.checked_sub(self.first)?).ok()?)
            .copied()
            .filter(|&c| c != '\0')
    }

    /// If so, a short text needs no padding, since the zeros in front of it read as nothing.
    fn is_zero_blank(&self) -> bool {
        self.letter(0).is_none_or(|c| c == ' ')
    }

    fn number(&self, values: impl IntoIterator<Item = u64>) -> BigInt {
        values.into_iter().fold(BigInt::ZERO, |number, value| number * self.radix + value)
    }

    /// The most letters for which every block is below n.
    fn longest(&self, n: &BigInt) -> usize {
        std::iter::successors(Some(BigInt::from(self.top())), |it| {
            Some(it * self.radix + self.top())
        })
        .take_while(|it| it < n)
        .count()
    }

    /// How many letters a block has under this modulus.
    pub fn block_length(&self, n: &BigInt) -> usize {
        self.block.unwrap_or_else(|| self.longest(n).max(1))
    }

    pub(super) fn has_set_block(&self) -> bool {
        self.block.is_some()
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
        let digits: Vec<_> =
            (self.first > 0).then_some(0).into_iter().chain(self.first..=self.top()).collect();
        let (count, length) = (digits.len() as u64, self.block_length(n));
        let block = move |index: u64| {
            let places: Vec<_> = std::iter::successors(Some(index), |it| Some(it / count))
                .take_while(|&it| it > 0)
                .collect();
            (places.len() <= length)
                .then(|| self.number(places.iter().rev().map(|it| digits[(it % count) as usize])))
        };
        (0..).map_while(block).take_while(move |block| block < n)
    }

    /// The text as numbers below n. Letters are folded to the alphabet's case.
    pub fn to_blocks(
        &self,
        text: &str,
        n: &BigInt,
        observer: &mut impl Observer,
    ) -> Result<Spelled> {
        let (mut values, mut dropped) = (Vec::new(), String::new());
        for c in text.chars().filter(|&c| c != '\0') {
            let forms = [c]
                .into_iter()
                .chain(c.to_uppercase().take(1).filter(|_| c.to_uppercase().len() == 1))
                .chain(c.to_lowercase().take(1));
            let is_punctuation = c.is_ascii_punctuation()
                || "¡¿«»·".contains(c)
                || ('\u{2010}'..='\u{2027}').contains(&c);
            match forms.chain(c.is_whitespace().then_some(' ')).find_map(|c| self.value(c)) {
                Some(value) => values.push(value),
                None if is_punctuation || c.is_whitespace() => {
                    dropped.extend((!dropped.contains(c)).then_some(c))
                }
                None => {
                    let wider = if c.is_ascii() {
                        Advice::set(Setting::Alphabet, "ascii")
                    } else {
                        Advice::text("with no alphabet, any text is sent as UTF-8 bytes")
                            .and(Advice::LeaveOut(Setting::Alphabet))
                    };
                    return Err(mistake(
                        format!("the alphabet has no {c:?}"),
                        wider.or("give the letters of your own alphabet, in order"),
                    ));
                }
            }
        }
        if values.is_empty() {
            return Err(mistake(
                "the text has no letter of the alphabet",
                Advice::give(&[Setting::Text]),
            ));
        }
        let length = self.block_length(n);
        let is_short = self.is_zero_blank() && values.len() < length;
        let is_padded = !is_short && !values.len().is_multiple_of(length);
        if is_padded {
            values.resize(
                values.len().next_multiple_of(length),
                self.value(self.padding).unwrap_or(0),
            );
        }
        heading!(observer, "The text as numbers");
        self.describe(length, observer);
        if is_padded {
            note!(observer, "The last block is filled with {}.", quoted(&self.padding.to_string()));
        }
        let mut blocks = Vec::new();
        for (index, values) in values.chunks(length).enumerate() {
            let block = self.number(values.iter().copied());
            if block >= *n {
                return Err(self.too_large(index, values, &block, n));
            }
            row!(observer, COLUMNS, self.shown(values), self.listed(values), block);
            blocks.push(block);
        }
        Ok(Spelled { blocks, dropped, is_padded })
    }

    /// The text that the blocks spell, without the spaces at its ends.
    pub fn to_text(
        &self,
        blocks: &[BigInt],
        n: &BigInt,
        observer: &mut impl Observer,
    ) -> Result<String> {
        let (mut text, length) = (String::new(), self.block_length(n));
        heading!(observer, "The numbers as text");
        self.describe(length, observer);
        for (index, block) in blocks.iter().enumerate() {
            let values = self
                .values(block, length, blocks.len() == 1)
                .map_err(|why| self.spells_nothing(index, &why, blocks, n))?;
            row!(
                observer,
                &["block", "values", "letters"],
                block,
                self.listed(&values),
                self.shown(&values)
            );
            text.extend(values.iter().filter_map(|&value| self.letter(value)));
        }
        Ok(text.trim_matches(' ').into())
    }

    /// The values of a block's letters, or why it has none.
    fn values(
        &self,
        block: &BigInt,
        length: usize,
        is_alone: bool,
    ) -> std::result::Result<Vec<u64>, String> {
        let (mut rest, mut values) = (block.abs(), Vec::new());
        let is_as_long_as_it_is = is_alone && self.is_zero_blank();
        while !rest.is_zero()
            || values.len() < length && !is_as_long_as_it_is && self.letter(0).is_some()
        {
            let (above, digit) = rest.div_rem(&self.radix.into());
            values.push(digit.to_u64().unwrap_or(0));
            rest = above;
        }
        values.reverse();
        match values.iter().find(|&&value| self.letter(value).is_none()) {
            Some(value) => Err(format!("no letter has the value {value}")),
            None if values.len() > length && !(is_as_long_as_it_is && self.block.is_none()) => {
                Err(format!("it has {} letters, and a block has {length}", values.len()))
            }
            None => Ok(values),
        }
    }

    fn describe(&self, length: usize, observer: &mut impl Observer) {
        let [first, last] =
            [0, self.letters.len() - 1].map(|index| quoted(&self.letters[index].to_string()));
        match self.letters[0] {
            '\0' => note!(
                observer,
                "The value of a character is its ASCII code, counted from {}.",
                self.first
            ),
            _ => note!(
                observer,
                "The letters count from {} as {} up to {} as {}.",
                first,
                self.first,
                last,
                self.top()
            ),
        }
        if length > 1 {
            note!(
                observer,
                "A block is {} letters, whose values are the digits of a number in base {}.",
                length,
                self.radix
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
        let width = (self.radix - 1).to_string().len();
        values.iter().map(|value| format!("{value:0width$}")).collect::<Vec<_>>().join(" ")
    }

    fn too_large(&self, index: usize, values: &[u64], block: &BigInt, n: &BigInt) -> Error {
        let fits = |name: &&&str| {
            Self::new(name, None, None, None).is_ok_and(|it| it.longest(n) >= values.len())
        };
        let other = NAMES.iter().find(fits).map(|name| Advice::set(Setting::Alphabet, name));
        let shorter = Some(self.longest(n))
            .filter(|&length| length > 0)
            .map(|length| Advice::set(Setting::BlockLength, length));
        let fixes: Vec<_> = shorter
            .into_iter()
            .chain(other)
            .chain([format!("take an n above {}", brief(block)).into()])
            .collect();
        mistake(
            format!(
                "block {}, {}, is {}, which is not below n = {}",
                index + 1,
                quoted(&self.shown(values)),
                brief(block),
                brief(n)
            ),
            Advice::AnyOf(fixes),
        )
    }

    fn spells_nothing(&self, index: usize, why: &str, blocks: &[BigInt], n: &BigInt) -> Error {
        let longer = Self { block: Some(self.letters_needed(blocks)), ..self.clone() };
        let hint = longer.text_if_any(blocks, n).map(|_| {
            Advice::set(Setting::BlockLength, longer.block_length(n)).and("the numbers then fit")
        });
        let hint = hint.or_else(|| Self::readings(blocks, n));
        ErrorKind::NoAnswer
            .because(format!(
                "block {}, {}, spells nothing: {why}",
                index + 1,
                brief(&blocks[index])
            ))
            .with_hint(hint.unwrap_or(
                "none of the usual alphabets fits either, so check the key and the numbers".into(),
            ))
    }

    /// Each named alphabet in which the blocks spell something printable.
    pub(super) fn readings(blocks: &[BigInt], n: &BigInt) -> Option<Advice> {
        let reading = |name: &&str| {
            let mut alphabet = Self::new(name, None, None, None).ok()?;
            let (needed, usual) = (alphabet.letters_needed(blocks), alphabet.block_length(n));
            // Where every digit is a letter, longer blocks would read anything.
            let may_grow = alphabet.top() + 1 < alphabet.radix;
            alphabet.block = (needed > usual && may_grow || needed < usual && blocks.len() > 2)
                .then_some(needed);
            let text =
                alphabet.text_if_any(blocks, n).filter(|text| !text.contains(char::is_control))?;
            let mut settings = vec![Setting::Alphabet.to(name)];
            settings.extend(alphabet.block.map(|length| Setting::BlockLength.to(length)));
            Some(Advice::Set(settings).and(format!("that reads {}", quoted(&text))))
        };
        let readings: Vec<_> = NAMES.iter().filter_map(reading).collect();
        (!readings.is_empty()).then_some(Advice::AnyOf(readings))
    }

    /// The fewest letters to a block that can spell these numbers.
    pub(super) fn letters_needed(&self, blocks: &[BigInt]) -> usize {
        let largest = blocks.iter().max().cloned();
        std::iter::successors(largest, |it| Some(it / self.radix))
            .take_while(Signed::is_positive)
            .count()
            .max(1)
    }

    fn text_if_any(&self, blocks: &[BigInt], n: &BigInt) -> Option<String> {
        let length = self.block_length(n);
        let is_text =
            blocks.iter().all(|block| self.values(block, length, blocks.len() == 1).is_ok());
        is_text.then(|| self.to_text(blocks, n, &mut ()).ok())?
    }
}
