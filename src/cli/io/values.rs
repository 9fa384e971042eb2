//! Parsers for the values that several commands take.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use rsakit::math::{self, Radix};
use rsakit::{Encoding, Hash};
use std::time::Duration;

/// A parser for one of `choices`, by name. The library's types do not know of `clap`.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let find = move |given: String| {
        choices.iter().copied().find(|&it| name(it) == given).ok_or("unknown value")
    };
    PossibleValuesParser::new(choices.iter().map(|&choice| name(choice))).try_map(find)
}

pub fn encoding() -> impl TypedValueParser<Value = Encoding> {
    one_of(&[Encoding::Raw, Encoding::Base64, Encoding::Hex], Encoding::name)
}

pub fn hash(name: &str) -> Result<Hash, String> {
    name.parse()
        .map_err(|error: rsakit::Error| format!("{error}; {}", error.hint().unwrap_or_default()))
}

pub fn exponent(text: &str) -> Result<u64, &'static str> {
    let number = math::parse(text, Radix::Decimal).ok().and_then(|it| it.try_into().ok());
    number.ok_or("give an odd number below 2^64, such as 65537 or 0x10001")
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|it| !it.is_zero()).ok_or("give a number of seconds above 0, such as 2.5")
}
