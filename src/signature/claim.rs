//! What a signature says about itself, once the public key has opened it.

use super::options::Scheme;
use crate::padding::pkcs1_signature;
use crate::padding::pss::{Opened, Pss};
use crate::{Hash, PublicKey};

/// A reading of the block sᵉ mod n under which its padding is well formed.
#[derive(Clone)]
pub(super) enum Claim {
    Pkcs1 { hash: Hash, block: Vec<u8> },
    Pss(Pss, Opened),
}

/// sᵉ mod n in k bytes. None if s has another length or is not below n.
pub(super) fn open(key: &PublicKey, signature: &[u8]) -> Option<Vec<u8>> {
    key.integer_below_n(signature).map(|s| key.block(key.public_op(&s)))
}

impl Claim {
    /// Every reading, so that one pass over the message serves them all.
    pub fn all(key: &PublicKey, block: &[u8]) -> Vec<Self> {
        for hash in Hash::ALL {
            // In a DigestInfo, the byte before the digest is its length.
            let (start, digest) = block.split_at(block.len().saturating_sub(hash.length()));
            if start.last() == Some(&(hash.length() as u8)) {
                let claim = Self::Pkcs1 { hash, block: block.to_vec() };
                if claim.signs(digest) {
                    return vec![claim];
                }
            }
        }
        let mut claims = Vec::new();
        // The structure depends on the mask's hash and on the length of the other.
        let lengths =
            Hash::ALL.into_iter().filter(|&hash| Hash::of_length(hash.length()) == Some(hash));
        for (first, mgf1_hash) in lengths.flat_map(|a| Hash::ALL.map(|b| (a, b))) {
            let pss = Pss { hash: first, mgf1_hash, modulus_bits: key.bits() };
            let Some(opened) = pss.open(block) else { continue };
            let hashes = Hash::ALL.into_iter().filter(|hash| hash.length() == first.length());
            let alike = hashes.map(|hash| Self::Pss(Pss { hash, ..pss }, opened.clone()));
            if Self::Pss(pss, opened.clone()).is_certain() {
                claims = alike.collect();
                break;
            }
            claims.extend(alike);
        }
        claims.sort_by_key(|claim| claim.mgf1_hash() != Some(claim.hash()));
        claims
    }

    /// Whether it is too well formed to be an accident of unmasking with the wrong hash.
    pub fn is_certain(&self) -> bool {
        let Self::Pss(pss, opened) = self else { return true };
        // Under the wrong hashes a 01 turns up once in 256 times, but eight zeros never do.
        pss.longest_salt() >= Some(opened.salt.len() + 8)
    }

    /// Whether its hash is the one to expect with its mask. Others are tried only where that is cheap.
    pub fn is_usual(&self) -> bool {
        let Self::Pss(Pss { hash, mgf1_hash, .. }, _) = *self else { return true };
        match hash.length() == mgf1_hash.length() {
            true => hash == mgf1_hash,
            false => Hash::of_length(hash.length()) == Some(hash),
        }
    }

    /// Whether this is a valid signature on `digest`. It alone decides that.
    pub fn signs(&self, digest: &[u8]) -> bool {
        digest.len() == self.hash().length()
            && match self {
                Self::Pkcs1 { hash, block } => {
                    pkcs1_signature::encode(*hash, digest, block.len()).as_ref() == Some(block)
                }
                Self::Pss(pss, opened) => pss.salted(digest, &opened.salt) == opened.h,
            }
    }

    pub fn scheme(&self) -> Scheme {
        if matches!(self, Self::Pss(..)) { Scheme::Pss } else { Scheme::Pkcs1 }
    }

    pub fn hash(&self) -> Hash {
        let (Self::Pkcs1 { hash, .. } | Self::Pss(Pss { hash, .. }, _)) = self;
        *hash
    }

    pub fn mgf1_hash(&self) -> Option<Hash> {
        if let Self::Pss(pss, _) = self { Some(pss.mgf1_hash) } else { None }
    }

    pub fn salt_length(&self) -> Option<usize> {
        if let Self::Pss(_, opened) = self { Some(opened.salt.len()) } else { None }
    }
}
