//! Signing in CMS, or a token, with a key from a keyring.

use super::names::OutputKind;
use crate::cert::{Certificate, chain_of};
use crate::jose::jws;
use crate::keyring::{Keyring, Selected};
use crate::{Result, cms, signature};
use std::io::{Read, Write};

/// What the user asked for when signing in CMS.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CmsRequest {
    /// The scheme and its parameters, from [`Selected::sign_options`].
    pub signature: signature::SignOptions,
    /// The key's certificate or its issuers, which are added to those in the keyring.
    pub certificates: Vec<Certificate>,
    /// Whether the message carries its content.
    pub is_attached: bool,
    /// Writes PEM, not DER.
    pub armor: bool,
}

impl CmsRequest {
    /// What [`sign_cms`] writes for this request.
    pub fn output_kind(&self) -> OutputKind {
        if self.is_attached { OutputKind::CmsMessage } else { OutputKind::Signature }
    }
}

/// Signs `content` with `key`, which is from `keyring`. Attached content must keep any `length` that
/// is given: see [`cms::SignOptions::content_length`].
///
/// # Errors
///
/// Those of [`cms::sign_attached`] and [`Selected::private_key`].
pub fn sign_cms(
    keyring: &Keyring,
    key: &Selected,
    request: &CmsRequest,
    content: impl Read,
    length: Option<u64>,
    output: impl Write,
) -> Result<()> {
    let certificates = chain_with(keyring, key, &request.certificates)?;
    let signature = request.signature.clone();
    let options =
        cms::SignOptions { certificates, signature, armor: request.armor, content_length: length };
    if !request.is_attached {
        return cms::sign_detached(&key.private_key()?, content, output, &options);
    }
    cms::sign_attached(&key.private_key()?, content, output, &options)
}

/// Signs `payload` as a token. A key's own ID is the default for its `kid`.
///
/// # Errors
///
/// Those of [`jws::sign_with`] and [`Selected::private_key`].
pub fn sign_token(
    keyring: &Keyring,
    key: &Selected,
    payload: &[u8],
    mut header: jws::Header,
    options: &signature::SignOptions,
) -> Result<String> {
    if !header.certificates.is_empty() {
        header.certificates = chain_with(keyring, key, &header.certificates)?;
    }
    if header.key_id.is_none() && header.members.iter().all(|(name, _)| name != "kid") {
        header.key_id = key.ids().next().map(String::from);
    }
    jws::sign_with(&key.private_key()?, payload, &header, options)
}

/// The key's chain in the keyring, with `given` added. A certificate for the key itself, such as a
/// renewal, replaces the one in the keyring.
fn chain_with(
    keyring: &Keyring,
    key: &Selected,
    given: &[Certificate],
) -> Result<Vec<Certificate>> {
    let is_own = |certificate: &Certificate| certificate.is_for(&key.public);
    let mut stored = keyring.chain_for(&key.public);
    let is_replaced = given.iter().any(is_own);
    stored.retain(|certificate| !(is_replaced && is_own(certificate)));
    match chain_of(&key.public, &[given, &stored].concat()) {
        // The issuers of the old certificate need not be those of the new one.
        Err(_) if is_replaced => chain_of(&key.public, given),
        chain => chain,
    }
}
