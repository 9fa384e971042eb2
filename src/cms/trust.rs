//! Whose signature counts, and what is known about a signer whose signature is good.

use super::binding::Binding;
use crate::PublicKey;
use crate::cert::{Certificate, Crl, Time, VerifiedPath};
use crate::diagnostic::Diagnostic;
use crate::signature::Verified;

/// Whose signature counts. A certificate inside a message proves nothing by itself.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Trust<'a> {
    /// That of any of these keys.
    Keys(&'a [PublicKey]),
    /// That of anyone whose certificate has a valid path to a root, as [`crate::cert::verify`] finds it.
    Roots(&'a Roots),
    /// Anyone's. The message is checked against the certificate inside it, which a forger can make too.
    /// So this shows that the message is not damaged, and nothing about who signed it.
    Anyone,
}

/// The roots under which signers are trusted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Roots {
    /// The certificates that are trusted.
    pub roots: Vec<Certificate>,
    /// Certificates that the message may have left out: the signer's, or those of its issuers.
    pub chain: Vec<Certificate>,
    /// The moment at which the path must be valid. None means now.
    pub at: Option<Time>,
    /// As [`VerifyOptions::crls`](crate::cert::VerifyOptions::crls). Those in a message are not used.
    pub crls: Vec<Crl>,
    /// Lets a path end at one of the roots that is not self-signed.
    pub partial_chain: bool,
    /// Accepts only a signer who has this as an alternative name, or as their common name.
    pub name: Option<String>,
}

/// A signer whose signature is good.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signer {
    /// Its index among [`Trust::Keys`].
    pub key: Option<usize>,
    /// With [`Trust::Roots`], its verified certificate.
    pub certificate: Option<Certificate>,
    /// With [`Trust::Roots`], the path from that certificate to a root.
    pub path: Option<VerifiedPath>,
    /// With [`Trust::Anyone`], the certificate in the message, which has not been verified.
    pub claimed_certificate: Option<Certificate>,
    /// The parameters of its signature.
    pub verified: Verified,
    pub(crate) binding: Binding,
}

impl Signer {
    /// A signer of whom nothing is known yet.
    pub(crate) fn new(verified: Verified) -> Self {
        Self {
            key: None,
            certificate: None,
            path: None,
            claimed_certificate: None,
            verified,
            binding: Binding::default(),
        }
    }
}

/// A message whose signature counts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifiedMessage {
    /// The content. It is empty for a detached signature.
    pub content: Vec<u8>,
    /// There is at least one.
    pub signers: Vec<Signer>,
    /// What the reader should be told, such as that another signature does not count.
    pub diagnostics: Vec<Diagnostic>,
}
