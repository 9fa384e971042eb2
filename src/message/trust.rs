//! Which ways of saying whose signature counts go together.

use crate::diagnostic::{Advice, Setting};
use crate::{ErrorKind, Result};

const SELECT: Setting = Setting { flag: "--select" };
const NAME: Setting = Setting { flag: "--name" };

/// What the user gave to say whose signature counts.
#[derive(Clone, Copy, Debug, Default)]
pub struct TrustRequest {
    /// The signers' own keys.
    pub has_keys: bool,
    /// Root certificates.
    pub has_roots: bool,
    /// Certificates between the signer and a root.
    pub has_chain: bool,
    /// A name that picks one of the keys.
    pub has_selection: bool,
    /// The namespace of an SSH signature.
    pub has_namespace: bool,
    /// The name that the signer's certificate must have.
    pub has_name: bool,
    /// Revocation lists.
    pub has_crls: bool,
    /// Permission to trust a root that is not self-signed.
    pub has_partial_chain: bool,
    /// A date as of which to check.
    pub has_date: bool,
    /// Permission to check a message against the certificate inside it.
    pub trusts_anyone: bool,
}

impl TrustRequest {
    /// Refuses a setting that would be ignored, since more signers would then count than the user meant.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`], whose advice names the setting to leave out.
    pub fn check(self) -> Result<()> {
        let needs_root = [
            (self.has_name, NAME),
            (self.has_crls, Setting::CRL),
            (self.has_partial_chain, Setting::PARTIAL_CHAIN),
        ];
        let needs_root = needs_root.into_iter().find(|&(is_given, _)| is_given && !self.has_roots);
        let limits_signers = self.has_keys
            || self.has_roots
            || self.has_chain
            || self.has_selection
            || self.has_date
            || needs_root.is_some();
        let (problem, advice) = if self.trusts_anyone && limits_signers {
            (
                "checking only the signature accepts any signer at any date, so no key, root, name or date can be applied",
                Advice::LeaveOut(Setting::SIGNATURE_ONLY),
            )
        } else if let Some((_, setting)) = needs_root {
            (
                "a signer's certificate is checked only under a root, and none is given",
                Advice::text("use a root in place of a key")
                    .and(Advice::give(&[Setting::ROOT]))
                    .or(Advice::LeaveOut(setting)),
            )
        } else if self.has_roots && self.has_keys {
            (
                "a signer is trusted either by their key or by a root, and both are given",
                Advice::LeaveOut(Setting::ROOT).or(Advice::LeaveOut(Setting::KEY)),
            )
        } else if self.has_roots && self.has_selection {
            (
                "one signer cannot be selected under a root, which accepts everyone whom it has \
                 certified",
                Advice::text("to accept only one signer, use their certificate as the key")
                    .and(Advice::LeaveOut(Setting::ROOT))
                    .and(Advice::give(&[Setting::KEY]))
                    .or(Advice::LeaveOut(SELECT)),
            )
        } else if self.has_roots && self.has_namespace {
            ("only an SSH signature has a namespace", Advice::LeaveOut(Setting::NAMESPACE))
        } else if self.has_chain && !self.has_roots {
            (
                "intermediate certificates are used only with a root",
                Advice::LeaveOut(Setting::CHAIN).or(Advice::give(&[Setting::ROOT])),
            )
        } else {
            return Ok(());
        };
        Err(ErrorKind::InvalidInput.because(problem).with_hint(advice))
    }
}
