//! From a message as it was typed to blocks, and from blocks to a message as it is shown.

use super::alphabet::Alphabet;
use super::bytes::{blocks_to_text, other_readings, text_to_blocks, text_to_digest};
use crate::diagnostic::{Advice, Level, Setting};
use crate::math::{self, Answer, BigInt, Observer, Radix};
use crate::working::steps::{conclusion, equation, heading, note};
use crate::{ErrorKind, Hash, Result, text};
use num_bigint::Sign;

/// A list of this many `0x..` bytes is taken for a printed number, and not for separate blocks.
const MIN_BYTES_OF_A_DUMP: usize = 8;

/// Parses the blocks of a message.
///
/// `1,234` and `0981-0461` can each mean one number or two, and a long list such as `0x1f 0x02 …` can be
/// the bytes of one number. A reading counts only if its numbers are from 0 to n − 1.
///
/// # Errors
///
/// As for [`math::parse`], for the first entry that cannot be read. [`ErrorKind::Ambiguous`] if two
/// readings count.
pub fn read_blocks(typed: &[u8], radix: Radix, n: &BigInt) -> Result<Vec<BigInt>> {
    let mut readings = math::readings_of_blocks(typed, radix)?;
    // With a small n, `0x01 0x02` is the ordinary way to write a message of two blocks.
    if byte_length(n) >= MIN_BYTES_OF_A_DUMP {
        readings.extend(joined_bytes(typed, &readings[0], n));
    }
    only_reading(typed, radix, readings, n)
}

/// As [`read_blocks`], for a ciphertext or a signature. With an n of eight bytes or more, a list of
/// `0x..` bytes that fills whole blocks is always joined, since no such block is as short as one byte.
///
/// # Errors
///
/// As for [`read_blocks`].
pub fn read_results(typed: &[u8], radix: Radix, n: &BigInt) -> Result<Vec<BigInt>> {
    let mut readings = math::readings_of_blocks(typed, radix)?;
    match joined_bytes(typed, &readings[0], n) {
        Some(blocks) if byte_length(n) >= MIN_BYTES_OF_A_DUMP => return Ok(blocks),
        joined => readings.extend(joined),
    }
    only_reading(typed, radix, readings, n)
}

/// The one reading that fits n. If none does, it is the first, and the operation says what is wrong with it.
fn only_reading(
    typed: &[u8],
    radix: Radix,
    mut readings: Vec<Vec<BigInt>>,
    n: &BigInt,
) -> Result<Vec<BigInt>> {
    let fits = |blocks: &&Vec<BigInt>| blocks.iter().all(|x| x.sign() != Sign::Minus && x < n);
    match readings.iter().filter(fits).collect::<Vec<_>>()[..] {
        [] => Ok(readings.swap_remove(0)),
        [only] => Ok(only.clone()),
        [first, second, ..] => Err(math::two_readings(typed, first, second, radix)),
    }
}

pub(super) fn byte_length(n: &BigInt) -> usize {
    n.bits().div_ceil(8) as usize
}

/// The blocks, if `numbers` were typed as `0x..` bytes and fill whole blocks of the length of n.
fn joined_bytes(typed: &[u8], numbers: &[BigInt], n: &BigInt) -> Option<Vec<BigInt>> {
    let bytes: Vec<u8> = numbers.iter().map(|x| x.try_into().ok()).collect::<Option<_>>()?;
    let has_prefixes =
        text::decode(typed).to_ascii_lowercase().matches("0x").count() == bytes.len();
    let length = byte_length(n);
    // Some programs drop a leading zero byte, and some add one for the sign.
    let is_one_long_block = length >= MIN_BYTES_OF_A_DUMP && bytes.len().abs_diff(length) <= 1;
    let length = if is_one_long_block { bytes.len() } else { length };
    if !has_prefixes || length < 2 || !bytes.len().is_multiple_of(length) {
        return None;
    }
    Some(bytes.chunks(length).map(|block| BigInt::from_bytes_be(Sign::Plus, block)).collect())
}

/// A message as numbers below n.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Message {
    /// The numbers.
    pub blocks: Vec<BigInt>,
    /// Each result is printed with this many digits, with leading zeros as in textbooks. 0 adds none.
    pub width: usize,
}

