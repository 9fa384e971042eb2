//! Natural numbers with a public length and a secret value.

use super::{Bytes, Mask, Public, add_carrying, classify, declassify, mul_add, subtract_borrowing};
use num_bigint::BigUint;
use std::ops::{Deref, DerefMut};
use zeroize::Zeroize;

/// Little-endian 64-bit words, wiped when dropped. Leading zero words are allowed.
///
/// Operands may differ in length; the missing words count as zero.
#[derive(Clone)]
pub(crate) struct Nat(Box<[u64]>);

impl Nat {
    pub fn zero(words: usize) -> Self {
        Self(vec![0; words].into())
    }

    pub fn from_words(words: &[u64]) -> Self {
        Self(words.into())
    }

    pub fn from_be_bytes(bytes: &[u8]) -> Self {
        let (head, body) = bytes.as_rchunks();
        let mut x = Self::zero(bytes.len().div_ceil(8).max(1));
        for (word, chunk) in x.iter_mut().zip(body.iter().rev()) {
            *word = u64::from_be_bytes(*chunk);
        }
        if let Some(top) = x.get_mut(body.len()) {
            *top = head.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        }
        x
    }

    /// 2^exponent, for a public exponent.
    pub fn power_of_two(exponent: usize) -> Self {
        let mut x = Self::zero(exponent / 64 + 1);
        x.set_bit(exponent);
        x
    }

    /// The low `length` bytes.
    pub fn to_be_bytes(&self, length: usize) -> Bytes {
        let mut bytes = Bytes::new(vec![0; length]);
        for (index, chunk) in bytes.rchunks_mut(8).enumerate() {
            chunk.copy_from_slice(&self.word(index).to_be_bytes()[8 - chunk.len()..]);
        }
        bytes
    }

    /// The shortest big-endian form, made public for the reason given.
    pub fn reveal_bytes(&self, reason: Public) -> Bytes {
        let mut bytes = self.to_be_bytes(self.bit_length().div_ceil(8).max(1));
        declassify(&mut bytes, reason);
        bytes
    }

    pub fn from_big_vartime(x: &BigUint) -> Self {
        Self::from_be_bytes(&x.to_bytes_be())
    }

    pub fn to_big_vartime(&self) -> BigUint {
        BigUint::from_bytes_be(&self.reveal_bytes(Public::Export))
    }

    pub fn classified(mut self) -> Self {
        classify(&mut self);
        self
    }

    pub fn declassified(mut self, reason: Public) -> Self {
        declassify(&mut self, reason);
        self
    }

    /// The number of significant bits, which counts as a length and so becomes public.
    pub fn bit_length(&self) -> usize {
        let (mut top, mut length) = (0, 0);
        for (index, &word) in (0..).zip(self.iter()) {
            let is_zero = Mask::is_zero(word);
            top = is_zero.select(top, word);
            length = is_zero.select(length, 64 * index);
        }
        let set_above = |shift| (!Mask::is_zero(top >> shift)).keep(1);
        let mut length = [(0..64).map(set_above).fold(length, u64::wrapping_add)];
        declassify(&mut length, Public::Length);
        length[0] as usize
    }

    /// The same value without leading zero words.
    pub fn trimmed(&self) -> Self {
        self.resized(self.bit_length().div_ceil(64).max(1))
    }

    /// The value modulo 2^(64·words).
    pub fn resized(&self, words: usize) -> Self {
        let mut x = Self::zero(words);
        let shared = words.min(self.len());
        x[..shared].copy_from_slice(&self[..shared]);
        x
    }

    #[inline]
    pub fn word(&self, index: usize) -> u64 {
        self.get(index).copied().unwrap_or(0)
    }

    /// The `width` < 64 bits that start at the public position `start`.
    #[inline]
    pub fn bits_at(&self, start: usize, width: usize) -> u64 {
        let pair = u128::from(self.word(start / 64 + 1)) << 64 | u128::from(self.word(start / 64));
        (pair >> (start % 64)) as u64 & ((1 << width) - 1)
    }

