//! Constant-time modular exponentiation. This module knows nothing of RSA.
//!
//! With R a power of two above the odd modulus n, the Montgomery form of x is x·R mod n, and the
//! Montgomery product of a and b is a·b·R⁻¹ mod n, which needs no division. A back end supplies that
//! product as a [`kernel::Kernel`]; [`power`] builds exponentiation on it once for all of them.
//!
//! Moduli, bases and exponents are secret, and only their lengths leak. The exception is
//! `registers`, which lends the kernels to factoring.
//!
//! Terms that the back ends use: a *limb* is one digit of a number, in the back end's own base. A
//! *lane* is one 64-bit element of a vector. A *way* is the place of one modulus among those that a
//! kernel works on at once. A *column* is the sum of the limb products of equal weight, as in long
//! multiplication. A *strip* is a few limbs of one factor times all of the other factor. A
//! *trimmed* number has no leading zero words.

mod backend;
mod backends;
mod kernel;
#[cfg(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon"),
    all(target_arch = "wasm32", target_feature = "simd128")
))]
mod limbs;
mod power;
#[cfg(feature = "lab")]
mod registers;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use backend::Backend;
#[cfg(feature = "lab")]
pub(crate) use registers::{Register, Registers};

use crate::secret::{Nat, Random};
use power::Powers;
use std::slice::from_ref;

/// The longest modulus that every back end takes.
pub(crate) const MAX_BITS: usize = 16_384;

/// Several moduli, arranged so that the back end works on as many at once as it can.
///
/// Input i belongs to modulus i. There may be fewer inputs than moduli.
pub(crate) struct Rings(Vec<Box<dyn Powers>>);

impl Rings {
    /// Needs trimmed odd moduli from 3 to [`MAX_BITS`] bits.
    pub fn new(backend: Backend, moduli: &[&Nat]) -> Self {
        Self::in_groups(moduli, |rest| backend.prepare(rest))
    }

    fn in_groups(mut moduli: &[&Nat], mut prepare: impl FnMut(&[&Nat]) -> Box<dyn Powers>) -> Self {
        let mut groups = Vec::new();
        while !moduli.is_empty() {
            let group = prepare(moduli);
            moduli = &moduli[group.count()..];
            groups.push(group);
        }
        Self(groups)
    }

    /// baseᵢ^exponentᵢ mod nᵢ. Needs baseᵢ < nᵢ.
    pub fn pow(&self, bases: &[Nat], exponents: &[&Nat]) -> Vec<Nat> {
        self.by_group(bases.len(), |group, part| group.pow(&bases[part.clone()], &exponents[part]))
    }

    /// 2^exponentᵢ mod nᵢ, which is faster than [`Self::pow`] because multiplying by 2 is a doubling.
    pub fn pow_of_two(&self, exponents: &[&Nat]) -> Vec<Nat> {
        self.by_group(exponents.len(), |group, part| group.pow_of_two(&exponents[part]))
    }

    fn by_group(
        &self,
        count: usize,
        work: impl Fn(&dyn Powers, std::ops::Range<usize>) -> Vec<Nat>,
    ) -> Vec<Nat> {
        let mut results = Vec::with_capacity(count);
        for group in &self.0 {
            let part = results.len()..count.min(results.len() + group.count());
            if !part.is_empty() {
                results.extend(work(group.as_ref(), part));
            }
        }
        results
    }
}

/// [`Rings`] for secret moduli that are used many times. Where the speed of a back end was seen to depend
/// on the values that it multiplies, it works with random stand-ins for the moduli.
pub(crate) struct BlindedRings(Rings);

impl BlindedRings {
    /// See [`Rings::new`].
    pub fn new(backend: Backend, moduli: &[&Nat], random: &mut Random) -> Self {
        Self(Rings::in_groups(moduli, |rest| backend.prepare_blinded(rest, random)))
    }

    /// See [`Rings::pow`].
    pub fn pow(&self, bases: &[Nat], exponents: &[&Nat]) -> Vec<Nat> {
        self.0.pow(bases, exponents)
    }
}

/// Arithmetic modulo one number. Every operand must be below it.
pub(crate) struct Ring(Box<dyn Powers>);

/// A multiplier in the Montgomery form of the [`Ring`] that made it.
pub(crate) struct Factor(Nat);

impl Ring {
    /// Needs a trimmed odd modulus from 3 to [`MAX_BITS`] bits.
    pub fn new(backend: Backend, modulus: &Nat) -> Self {
        Self(backend.prepare(&[modulus]))
    }

    pub fn pow(&self, base: &Nat, exponent: &Nat) -> Nat {
        self.0.pow(from_ref(base), &[exponent]).swap_remove(0)
    }

    /// Time depends on the exponent, which must be odd and above 1, but not on the base.
    pub fn pow_exponent_vartime(&self, base: &Nat, exponent: &Nat) -> Nat {
        self.0.pow_exponent_vartime(from_ref(base), exponent).swap_remove(0)
    }

    /// Converts x to Montgomery form, for use in [`Self::scale`].
    pub fn factor(&self, x: &Nat) -> Factor {
        Factor(self.0.to_montgomery(from_ref(x)).swap_remove(0))
    }

    /// x·factor mod n, in one Montgomery product.
    pub fn scale(&self, x: &Nat, factor: &Factor) -> Nat {
        self.0.product(from_ref(x), from_ref(&factor.0)).swap_remove(0)
    }

    pub fn square(&self, factor: &Factor) -> Factor {
        Factor(self.scale(&factor.0, factor))
    }
}
