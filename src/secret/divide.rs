//! Division, gcd and inverse in constant time: `crypto-bigint` off the hot path, Barrett on it.

use super::{Mask, Nat};
use crypto_bigint::{BoxedUint, Gcd, NonZero, Odd};
use zeroize::Zeroizing;

fn boxed(x: &Nat, words: usize) -> Zeroizing<BoxedUint> {
    let bytes = x.to_be_bytes(8 * words);
    Zeroizing::new(BoxedUint::from_be_slice_truncated(&bytes, 64 * words as u32))
}

fn unboxed(x: BoxedUint) -> Nat {
    Nat::from_be_bytes(&Zeroizing::new(Zeroizing::new(x).to_be_bytes()))
}

impl Nat {
    /// Quotient and remainder, as long as the dividend and the divisor. Needs `divisor` ≠ 0.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let divisor = NonZero::new(BoxedUint::clone(&boxed(divisor, divisor.len())));
        let divisor = Zeroizing::new(divisor.as_inner_unchecked().clone());
        let (quotient, remainder) = boxed(self, self.len()).div_rem(&*divisor);
        (unboxed(quotient), unboxed(remainder))
    }

    /// Needs `divisor` ≠ 0.
    pub fn rem(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).1
    }

    pub fn gcd(&self, other: &Self) -> Self {
        let words = self.len().max(other.len());
        unboxed(boxed(self, words).gcd(&boxed(other, words)))
    }

    /// The inverse, and whether there is one. Needs an odd modulus above `self`.
    pub fn inverse(&self, modulus: &Self) -> (Self, Mask) {
        let words = modulus.len();
        let modulus = Odd::new(BoxedUint::clone(&boxed(modulus, words)));
        let modulus = Zeroizing::new(modulus.as_inner_unchecked().clone());
        let inverse = boxed(self, words).invert_odd_mod(&modulus);
        let exists = Mask::from_bit(inverse.is_some().to_u8().into());
        (unboxed(inverse.as_inner_unchecked().clone()), exists)
    }

    /// The value with its trailing zero bits shifted out. Needs `self` ≠ 0.
    pub fn odd_part(&self) -> Self {
        let x = boxed(self, self.len());
        unboxed(x.wrapping_shr(x.trailing_zeros()))
    }
}

/// Barrett reduction by a fixed modulus m of k words, for inputs of up to w words. With B = 2⁶⁴:
///
/// q = ⌊⌊x / B^(k−1)⌋ · ⌊B^w / m⌋ / B^(w−k+1)⌋ falls short of ⌊x / m⌋ by at most 2.
#[derive(Clone)]
pub(crate) struct Reducer {
    modulus: Nat,
    reciprocal: Nat,
}

impl Reducer {
    /// Needs a trimmed odd modulus above 1, so that the reciprocal has w − k + 1 words.
    pub fn new(modulus: &Nat, input_words: usize) -> Self {
        let reciprocal = Nat::power_of_two(64 * input_words).div_rem(modulus).0;
        let reciprocal = reciprocal.resized(input_words - modulus.len() + 1);
        Self { modulus: modulus.clone(), reciprocal }
    }

    /// x mod m. Needs x < B^w.
    pub fn reduce(&self, x: &Nat) -> Nat {
        let k = self.modulus.len();
        let estimate = self.reciprocal.mul(x.get(k - 1..).unwrap_or_default());
        // x − q·m < 3m < B^(k+1), so the higher words of q and x cancel.
        let quotient = &estimate[self.reciprocal.len()..];
        let mut rest = x.resized(k + 1);
        rest.subtract(&self.modulus.mul(&quotient[..quotient.len().min(k + 1)]));
        rest.reduce_once(&self.modulus);
        rest.reduce_once(&self.modulus);
        rest.resized(k)
    }
}
