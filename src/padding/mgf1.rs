//! The mask generation function that OAEP and PSS share.

use crate::primitives::hash::Hasher;
use crate::secret::Bytes;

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
