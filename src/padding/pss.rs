//! EMSA-PSS (9.1): EM = maskedDB || H || BC, with DB = 00 … 00 || 01 || salt and
//! H = Hash(eight zero bytes || digest || salt). Nothing here is secret.
//!
//! EM has one bit fewer than the modulus, so when that has 8j + 1 bits, EM has only k − 1 bytes.

use super::mask_with;
use crate::Hash;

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

impl Pss {
    fn length(&self) -> usize {
        (self.modulus_bits - 1).div_ceil(8)
    }

    /// The bits of EM's first byte that are in use.
    fn top_mask(&self) -> u8 {
        0xff >> (8 * self.length() + 1 - self.modulus_bits)
    }

    /// None if not even an empty salt fits.
    pub fn longest_salt(&self) -> Option<usize> {
        self.length().checked_sub(self.hash.length() + 2)
    }

    /// H, of 9.1.1, steps 5 and 6.
    pub fn salted(&self, digest: &[u8], salt: &[u8]) -> Vec<u8> {
        self.hash.of(&[&[0; 8], digest, salt])
    }

    /// 9.1.1. None if the salt does not fit.
    pub fn encode(&self, digest: &[u8], salt: &[u8]) -> Option<Vec<u8>> {
        let zeros = vec![0; self.longest_salt()?.checked_sub(salt.len())?];
        let (mut db, h) = ([&zeros[..], &[1], salt].concat(), self.salted(digest, salt));
        mask_with(self.mgf1_hash, &h, &mut db);
        db[0] &= self.top_mask();
        Some([&db[..], &h, &[TRAILER]].concat())
    }

    /// 9.1.2, steps 3 to 11, on a block of k bytes, with the salt's length read from the block.
    pub fn open(&self, block: &[u8]) -> Option<Opened> {
        let (spare, em) = block.split_at(block.len() - self.length());
        let (db, h) = em.strip_suffix(&[TRAILER])?.split_at(self.longest_salt()? + 1);
        if spare.iter().any(|&byte| byte != 0) || db[0] & !self.top_mask() != 0 {
            return None;
        }
        let mut db = db.to_vec();
        mask_with(self.mgf1_hash, h, &mut db);
        db[0] &= self.top_mask();
        let zeros = db.iter().take_while(|&&byte| byte == 0).count();
        Some(Opened { salt: db[zeros..].strip_prefix(&[1])?.to_vec(), h: h.to_vec() })
    }
}
