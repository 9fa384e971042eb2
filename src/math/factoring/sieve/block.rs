//! The sieve itself: add log p wherever p divides a value, and factor the values with a high sum.

use super::base::{Base, FIRST_ODD_COLUMN};
use super::effort::Sizes;
use super::relations::Relation;
use crate::math::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive, Zero};
use std::ops::Range;

/// Twice the longest sieve. Masking an index with this spares the check of its bounds.
const ROOM: usize = 1 << 17;
/// The bytes start so that a candidate's ends with this bit set.
const MARK: u8 = 0x80;
/// So many bits of a value may go unseen, in its twos, its prime powers and the rounding of logarithms.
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
    bytes: Box<[u8; ROOM]>,
    /// The sieved primes, in runs that share ⌊length/p⌋.
    runs: Vec<(usize, Range<usize>)>,
    unsieved: usize,
    /// The largest prime outside the base that a relation may have.
    largest: u64,
    /// What the sieved primes may leave of a value, in bits.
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
        let largest = (last * sizes.large_prime_ratio.min(last)).max(1);
        let unsieved_bits =
            if sizes.is_plain { 6.0 } else { 2.0 * f64::from(sizes.least_sieved).log2() };
        let allowance = (largest as f64).log2() + UNSEEN_BITS + unsieved_bits;
        let bytes = Box::new([0; ROOM]);
        Self { base, length, bytes, runs, unsieved, largest, allowance, found: Vec::new() }
    }

    pub fn sieve(&mut self, polynomial: &Polynomial) {
        let threshold = (polynomial.log2_size - self.allowance).clamp(0.0, MARK.into()) as u8;
        self.bytes[..self.length].fill(MARK - threshold);
        self.add_logarithms(polynomial);
        for line in (0..self.length).step_by(64) {
            if self.bytes[line..line + 64].iter().fold(0, |all, byte| all | byte) & MARK == 0 {
                continue;
            }
            for x in line..line + 64 {
                if let Some(excess) = self.bytes[x].checked_sub(MARK) {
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
                [&self.base.primes, first, second].map(|it| &it[run.clone()]);
            let each = primes.iter().zip(&logs[run.clone()]).zip(first.iter().zip(second));
            let mut add = |x: usize, log: u8| bytes[x % ROOM] = bytes[x % ROOM].wrapping_add(log);
            for ((&p, &log), (&x, &y)) in each {
                let (p, mut x, mut y) = (p as usize, x as usize, y as usize);
                for _ in 0..*hits {
                    add(x, log);
                    add(y, log);
                    (x, y) = (x + p, y + p);
                }
                let spare = length + p % 128;
                add(x.min(spare), log);
                add(y.min(spare - 1), log);
            }
        }
    }

    /// The indices in `range` of the primes that have a root at x.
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
                [primes, inverses, limits, first, second].map(|it| &it[group.clone()]);
            let is_root =
                |i: usize, root: u32| (x + primes[i] - root).wrapping_mul(inverses[i]) <= limits[i];
            let divides = |i: usize| is_root(i, first[i]) | is_root(i, second[i]);
            let has_divisor = match primes[0] > x {
                true => {
                    first.iter().zip(second).fold(false, |any, (&a, &b)| any | (a == x) | (b == x))
                }
                false => (0..primes.len()).fold(false, |any, i| any | divides(i)),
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
        if self.unsieved > 0
            && f64::from(seen + self.largest.ilog2()) + UNSEEN_BITS < polynomial.log2_size
        {
            return None;
        }
        let u = &polynomial.start + &polynomial.slope * x;
        let value = (&u * &u - kn) / &polynomial.divisor;
        let twos = value.trailing_zeros()? as usize;
        let mut columns = polynomial.columns.clone();
        columns.extend(
            value.is_negative().then_some(0).into_iter().chain(std::iter::repeat_n(1, twos)),
        );
        let mut rest: BigUint = value.into_parts().1 >> twos;
        let mut divide = |i: usize| {
            while (&rest % primes[i]).is_zero() {
                rest = std::mem::take(&mut rest) / primes[i];
                columns.push(i as u32 + FIRST_ODD_COLUMN);
            }
        };
        self.divisors(polynomial, x, 0..primes.len(), &mut divide);
        let of_divisor =
            polynomial.columns.iter().filter_map(|it| it.checked_sub(FIRST_ODD_COLUMN));
        of_divisor.for_each(|i| divide(i as usize));
        let large = rest.to_u64().filter(|&large| large <= self.largest)?;
        Some(Relation { u: u.abs(), columns, large })
    }
}