    pub fn set_bit(&mut self, position: usize) {
        self[position / 64] |= 1 << (position % 64);
    }

    pub fn equals(&self, other: &[u64]) -> Mask {
        Mask::is_zero(self.pairs(other).fold(0, |difference, (a, b)| difference | (a ^ b)))
    }

    pub fn is_below(&self, other: &[u64]) -> Mask {
        Mask::from_bit(
            self.pairs(other).fold(0, |borrow, (a, b)| subtract_borrowing(a, b, borrow).1),
        )
    }

    fn pairs(&self, other: &[u64]) -> impl Iterator<Item = (u64, u64)> {
        let length = self.len().max(other.len());
        (0..length).map(move |i| (self.word(i), other.get(i).copied().unwrap_or(0)))
    }

    /// Adds `other` if `condition` holds, wrapping at this length.
    pub fn add_if(&mut self, condition: Mask, other: &[u64]) {
        let mut carry = 0;
        for (index, word) in self.iter_mut().enumerate() {
            let addend = condition.keep(other.get(index).copied().unwrap_or(0));
            (*word, carry) = add_carrying(*word, addend, carry);
        }
    }

    /// Subtracts `other`, wrapping at this length, and says whether it wrapped.
    pub fn subtract(&mut self, other: &[u64]) -> Mask {
        let mut borrow = 0;
        for (index, word) in self.iter_mut().enumerate() {
            (*word, borrow) =
                subtract_borrowing(*word, other.get(index).copied().unwrap_or(0), borrow);
        }
        Mask::from_bit(borrow)
    }

    /// Subtracts `modulus` unless that would go below zero. Needs at least the modulus's length.
    pub fn reduce_once(&mut self, modulus: &Self) {
        let went_below = self.subtract(modulus);
        self.add_if(went_below, modulus);
    }

    /// Takes the value of `other` if `condition` holds.
    pub fn assign_if(&mut self, condition: Mask, other: &Self) {
        for (index, word) in self.iter_mut().enumerate() {
            *word = condition.select(other.word(index), *word);
        }
    }

    /// The sum, one word longer than the longer operand.
    pub fn plus(&self, other: &[u64]) -> Self {
        let mut sum = self.resized(self.len().max(other.len()) + 1);
        sum.add_if(Mask::TRUE, other);
        sum
    }

    /// The difference, wrapping at this length.
    pub fn minus(&self, other: &[u64]) -> Self {
        let mut difference = self.clone();
        difference.subtract(other);
        difference
    }

    /// ⌊self / 2⌋.
    pub fn halved(&self) -> Self {
        let mut half = self.clone();
        half.halve_if(Mask::TRUE);
        half
    }

    pub fn halve_if(&mut self, condition: Mask) {
        for index in 0..self.len() {
            self[index] =
                condition.select(self[index] >> 1 | self.word(index + 1) << 63, self[index]);
        }
    }

    /// The product, as long as both operands together.
    pub fn mul(&self, other: &[u64]) -> Self {
        let mut product = Self::zero(self.len() + other.len());
        for (row, &multiplier) in other.iter().enumerate() {
            let mut carry = 0;
            for (sum, &word) in product[row..].iter_mut().zip(self.iter()) {
                (*sum, carry) = mul_add(word, multiplier, *sum, carry);
            }
            product[row + self.len()] = carry;
        }
        product
    }
}

/// −x⁻¹ mod 2⁶⁴ for an odd x, by Newton's iteration y ← y·(2 − x·y).
///
/// x is its own inverse to 3 bits, and each step doubles that.
pub(crate) fn negated_inverse(x: u64) -> u64 {
    (0..5).fold(x, |y, _| y.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(y)))).wrapping_neg()
}

impl From<u64> for Nat {
    fn from(word: u64) -> Self {
        Self::from_words(&[word])
    }
}

impl Deref for Nat {
    type Target = [u64];
    fn deref(&self) -> &[u64] {
        &self.0
    }
}

impl DerefMut for Nat {
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }
}

impl Drop for Nat {
    fn drop(&mut self) {
        self.0.iter_mut().zeroize();
    }
}
