//! Euclid's algorithm by Lehmer's method, for when no working is shown.
//!
//! The first quotients of two long numbers depend only on their leading bits. So Euclid's algorithm
//! runs on those bits for as long as its quotients are sure to be right, and one pass over the long
//! numbers then does all of those steps. The quotients, and so the results, are exactly Euclid's.

use crate::math::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// With this many leading bits, the coefficients of a [`Leap`] stay below 2⁶³.
const LEADING_BITS: u64 = 126;

/// [`Integer::gcd`], but many times as fast on long numbers.
pub(crate) trait QuickGcd {
    fn quick_gcd(&self, other: &Self) -> Self;
}

impl QuickGcd for BigUint {
    fn quick_gcd(&self, other: &Self) -> Self {
        match (self.to_u64(), other.to_u64()) {
            (Some(a), Some(b)) => a.gcd(&b).into(),
            _ => euclid(self, other, &mut ()),
        }
    }
}

impl QuickGcd for BigInt {
    fn quick_gcd(&self, other: &Self) -> Self {
        self.magnitude().quick_gcd(other.magnitude()).into()
    }
}

/// (g, y), where g = gcd(a, b) = a·x + b·y in the extended algorithm.
pub(crate) fn second_coefficient(a: &BigUint, b: &BigUint) -> (BigInt, BigInt) {
    let mut coefficients = Coefficients { sizes: [vec![0], vec![1]], is_positive: false };
    let g = euclid(a, b, &mut coefficients);
    let y = BigInt::from(number(&coefficients.sizes[0]));
    (g.into(), if coefficients.is_positive { y } else { -y })
}

/// The x with a·x + b·y = g that the extended algorithm gives, for its g and y.
pub(crate) fn first_coefficient([a, b, g, y]: [&BigInt; 4]) -> BigInt {
    if a.is_zero() { u8::from(b.is_zero()).into() } else { (g - b * y) / a }
}

/// The Jacobi symbol (a/n). Needs an odd n.
pub(crate) fn jacobi_symbol(a: &BigUint, n: &BigUint) -> i8 {
    let mut symbol = Symbol { low: [a, n].map(lowest_word), is_over_first: false, flips: false };
    match euclid(a, n, &mut symbol).is_one() {
        false => 0,
        true if symbol.flips => -1,
        true => 1,
    }
}

/// What is worked out along with the remainders.
trait Follower {
    /// Takes the lowest word of each quotient in turn.
    fn quotient(&mut self, _lowest_word: u64) {}
    /// Takes a run of steps that were found from the leading bits.
    fn leap(&mut self, _leap: &Leap) {}
    /// Takes the quotient of a step that needed a long division.
    fn division(&mut self, _quotient: &BigUint) {}
}

impl Follower for () {}

/// gcd(a, b).
fn euclid(a: &BigUint, b: &BigUint, follower: &mut impl Follower) -> BigUint {
    let mut pair = words([a, b]);
    while pair[1].iter().rev().any(|&word| word != 0) {
        let leap = Leap::of(&pair, follower);
        if leap.steps > 0 {
            leap.apply(&mut pair);
            follower.leap(&leap);
        } else {
            let (a, b) = (number(&pair[0]), number(&pair[1]));
            let (quotient, remainder) = a.div_rem(&b);
            follower.quotient(lowest_word(&quotient));
            follower.division(&quotient);
            pair = words([&b, &remainder]);
        }
    }
    number(&pair[0])
}

/// Two numbers with the same count of words, the lowest word first.
type Pair = [Vec<u64>; 2];

fn words(numbers: [&BigUint; 2]) -> Pair {
    let length = numbers[0].bits().max(numbers[1].bits()).div_ceil(64) as usize;
    numbers.map(|x| x.iter_u64_digits().chain(std::iter::repeat(0)).take(length).collect())
}

/// Drops the top words that are zero in both numbers.
fn trim([a, b]: &mut Pair) {
    while a.last() == Some(&0) && b.last() == Some(&0) {
        a.pop();
        b.pop();
    }
}

