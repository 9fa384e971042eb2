//! The polynomials whose values are sieved, and where each prime divides them.
//!
//! With u = 2A·x + B, B odd and B² ≡ kn (mod A), the value (u² − kn)/4A is whole, and stays below
//! M·√(kn/8) for |x| ≤ M if A is near √(kn/2)/M. An A of s primes has 2^(s−1) such B, and going from
//! one to the next costs one addition for each root. That is the self-initialisation.

use super::base::{Base, FIRST_ODD_COLUMN, residue};
use super::block::{Block, Polynomial};
use super::effort::Sizes;
use super::relations::Relation;
use crate::math::BigInt;
use chacha20::ChaCha20Rng;
use num_integer::Integer;
use num_modular::{ModularCoreOps, ModularUnaryOps};
use num_traits::{Signed, ToPrimitive};
use rand::{Rng, SeedableRng};

pub struct Polynomials<'a> {
    base: &'a Base,
    sizes: &'a Sizes,
    /// The best value of ln A.
    target: f64,
    /// How many primes each A has.
    count: usize,
    /// The primes from which each A is chosen.
    pool: Vec<FactorOfA>,
}

/// A prime q that A may have.
struct FactorOfA {
    index: usize,
    ln: f64,
    /// q⁻¹ modulo each prime of the base, and 0 modulo itself.
    inverses: Vec<u32>,
}

fn log2(x: &BigInt) -> f64 {
    x.abs().to_f64().unwrap_or(f64::MAX).log2()
}

impl<'a> Polynomials<'a> {
    pub fn new(base: &'a Base, sizes: &'a Sizes) -> Self {
        let target =
            ((log2(&base.kn) - 1.0) / 2.0 - (sizes.length as f64 / 2.0).log2()) * 2f64.ln();
        // Smaller primes give more polynomials for each A. But the primes of A are not sieved, and
        // the small ones are the most useful there.
        let usual = f64::from(base.primes.get(base.primes.len() / 3).map_or(3, |&p| p.min(1000)));
        let count = (target / usual.ln()).ceil().max(2.0) as usize;
        let ln = |index: usize| f64::from(base.primes[index]).ln();
        let distance = |index: usize| (ln(index) - target / count as f64).abs();
        let mut indices: Vec<_> = (0..base.primes.len()).filter(|&i| base.roots[i] != 0).collect();
        indices.sort_by(|&i, &j| distance(i).total_cmp(&distance(j)));
        indices.truncate(if sizes.is_plain { 0 } else { 16 + 3 * count });
        let prepare = |&index: &usize| {
            let inverse = |p: &u32| (base.primes[index] % p).invm(p).unwrap_or(0);
            FactorOfA { index, ln: ln(index), inverses: base.primes.iter().map(inverse).collect() }
        };
        Self { base, sizes, target, count, pool: crate::runtime::threads::map(&indices, prepare) }
    }

    /// The relations of one job, which depend only on its number.
    pub fn sieve(&self, job: u64) -> Vec<Relation> {
        if self.sizes.is_plain { self.sieve_plain(job) } else { self.sieve_family(job) }
    }

    /// u² − n on the next stretch to each side of √n, smallest values first.
    fn sieve_plain(&self, job: u64) -> Vec<Relation> {
        let (Base { kn: n, primes, roots, logs, .. }, length) =
            (self.base, self.sizes.length as u64);
        let (middle, mut block) = (n.sqrt() + 1u8, Block::new(self.base, self.sizes));
        let value = |u: &BigInt| (u * u - n).abs();
        for start in [&middle + job * length, &middle - (job + 1) * length] {
            let start = start.max(1.into());
            let position = |p: u32, root: u32| root.subm(residue(&start, p), &p);
            let polynomial = Polynomial {
                roots: [false, true].map(|is_negated| {
                    let signed = |p, root| if is_negated { p - root } else { root };
                    primes.iter().zip(roots).map(|(&p, &t)| position(p, signed(p, t))).collect()
                }),
                log2_size: log2(&value(&start).min(value(&(&start + length - 1u8)))),
                slope: 1.into(),
                start,
                divisor: 1.into(),
                columns: Vec::new(),
                logs: logs.clone(),
            };
            block.sieve(&polynomial);
        }
        block.found.sort_by_key(|relation| value(&relation.u));
        block.found
    }

