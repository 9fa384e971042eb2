//! The bytes of a private key file.

use crate::secret::Bytes;
use std::{fmt, ops::Deref};

/// The bytes of a private key file. They are wiped when dropped, and absent from `Debug`.
pub struct SecretBytes(pub(crate) Bytes);

impl Deref for SecretBytes {
    type Target = [u8];
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl AsRef<[u8]> for SecretBytes {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl fmt::Debug for SecretBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SecretBytes(..)")
    }
}
