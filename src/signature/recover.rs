//! Signatures that carry their message, in PKCS #1 v1.5 signature padding (block type 1) or in none.

use super::claim::{Claim, is_unpadded, open};
use super::options::VerifyOptions;
use super::verified::require_safe_signer;
use super::{decode::decode, diagnose};
use crate::diagnostic::{Advice, Setting};
use crate::padding::pkcs1_signature;
use crate::secret::Nat;
use crate::{ErrorKind, PrivateKey, PublicKey, Result};

/// Signs `message` itself and not its digest, as `openssl pkeyutl -sign` does. [`recover`] gives the
/// message back to anyone who has the public key. The result is raw bytes.
///
/// ```
/// use rsakit::{keygen, signature};
///
/// let key = keygen::generate(2048)?;
/// let block = signature::sign_recoverable(&key, b"Alice", false)?;
/// assert_eq!(signature::recover(key.public_key(), &block)?, b"Alice");
/// # Ok::<(), rsakit::Error>(())
/// ```
///
/// # Errors
///
/// - [`ErrorKind::InvalidInput`] if the message does not fit: the padding takes 11 bytes of the block.
/// - [`ErrorKind::Insecure`] for a key under 2048 bits, unless `insecure` is set.
/// - [`ErrorKind::Unsupported`] if the key is restricted to PSS.
/// - [`ErrorKind::Platform`] if the system gives no random numbers, and [`ErrorKind::Fault`] if the
///   private operation fails its check.
pub fn sign_recoverable(key: &PrivateKey, message: &[u8], insecure: bool) -> Result<Vec<u8>> {
    let public = key.public_key();
    public.require_safe_size(insecure)?;
    public.require_unrestricted()?;
    let block = pkcs1_signature::pad(message, public.size()).ok_or_else(|| {
        ErrorKind::InvalidInput
            .because(format!(
                "the message is too long: a {}-bit key's signature can carry at most {} bytes",
                public.bits(),
                public.size().saturating_sub(pkcs1_signature::OVERHEAD)
            ))
            .with_hint("use an ordinary signature, which suits a message of any length")
    })?;
    Ok(public.block(key.private_op(&Nat::from_be_bytes(&block))?))
}

/// The data that the private key wrapped in `block`, which is raw, base64 or hex. This undoes
/// `openssl pkeyutl -sign` without a digest, and "encrypting with the private key" in other libraries.
///
/// For an ordinary v1.5 signature it is the DigestInfo. To check one, use [`super::verify`].
///
/// # Errors
///
/// [`ErrorKind::BadSignature`] if the block is damaged, is from another key, has no padding, or is a
/// PSS signature. [`ErrorKind::WrongKeySize`] if it is from a key of another size.
/// [`ErrorKind::Unsupported`] if it is another kind of file, or the key is restricted to PSS.
/// [`ErrorKind::Insecure`] for a key under 2048 bits.
pub fn recover(key: &PublicKey, block: &[u8]) -> Result<Vec<u8>> {
    recover_with(key, block, &VerifyOptions::default())
}

/// As [`recover`]. Of the options, only [`VerifyOptions::insecure`] applies to such a block.
///
/// # Errors
///
/// Those of [`recover`].
pub fn recover_with(key: &PublicKey, block: &[u8], options: &VerifyOptions) -> Result<Vec<u8>> {
    let (signature, block) = decode_and_open(key, block)?;
    match pkcs1_signature::payload(&block) {
        Some(payload) => require_safe_signer(key, options).map(|()| payload.to_vec()),
        None if is_unpadded(&signature, &block) => Err(diagnose::unpadded()),
        None if Claim::all(key, &block).is_empty() => {
            Err(diagnose::not_from_this_key(key, &signature))
        }
        None => Err(ErrorKind::BadSignature
            .because("this is a PSS signature, from which nothing can be recovered")
            .with_hint(
                Advice::text("verify it against its message")
                    .and(Advice::LeaveOut(Setting::RECOVER)),
            )),
    }
}

/// The whole of sᵉ mod n for the signature s in `block`, which is raw, base64 or hex. The result is as
/// long as the modulus, so a short message has zero bytes before it.
///
/// **This checks nothing.** Any block gives some result under any key, and anyone can forge a
/// signature that has no padding.
///
/// # Errors
///
/// [`ErrorKind::WrongKeySize`] if the block is for a key of another size.
/// [`ErrorKind::BadSignature`] if it has another wrong length or is not below the modulus.
/// [`ErrorKind::Unsupported`] if it is another kind of file, or the key is restricted to PSS.
pub fn recover_unpadded(key: &PublicKey, block: &[u8]) -> Result<Vec<u8>> {
    decode_and_open(key, block).map(|(_, opened)| opened)
}

/// Whether `file` is evidently a signature with no padding, made with this key.
pub(crate) fn opens_unpadded(key: &PublicKey, file: &[u8]) -> bool {
    decode_and_open(key, file).is_ok_and(|(signature, block)| is_unpadded(&signature, &block))
}

/// The signature's bytes, and the block that they open to.
fn decode_and_open(key: &PublicKey, file: &[u8]) -> Result<(Vec<u8>, Vec<u8>)> {
    key.require_unrestricted()?;
    let (signature, _) = decode(file, key.size())?;
    let block = open(key, &signature).ok_or_else(|| diagnose::out_of_range(key, &signature))?;
    Ok((signature, block))
}
