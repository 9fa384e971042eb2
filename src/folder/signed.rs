//! Signing and checking a folder in one call each.

use super::compare::compare;
use super::list::list;
use crate::{PrivateKey, PublicKey, Result, signature};
use std::path::Path;

/// What shows that a folder is as its signer left it.
#[derive(Clone, Debug)]
pub struct SignedList {
    /// The content of `FOLDER.sha256`.
    pub list: Vec<u8>,
    /// The content of `FOLDER.sha256.sig`.
    pub signature: Vec<u8>,
}

/// Lists the files in `folder`, and signs the list with PSS and SHA-256. For another kind of signature,
/// sign the result of [`list()`].
///
/// # Errors
///
/// The first of those of [`list()`], and those of [`signature::sign`].
pub fn sign(key: &PrivateKey, folder: impl AsRef<Path>) -> Result<SignedList> {
    let list = list(folder, |_| {}).map_err(|mut errors| errors.swap_remove(0))?;
    Ok(SignedList { signature: signature::sign(key, &list[..])?, list })
}

/// Succeeds if `key` signed the list, and `folder` holds exactly the files in it. To learn of every
/// difference, check the signature yourself and call [`compare()`].
///
/// # Errors
///
/// Those of [`signature::verify`] and [`compare()`]. The first file that is changed, missing or added is
/// [`crate::ErrorKind::BadSignature`], and one that cannot be read is [`crate::ErrorKind::Read`].
pub fn verify(key: &PublicKey, folder: impl AsRef<Path>, signed: &SignedList) -> Result<()> {
    signature::verify(key, &signed.list[..], &signed.signature)?;
    let comparison = compare(&folder, &signed.list, |_| {})?;
    if let Some(difference) = comparison.differences.first() {
        return Err(difference.to_error(folder.as_ref()));
    }
    comparison.unreadable.into_iter().next().map_or(Ok(()), Err)
}