    /// The primes of an A: all but one at random, and the last so that A is near its best value.
    fn choose(&self, job: u64) -> Vec<&FactorOfA> {
        let (mut random, mut pool) = (ChaCha20Rng::seed_from_u64(job), Vec::from_iter(&self.pool));
        let last = self.count - 1;
        for attempt in 1.. {
            for i in 0..last {
                let other = i + random.next_u32() as usize % (pool.len() - i);
                pool.swap(i, other);
            }
            let rest = self.target - pool[..last].iter().map(|q| q.ln).sum::<f64>();
            pool[last..].sort_by(|a, b| (a.ln - rest).abs().total_cmp(&(b.ln - rest).abs()));
            if (pool[last].ln - rest).abs() < 0.03 * f64::from(attempt) {
                break;
            }
        }
        pool.truncate(self.count);
        pool
    }

    /// Chooses an A, and sieves the polynomial of each of its B.
    fn sieve_family(&self, job: u64) -> Vec<Relation> {
        let (base, chosen, half) = (self.base, self.choose(job), self.sizes.length as u32 / 2);
        let a: BigInt = chosen.iter().map(|q| base.primes[q.index]).product();

        // B = Σ ±Bⱼ by CRT, where Bⱼ = γⱼ·A/qⱼ is √kn modulo qⱼ and 0 modulo the others.
        let (mut terms, mut steps) = (Vec::new(), Vec::<Vec<u32>>::new());
        for FactorOfA { index, inverses, .. } in &chosen {
            let q = base.primes[*index];
            let gamma = base.roots[*index].mulm(residue(&(&a / q), q).invm(&q).unwrap_or(0), &q);
            terms.push(&a / q * gamma);
            steps.push(
                inverses
                    .iter()
                    .zip(&base.primes)
                    .map(|(inverse, p)| inverse.mulm(gamma, p))
                    .collect(),
            );
        }
        let sum: BigInt = terms.iter().sum();
        let b = if sum.is_even() { &sum + &a } else { sum.clone() };

        // p divides the value at x = (±√kn − B)/2A, and Bⱼ/A = γⱼ/qⱼ is the step that we have.
        let mut roots = [(); 2].map(|()| Vec::with_capacity(base.primes.len()));
        for (i, (p, &t)) in base.primes.iter().zip(&base.roots).enumerate() {
            let t_over_a = chosen.iter().fold(t, |product, q| product.mulm(q.inverses[i], p));
            let b_over_a =
                (steps.iter().map(|step| step[i]).sum::<u32>() + u32::from(b != sum)) % p;
            for (roots, t_over_a) in roots.iter_mut().zip([t_over_a, p - t_over_a]) {
                let twice = t_over_a + p - b_over_a;
                roots.push(((twice + (twice & 1) * p) / 2 + half) % p);
            }
        }
        let mut polynomial = Polynomial {
            slope: &a * 2u8,
            start: b - &a * 2u8 * half,
            divisor: &a * 4u8,
            columns: chosen
                .iter()
                .map(|q| q.index as u32 + FIRST_ODD_COLUMN)
                .chain([1, 1])
                .collect(),
            log2_size: log2(&base.kn) - log2(&a) - 2.0,
            roots,
            logs: base.logs.clone(),
        };
        chosen.iter().for_each(|q| polynomial.logs[q.index] = 0);

        // In a Gray code one sign changes at a time.
        let mut block = Block::new(base, self.sizes);
        block.sieve(&polynomial);
        for number in 1u32..1 << (self.count - 1) {
            let j = number.trailing_zeros() as usize;
            let turns_negative = number >> (j + 1) & 1 == 0;
            polynomial.start += &terms[j] * if turns_negative { -2 } else { 2 };
            for roots in &mut polynomial.roots {
                shift(roots, &steps[j], &base.primes, turns_negative);
            }
            block.sieve(&polynomial);
        }
        block.found
    }
}

/// root ± step mod p, without a branch.
fn shift(roots: &mut [u32], steps: &[u32], primes: &[u32], is_up: bool) {
    let reduced = |x: u32, p: u32| x.wrapping_add(p & (x.cast_signed() >> 31).cast_unsigned());
    let each = roots.iter_mut().zip(steps).zip(primes);
    if is_up {
        each.for_each(|((root, step), &p)| *root = reduced((*root + step).wrapping_sub(p), p));
    } else {
        each.for_each(|((root, &step), &p)| *root = reduced(root.wrapping_sub(step), p));
    }
}
