//! Finding a value among ordinary words, such as a signature in the body of a mail.

use super::value::{Value, decode_digits};
use crate::text::base64::is_base64_digit;

/// A word of this many digits is a line of a value. Ordinary words are shorter.
const SHORTEST_LINE: usize = 24;

/// Every value in `text` whose length `fits`. A value is a run of long words of base64 or hex, and
/// its last line may be short.
pub(crate) fn values_in_prose(text: &str, fits: impl Fn(usize) -> bool) -> Vec<Value> {
    let is_digit = |c: char| is_base64_digit(c) || c == '=';
    let words: Vec<_> = text.split(|c| !is_digit(c)).filter(|word| !word.is_empty()).collect();
    let is_long = |word: &&str| word.len() >= SHORTEST_LINE;
    let decode = |run: &[&str]| {
        decode_digits(&run.concat(), "", &fits).filter(|value| fits(value.bytes.len()))
    };

    let mut values = Vec::new();
    let mut rest = &words[..];
    while let Some(start) = rest.iter().position(is_long) {
        rest = &rest[start..];
        let length = run_length(rest, is_long);
        let with_last_line = || decode(rest.get(..=length)?);
        values.extend(decode(&rest[..length]).or_else(with_last_line));
        rest = &rest[length..];
    }
    values
}

/// How many long words `words` starts with. The padding of base64 ends a run.
fn run_length(words: &[&str], is_long: impl Fn(&&str) -> bool) -> usize {
    let long_words = words.iter().take_while(|word| is_long(word)).count();
    words[..long_words].iter().position(|word| word.ends_with('=')).map_or(long_words, |at| at + 1)
}
