//! Which ways of saying whose signature counts go together.

use crate::diagnostic::{Advice, Setting};
use crate::{ErrorKind, Result};

const SELECT: Setting = Setting { flag: "--select" };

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
}

impl TrustRequest {
    /// Refuses a setting that would be ignored, since more signers would then count than the user meant.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`], whose advice names the setting to leave out.
    pub fn check(self) -> Result<()> {
        let (problem, advice) = if self.has_roots && self.has_keys {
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
