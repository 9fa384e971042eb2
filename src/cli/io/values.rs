//! Parsers for the values that several commands take.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use rsakit::internal::keyfile::Format;
use rsakit::internal::math::{self, Radix};
use rsakit::{Encoding, Hash};
use std::any::TypeId;
use std::time::Duration;

/// The heading in `--help` of the options that `-h` leaves out.
pub const RARE: &str = "Rare options";

/// A parser for one of `choices`, by name. The library's types do not know of `clap`.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |given: String| {
        choices.iter().copied().find(|&choice| name(choice) == given).ok_or("unknown value")
    };
    PossibleValuesParser::new(choices.iter().map(|&choice| name(choice))).try_map(find)
}

/// A parser for one of these formats. PuTTY's goes by its extension, and by the name that reports give it.
pub fn key_format(choices: &'static [Format]) -> impl TypedValueParser<Value = Format> {
    let value = |format: Format| match format {
        Format::Putty => PossibleValue::new("ppk").alias(format.name()),
        _ => PossibleValue::new(format.name()),
    };
    let find = move |given: String| {
        choices
            .iter()
            .copied()
            .find(|&format| value(format).matches(&given, false))
            .ok_or("unknown value")
    };
    PossibleValuesParser::new(choices.iter().copied().map(value)).try_map(find)
}

pub fn encoding() -> impl TypedValueParser<Value = Encoding> {
    one_of(&[Encoding::Raw, Encoding::Base64, Encoding::Base64Url, Encoding::Hex], Encoding::name)
}

/// A parser for anything that the library reads from text.
pub fn parsed<T: std::str::FromStr<Err = rsakit::Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(refusal)
}

/// The library's error about a value, with its advice, as one line.
pub fn refusal(error: rsakit::Error) -> String {
    let advice = error.advice().map(|advice| advice.for_command_line(None)).unwrap_or_default();
    format!("{error}; {advice}")
}

/// Gives an option that takes a [`Hash`] the list of their names, for completion and the manual. It
/// must not be used for parsing, since [`parsed`] also accepts spellings such as `SHA-256`.
pub fn with_hashes_listed(option: clap::Arg) -> clap::Arg {
    match option.get_value_parser().type_id() == TypeId::of::<Hash>() {
        true => option.value_parser(Hash::ALL.map(Hash::name)),
        false => option,
    }
}

pub fn hex(text: &str) -> Result<Box<[u8]>, &'static str> {
    rsakit::internal::decode_hex_bytes(text)
        .map(Into::into)
        .ok_or("give the bytes in hex, such as 6c6162")
}

/// A number of bytes, which may end in K, M, G or T for a power of 1024.
fn byte_count(text: &str) -> Option<u64> {
    let text = text.trim().trim_end_matches("iB");
    let unit = text.chars().last().and_then(|last| "KMGT".find(last.to_ascii_uppercase()));
    let (digits, shift) = match unit {
        Some(index) => (&text[..text.len() - 1], 10 * (index + 1)),
        None => (text, 0),
    };
    u64::try_from(math::parse(digits, Radix::Decimal).ok()? << shift).ok()
}

/// `START:LENGTH`, where no length means up to the end.
pub fn range(text: &str) -> Result<(u64, u64), &'static str> {
    let range = text.split_once(':').and_then(|(start, length)| {
        Some((byte_count(start)?, if length.is_empty() { u64::MAX } else { byte_count(length)? }))
    });
    range.ok_or("give START:LENGTH in bytes, counted from 0, such as 65000:70000, 2G:1M or 100:")
}

pub fn exponent(text: &str) -> Result<u64, &'static str> {
    let number = math::parse(text, Radix::Decimal).ok().and_then(|number| number.try_into().ok());
    number.ok_or("give an odd number below 2^64, such as 65537 or 0x10001")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("give a number of seconds above 0, such as 2.5")
}
