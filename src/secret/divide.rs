//! Division, gcd and inverse in constant time.
//!
//! The inverse is `crypto-bigint`'s. Its division and its gcd compile to branches that Valgrind
//! reports, so those are done here.

use super::{Mask, Nat, add_carrying, subtract_borrowing};
use crypto_bigint::{BoxedUint, Odd};
use zeroize::Zeroizing;

fn boxed(x: &Nat, words: usize) -> Zeroizing<BoxedUint> {
    let bytes = x.to_be_bytes(8 * words);
    Zeroizing::new(BoxedUint::from_be_slice_truncated(&bytes, 64 * words as u32))
}

fn unboxed(x: BoxedUint) -> Nat {
    Nat::from_be_bytes(&Zeroizing::new(Zeroizing::new(x).to_be_bytes()))
}

impl Nat {
    /// Quotient and remainder, as long as the dividend and the divisor. Needs `divisor` ≠ 0, whose
    /// length in bits becomes public.
    ///
    /// This is long division in base B = 2⁶⁴, with both numbers shifted so that the top word t of the
    /// divisor d is at least B/2. Each digit is first estimated from the top word u of the rest r, as
    /// u·⌊B²/(t + 1)⌋/B. That is never too large, and is too small by less than 6. Subtracting 4d, 2d
    /// and d from r, where they fit, makes it exact.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let bits = divisor.bit_length().max(1);
        let words = bits.div_ceil(64);
        let scale = [1 << (64 * words - bits)];
        let (dividend, d) = (self.mul(&scale), divisor.mul(&scale).resized(words));
        let multiples = [4, 2, 1].map(|times| (times, d.mul(&[times])));
        // This is B + v for a word v, so the estimate is u + u·v/B.
        let (reciprocal, _) =
            Self::power_of_two(128).div_rem_bitwise(&Self::from(d[words - 1]).plus(&[1]));

        // The dividend's top words, if they are fewer than the divisor's, are below the divisor.
        let digits = dividend.len().saturating_sub(words - 1);
        let mut rest = Self::from_words(&dividend[digits..]).resized(words + 1);
        let mut quotient = Self::zero(dividend.len());
        for position in (0..digits).rev() {
            rest.copy_within(..words, 1);
            rest[0] = dividend[position];
            let (_, high) = rest[words].carrying_mul(reciprocal[0], 0);
            let mut digit = rest[words].wrapping_add(high);
            rest.subtract(&d.mul(&[digit]));
            for (times, multiple) in &multiples {
                let went_below = rest.subtract(multiple);
                rest.add_if(went_below, multiple);
                digit = digit.wrapping_add((!went_below).keep(*times));
            }
            quotient[position] = digit;
        }
        let remainder = self.minus(&quotient.mul(divisor).resized(self.len()));
        (quotient.resized(self.len()), remainder.resized(divisor.len()))
    }

    /// As [`Self::div_rem`], but much slower, for a divisor whose length in bits is secret too.
    ///
    /// Non-restoring division keeps −d ≤ r < d. Each bit of the dividend makes r ← 2r + bit − d, or
    /// + d if r was negative, and the quotient's bit says whether r is then at least 0.
    pub fn div_rem_bitwise(&self, divisor: &Self) -> (Self, Self) {
        let d = divisor.resized(divisor.len() + 1);
        let (mut quotient, mut r, mut subtracts) =
            (Self::zero(self.len()), Self::zero(d.len()), Mask::TRUE);
        for position in (0..64 * self.len()).rev() {
            // −d is the complement of d, plus one.
            let flip = subtracts.keep(u64::MAX);
            let (mut incoming, mut carry) = (self.bits_at(position, 1), flip & 1);
            for (word, &d_word) in r.iter_mut().zip(d.iter()) {
                let doubled = *word << 1 | std::mem::replace(&mut incoming, *word >> 63);
                (*word, carry) = add_carrying(doubled, d_word ^ flip, carry);
            }
            subtracts = !Mask::from_bit(r[divisor.len()] >> 63);
            quotient[position / 64] |= subtracts.keep(1 << (position % 64));
        }
        r.add_if(!subtracts, &d);
        (quotient, r.resized(divisor.len()))
    }

    /// See [`Self::div_rem`].
    pub fn rem(&self, divisor: &Self) -> Self {
        let (_, remainder) = self.div_rem(divisor);
        remainder
    }

    /// Binary gcd in a fixed number of steps. Needs `odd` to be odd.
    ///
    /// If a is odd, (a, b) ← (|a − b|, min(a, b)), and then a is halved. So b stays odd, and each step
    /// at least halves a·b.
    pub fn gcd(&self, odd: &Self) -> Self {
        let words = self.len().max(odd.len());
        let (mut a, mut b) = (self.resized(words), odd.resized(words));
        for _ in 0..2 * 64 * words {
            let is_odd = Mask::from_bit(a[0] & 1);
            let (swaps, mut borrow) = (is_odd & a.is_below(&b), 0);
            for (a, b) in a.iter_mut().zip(b.iter_mut()) {
                let change = swaps.keep(*a ^ *b);
                *b ^= change;
                (*a, borrow) = subtract_borrowing(*a ^ change, is_odd.keep(*b), borrow);
            }
            a.halve_if(Mask::TRUE);
        }
        b
    }

    /// The inverse, and whether there is one. Needs an odd modulus above `self`.
    ///
    /// The crate frees its temporary values without wiping them, so the modulus must be public
    /// and `self` blinded.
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
        let mut x = self.clone();
        for _ in 0..64 * self.len() {
            x.halve_if(!Mask::from_bit(x[0] & 1));
        }
        x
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
        let (reciprocal, _) = Nat::power_of_two(64 * input_words).div_rem(modulus);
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
