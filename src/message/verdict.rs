//! Whether a good signature fits what its key states, and what to tell the user about it.

use crate::cms::binding::other_certificate;
use crate::cms::{self, Signer, VerifiedMessage};
use crate::diagnostic::Diagnostic;
use crate::keyring::Selected;
use crate::{Error, Result, text};

/// In these methods, `keys` are the keys that were trusted, in the same order. With roots there are none.
impl VerifiedMessage {
    /// Refuses a signature that was made with another algorithm than its key's JWK states, or
    /// under another certificate than the one that was given as its key.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Insecure`](crate::ErrorKind::Insecure), unless `insecure` is set. A warning is then returned.
    /// [`ErrorKind::BadSignature`](crate::ErrorKind::BadSignature) for another certificate.
    pub fn check_algorithms(
        &self,
        keys: &[Selected],
        insecure: bool,
    ) -> Result<Option<Diagnostic>> {
        for signer in &self.signers {
            let given = signer.key.and_then(|index| keys.get(index)?.certificate.as_ref());
            if let Some(other) = given.filter(|given| !signer.binding.allows(given)) {
                let advice = "it has the same key; give only the certificate that the signer used, or the bare public key";
                return Err(other_certificate(other, advice));
            }
        }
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
        let whose = if names_signers && !names.is_empty() {
            format!(" by {}", names.join(" and "))
        } else {
            String::new()
        };
        let parameters = self.signers.first().map(|signer| format!(", {}", signer.verified));
        let mut scopes: Vec<_> = self.signers.iter().filter_map(scope).collect();
        scopes.dedup();
        format!("good signature{whose}{}{}", parameters.unwrap_or_default(), scopes.concat())
    }
}

/// What was and was not checked about a signer's certificate, as the end of a verdict.
fn scope(signer: &Signer) -> Option<String> {
    if signer.claimed_certificate.is_some() {
        return Some("; who made it was not checked".into());
    }
    let sentence = signer.path.as_ref()?.revocation_note();
    let (first_word, rest) = sentence.trim_end_matches('.').split_once(' ')?;
    Some(format!("; {} {rest}", first_word.to_lowercase()))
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
    match &signer.certificate {
        Some(certificate) => Some(cms::all_names(certificate)),
        None => keys.get(signer.key?).map(Selected::name),
    }
}
