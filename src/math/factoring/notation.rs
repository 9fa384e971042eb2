//! Products of prime powers and lists of numbers, as they are written in a working.

use crate::math::{BigInt, Line, Observer};
use crate::working::steps::{show, text};

/// Each run of one prime as (prime, exponent).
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

/// A long list goes twenty to a line, so that it can be cut in the middle like any other working.
pub(crate) fn show_list(observer: &mut impl Observer, mut start: Line, list: &[BigInt]) {
    for part in list.chunks(20) {
        show!(
            observer,
            Note(std::mem::replace(&mut start, text!("")).then_each(
                "${}$",
                ", ",
                part.iter().map(|x| [x])
            ))
        );
    }
}
