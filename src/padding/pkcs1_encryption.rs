//! EME-PKCS1-v1_5 (7.2): EM = 00 || 02 || PS || 00 || M, with PS at least 8 non-zero bytes.
//!
//! Whoever learns whether the padding is good can decrypt (Bleichenbacher 1998). So [`decode`] never
//! fails: bad padding yields a substitute message derived from the key and the ciphertext. This implicit
//! rejection is that of OpenSSL 3.2 and draft-irtf-cfrg-rsa-guidance.
//! [`decode_or_reject`] is for a user who has accepted that risk, and must not be handed garbage.

use super::message::{find_first, release_tail};
use super::observer::{Field, FieldObserver};
use crate::Hash;
use crate::primitives::mac::hmac_sha256;
use crate::secret::{Bytes, Mask, Public};

/// The bytes of a block that the padding takes.
pub const OVERHEAD: usize = 11;

/// 7.2.1, step 2. Needs a message that fits. Zeros from `random_byte` are skipped.
pub fn encode(message: &[u8], k: usize, random_byte: impl FnMut() -> u8) -> Bytes {
    let (mut block, start) = (Bytes::new(vec![0; k]), k - message.len());
    let filler = std::iter::repeat_with(random_byte).filter(|&byte| byte != 0);
    block[1] = 2;
    block[2..start - 1].iter_mut().zip(filler).for_each(|(byte, value)| *byte = value);
    block[start..].copy_from_slice(message);
    block
}

/// 7.2.2, step 3, for `block` = `ciphertext`ᵈ. All three have k ≥ 11 bytes.
pub fn decode(
    mut block: Bytes,
    ciphertext: &[u8],
    d: &[u8],
    observer: &mut impl FieldObserver,
) -> Bytes {
    let k = block.len() as u64;
    let derivation_key = hmac_sha256(&Bytes::new(Hash::Sha256.of(&[d])), &[ciphertext]);
    let substitute = prf(&derivation_key, b"message", block.len());

    // The substitute's length is the last of 128 candidates that a real message could have.
    let (bound, mut substitute_length) = (k - 10, 0);
    for &pair in prf(&derivation_key, b"length", 256).as_chunks().0 {
        let candidate = u64::from(u16::from_be_bytes(pair)) & (u64::MAX >> bound.leading_zeros());
        substitute_length = Mask::less(candidate, bound).select(candidate, substitute_length);
    }

    let (is_good, length) = check(&block);
    observer.field(Field::IsGood, &[is_good.select(1, 0) as u8]);
    for (byte, &other) in block.iter_mut().zip(substitute.iter()) {
        *byte = is_good.select((*byte).into(), other.into()) as u8;
    }
    release_tail(&block, is_good.select(length, substitute_length))
}

/// 7.2.2, step 3, for a block of k ≥ 11 bytes. It reveals whether the padding is good, as one bit for
/// all causes.
pub fn decode_or_reject(block: &[u8]) -> Option<Bytes> {
    let (is_good, length) = check(block);
    is_good.reveal(Public::PaddingVerdict).then(|| release_tail(block, length))
}

/// Whether `block` is well formed, and then the length of the message at its end.
fn check(block: &[u8]) -> (Mask, u64) {
    let (filler_length, _) = find_first(&block[2..], Mask::is_zero);
    let is_good = Mask::equal_bytes(&block[..2], &[0, 2]) & !Mask::less(filler_length, 8);
    (is_good, (block.len() as u64 - 3).wrapping_sub(filler_length))
}

/// The first `length` bytes of T₀ || T₁ || …, with Tᵢ = HMAC(key, i || label || 8·length).
fn prf(key: &[u8], label: &[u8], length: usize) -> Bytes {
    let (mut output, bits) = (Bytes::new(vec![0; length]), (8 * length as u16).to_be_bytes());
    for (counter, piece) in (0u16..).zip(output.chunks_mut(32)) {
        piece.copy_from_slice(
            &hmac_sha256(key, &[&counter.to_be_bytes(), label, &bits])[..piece.len()],
        );
    }
    output
}
