//! The scheme and hash that a signature appears to use, read from its padding.
//!
//! Applying the public key to a signature s gives the padded block sᵉ mod n. That block is parsed
//! before the message is read, so that the message is hashed only with the hashes that may be needed.

use super::options::Scheme;
use crate::padding::pkcs1_signature;
use crate::padding::pss::{Opened, Pss};
use crate::{Hash, PublicKey};

/// One way to parse the padded block. It proves nothing until [`Claim::signs`] holds.
#[derive(Clone)]
pub(crate) enum Claim {
    Pkcs1 { hash: Hash, block: Vec<u8> },
    Pss(Pss, Opened),
}

/// sᵉ mod n in k bytes. None if s has another length or is not below n.
pub(crate) fn open(key: &PublicKey, signature: &[u8]) -> Option<Vec<u8>> {
    key.integer_below_n(signature).map(|s| key.block(key.public_op(&s)))
}

/// Whether `signature` evidently opens to bare data, as a textbook signature does. Under another key
/// `block` would be random, and would practically never be a small number or text.
pub(crate) fn is_unpadded(signature: &[u8], block: &[u8]) -> bool {
    let zeros = block.iter().take_while(|&&byte| byte == 0).count();
    let is_printable = |text: &str| !text.contains(|c: char| c.is_control() && !c.is_whitespace());
    let is_text = block.len() >= 64 && str::from_utf8(&block[zeros..]).is_ok_and(is_printable);
    // The numbers 0 and 1 open to themselves under every key.
    (zeros >= 6 || is_text) && signature != block
}

impl Claim {
    /// Every way to parse `block`, the most likely first. One pass over the message serves them all.
    pub fn all(key: &PublicKey, block: &[u8]) -> Vec<Self> {
        match Self::pkcs1(block) {
            Some(claim) => vec![claim],
            None => Self::all_pss(key, block),
        }
    }

    /// A PKCS #1 v1.5 block names its hash, so it can be parsed in only one way.
    fn pkcs1(block: &[u8]) -> Option<Self> {
        Hash::ALL.into_iter().find_map(|hash| {
            // In a DigestInfo, the byte before the digest is its length.
            let (start, digest) = block.split_at(block.len().saturating_sub(hash.length()));
            if start.last() != Some(&(hash.length() as u8)) {
                return None;
            }
            let claim = Self::Pkcs1 { hash, block: block.to_vec() };
            claim.signs(digest).then_some(claim)
        })
    }

    /// A PSS block names no hash, so each is tried. Unmasking depends on the MGF1 hash, but only on
    /// the length of the message's hash. One success therefore gives a claim for each hash of that length.
    fn all_pss(key: &PublicKey, block: &[u8]) -> Vec<Self> {
        let mut claims = Vec::new();
        let one_of_each_length =
            Hash::ALL.into_iter().filter(|&hash| Hash::of_length(hash.length()) == Some(hash));
        let pairs =
            one_of_each_length.flat_map(|hash| Hash::ALL.map(|mgf1_hash| (hash, mgf1_hash)));
        for (sample, mgf1_hash) in pairs {
            let pss = Pss { hash: sample, mgf1_hash, modulus_bits: key.bits() };
            let Some(opened) = pss.open(block) else { continue };
            let hashes = Hash::ALL.into_iter().filter(|hash| hash.length() == sample.length());
            let same_length = hashes.map(|hash| Self::Pss(Pss { hash, ..pss }, opened.clone()));
            if Self::Pss(pss, opened.clone()).is_certain() {
                claims = same_length.collect();
                break;
            }
            claims.extend(same_length);
        }
        claims.sort_by_key(|claim| claim.mgf1_hash() != Some(claim.hash()));
        claims
    }

    /// Whether the padding is too regular to be an accident of unmasking with the wrong hash.
    pub fn is_certain(&self) -> bool {
        let Self::Pss(pss, opened) = self else { return true };
        // The salt follows some zero bytes and a 01. With the wrong hash, the 01 alone appears once
        // in 256 tries, but eight zeros before it practically never do.
        pss.longest_salt() >= Some(opened.salt.len() + 8)
    }

    /// Whether the message's hash is the one that normally goes with the MGF1 hash. Other
    /// combinations are tried only if the message is small enough to be kept in memory.
    pub fn is_usual(&self) -> bool {
        let Self::Pss(Pss { hash, mgf1_hash, .. }, _) = *self else { return true };
        if hash.length() == mgf1_hash.length() {
            hash == mgf1_hash
        } else {
            Hash::of_length(hash.length()) == Some(hash)
        }
    }

    /// Whether this is a valid signature on `digest`. No other function decides that.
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
