//! EMSA-PSS (9.1): EM = maskedDB || H || BC, with DB = 00 … 00 || 01 || salt and
//! H = Hash(eight zero bytes || digest || salt). Nothing here is secret.
//!
//! EM has one bit fewer than the modulus, so when that has 8j + 1 bits, EM has only k − 1 bytes.

use super::mgf1::mask_with;
use super::observer::{Field, FieldObserver};
use crate::{Hash, primitives::hash::Hasher};

const TRAILER: u8 = 0xbc;

#[derive(Clone, Copy)]
pub struct Pss {
    pub hash: Hash,
    pub mgf1_hash: Hash,
    pub modulus_bits: usize,
}

/// A block with the right structure. Whether it signs a given digest is a further question.
#[derive(Clone)]
pub struct Opened {
    pub salt: Vec<u8>,
    pub h: Vec<u8>,
}

fn length(modulus_bits: usize) -> usize {
    (modulus_bits - 1).div_ceil(8)
}

/// The bits of EM's first byte that are in use.
fn top_mask(modulus_bits: usize) -> u8 {
    0xff >> (8 * length(modulus_bits) + 1 - modulus_bits)
}

impl Pss {
    /// None if not even an empty salt fits.
    pub fn longest_salt(&self) -> Option<usize> {
        length(self.modulus_bits).checked_sub(self.hash.length() + 2)
    }

    /// H, of 9.1.1, steps 5 and 6.
    pub fn salted(&self, digest: &[u8], salt: &[u8]) -> Vec<u8> {
        self.hash.of(&[&[0; 8], digest, salt])
    }

    /// 9.1.1. None if the salt does not fit.
    pub fn encode(&self, digest: &[u8], salt: &[u8]) -> Option<Vec<u8>> {
        let zeros = vec![0; self.longest_salt()?.checked_sub(salt.len())?];
        let (mut db, h) = ([&zeros[..], &[1], salt].concat(), self.salted(digest, salt));
        mask_with(self.mgf1_hash.hasher(), &h, &mut db);
        db[0] &= top_mask(self.modulus_bits);
        Some([&db[..], &h, &[TRAILER]].concat())
    }

    pub fn open(&self, block: &[u8]) -> Option<Opened> {
        unmask(block, self.modulus_bits, self.hash.length(), self.mgf1_hash.hasher(), &mut ())
    }
}

/// 9.1.2, steps 4 and 6, on a block of k bytes: all that can be seen without knowing the hashes.
pub fn has_frame(block: &[u8], modulus_bits: usize) -> bool {
    let (spare, em) = block.split_at(block.len() - length(modulus_bits));
    spare.iter().all(|&byte| byte == 0)
        && em.ends_with(&[TRAILER])
        && em[0] & !top_mask(modulus_bits) == 0
}

/// 9.1.2, steps 3 to 11, with the salt's length read from the block.
pub fn unmask(
    block: &[u8],
    modulus_bits: usize,
    digest_length: usize,
    mgf1: Hasher,
    observer: &mut impl FieldObserver,
) -> Option<Opened> {
    let em = &block[block.len() - length(modulus_bits)..];
    let longest_salt =
        em.len().checked_sub(digest_length + 2).filter(|_| has_frame(block, modulus_bits))?;
    let (db, h) = em[..em.len() - 1].split_at(longest_salt + 1);
    observer.field(Field::MaskedDb, db);
    observer.field(Field::H, h);
    let mut db = db.to_vec();
    mask_with(mgf1, h, &mut db);
    db[0] &= top_mask(modulus_bits);
    observer.field(Field::Db, &db);
    let zeros = db.iter().take_while(|&&byte| byte == 0).count();
    Some(Opened { salt: db[zeros..].strip_prefix(&[1])?.to_vec(), h: h.to_vec() })
}
