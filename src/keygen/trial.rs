//! Trial division without a division instruction, whose time would depend on the candidate.
//!
//! Small primes are packed into words. One pass over the candidate gives a remainder for the whole
//! word, and one multiplication then tests each prime in it.

use crate::secret::{Mask, Nat, Public, mul_add, negated_inverse};

/// Remainders are chains of dependent multiplications, so several run side by side.
const INTERLEAVED: usize = 4;

/// An odd word, with its inverse modulo B = 2⁶⁴.
#[derive(Clone, Copy)]
struct Divisor {
    value: u64,
    inverse: u64,
}

impl Divisor {
    fn new(value: u64) -> Self {
        Self { value, inverse: negated_inverse(value).wrapping_neg() }
    }

    /// One step of Hensel's division, which clears words from the bottom. After all k words of x,
    /// x = q·m − c·Bᵏ with c ≤ m. B is a unit modulo m, so gcd(c, m) = gcd(x, m).
    #[inline(always)]
    fn absorb(self, c: u64, word: u64) -> u64 {
        let (rest, borrow) = word.overflowing_sub(c);
        let (_, high) = mul_add(rest.wrapping_mul(self.inverse), self.value, 0, 0);
        high.wrapping_add(borrow.into())
    }
}

/// Multiplying by p⁻¹ mod B permutes the words and takes j·p to j. So p divides c exactly when
/// c·p⁻¹ mod B is at most (B − 1)/p.
struct SmallPrime {
    inverse: u64,
    largest_quotient: u64,
}

/// Several words, each a product of small primes, and the primes in each.
struct Stage {
    products: [Divisor; INTERLEAVED],
    primes: [Vec<SmallPrime>; INTERLEAVED],
}

impl Stage {
    fn divides(&self, x: &[u64]) -> bool {
        let mut remainders = [0; INTERLEAVED];
        for &word in x {
            remainders = std::array::from_fn(|i| self.products[i].absorb(remainders[i], word));
        }
        let mut found = false;
        for (c, primes) in remainders.into_iter().zip(&self.primes) {
            for prime in primes {
                found |= c.wrapping_mul(prime.inverse) <= prime.largest_quotient;
            }
        }
        Mask::from_bit(found.into()).reveal(Public::Rejection)
    }
}

pub(super) struct Sieve {
    stages: Vec<Stage>,
    exponent: Divisor,
}

impl Sieve {
    /// For the odd primes below `bound`, and an odd exponent e.
    pub fn new(bound: u64, exponent: u64) -> Self {
        let mut primes = odd_primes_below(bound).peekable();
        let mut stages = Vec::new();
        while primes.peek().is_some() {
            let mut products = [1u64; INTERLEAVED];
            let packed = products.each_mut().map(|product| {
                let fitting = std::iter::from_fn(|| {
                    *product = product.checked_mul(*primes.peek()?)?;
                    primes.next()
                });
                let prepare = |prime| SmallPrime {
                    inverse: Divisor::new(prime).inverse,
                    largest_quotient: u64::MAX / prime,
                };
                fitting.map(prepare).collect()
            });
            stages.push(Stage { products: products.map(Divisor::new), primes: packed });
        }
        Self { stages, exponent: Divisor::new(exponent) }
    }

    /// Whether x has no small factor and gcd(e, x − 1) = 1. Needs x above the bound.
    ///
    /// A rejected x returns early, which leaks information only about a number that is thrown away.
    /// Every x that is admitted takes the same path.
    pub fn admits(&self, x: &Nat) -> bool {
        let (first, rest) = self.stages.split_at(1);
        let clears = |stages: &[Stage]| !stages.iter().any(|stage| stage.divides(x));
        // With e = 3 the gcd rejects every second number, so it comes before the bulk of the work.
        clears(first) && self.suits_exponent(x) && clears(rest)
    }

    /// Whether gcd(e, x − 1) = 1.
    fn suits_exponent(&self, x: &[u64]) -> bool {
        // Starting with c = 1 gives the remainder for x − 1.
        let remainder = x.iter().fold(1, |c, &word| self.exponent.absorb(c, word));
        Mask::equal(word_gcd(remainder, self.exponent.value), 1).reveal(Public::Rejection)
    }
}

/// The sieve of Eratosthenes, on odd numbers only: index i stands for 2·i + 1.
pub(super) fn odd_primes_below(bound: u64) -> impl Iterator<Item = u64> {
    let mut is_composite = vec![false; bound as usize / 2];
    for index in 1..=bound.isqrt() as usize / 2 {
        let prime = 2 * index + 1;
        if !is_composite[index] {
            let from_square = is_composite.iter_mut().skip(prime * prime / 2);
            from_square.step_by(prime).for_each(|multiple| *multiple = true);
        }
    }
    (1..bound / 2).filter(move |&index| !is_composite[index as usize]).map(|index| 2 * index + 1)
}

/// Binary gcd in a fixed number of steps. Needs a ≤ b and b odd. Each step at least halves a·b.
fn word_gcd(mut a: u64, mut b: u64) -> u64 {
    for _ in 0..2 * (u64::BITS - b.leading_zeros()) {
        let is_odd = Mask::from_bit(a & 1);
        let swap = (is_odd & Mask::less(a, b)).keep(a ^ b);
        (a, b) = (a ^ swap, b ^ swap);
        a = a.wrapping_sub(is_odd.keep(b)) >> 1;
    }
    b
}
