//! Describing and verifying the certificates and requests in a key file.

use super::chain::{chain_among, leaf_of, with_issuers};
use super::description::Description;
use super::path::{VerifiedPath, VerifyOptions, verify};
use super::signing_request::Request;
use crate::diagnostic::{Advice, Code, Diagnostic, Level};
use crate::formats::item::Content;
use crate::keyring::{Keyring, Selection};
use crate::x509::{Certificate, Crl};
use crate::{Error, ErrorKind, PublicKey, Result};

impl Keyring {
    /// The certificate for `key` among the sources, and its issuers from the lowest up. It may be empty.
    pub fn chain_for(&self, key: &PublicKey) -> Vec<Certificate> {
        let certificates = self.items_in_force().filter_map(|form| form.certificate());
        let all: Vec<_> = certificates.filter_map(|found| found.well_formed().ok()).collect();
        chain_among(key, &all).into_iter().cloned().collect()
    }

    /// The certificates of a bundle of roots or issuers, and the CRLs that must be applied with them.
    ///
    /// A certificate with a rare encoding is left out with a warning, since a certificate less can only make a
    /// verification fail. Whatever may take trust away is never left out.
    ///
    /// # Errors
    ///
    /// If the file has a damaged entry, which might revoke something, as for [`Self::crls`], and as for
    /// [`Self::certificates`] if it has neither a CRL nor a certificate that can be read.
    pub fn certificates_and_crls(&self) -> Result<Selection<(Vec<Certificate>, Vec<Crl>)>> {
        let crls = self.crls()?;
        for form in self.items_in_force() {
            match (&form.item.content, self.certificate_in(form.item)) {
                (Content::Damaged(error), None) => return Err(form.blame(error)),
                (_, Some(Err(error))) if form.item.has_trust_settings => {
                    return Err(form.blame(&error));
                }
                _ => {}
            }
        }
        if !crls.is_empty() && !self.has_certificate() && !self.is_locked() {
            return Ok(Selection::new((Vec::new(), crls), Vec::new()));
        }
        Ok(self.certificates_with_warnings()?.map(|certificates| (certificates, crls)))
    }

    /// Verifies the file's certificate with [`verify`]. The verdict is about the whole file, which
    /// may also hold that certificate's issuers, its key and CRLs, but nothing else.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::AmbiguousKey`] if it holds another certificate or key, and the errors of
    /// [`Self::certificates`], [`Self::crls`] and [`verify`].
    pub fn verify_certificate(
        &self,
        intermediates: &[Certificate],
        roots: &[Certificate],
        options: &VerifyOptions,
    ) -> Result<VerifiedPath> {
        let mut options = options.clone();
        options.crls.extend(self.crls()?);
        let own = self.certificates()?;
        let name = self.name();
        let leaf = leaf_of(&own).map_err(|error| error.at(name, None))?;
        let notes = self.compare_keys_with(leaf)?;
        let mut verified = verify(leaf, &[&own, intermediates].concat(), roots, &options)?;
        let related = with_issuers(verified.path.iter().collect(), &own);
        if let Some(stranger) = own.iter().find(|certificate| !related.contains(certificate)) {
            let what = format!("the certificate {}", stranger.subject().brief());
            return Err(unrelated(&what, leaf).at(name, None));
        }
        verified.diagnostics.extend(notes);
        verified.diagnostics.extend(self.check_leaf_is_first());
        Ok(verified)
    }

    /// Fails if a key or a request in the file is not for the key of `leaf`. Returns a note for each key
    /// that is hidden by its passphrase.
    fn compare_keys_with(&self, leaf: &Certificate) -> Result<Vec<Diagnostic>> {
        let leaf_key = leaf.public_key().ok();
        let mut notes = Vec::new();
        for form in self.items_in_force().filter(|form| form.certificate().is_none()) {
            let is_unrelated = match (form.item.numbers(), &form.item.content) {
                (Some(numbers), _) => numbers.public_half().map_or(true, |key| !leaf.is_for(&key)),
                // Two keys of other algorithms cannot be compared.
                (None, Content::Other(_)) => leaf_key.is_some(),
                (None, Content::Locked(_)) => {
                    let message =
                        "this key is protected, so it was not compared with the certificate";
                    let note = form.place(Diagnostic::new(Level::Note, Code::Locked, message));
                    notes.push(note.with_advice(Advice::GivePassphrase));
                    false
                }
                _ => false,
            };
            if is_unrelated {
                return Err(form.blame(&unrelated("a key", leaf)));
            }
        }
        Ok(notes)
    }

    /// As [`Self::certificates`], but leaves out each entry that cannot be read, with a warning.
    fn certificates_with_warnings(&self) -> Result<Selection<Vec<Certificate>>> {
        let mut readable = Vec::new();
        let mut warnings = Vec::new();
        for form in self.items_in_force() {
            let decoded = match &form.item.content {
                Content::Damaged(error) => Some(Err(error.duplicate())),
                Content::RevocationList(_) if form.item.crl.is_some() => None,
                Content::RevocationList(list) => Some(Err(list.error(ErrorKind::Unsupported))),
                _ => self.certificate_in(form.item),
            };
            match decoded {
                Some(Ok(certificate)) => readable.push(certificate),
                Some(Err(error)) => {
                    let message = format!("left out: {error}");
                    warnings.push(form.diagnostic(Level::Warning, Code::Unreadable, message));
                }
                None => {}
            }
        }
        Ok(Selection::new(
            if readable.is_empty() { self.certificates()? } else { readable },
            warnings,
        ))
    }

    /// Every certificate request in the file.
    ///
    /// # Errors
    ///
    /// As for [`Self::certificates`].
    pub fn requests(&self) -> Result<Vec<Request>> {
        self.decode_all("certificate request", |item| {
            item.request.as_deref().map(Request::from_der)
        })
    }

    /// What its certificates and then its requests say, with a warning for each that cannot be read.
    ///
    /// # Errors
    ///
    /// Those of [`Self::certificates`] if none can be read, and those of [`Self::requests`].
    pub fn descriptions(&self) -> Result<Selection<Vec<Description>>> {
        let mut all = if self.has_certificate() || !self.has_request() {
            self.certificates_with_warnings()?
                .map(|all| all.iter().map(Certificate::describe).collect())
        } else {
            Selection::new(Vec::new(), Vec::new())
        };
        if self.has_request() {
            all.chosen.extend(self.requests()?.iter().map(Request::describe));
        }
        Ok(all)
    }
}

fn unrelated(what: &str, leaf: &Certificate) -> Error {
    ErrorKind::AmbiguousKey
        .because(format!(
            "the file also holds {what}, which does not belong to {} or its chain",
            leaf.subject().brief()
        ))
        .with_hint("give a file with only one certificate, and perhaps its issuers and its key")
}
