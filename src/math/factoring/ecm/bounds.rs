//! What each curve is multiplied by. This depends only on the bound B1, so curves share it.

use crate::math::factoring::split::product;
use crate::math::{BigUint, Deadline};
use num_integer::Integer;
use num_prime::nt_funcs::primes;

/// With B2 this many times B1, stage 2 takes about half as long as stage 1.
const B2_OVER_B1: u64 = 128;
/// How many giant steps are prepared, and later taken, at a time.
pub const GIANTS_AT_ONCE: usize = 256;

pub struct Bounds {
    pub b1: u64,
    pub b2: u64,
    /// The multiplier of stage 1: the product of the highest power of each prime up to B1.
    pub multiplier: BigUint,
    /// The length D of a giant step, which is twice an odd number.
    pub stride: u64,
    /// The baby steps: each j below D/2 that is coprime to D.
    pub babies: Vec<u64>,
    /// For giant step m = 1, 2 and so on, the index of each baby step j for which m·D − j or
    /// m·D + j is a prime above B1. One product covers both.
    pub pairs: Vec<Vec<u8>>,
}

impl Bounds {
    /// None if the deadline passes.
    pub fn new(b1: u64, deadline: Deadline) -> Option<Self> {
        let b2 = B2_OVER_B1 * b1;
        let stride = if b2 < 100_000 { 2 * 3 * 5 * 7 } else { 2 * 3 * 5 * 7 * 11 };
        let babies: Vec<u64> = (1..stride / 2).filter(|j| j.gcd(&stride) == 1).collect();
        let giants: Vec<u64> = (1..=b2.div_ceil(stride)).map(|m| m * stride).collect();
        let sieving_primes = primes((b2 + 2 * stride).isqrt() + 1);
        let mut pairs = Vec::new();
        for giants in giants.chunks(GIANTS_AT_ONCE) {
            if deadline.has_passed() {
                return None;
            }
            let start = giants[0] - stride / 2;
            let is_prime = sieve(start, giants.len() * stride as usize, &sieving_primes);
            let is_wanted = |x: u64| x > b1 && is_prime[(x - start) as usize];
            pairs.extend(giants.iter().map(|giant| {
                let indexed = babies.iter().zip(0..=u8::MAX);
                let wanted = indexed.filter(|&(j, _)| is_wanted(giant - j) || is_wanted(giant + j));
                wanted.map(|(_, index)| index).collect()
            }));
        }
        let small_primes = primes(b1 + 1).into_iter().filter(|&p| p <= b1);
        let powers: Vec<_> = small_primes.map(|p| p.pow(b1.ilog(p))).collect();
        Some(Self { b1, b2, multiplier: product(&powers), stride, babies, pairs })
    }
}

/// Whether each odd number from `start` on is prime. The entries for even numbers mean nothing.
fn sieve(start: u64, length: usize, primes: &[u64]) -> Vec<bool> {
    let mut is_prime = vec![true; length];
    for &p in &primes[1..] {
        let first = (start.div_ceil(p).max(p) | 1) * p - start;
        (first as usize..length).step_by(2 * p as usize).for_each(|i| is_prime[i] = false);
    }
    is_prime
}
