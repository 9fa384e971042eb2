//! What is known besides the file that is explained.

use crate::keyring::Selected;
use crate::{PrivateKey, PublicKey};
use std::io::Read;

/// What is known besides the file.
#[derive(Default)]
#[non_exhaustive]
pub struct ExplainOptions<'a> {
    /// The keys that may have signed it, or that may open it.
    pub keys: Vec<Selected>,
    /// For a signature, the message to compare it with.
    pub message: Option<&'a mut dyn Read>,
    /// For an OAEP block, its label.
    pub label: Vec<u8>,
    /// Shows private numbers, file keys and plaintext.
    pub secrets: bool,
}

impl ExplainOptions<'_> {
    pub(super) fn public_keys(&self) -> Vec<PublicKey> {
        self.keys.iter().map(|key| key.public.clone()).collect()
    }

    pub(super) fn private_keys(&self) -> Vec<PrivateKey> {
        self.keys.iter().filter_map(|key| key.private.clone()).collect()
    }
}
