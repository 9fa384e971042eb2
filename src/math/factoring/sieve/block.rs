//! The sieve itself: add log p wherever p divides a value, and factor the values with a high sum.

use super::base::{Base, FIRST_ODD_COLUMN};
use super::effort::Sizes;
use super::relations::Relation;
use crate::math::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};
use std::ops::Range;

/// Twice the longest sieve. An index that is reduced modulo this needs no bounds check.
const BUFFER_SIZE: usize = 1 << 17;
/// Each byte starts at this value minus the threshold, so this bit is set once its sum reaches the
/// threshold.
const CANDIDATE_BIT: u8 = 0x80;
/// The sieve may miss this many bits of a value: factors of 2, repeated primes, and rounding errors.
const UNSEEN_BITS: f64 = 4.0;
/// Primes are tested for dividing a candidate in groups of this size.
const GROUP: usize = 32;

/// The values (u² − kn)/divisor for u = start + slope·x, where x is a position in the sieve.
pub struct Polynomial {
    pub slope: BigInt,
    pub start: BigInt,
    pub divisor: BigInt,
    /// The divisor's factors.
    pub columns: Vec<u32>,
    pub log2_size: f64,
    /// The two positions below p at which p divides the value.
    pub roots: [Vec<u32>; 2],
    /// As in the base, but 0 for the divisor's primes, whose roots mean nothing.
    pub logs: Vec<u8>,
}

pub struct Block<'a> {
    base: &'a Base,
    length: usize,
    bytes: Box<[u8; BUFFER_SIZE]>,
    /// The sieved primes, in runs that share ⌊length/p⌋.
    runs: Vec<(usize, Range<usize>)>,
    /// How many of the smallest primes are not sieved, and only tried on candidates.
    unsieved: usize,
    /// The largest prime outside the base that a relation may have.
    large_prime_bound: u64,
    /// How many bits of a value may be left after the sieved primes, for it to be a candidate.
    allowance: f64,
    pub found: Vec<Relation>,
}

impl<'a> Block<'a> {
    pub fn new(base: &'a Base, sizes: &Sizes) -> Self {
        let (length, last) = (sizes.length, base.primes.last().map_or(2, |&p| u64::from(p)));
        let unsieved = base.primes.partition_point(|&p| p < sizes.least_sieved);
        let (mut runs, mut start) = (Vec::new(), unsieved);
        while let Some(&p) = base.primes.get(start) {
            let hits = length / p as usize;
            let end = base.primes.partition_point(|&p| length / p as usize >= hits);
            runs.push((hits, start..end));
            start = end;
        }
        let large_prime_bound = (last * sizes.large_prime_ratio.min(last)).max(1);
        let unsieved_bits =
            if sizes.is_plain { 6.0 } else { 2.0 * f64::from(sizes.least_sieved).log2() };
        let allowance = (large_prime_bound as f64).log2() + UNSEEN_BITS + unsieved_bits;
        let bytes = Box::new([0; BUFFER_SIZE]);
        Self {
            base,
            length,
            bytes,
            runs,
            unsieved,
            large_prime_bound,
            allowance,
            found: Vec::new(),
        }
    }

    /// Sieves one polynomial, and adds its relations to `found`.
    pub fn sieve(&mut self, polynomial: &Polynomial) {
        let threshold =
            (polynomial.log2_size - self.allowance).clamp(0.0, CANDIDATE_BIT.into()) as u8;
        self.bytes[..self.length].fill(CANDIDATE_BIT - threshold);
        self.add_logarithms(polynomial);
        for line in (0..self.length).step_by(64) {
            if self.bytes[line..line + 64].iter().fold(0, |all, byte| all | byte) & CANDIDATE_BIT
                == 0
            {
                continue;
            }
            for x in line..line + 64 {
                if let Some(excess) = self.bytes[x].checked_sub(CANDIDATE_BIT) {
                    let relation = self.relation(
                        polynomial,
                        x as u32,
                        u32::from(threshold) + u32::from(excess),
                    );
                    self.found.extend(relation);
                }
            }
        }
    }

