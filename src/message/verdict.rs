//! Whether a good signature fits the algorithm that its key states, and what to tell the user about it.

use crate::cms::{Signer, VerifiedMessage};
use crate::diagnostic::Diagnostic;
use crate::keyring::Selected;
use crate::{Error, Result, text};

/// In these methods, `keys` are the keys that were trusted, in the same order. With roots there are none.
impl VerifiedMessage {
    /// Refuses a signature that was made with another algorithm than its key's JWK states.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Insecure`](crate::ErrorKind::Insecure), unless `insecure` is set. A warning is then returned.
    pub fn check_algorithms(
        &self,
        keys: &[Selected],
        insecure: bool,
    ) -> Result<Option<Diagnostic>> {
        let mismatch = |signer: &Signer| keys.get(signer.key?)?.check_algorithm(&signer.verified);
        match self.signers.iter().find_map(mismatch) {
            Some(mismatch) if !insecure => {
                let advice = "ask for a signature with the algorithm that the key states";
                Err(Error::insecure(mismatch.message, advice)
                    .at(mismatch.source.as_deref(), mismatch.line))
            }
            warning => Ok(warning),
        }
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

impl Selected {
    /// Refuses to make or open a recoverable block with a key whose JWK states an algorithm. JOSE has none
    /// for such blocks.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Insecure`](crate::ErrorKind::Insecure), unless `insecure` is set.
    pub fn check_recoverable(&self, insecure: bool) -> Result<()> {
        match self.algorithms().next() {
            Some(stated) if !insecure => Err(Error::insecure(
                format!(
                    "the key says that it is for {}, and not for a block that carries its message",
                    text::quoted(stated)
                ),
                "use an ordinary signature",
            )
            .at(self.source.as_deref(), self.line)),
            _ => Ok(()),
        }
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
