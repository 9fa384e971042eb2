//! The encodings of PKCS #1 v2.2 (RFC 8017), as pure functions on bytes.
//!
//! Randomness comes in as an argument. k is the length of the modulus in bytes, and step numbers
//! are those of the RFC.

pub mod oaep;
pub mod pkcs1_encryption;
pub mod pkcs1_signature;
pub mod pss;
#[cfg(test)]
mod tests;

use crate::primitives::hash::Hasher;
use crate::secret::{Bytes, Mask, Public, declassify};

/// data ← data ⊕ MGF1(seed), where MGF1(seed) = H(seed || 0) || H(seed || 1) || … (B.2.1).
pub fn mask_with(mut hasher: Hasher, seed: &[u8], data: &mut [u8]) {
    let mut mask = Bytes::new(vec![0; hasher.output_size()]);
    for (counter, piece) in (0u32..).zip(data.chunks_mut(mask.len())) {
        hasher.update(seed);
        hasher.update(&counter.to_be_bytes());
        // The one error is a buffer of another length than the digest.
        let _ = hasher.finalize_into_reset(&mut mask);
        piece.iter_mut().zip(mask.iter()).for_each(|(byte, mask)| *byte ^= mask);
    }
}

/// The index of the first byte that is `wanted`, and that byte. Both are 0 if there is none.
fn find_first(bytes: &[u8], wanted: impl Fn(u64) -> Mask) -> (u64, u64) {
    let (mut index, mut value, mut searching) = (0, 0, Mask::TRUE);
    for (position, &byte) in (0..).zip(bytes) {
        let found = searching & wanted(byte.into());
        index = found.select(position, index);
        value = found.select(byte.into(), value);
        searching = searching & !found;
    }
    (index, value)
}

/// Hands over the last `length` bytes. From here on they are the caller's, and so is their length.
fn release_tail(block: &[u8], length: u64) -> Bytes {
    let mut length = [length];
    declassify(&mut length, Public::Plaintext);
    let mut message = Bytes::new(block[block.len() - length[0] as usize..].to_vec());
    declassify(&mut message, Public::Plaintext);
    message
}