    /// Each root hits ⌊length/p⌋ times for sure. One more hit may fall past the end, and is then
    /// sent to a spare byte: a wasted addition costs less than a mispredicted branch.
    #[inline(never)]
    fn add_logarithms(&mut self, Polynomial { roots: [first, second], logs, .. }: &Polynomial) {
        let (bytes, length) = (&mut *self.bytes, self.length);
        for (hits, run) in &self.runs {
            let [primes, first, second] =
                [&self.base.primes, first, second].map(|array| &array[run.clone()]);
            let each = primes.iter().zip(&logs[run.clone()]).zip(first.iter().zip(second));
            let mut add = |x: usize, log: u8| {
                bytes[x % BUFFER_SIZE] = bytes[x % BUFFER_SIZE].wrapping_add(log)
            };
            for ((&p, &log), (&x, &y)) in each {
                let (p, mut x, mut y) = (p as usize, x as usize, y as usize);
                for _ in 0..*hits {
                    add(x, log);
                    add(y, log);
                    x += p;
                    y += p;
                }
                let spare = length + p % 128;
                add(x.min(spare), log);
                add(y.min(spare - 1), log);
            }
        }
    }

    /// Calls `take` with the index of each prime in `range` that divides the value at x.
    fn divisors(
        &self,
        polynomial: &Polynomial,
        x: u32,
        range: Range<usize>,
        mut take: impl FnMut(usize),
    ) {
        let (Base { primes, inverses, limits, .. }, [first, second]) =
            (self.base, &polynomial.roots);
        for start in range.clone().step_by(GROUP) {
            let group = start..range.end.min(start + GROUP);
            let [primes, inverses, limits, first, second] =
                [primes, inverses, limits, first, second].map(|array| &array[group.clone()]);
            let is_root =
                |i: usize, root: u32| (x + primes[i] - root).wrapping_mul(inverses[i]) <= limits[i];
            let divides = |i: usize| is_root(i, first[i]) | is_root(i, second[i]);
            let has_divisor = if primes[0] > x {
                // For a prime above x, x is a root only if it equals one.
                first.iter().zip(second).fold(false, |any, (&a, &b)| any | (a == x) | (b == x))
            } else {
                (0..primes.len()).fold(false, |any, i| any | divides(i))
            };
            if has_divisor {
                (0..primes.len()).filter(|&i| divides(i)).for_each(|i| take(start + i));
            }
        }
    }

    /// Factors the value at x, of which the sieve has seen `seen` bits.
    fn relation(&self, polynomial: &Polynomial, x: u32, mut seen: u32) -> Option<Relation> {
        let Base { kn, primes, logs, .. } = self.base;
        self.divisors(polynomial, x, 0..self.unsieved, |i| seen += u32::from(logs[i]));
        let explained_bits = f64::from(seen + self.large_prime_bound.ilog2()) + UNSEEN_BITS;
        if self.unsieved > 0 && explained_bits < polynomial.log2_size {
            return None;
        }
        let u = &polynomial.start + &polynomial.slope * x;
        let value = (&u * &u - kn) / &polynomial.divisor;
        let twos = value.trailing_zeros()? as usize;
        let mut columns = polynomial.columns.clone();
        columns.extend(
            value.is_negative().then_some(0).into_iter().chain(std::iter::repeat_n(1, twos)),
        );
        let (_, magnitude) = value.into_parts();
        let mut rest: BigUint = magnitude >> twos;
        let mut divide = |i: usize| {
            while (&rest % primes[i]).is_zero() {
                rest = std::mem::take(&mut rest) / primes[i];
                columns.push(i as u32 + FIRST_ODD_COLUMN);
            }
        };
        self.divisors(polynomial, x, 0..primes.len(), &mut divide);
        let of_divisor =
            polynomial.columns.iter().filter_map(|column| column.checked_sub(FIRST_ODD_COLUMN));
        of_divisor.for_each(|i| divide(i as usize));
        let large = rest.to_u64().filter(|&large| large <= self.large_prime_bound)?;
        Some(Relation { u: u.abs(), columns, large })
    }
}
