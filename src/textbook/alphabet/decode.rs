//! From blocks to text, and advice for blocks that are not text in the chosen alphabet.

use super::{Alphabet, PRESETS, Preset};
use crate::diagnostic::{Advice, Setting};
use crate::math::{BigInt, Observer, brief};
use crate::text::quoted;
use crate::working::steps::{conclusion, heading, row};
use crate::{Error, ErrorKind, Result};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

impl Alphabet {
    /// The text that the blocks spell, without the spaces at its ends.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NoAnswer`] if a block is not text in this alphabet.
    pub fn to_text(
        &self,
        blocks: &[BigInt],
        n: &BigInt,
        observer: &mut dyn Observer,
    ) -> Result<String> {
        let length = self.block_length(n);
        let mut text = String::new();
        heading!(observer, "The numbers as text");
        self.describe(length, observer);
        for (index, block) in blocks.iter().enumerate() {
            let values = self
                .values_of_block(block, length, blocks.len() == 1)
                .map_err(|why| self.not_text(index, &why, blocks, n))?;
            row!(
                observer,
                &["block", "values", "letters"],
                block,
                self.listed(&values),
                self.shown(&values)
            );
            text.extend(values.iter().filter_map(|&value| self.letter(value)));
        }
        let text = text.trim_matches(' ');
        conclusion!(observer, "So the text is: {}", text);
        Ok(text.into())
    }

    /// Fails if no block length was chosen, and shorter blocks would spell another text.
    pub(in crate::textbook) fn refuse_doubtful_length(
        &self,
        blocks: &[BigInt],
        n: &BigInt,
    ) -> Result<()> {
        let (needed, usual) = (self.letters_needed(blocks), self.block_length(n));
        // One or two small blocks may be small by chance.
        if self.block.is_some() || blocks.len() <= 2 || needed >= usual {
            return Ok(());
        }
        let shorter = Self { block: Some(needed), ..self.clone() };
        match (shorter.text_if_any(blocks, n), self.text_if_any(blocks, n)) {
            (Some(short), Some(long)) if short != long => Err(ErrorKind::Ambiguous
                .because(format!(
                    "the text is {} with a block length of {needed}, and {} with {usual}",
                    quoted(&short),
                    quoted(&long)
                ))
                .with_hint(
                    Advice::set(Setting::BLOCK_LENGTH, needed)
                        .or(Advice::set(Setting::BLOCK_LENGTH, usual)),
                )),
            _ => Ok(()),
        }
    }

    /// The values of a block's letters, or why it has none.
    fn values_of_block(
        &self,
        block: &BigInt,
        length: usize,
        is_alone: bool,
    ) -> std::result::Result<Vec<u64>, String> {
        // A text of one block was not padded if 0 is blank. In other blocks, leading zeros are letters.
        let may_have_any_length = is_alone && self.is_zero_blank();
        let has_leading_zeros = !may_have_any_length && self.letter(0).is_some();
        let may_be_longer = may_have_any_length && self.block.is_none();
        let mut rest = block.abs();
        let mut values = Vec::new();
        while !rest.is_zero() || (has_leading_zeros && values.len() < length) {
            let (above, digit) = rest.div_rem(&self.radix.into());
            values.push(digit.to_u64().unwrap_or(0));
            rest = above;
        }
        values.reverse();
        match values.iter().find(|&&value| self.letter(value).is_none()) {
            Some(value) => Err(format!("no letter has the value {}", brief(&(*value).into()))),
            None if values.len() > length && !may_be_longer => {
                Err(format!("it has {} letters, and a block has {length}", values.len()))
            }
            None => Ok(values),
        }
    }

    fn not_text(&self, index: usize, why: &str, blocks: &[BigInt], n: &BigInt) -> Error {
        let longer = Self { block: Some(self.letters_needed(blocks)), ..self.clone() };
        let hint = longer.text_if_any(blocks, n).map(|_| {
            Advice::set(Setting::BLOCK_LENGTH, longer.block_length(n)).and("the numbers then fit")
        });
        let hint = hint.or_else(|| Self::readings(blocks, n));
        ErrorKind::NoAnswer
            .because(format!(
                "block {}, {}, is not text in this alphabet: {why}",
                index + 1,
                brief(&blocks[index])
            ))
            .with_hint(hint.unwrap_or(
                "none of the usual alphabets fits either, so check the key and the numbers".into(),
            ))
    }

    /// Each named alphabet in which the blocks spell something printable.
    pub(in crate::textbook) fn readings(blocks: &[BigInt], n: &BigInt) -> Option<Advice> {
        let reading = |preset: &Preset| {
            let mut alphabet = Self::from_preset(preset);
            let needed = alphabet.letters_needed(blocks);
            let usual = alphabet.block_length(n);
            // If every digit is a letter, any number is text in a long enough block, which proves nothing.
            let may_grow = alphabet.last_value() + 1 < alphabet.radix;
            let is_longer = needed > usual && may_grow;
            // One or two small blocks may be small by chance.
            let is_shorter = needed < usual && blocks.len() > 2;
            alphabet.block = (is_longer || is_shorter).then_some(needed);
            let text =
                alphabet.text_if_any(blocks, n).filter(|text| !text.contains(char::is_control))?;
            let mut settings = vec![Setting::ALPHABET.to(preset.name)];
            settings.extend(alphabet.block.map(|length| Setting::BLOCK_LENGTH.to(length)));
            Some(Advice::Set(settings).and(format!("that reads {}", quoted(&text))))
        };
        let readings: Vec<_> = PRESETS.iter().filter_map(reading).collect();
        (!readings.is_empty()).then_some(Advice::AnyOf(readings))
    }

    /// The fewest letters to a block that can spell these numbers.
    pub(in crate::textbook) fn letters_needed(&self, blocks: &[BigInt]) -> usize {
        let largest = blocks.iter().max().cloned();
        std::iter::successors(largest, |rest| Some(rest / self.radix))
            .take_while(Signed::is_positive)
            .count()
            .max(1)
    }

    fn text_if_any(&self, blocks: &[BigInt], n: &BigInt) -> Option<String> {
        let length = self.block_length(n);
        let is_text = blocks
            .iter()
            .all(|block| self.values_of_block(block, length, blocks.len() == 1).is_ok());
        is_text.then(|| self.to_text(blocks, n, &mut ()).ok())?
    }
}
