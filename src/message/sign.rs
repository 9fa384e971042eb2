//! Signing in CMS with a key from a keyring.

use super::names::OutputKind;
use crate::cert::Certificate;
use crate::keyring::{Keyring, Selected};
use crate::{Result, cms, signature};
use std::io::{Read, Write};

/// What the user asked for when signing in CMS.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CmsRequest {
    /// The scheme and its parameters, from [`Selected::sign_options`].
    pub signature: signature::SignOptions,
    /// The key's certificate and its issuers. With none, those in the keyring are used.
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

/// Signs `content` with `key`, which is from `keyring`. With its `length`, content that is too long to
/// attach is refused before it is read.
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
    let certificates = match &request.certificates[..] {
        [] => keyring.chain_for(&key.public),
        given => given.into(),
    };
    let signature = request.signature.clone();
    let options = cms::SignOptions { certificates, signature, armor: request.armor };
    if !request.is_attached {
        return cms::sign_detached(&key.private_key()?, content, output, &options);
    }
    cms::require_size(length.unwrap_or(0))?;
    cms::sign_attached(&key.private_key()?, content, output, &options)
}
