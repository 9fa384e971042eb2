//! xᵈ mod n by the Chinese remainder theorem: two exponentiations of half the length.

use crate::Result;
use crate::montgomery::{Backend, BlindedRings};
use crate::secret::{Nat, Random, Reducer};
use std::sync::OnceLock;

pub(super) struct Crt {
    /// p and q. Either may be the larger.
    pub primes: [Nat; 2],
    /// d mod (p − 1) and d mod (q − 1).
    pub exponents: [Nat; 2],
    /// q⁻¹ mod p.
    pub qinv: Nat,
    reducers: [Reducer; 2],
    backend: Backend,
    /// p and q side by side, for the least latency.
    pair: OnceLock<BlindedRings>,
    /// p, q, p, q, … in every lane, for the most throughput.
    lanes: OnceLock<BlindedRings>,
    #[cfg(test)]
    pub faulty_half: Option<usize>,
}

impl Crt {
    /// Needs trimmed primes, and numbers that are consistent with them.
    pub fn new(backend: Backend, primes: [Nat; 2], exponents: [Nat; 2], qinv: &Nat) -> Self {
        let longest_input = 2 * primes[0].len().max(primes[1].len());
        Self {
            reducers: primes.each_ref().map(|prime| Reducer::new(prime, longest_input)),
            qinv: qinv.resized(primes[0].len()),
            primes,
            exponents,
            backend,
            pair: OnceLock::new(),
            lanes: OnceLock::new(),
            #[cfg(test)]
            faulty_half: None,
        }
    }

    pub fn batch_size(&self) -> usize {
        self.backend.lanes().div_ceil(2)
    }

    /// Needs each input below n.
    pub fn private_ops(&self, mut inputs: &[Nat]) -> Result<Vec<Nat>> {
        let mut results = Vec::with_capacity(inputs.len());
        while !inputs.is_empty() {
            // Each input takes two lanes. A batch is faster only if it fills more than half of the lanes.
            let count = if 4 * inputs.len() > self.backend.lanes() { self.batch_size() } else { 1 };
            let (batch, rest) = inputs.split_at(count.min(inputs.len()));
            let halves = self.halves(batch)?;
            let (pairs, _) = halves.as_chunks();
            results.extend(pairs.iter().map(|[m_p, m_q]| self.garner(m_p, m_q)));
            inputs = rest;
        }
        Ok(results)
    }

    /// x^dp mod p and x^dq mod q for each x, by Fermat's little theorem.
    fn halves(&self, batch: &[Nat]) -> Result<Vec<Nat>> {
        let (rings, copies) = match batch.len() {
            1 => (&self.pair, 1),
            _ => (&self.lanes, self.batch_size()),
        };
        let rings = match rings.get() {
            Some(prepared) => prepared,
            None => {
                let (moduli, mut random) = (alternating(&self.primes, copies), Random::new()?);
                rings.get_or_init(|| BlindedRings::new(self.backend, &moduli, &mut random))
            }
        };
        let reduce = |x| self.reducers.each_ref().map(|prime| prime.reduce(x));
        let bases: Vec<_> = batch.iter().flat_map(reduce).collect();
        #[cfg_attr(not(test), expect(unused_mut))]
        let mut halves = rings.pow(&bases, &alternating(&self.exponents, batch.len()));
        #[cfg(test)]
        if let Some(half) = self.faulty_half.and_then(|index| halves.get_mut(index)) {
            half[0] ^= 1;
        }
        Ok(halves)
    }

    /// Garner's recombination: m = m_q + q·(q⁻¹·(m_p − m_q) mod p).
    ///
    /// Needs m_p < p and m_q < q. Then m ≤ q − 1 + q·(p − 1) < n.
    fn garner(&self, m_p: &Nat, m_q: &Nat) -> Nat {
        let ([p, q], [modulo_p, _]) = (&self.primes, &self.reducers);
        let mut difference = m_p.clone();
        let went_below = difference.subtract(&modulo_p.reduce(m_q));
        difference.add_if(went_below, p);
        modulo_p.reduce(&difference.mul(&self.qinv)).mul(q).plus(m_q)
    }
}

fn alternating(pair: &[Nat; 2], copies: usize) -> Vec<&Nat> {
    pair.iter().cycle().take(2 * copies).collect()
}
