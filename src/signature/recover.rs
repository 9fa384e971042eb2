//! What a block with type 1 padding holds, whoever put it there and for whatever reason.

use super::claim::{Claim, open};
use super::{decode::decode, diagnose};
use crate::diagnostic::{Advice, Setting};
use crate::padding::pkcs1_signature;
use crate::{ErrorKind, PublicKey, Result};

/// The data that the private key wrapped in `block`, which is raw, base64 or hex. This undoes
/// `openssl pkeyutl -sign` without a digest, and "encrypting with the private key" in other libraries.
///
/// For an ordinary v1.5 signature it is the DigestInfo. To check one, use [`super::verify`].
pub fn recover(key: &PublicKey, block: &[u8]) -> Result<Vec<u8>> {
    key.require_unrestricted()?;
    let (signature, _) = decode(block, key.size())?;
    let block = open(key, &signature).ok_or_else(|| diagnose::unopened(key, &signature))?;
    match pkcs1_signature::payload(&block) {
        Some(payload) => Ok(payload.to_vec()),
        None if Claim::all(key, &block).is_empty() => Err(diagnose::foreign(key, &signature)),
        None => Err(ErrorKind::BadSignature
            .because("this is a PSS signature, from which nothing can be recovered")
            .with_hint(
                Advice::text("verify it against its message")
                    .and(Advice::LeaveOut(Setting::Recover)),
            )),
    }
}
