//! Products of prime powers and lists of numbers, as they are written in a working.

use crate::math::{BigInt, Line, Observer};
use crate::working::steps::{show, text};

/// Turns a sorted list of primes with repeats into pairs of a prime and its exponent.
pub(crate) fn with_exponents(primes: &[BigInt]) -> Vec<(BigInt, u32)> {
    primes.chunk_by(PartialEq::eq).map(|run| (run[0].clone(), run.len() as u32)).collect()
}

/// The product written out, as in 2^3·5.
pub(crate) fn as_product(powers: &[(BigInt, u32)]) -> Line {
    let term = |(p, k): &(BigInt, u32)| {
        if *k == 1 { text!("{}", p) } else { text!("{}^{}", p, BigInt::from(*k)) }
    };
    powers
        .iter()
        .map(term)
        .reduce(|product, term| product.then(text!("·")).then(term))
        .unwrap_or(text!("1"))
}

/// Shows `list` after the words `start`. Each step holds twenty numbers, so that the middle of a
/// long list can be left out like that of any other long run of steps.
pub(crate) fn show_list(observer: &mut dyn Observer, mut start: Line, list: &[BigInt]) {
    for part in list.chunks(20) {
        // Only the first line begins with the words.
        let line = std::mem::replace(&mut start, text!(""));
        show!(observer, Note(line.then_each("${}$", ", ", part.iter().map(|x| [x]))));
    }
}
