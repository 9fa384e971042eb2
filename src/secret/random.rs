//! The source of keys, salts and blinding factors.

use super::{Nat, classify};
use crate::{ErrorKind, Result};
use chacha20::ChaCha20Rng;
use rand::{Rng, SeedableRng, rngs::SysRng};

/// ChaCha20 seeded by the operating system, and wiped when dropped.
///
/// Each job seeds its own, so no generator state outlives a call or survives a `fork`.
pub(crate) struct Random(ChaCha20Rng);

impl Random {
    pub fn new() -> Result<Self> {
        ChaCha20Rng::try_from_rng(&mut SysRng).map(Self).map_err(|cause| {
            ErrorKind::Platform.because(format!("the system's random source failed: {cause}"))
        })
    }

    #[cfg(test)]
    pub fn seeded(seed: u64) -> Self {
        Self(ChaCha20Rng::seed_from_u64(seed))
    }

    pub fn fill(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }

    pub fn array<const N: usize>(&mut self) -> [u8; N] {
        let mut bytes = [0; N];
        self.fill(&mut bytes);
        bytes
    }

    /// Overwrites `x` with a uniform secret below 2^bits. Needs `x` to have ⌈bits/64⌉ words.
    pub fn refill(&mut self, x: &mut Nat, bits: usize) {
        x.iter_mut().for_each(|word| *word = self.0.next_u64());
        if let Some(top) = x.last_mut() {
            *top >>= bits.wrapping_neg() % 64;
        }
        classify(x);
    }

    /// A uniform secret below 2^bits.
    pub fn bits(&mut self, bits: usize) -> Nat {
        let mut x = Nat::zero(bits.div_ceil(64));
        self.refill(&mut x, bits);
        x
    }

    /// A secret below `bound`, within 2⁻¹²⁸ of uniform.
    pub fn below(&mut self, bound: &Nat) -> Nat {
        // ⌊x·bound / 2^k⌋ for a k-bit x: one multiplication, and no rejection to leak the bound.
        let words = bound.len() + 2;
        Nat::from_words(&self.bits(64 * words).mul(bound)[words..])
    }
}
