//! The parts of a private operation, each alone, so that the timing test can tell which number a
//! difference comes from. In a real key, the modulus and the exponents change with the primes.

use crate::montgomery::BlindedRings;
use crate::secret::{Nat, Random};
use crate::{PrivateKey, PublicKey, Result};
use std::hint::black_box;

/// The two CRT exponentiations of each operation in a batch, on random bases.
pub struct Halves {
    rings: BlindedRings,
    bases: Vec<Nat>,
    exponents: Vec<Nat>,
}

impl Halves {
    /// Takes p and q from one key, and dp and dq from another of the same size.
    ///
    /// # Errors
    ///
    /// If the system's random source fails.
    pub fn new(primes_of: &PrivateKey, exponents_of: &PrivateKey, count: usize) -> Result<Self> {
        let ([_, p, q, ..], [.., dp, dq, _]) = (primes_of.secrets(), exponents_of.secrets());
        let primes = [p, q].repeat(count);
        let mut random = Random::new()?;
        Ok(Self {
            rings: BlindedRings::new(primes_of.public_key().backend(), &primes, &mut random),
            bases: primes.iter().map(|prime| random.below(prime)).collect(),
            exponents: [dp, dq].repeat(count).into_iter().cloned().collect(),
        })
    }

    /// Does the work, and drops its results.
    pub fn run(&self) {
        black_box(self.rings.pow(&self.bases, &self.exponents.iter().collect::<Vec<_>>()));
    }
}

/// The public operations that check a batch, on random numbers. They see no secret of the key.
pub struct Checks {
    key: PublicKey,
    inputs: Vec<Nat>,
}

impl Checks {
    /// # Errors
    ///
    /// If the system's random source fails.
    pub fn new(key: &PublicKey, count: usize) -> Result<Self> {
        let mut random = Random::new()?;
        let inputs = (0..count).map(|_| random.below(key.modulus())).collect();
        Ok(Self { key: key.clone(), inputs })
    }

    /// Does the work, and drops its results.
    pub fn run(&self) {
        for input in &self.inputs {
            black_box(self.key.public_op(input));
        }
    }
}
