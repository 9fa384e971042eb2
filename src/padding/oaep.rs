//! EME-OAEP (7.1): EM = 00 || maskedSeed || maskedDB, with DB = H(label) || 00 … 00 || 01 || M.

use super::message::{find_first, release_tail};
use super::mgf1::mask_with;
use super::observer::{Field, FieldObserver};
use crate::Hash;
use crate::secret::{Bytes, Mask, Public};

#[derive(Clone, Copy)]
pub struct Oaep<'a> {
    pub hash: Hash,
    pub mgf1_hash: Hash,
    pub label: &'a [u8],
}

impl Oaep<'_> {
    /// The bytes of a block that the padding takes.
    pub fn overhead(&self) -> usize {
        2 * self.hash.length() + 2
    }

    /// 7.1.1, step 2. Needs a random seed as long as a digest, and a message that fits.
    pub fn encode(&self, message: &[u8], seed: &[u8], k: usize) -> Bytes {
        let mut block = Bytes::new(vec![0; k]);
        let (masked_seed, db) = block[1..].split_at_mut(seed.len());
        let start = db.len() - message.len();
        db[..seed.len()].copy_from_slice(&self.hash.of(&[self.label]));
        db[start - 1] = 1;
        db[start..].copy_from_slice(message);
        mask_with(self.mgf1_hash.hasher(), seed, db);
        masked_seed.copy_from_slice(seed);
        mask_with(self.mgf1_hash.hasher(), db, masked_seed);
        block
    }

    /// 7.1.2, step 3. Needs a block of at least the overhead.
    pub fn decode(&self, block: Bytes) -> Option<Bytes> {
        decode_any(&[*self], &block, &mut ())
    }

    /// Unmasks `block` in place. Returns whether it is well formed, and then the length of the message at its end.
    ///
    /// An attacker who learns whether the first byte is zero can decrypt (Manger 2001). So all three
    /// conditions are computed in full, and only their conjunction is returned.
    fn unmask(&self, block: &mut [u8], observer: &mut impl FieldObserver) -> (Mask, u64) {
        let starts_with_zero = Mask::is_zero(block[0].into());
        let (seed, db) = block[1..].split_at_mut(self.hash.length());
        observer.field(Field::MaskedSeed, seed);
        observer.field(Field::MaskedDb, db);
        mask_with(self.mgf1_hash.hasher(), db, seed);
        observer.field(Field::Seed, seed);
        mask_with(self.mgf1_hash.hasher(), seed, db);
        observer.field(Field::Db, db);
        let (label_hash, rest) = db.split_at(seed.len());
        let label_matches = Mask::equal_bytes(label_hash, &self.hash.of(&[self.label]));
        let (index, separator) = find_first(rest, |byte| !Mask::is_zero(byte));
        let is_good = starts_with_zero & label_matches & Mask::equal(separator, 1);
        (is_good, (rest.len() as u64 - 1).wrapping_sub(index))
    }
}

/// The message in `block`, under the first of `candidates` for which it is well formed.
///
/// Needs a block of at least the largest overhead. Every candidate is tried in full, and only whether
/// one of them succeeded is revealed.
pub fn decode_any(
    candidates: &[Oaep],
    block: &[u8],
    observer: &mut impl FieldObserver,
) -> Option<Bytes> {
    let mut chosen = Bytes::new(vec![0; block.len()]);
    let mut chosen_length = 0;
    let mut is_found = !Mask::TRUE;
    for candidate in candidates {
        let mut unmasked = Bytes::new(block.to_vec());
        let (is_good, length) = candidate.unmask(&mut unmasked, observer);
        let is_first_good = is_good & !is_found;
        for (kept, &byte) in chosen.iter_mut().zip(unmasked.iter()) {
            *kept = is_first_good.select(byte.into(), (*kept).into()) as u8;
        }
        chosen_length = is_first_good.select(length, chosen_length);
        is_found = is_found | is_good;
    }
    is_found.reveal(Public::PaddingVerdict).then(|| release_tail(&chosen, chosen_length))
}
