//! Sums and products modulo one public number, on as many values at once as the back end has lanes.
//!
//! This is for factoring. It uses the kernels' products, but nothing here hides a secret.

use super::backends::portable::Portable;
use super::kernel::Kernel;
use super::{Backend, words};
use crate::secret::Nat;
use num_bigint::BigUint;
use std::mem::take;

/// A place that holds one residue in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Register(usize);

/// Residues modulo n, and arithmetic on them lane by lane.
///
/// A sum or a difference is not reduced, so it must pass through a product before it is added or
/// subtracted again. The register that an operation writes must differ from those that it reads.
pub(crate) trait Registers {
    fn lanes(&self) -> usize;
    /// A new register, which holds zero.
    fn allocate(&mut self) -> Register;
    /// A new register, with one of the values in each lane. Needs a value for every lane.
    fn load(&mut self, values: &[BigUint]) -> Register;
    /// The value in each lane, below n.
    fn values(&mut self, x: Register) -> Vec<BigUint>;
    /// x ← a.
    fn copy(&mut self, x: Register, a: Register);
    fn swap(&mut self, x: Register, y: Register);
    /// x ← a + b.
    fn add(&mut self, x: Register, a: Register, b: Register);
    /// x ← a − b.
    fn subtract(&mut self, x: Register, a: Register, b: Register);
    /// x ← x·a.
    fn multiply(&mut self, x: Register, a: Register);
    /// x ← x².
    fn square(&mut self, x: Register);
}

impl Backend {
    /// Needs an odd n of at least 3, which may have any length.
    pub fn registers(self, n: &BigUint) -> Box<dyn Registers> {
        let n = &Nat::from_big_vartime(n);
        let fastest = match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(ifma) => ifma.registers(n),
            #[cfg(target_arch = "x86_64")]
            Self::Adx(adx) => Some(adx.registers(n)),
            #[cfg(any(
                all(target_arch = "aarch64", target_feature = "neon"),
                all(target_arch = "wasm32", target_feature = "simd128")
            ))]
            Self::Simd(simd) => simd.registers(n),
            Self::Portable => None,
        };
        fastest.unwrap_or_else(|| words::registers(Portable, n))
    }
}

/// A kernel that can also add and subtract. The operands are loaded values or products.
pub(super) trait Sums: Kernel {
    const LANES: usize;

    /// x ← a + b.
    fn add(&self, x: &mut [Self::Unit], operands: [&[Self::Unit]; 2]);

    /// x ← a − b + offset, where the offset is a multiple of n that no product exceeds.
    fn subtract(
        &self,
        x: &mut [Self::Unit],
        operands: [&[Self::Unit]; 3],
        scratch: &mut [Self::Unit],
    );
}

/// The registers of one kernel, in Montgomery form.
pub(super) struct Bank<K: Sums> {
    kernel: K,
    n: BigUint,
    /// See [`Sums::subtract`].
    offset: Vec<K::Unit>,
    scratch: Vec<K::Unit>,
    residues: Vec<Vec<K::Unit>>,
}

impl<K: Sums> Bank<K> {
    pub fn boxed(kernel: K, n: &Nat, offset: Nat) -> Box<dyn Registers> {
        Box::new(Self {
            n: n.to_big_vartime(),
            offset: kernel.load(&vec![offset; K::LANES]).to_vec(),
            scratch: vec![K::Unit::default(); 2 * kernel.units()],
            residues: Vec::new(),
            kernel,
        })
    }

    fn push(&mut self, residue: Vec<K::Unit>) -> Register {
        self.residues.push(residue);
        Register(self.residues.len() - 1)
    }

    /// Lets `work` change x while it reads the other registers.
    #[inline(always)]
    fn write(&mut self, x: Register, work: impl FnOnce(&mut Self, &mut [K::Unit])) {
        let mut residue = take(&mut self.residues[x.0]);
        work(self, &mut residue);
        self.residues[x.0] = residue;
    }
}

impl<K: Sums> Registers for Bank<K> {
    fn lanes(&self) -> usize {
        K::LANES
    }

    fn allocate(&mut self) -> Register {
        self.push(vec![K::Unit::default(); self.kernel.units()])
    }

    fn load(&mut self, values: &[BigUint]) -> Register {
        let enter = |x| Nat::from_big_vartime(&((x << self.kernel.radix_bits()) % &self.n));
        let values: Vec<_> = values.iter().map(enter).collect();
        self.push(self.kernel.load(&values).to_vec())
    }

    fn values(&mut self, x: Register) -> Vec<BigUint> {
        // The product with a plain 1 leaves Montgomery form.
        let mut plain = self.kernel.load(&vec![Nat::from(1); K::LANES]);
        self.kernel.multiply(&mut plain, &self.residues[x.0], &mut self.scratch);
        (0..K::LANES).map(|way| self.kernel.store(&plain, way).to_big_vartime() % &self.n).collect()
    }

    fn copy(&mut self, x: Register, a: Register) {
        self.write(x, |bank, x| x.copy_from_slice(&bank.residues[a.0]));
    }

    fn swap(&mut self, x: Register, y: Register) {
        self.residues.swap(x.0, y.0);
    }

    fn add(&mut self, x: Register, a: Register, b: Register) {
        self.write(x, |bank, x| bank.kernel.add(x, [&bank.residues[a.0], &bank.residues[b.0]]));
    }

    fn subtract(&mut self, x: Register, a: Register, b: Register) {
        self.write(x, |Self { kernel, residues, offset, scratch, .. }, x| {
            kernel.subtract(x, [&residues[a.0], &residues[b.0], offset], scratch)
        });
    }

    fn multiply(&mut self, x: Register, a: Register) {
        self.write(x, |bank, x| bank.kernel.multiply(x, &bank.residues[a.0], &mut bank.scratch));
    }

    fn square(&mut self, x: Register) {
        self.kernel.square(&mut self.residues[x.0], &mut self.scratch);
    }
}