fn number(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

fn lowest_word(x: &BigUint) -> u64 {
    x.iter_u64_digits().next().unwrap_or(0)
}

/// Several steps of Euclid's algorithm on a and b. Remainder i is (−1)ⁱ·(uᵢ·a − vᵢ·b).
struct Leap {
    steps: u32,
    /// [uᵢ, vᵢ] for i = `steps`, and for the i after it.
    rows: [[u64; 2]; 2],
}

impl Leap {
    /// The steps that the leading bits decide, which may be none. Needs a trimmed pair with b > 0.
    fn of([a, b]: &Pair, follower: &mut impl Follower) -> Self {
        let top = a.len() - 1;
        let bits = 64 * a.len() as u64 - u64::from((a[top] | b[top]).leading_zeros());
        let shift = bits.saturating_sub(LEADING_BITS);
        let (mut x, mut y) = (leading(a, shift), leading(b, shift));
        let mut leap = Self { steps: 0, rows: [[1, 0], [0, 1]] };
        while y > 0 && x >= y {
            let [[u0, v0], [u1, v1]] = leap.rows;
            let (quotient, remainder) = (x / y, x % y);
            // This times y is at most the first x, so it does not overflow.
            let v2 = u128::from(v0) + quotient * u128::from(v1);
            // Jebelean's condition: the bits that were cut off change remainder i by less than vᵢ.
            let is_right = shift == 0 || remainder >= v2 && y - remainder >= v2 + u128::from(v1);
            if !is_right || v2 >> 63 != 0 {
                break;
            }
            follower.quotient(quotient as u64);
            leap.rows = [[u1, v1], [u0 + quotient as u64 * u1, v2 as u64]];
            leap.steps += 1;
            (x, y) = (y, remainder);
        }
        leap
    }

    /// Replaces a and b by the two remainders that the steps lead to.
    fn apply(&self, pair: &mut Pair) {
        let is_odd = self.steps.is_odd();
        let [[u0, v0], [u1, v1]] = if is_odd { [self.rows[1], self.rows[0]] } else { self.rows };
        let ([a, b], mut carry_a, mut carry_b) = (&mut *pair, 0i128, 0i128);
        for (a, b) in a.iter_mut().zip(b) {
            let next_a = times(u0, *a) as i128 - times(v0, *b) as i128 + carry_a;
            let next_b = times(v1, *b) as i128 - times(u1, *a) as i128 + carry_b;
            (*a, carry_a) = (next_a as u64, next_a >> 64);
            (*b, carry_b) = (next_b as u64, next_b >> 64);
        }
        if is_odd {
            pair.swap(0, 1);
        }
        trim(pair);
    }
}

fn times(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// ⌊x/2^shift⌋, which must be below 2¹²⁸.
fn leading(x: &[u64], shift: u64) -> u128 {
    let word = |offset| u128::from(x.get((shift / 64) as usize + offset).copied().unwrap_or(0));
    (word(2) << 64 | word(1)) << (64 - shift % 64) | word(0) >> (shift % 64)
}

/// The coefficients of b for the last two remainders. Their signs alternate, so their sizes add up.
struct Coefficients {
    sizes: Pair,
    /// The sign of the first of the two.
    is_positive: bool,
}

impl Follower for Coefficients {
    fn quotient(&mut self, _: u64) {
        self.is_positive = !self.is_positive;
    }

    fn leap(&mut self, leap: &Leap) {
        let [[u0, v0], [u1, v1]] = leap.rows;
        let ([a, b], mut carry_a, mut carry_b) = (&mut self.sizes, 0, 0);
        for (a, b) in a.iter_mut().zip(b.iter_mut()) {
            let next_a = times(u0, *a) + times(v0, *b) + carry_a;
            let next_b = times(u1, *a) + times(v1, *b) + carry_b;
            (*a, carry_a) = (next_a as u64, next_a >> 64);
            (*b, carry_b) = (next_b as u64, next_b >> 64);
        }
        a.push(carry_a as u64);
        b.push(carry_b as u64);
        trim(&mut self.sizes);
    }

    fn division(&mut self, quotient: &BigUint) {
        let (above, last) = (number(&self.sizes[0]), number(&self.sizes[1]));
        self.sizes = words([&last, &(above + quotient * &last)]);
    }
}

/// The Jacobi symbol of the last two remainders, of which only the lowest three bits matter.
struct Symbol {
    low: [u64; 2],
    /// Whether the symbol's denominator, which is odd, is the first of the two.
    is_over_first: bool,
    /// Whether the symbol of the given numbers is minus this one.
    flips: bool,
}

impl Follower for Symbol {
    fn quotient(&mut self, quotient: u64) {
        let [a, b] = self.low;
        let remainder = a.wrapping_sub(quotient.wrapping_mul(b));
        let reciprocity_flips = |x: u64, y: u64| x % 4 == 3 && y % 4 == 3;
        if b.is_odd() {
            // Make b the denominator. Then (a/b) = (remainder/b).
            self.flips ^= self.is_over_first && reciprocity_flips(a, b);
        } else if b % 4 == 2 {
            // With b even, a is the denominator, and the remainder takes its place.
            // For an odd x, (b/x) is (x/(b/2)) with this sign. If 4 divides b, no sign changes.
            let flips = |x: u64| matches!(x % 8, 3 | 5) ^ reciprocity_flips(x, b / 2);
            self.flips ^= flips(a) ^ flips(remainder);
        }
        (self.low, self.is_over_first) = ([b, remainder], b.is_odd());
    }
}
