//! AES-GCM (NIST SP 800-38D) with a nonce of 12 bytes, for content that arrives in pieces.
//!
//! The `aes-gcm` crate needs the whole message at once. This joins the two crates that it is made of,
//! `ctr` and `ghash`.

use crate::secret::Bytes;
use aes::{Aes128, Aes192, Aes256};
use ctr::Ctr32BE;
use ctr::cipher::{KeyIvInit, StreamCipher};
use ghash::GHash;
use ghash::universal_hash::UniversalHash;

const BLOCK: usize = 16;
pub const NONCE_SIZE: usize = 12;
pub const TAG_SIZE: usize = BLOCK;

pub type Keystream = Box<dyn StreamCipher + Send>;

/// The cipher for one message, and what computes its tag. None if the key or the nonce has a wrong length.
///
/// The message must be under 64 GiB, where the counter ends.
pub fn start(key: &[u8], nonce: &[u8]) -> Option<(Keystream, Authenticator)> {
    // H = E(0), and J₀ = nonce ‖ 1. The tag is masked with E(J₀), and the content starts at J₀ + 1.
    let hash_key = next_block(&mut *counter_mode(key, &[0; BLOCK])?);
    let mut keystream = counter_mode(key, &[nonce, &1u32.to_be_bytes()].concat())?;
    let mask = next_block(&mut *keystream);
    let unused = GHash::new(hash_key[..].try_into().ok()?);
    let hash = unused.clone();
    Some((keystream, Authenticator { unused, hash, mask, partial_block: Vec::new(), length: 0 }))
}

fn counter_mode(key: &[u8], first: &[u8]) -> Option<Keystream> {
    Some(match key.len() {
        16 => Box::new(Ctr32BE::<Aes128>::new_from_slices(key, first).ok()?),
        24 => Box::new(Ctr32BE::<Aes192>::new_from_slices(key, first).ok()?),
        _ => Box::new(Ctr32BE::<Aes256>::new_from_slices(key, first).ok()?),
    })
}

fn next_block(keystream: &mut dyn StreamCipher) -> Bytes {
    let mut block = Bytes::new(vec![0; BLOCK]);
    keystream.apply_keystream(&mut block);
    block
}

/// Computes the tag of a ciphertext. Only lengths may leak.
pub struct Authenticator {
    /// The hash before it has had any input.
    unused: GHash,
    hash: GHash,
    mask: Bytes,
    partial_block: Vec<u8>,
    length: u64,
}

impl Authenticator {
    pub fn update(&mut self, mut ciphertext: &[u8]) {
        self.length += ciphertext.len() as u64;
        if !self.partial_block.is_empty() {
            let missing = BLOCK - self.partial_block.len();
            let (first, rest) = ciphertext.split_at(missing.min(ciphertext.len()));
            self.partial_block.extend(first);
            if first.len() < missing {
                return;
            }
            self.hash.update_padded(&self.partial_block);
            ciphertext = rest;
        }
        let (whole_blocks, rest) = ciphertext.split_at(ciphertext.len() / BLOCK * BLOCK);
        self.hash.update_padded(whole_blocks);
        self.partial_block.clear();
        self.partial_block.extend(rest);
    }

    /// GHASH(A ‖ C ‖ lengths) ⊕ E(J₀), for the associated data A and the ciphertext C.
    ///
    /// GCM hashes A first, but an envelope has it last. GHASH is linear and ignores leading zero blocks,
    /// so the hash is GHASH(C ‖ lengths) ⊕ GHASH(A ‖ as many zero blocks).
    pub fn tag(mut self, associated_data: &[u8]) -> Bytes {
        self.hash.update_padded(&self.partial_block);
        let lengths = [associated_data.len() as u64, self.length];
        self.hash.update_padded(lengths.map(|bytes| (8 * bytes).to_be_bytes()).as_flattened());
        if !associated_data.is_empty() {
            self.unused.update_padded(associated_data);
            let zeros = [ghash::Block::default(); 256];
            let mut blocks_left = self.length.div_ceil(BLOCK as u64) + 1;
            while blocks_left > 0 {
                let count = blocks_left.min(zeros.len() as u64);
                self.unused.update(&zeros[..count as usize]);
                blocks_left -= count;
            }
        }
        let mut tag = self.mask;
        for part in [self.hash.finalize(), self.unused.finalize()] {
            tag.iter_mut().zip(part).for_each(|(sum, byte)| *sum ^= byte);
        }
        tag
    }
}

#[test]
fn pieces_of_any_length_give_what_the_aes_gcm_crate_opens() {
    let mut random = crate::secret::Random::seeded(1);
    for round in 0..300 {
        let (key, nonce) = (random.bytes(16 + 8 * (round % 3)), random.bytes(NONCE_SIZE));
        let (content, attributes) = (random.bytes(round * round / 4), random.bytes(round % 35));
        let (mut keystream, mut authenticator) = start(&key, &nonce).unwrap();
        let mut data = content.clone();
        for piece in data.chunks_mut(1 + round * 7 % 53) {
            keystream.apply_keystream(piece);
            authenticator.update(piece);
        }
        let tag = authenticator.tag(&attributes);
        crate::formats::syntax::cipher::gcm_decrypt(&key, &nonce, &attributes, &mut data, &tag)
            .unwrap();
        assert_eq!(data, content);
    }
}
