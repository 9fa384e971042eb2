//! What a back end provides.

use crate::secret::Nat;
use std::ops::{Deref, DerefMut};
use zeroize::DefaultIsZeroes;

/// One secret small number for each modulus of a kernel: a window of an exponent, or a bit.
pub(super) type Digits = [u64; 8];

/// Montgomery products modulo up to eight numbers at once, on residues in the kernel's own layout.
///
/// Residues need not be fully reduced. The output of any method is a valid input to any other,
/// except that a doubled residue must pass through a product before it is doubled or stored.
pub(super) trait Kernel: Send + Sync + 'static {
    /// A word or a vector. A residue is [`Kernel::units`] of them, and scratch space twice that.
    type Unit: DefaultIsZeroes + Send + Sync;

    fn units(&self) -> usize;

    /// log₂ R. A blinded kernel has another radix, which [`Group`](super::power::Group) is then given.
    fn radix_bits(&self) -> usize;

    /// The exponent window at which the table's cost balances the products that it saves.
    fn window_bits(&self) -> usize;

    /// Needs each value below its modulus. Missing values are zero.
    fn load(&self, values: &[Nat]) -> Buffer<Self::Unit>;

    /// The value for modulus number `way`. It is below three times that modulus, and has at least as
    /// many words.
    fn store(&self, x: &[Self::Unit], way: usize) -> Nat;

    /// x ← x·y·R⁻¹.
    fn multiply(&self, x: &mut [Self::Unit], y: &[Self::Unit], scratch: &mut [Self::Unit]);

    /// x ← x²·R⁻¹.
    fn square(&self, x: &mut [Self::Unit], scratch: &mut [Self::Unit]);

    /// x ← x·2^bit.
    fn double_if(&self, x: &mut [Self::Unit], bits: &Digits, scratch: &mut [Self::Unit]);

    /// x ← table\[index\], reading every entry.
    fn select(&self, x: &mut [Self::Unit], table: &[Self::Unit], indices: &Digits);
}

/// Working memory, wiped when dropped.
#[derive(Clone)]
pub(super) struct Buffer<U: DefaultIsZeroes>(Box<[U]>);

impl<U: DefaultIsZeroes> Buffer<U> {
    pub fn zeroed(units: usize) -> Self {
        Self(vec![U::default(); units].into())
    }
}

impl<U: DefaultIsZeroes> Deref for Buffer<U> {
    type Target = [U];
    fn deref(&self) -> &[U] {
        &self.0
    }
}

impl<U: DefaultIsZeroes> DerefMut for Buffer<U> {
    fn deref_mut(&mut self) -> &mut [U] {
        &mut self.0
    }
}

impl<U: DefaultIsZeroes> Drop for Buffer<U> {
    fn drop(&mut self) {
        zeroize::Zeroize::zeroize(&mut *self.0);
    }
}
