//! From text to blocks.

use super::{Alphabet, PRESETS, Preset, Spelled};
use crate::diagnostic::{Advice, Setting};
use crate::math::{BigInt, Observer, brief, mistake};
use crate::text::quoted;
use crate::working::steps::{heading, note, row};
use crate::{Error, Result};

const COLUMNS: &[&str] = &["letters", "values", "block"];

impl Alphabet {
    /// The text as numbers below n. Letters are folded to the alphabet's case.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput)
    /// if the text has no letters, if it has a letter that the alphabet
    /// lacks, or if a block is not below n.
    pub fn to_blocks(
        &self,
        text: &str,
        n: &BigInt,
        observer: &mut dyn Observer,
    ) -> Result<Spelled> {
        let (mut values, dropped) = self.values_of_text(text)?;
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

    /// The values of the text's letters, and the spaces and punctuation that had to be dropped.
    fn values_of_text(&self, text: &str) -> Result<(Vec<u64>, String)> {
        let mut values = Vec::new();
        let mut dropped = String::new();
        for c in text.chars().filter(|&c| c != '\0') {
            // The range has Unicode's dashes, quotation marks and ellipsis.
            let is_punctuation = c.is_ascii_punctuation()
                || "¡¿«»·".contains(c)
                || ('\u{2010}'..='\u{2027}').contains(&c);
            match self.value_in_any_case(c) {
                Some(value) => values.push(value),
                None if is_punctuation || c.is_whitespace() => {
                    dropped.extend((!dropped.contains(c)).then_some(c))
                }
                None => {
                    let wider = if c.is_ascii() {
                        Advice::set(Setting::ALPHABET, "ascii")
                    } else {
                        Advice::text("with no alphabet, any text is sent as UTF-8 bytes")
                            .and(Advice::LeaveOut(Setting::ALPHABET))
                    };
                    return Err(mistake(
                        format!("the alphabet has no {c:?}"),
                        wider.or(Advice::GiveOwnAlphabet),
                    ));
                }
            }
        }
        if values.is_empty() {
            return Err(mistake(
                "the text has no letter of the alphabet",
                "type a text with at least one letter",
            ));
        }
        Ok((values, dropped))
    }

    /// The value of `c`, or else of `c` in the other case. Any white space counts as a space.
    fn value_in_any_case(&self, c: char) -> Option<u64> {
        // The upper case of ß is SS, which is not one letter.
        let upper = c.to_uppercase().next().filter(|_| c.to_uppercase().len() == 1);
        let forms = [Some(c), upper, c.to_lowercase().next(), c.is_whitespace().then_some(' ')];
        forms.into_iter().flatten().find_map(|form| self.value(form))
    }

    fn too_large(&self, index: usize, values: &[u64], block: &BigInt, n: &BigInt) -> Error {
        let fits = |preset: &&Preset| Self::from_preset(preset).longest_block(n) >= values.len();
        let other =
            PRESETS.iter().find(fits).map(|preset| Advice::set(Setting::ALPHABET, preset.name));
        let shorter = Some(self.longest_block(n))
            .filter(|&length| length > 0)
            .map(|length| Advice::set(Setting::BLOCK_LENGTH, length));
        let fixes: Vec<_> = shorter
            .into_iter()
            .chain(other)
            .chain([format!("use an n above {}", brief(block)).into()])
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
}
