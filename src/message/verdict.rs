//! What to tell a user about a good signature.

use crate::cms::{Signer, VerifiedMessage};
use crate::diagnostic::Diagnostic;
use crate::keyring::Selected;

/// In these methods, `keys` are the keys that were trusted, in the same order. With roots there are none.
impl VerifiedMessage {
    /// Its diagnostics, and a caution for each key that signed with another algorithm than it states.
    pub fn diagnostics_with(&self, keys: &[Selected]) -> Vec<Diagnostic> {
        let mismatch = |signer: &Signer| keys.get(signer.key?)?.check_algorithm(&signer.verified);
        self.diagnostics.iter().cloned().chain(self.signers.iter().filter_map(mismatch)).collect()
    }

    /// "good signature" and the first signer's parameters, as untrusted text.
    pub fn verdict(&self, keys: &[Selected], names_signers: bool) -> String {
        let names: Vec<_> = self.signers.iter().filter_map(|signer| name(signer, keys)).collect();
        let whose =
            if names_signers { format!(" by {}", names.join(" and ")) } else { String::new() };
        let parameters = self.signers.first().map(|signer| format!(", {}", signer.verified));
        let has_certificate = self.signers.iter().any(|signer| signer.certificate.is_some());
        let scope = if has_certificate { "; revocation was not checked" } else { "" };
        format!("good signature{whose}{}{scope}", parameters.unwrap_or_default())
    }
}

fn name(signer: &Signer, keys: &[Selected]) -> Option<String> {
    let Some(certificate) = &signer.certificate else {
        return keys.get(signer.key?).map(Selected::name);
    };
    let description = certificate.describe();
    Some(match &description.alt_names[..] {
        [] => format!("\"{}\"", description.subject),
        alt_names => format!("\"{}\" ({})", description.subject, alt_names.join(", ")),
    })
}
