//! The multiplier k and the factor base: the primes modulo which kn is a square.

use super::effort::Sizes;
use crate::math::BigInt;
use num_modular::{ModularCoreOps, ModularPow, ModularSymbols};
use num_prime::nt_funcs::{is_prime64, is_square_free};
use num_traits::ToPrimitive;

/// The columns of −1 and of 2 come before those of the odd primes.
pub const FIRST_ODD_COLUMN: u32 = 2;

/// The factor base. Each property of the primes has an array of its own, so that loops over the
/// primes compile to vector instructions.
pub struct Base {
    pub multiplier: u32,
    pub kn: BigInt,
    /// The odd primes.
    pub primes: Vec<u32>,
    /// √kn mod p.
    pub roots: Vec<u32>,
    /// log₂ p, rounded.
    pub logs: Vec<u8>,
    /// p⁻¹ mod 2³² and ⌊(2³² − 1)/p⌋: p divides x exactly if x times the first is at most the second.
    pub inverses: Vec<u32>,
    pub limits: Vec<u32>,
}

impl Base {
    pub fn new(n: &BigInt, sizes: &Sizes) -> Self {
        let multiplier = if sizes.is_plain { 1 } else { best_multiplier(n) };
        let (mut primes, mut roots) = (Vec::new(), Vec::new());
        for p in odd_primes() {
            if primes.len() >= sizes.primes && p > sizes.bound {
                break;
            }
            // A prime of n itself is left for the sieve to find.
            let n_mod_p = residue(n, p);
            if n_mod_p == 0 {
                continue;
            }
            if let Some(root) = square_root(n_mod_p.mulm(multiplier, &p), p) {
                primes.push(p);
                roots.push(root);
            }
        }
        // p is its own inverse modulo 2³, and each Newton step doubles the number of correct bits.
        let newton = |p: u32, x: u32| x.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(x)));
        Self {
            multiplier,
            kn: n * multiplier,
            logs: primes.iter().map(|&p| f64::from(p).log2().round() as u8).collect(),
            inverses: primes.iter().map(|&p| (0..4).fold(p, |x, _| newton(p, x))).collect(),
            limits: primes.iter().map(|p| u32::MAX / p).collect(),
            primes,
            roots,
        }
    }

    pub fn columns(&self) -> usize {
        self.primes.len() + FIRST_ODD_COLUMN as usize
    }

    pub fn factor_of(&self, column: u32) -> BigInt {
        match column {
            0 => (-1).into(),
            1 => 2.into(),
            _ => self.primes[(column - FIRST_ODD_COLUMN) as usize].into(),
        }
    }
}

fn odd_primes() -> impl Iterator<Item = u32> {
    (3..).step_by(2).filter(|&p: &u32| is_prime64(p.into()))
}

pub fn residue(x: &BigInt, p: u32) -> u32 {
    (x.magnitude() % p).to_u32().unwrap_or(0)
}

/// The Knuth–Schroeppel multiplier: the k for which small primes are expected to divide the most
/// out of a value, after allowing for the factor √k by which values grow.
/// Only kn ≡ 1 (mod 8) is considered, where every odd u gives a factor of 8.
fn best_multiplier(n: &BigInt) -> u32 {
    let residues: Vec<_> = odd_primes().take(150).map(|p| (p, residue(n, p))).collect();
    let score = |k: u32| {
        let expected = |&(p, n): &(u32, u32)| match (k * n % p).jacobi(&p) {
            1 => 2.0 * f64::from(p).ln() / f64::from(p - 1),
            0 => f64::from(p).ln() / f64::from(p),
            _ => 0.0,
        };
        residues.iter().map(expected).sum::<f64>() - f64::from(k).ln() / 2.0
    };
    let candidates = (residue(n, 8)..200).step_by(8).filter(is_square_free);
    let best = candidates.map(|k| (score(k), k)).max_by(|(a, _), (b, _)| a.total_cmp(b));
    best.map_or(1, |(_, k)| k)
}

/// √a modulo an odd prime, by Tonelli–Shanks. Throughout, root² = a·error, and the error's order falls.
fn square_root(a: u32, p: u32) -> Option<u32> {
    if a == 0 || a.jacobi(&p) < 0 {
        return (a == 0).then_some(0);
    }
    let mut twos = (p - 1).trailing_zeros();
    let odd = (p - 1) >> twos;
    let mut generator = (2..p).find(|z| z.jacobi(&p) < 0)?.powm(odd, &p);
    let (mut root, mut error) = (a.powm(odd.div_ceil(2), &p), a.powm(odd, &p));
    while error != 1 {
        let order = (1..twos).find(|&i| error.powm(1 << i, &p) == 1)?;
        let step = generator.powm(1 << (twos - order - 1), &p);
        twos = order;
        generator = step.mulm(step, &p);
        root = root.mulm(step, &p);
        error = error.mulm(generator, &p);
    }
    Some(root)
}

#[test]
fn every_square_has_a_root_and_nothing_else_has() {
    for p in odd_primes().take(60) {
        let roots: Vec<_> = (0..p).filter_map(|a| Some((a, square_root(a, p)?))).collect();
        assert!(roots.len() as u32 == p.div_ceil(2) && roots.iter().all(|(a, r)| r * r % p == *a));
    }
}