impl Message {
    /// Blocks that were given as numbers.
    pub fn of_numbers(blocks: Vec<BigInt>, alphabet: Option<&Alphabet>, n: &BigInt) -> Self {
        Self { blocks, width: alphabet.map_or(0, |alphabet| alphabet.printed_width(n)) }
    }

    /// The text's letters in an alphabet, or else its UTF-8 bytes.
    ///
    /// # Errors
    ///
    /// As for [`Alphabet::to_blocks`], or for [`text_to_blocks`] if there is no alphabet.
    pub fn of_text(
        text: &str,
        alphabet: Option<&Alphabet>,
        n: &BigInt,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let Some(alphabet) = alphabet else {
            return Ok(Self::of_numbers(text_to_blocks(text, n, observer)?, None, n));
        };
        let spelled = alphabet.to_blocks(text, n, observer)?;
        if !spelled.dropped.is_empty() {
            observer.remark(&format!(
                "the alphabet lacks these spaces or punctuation, which were dropped: {:?}",
                spelled.dropped
            ));
        }
        let is_single_number = spelled.blocks.len() == 1 && !spelled.is_padded;
        Ok(Self::of_numbers(spelled.blocks, Some(alphabet).filter(|_| !is_single_number), n))
    }

    /// The text's digest, modulo n.
    pub fn of_digest(text: &str, hash: Hash, n: &BigInt, observer: &mut dyn Observer) -> Self {
        if n.bits() <= 8 * hash.length() as u64 {
            observer.remark("the digest is at least as long as n, so it is taken modulo n");
        }
        Self::of_numbers(vec![text_to_digest(text, hash, n, observer)], None, n)
    }
}

/// A message that has been found: as text in an `alphabet`, or as UTF-8 with `as_text`, or else as numbers.
///
/// # Errors
///
/// [`ErrorKind::NoAnswer`] if the blocks are not text. [`ErrorKind::Ambiguous`] if they seem to be meant
/// for a shorter block length, or for an alphabet where none was given.
pub fn read_message(
    blocks: &[BigInt],
    alphabet: Option<&Alphabet>,
    as_text: bool,
    n: &BigInt,
    observer: &mut dyn Observer,
) -> Result<Answer> {
    let text = match alphabet {
        Some(alphabet) => {
            alphabet.refuse_doubtful_length(blocks, n)?;
            alphabet.to_text(blocks, n, observer)?
        }
        None if as_text => as_utf8(blocks, n, observer)?,
        None => return Ok(Answer::Blocks(blocks.into(), 0)),
    };
    Ok(Answer::Text(text, blocks.into()))
}

/// As [`read_message`], but blocks that cannot be read as text are given as numbers, with a warning.
pub fn read_message_or_numbers(
    blocks: &[BigInt],
    alphabet: Option<&Alphabet>,
    as_text: bool,
    n: &BigInt,
    observer: &mut dyn Observer,
) -> Answer {
    read_message(blocks, alphabet, as_text, n, observer).unwrap_or_else(|error| {
        let mut warning = error.diagnostic();
        warning.level = Level::Warning;
        warning.message = format!("the message is shown as numbers, because {}", warning.message);
        observer.diagnostic(&warning);
        Answer::Blocks(blocks.into(), 0)
    })
}

fn as_utf8(blocks: &[BigInt], n: &BigInt, observer: &mut dyn Observer) -> Result<String> {
    let text = blocks_to_text(blocks).map_err(|error| match other_readings(blocks, n) {
        Some(readings) => error.with_hint(readings),
        None => error,
    })?;
    let has_control_characters = text.contains(|c: char| c.is_control() && !c.is_whitespace());
    if let Some(readings) = has_control_characters.then(|| other_readings(blocks, n)).flatten() {
        let reason = format!(
            "as UTF-8 the result is {}, which does not look like text",
            text::quoted(&text)
        );
        let as_numbers = Advice::LeaveOut(Setting::AS_TEXT).and("the numbers are then shown");
        return Err(ErrorKind::Ambiguous.because(reason).with_hint(readings.or(as_numbers)));
    }
    heading!(observer, "The numbers as text");
    note!(observer, "Write each number in hex. Every two digits are then one byte of UTF-8 text.");
    for block in blocks {
        equation!(
            observer,
            "{} → {}",
            block,
            format!("0x{}", text::to_hex(&block.magnitude().to_bytes_be()).to_uppercase())
        );
    }
    conclusion!(observer, "So the text is: {}", text);
    Ok(text)
}
