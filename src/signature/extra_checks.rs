//! Explanations of a failure that need more than the base has, such as a JSON parser or MD5. A higher
//! part of the library supplies them. None of them can make a signature count.

use crate::PublicKey;
use std::io::Read;

/// The message as its signer may have had it.
pub(crate) struct Spelling {
    /// How it differs from the message, in words that follow "would verify".
    pub change: String,
    pub hint: &'static str,
    pub bytes: Vec<u8>,
}

pub(crate) type Spellings<'a> = Box<dyn Iterator<Item = Spelling> + 'a>;

/// The default finds nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExtraChecks {
    /// Other spellings of a message.
    pub spellings: fn(&[u8]) -> Spellings<'_>,
    /// Whether a padded block is PSS with MD5, given the key and the message.
    pub is_md5_pss: fn(&PublicKey, &[u8], &mut dyn Read) -> bool,
}

impl Default for ExtraChecks {
    fn default() -> Self {
        Self { spellings: |_| Box::new(std::iter::empty()), is_md5_pss: |_, _, _| false }
    }
}
