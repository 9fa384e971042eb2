//! Hashing a message in one pass, under each hash that its signatures use.

use super::diagnose;
use crate::primitives::pieces::for_each_piece;
use crate::{Error, Hash, Result};
use std::io::Read;

/// A message up to this size is kept in memory, so that a failure can be explained without reading it again.
const MAX_KEPT: usize = 4 << 20;

/// What one pass over a message collected.
pub struct HashedMessage {
    digests: Vec<(Hash, Box<[u8]>)>,
    /// The message itself, unless it is longer than [`MAX_KEPT`].
    whole: Option<Vec<u8>>,
}

impl HashedMessage {
    pub fn read(message: impl Read, hashes: impl Iterator<Item = Hash>) -> Result<Self> {
        let mut hashers: Vec<_> = hashes.map(|hash| (hash, hash.hasher())).collect();
        let mut whole = Some(Vec::new());
        for_each_piece(message, |piece| {
            for (_, hasher) in &mut hashers {
                hasher.update(piece);
            }
            match &mut whole {
                Some(kept) if kept.len() + piece.len() <= MAX_KEPT => kept.extend_from_slice(piece),
                _ => whole = None,
            }
        })?;
        let digests = hashers.into_iter().map(|(hash, hasher)| (hash, hasher.finalize())).collect();
        Ok(Self { digests, whole })
    }

    /// None if this hash was not computed during the pass, and the message was too long to keep.
    pub fn digest(&self, hash: Hash) -> Option<Vec<u8>> {
        match self.digests.iter().find(|(used, _)| *used == hash) {
            Some((_, digest)) => Some(digest.to_vec()),
            None => self.whole.as_ref().map(|whole| hash.of(&[whole])),
        }
    }

    /// The message itself, if it was short enough to keep.
    pub fn whole(&self) -> Option<&[u8]> {
        self.whole.as_deref()
    }

    /// The error for a good signature on `signed_digest`, which is not the digest of this message.
    pub fn explain_other_digest(&self, hash: Hash, signed_digest: &[u8]) -> Error {
        diagnose::other_digest(hash, signed_digest, self.whole())
    }
}
