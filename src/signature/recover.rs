//! Reading the data out of a block with PKCS #1 v1.5 signature padding (block type 1).

use super::claim::{Claim, open};
use super::{decode::decode, diagnose};
use crate::diagnostic::{Advice, Setting};
use crate::padding::pkcs1_signature;
use crate::{ErrorKind, PublicKey, Result};

/// The data that the private key wrapped in `block`, which is raw, base64 or hex. This undoes
/// `openssl pkeyutl -sign` without a digest, and "encrypting with the private key" in other libraries.
///
/// For an ordinary v1.5 signature it is the DigestInfo. To check one, use [`super::verify`].
///
/// # Errors
///
/// [`ErrorKind::BadSignature`] if the block is damaged, is from another key, or is a PSS signature.
/// [`ErrorKind::Unsupported`] if it is another kind of file, or the key is restricted to PSS.
pub fn recover(key: &PublicKey, block: &[u8]) -> Result<Vec<u8>> {
    key.require_unrestricted()?;
    let (signature, _) = decode(block, key.size())?;
    let block = open(key, &signature).ok_or_else(|| diagnose::out_of_range(key, &signature))?;
    match pkcs1_signature::payload(&block) {
        Some(payload) => Ok(payload.to_vec()),
        None if Claim::all(key, &block).is_empty() => {
            Err(diagnose::not_from_this_key(key, &signature))
        }
        None => Err(ErrorKind::BadSignature
            .because("this is a PSS signature, from which nothing can be recovered")
            .with_hint(
                Advice::text("verify it against its message")
                    .and(Advice::LeaveOut(Setting::Recover)),
            )),
    }
}
