//! The certificates and requests in a key file.

use super::candidate::Located;
use super::ring::Keyring;
use super::rules::still_locked;
use super::selection::Selection;
use crate::cert::{self, Certificate, Description, Request, VerifiedPath, VerifyOptions};
use crate::diagnostic::{Advice, Code, Diagnostic, Level};
use crate::keyfile::item::{Content, Item, Status};
use crate::{Error, ErrorKind, PublicKey, Result};

impl Keyring {
    /// The certificate for `key` among the sources, and its issuers from the lowest up. It may be empty.
    pub fn chain_for(&self, key: &PublicKey) -> Vec<Certificate> {
        let forms = super::candidate::locate(&self.sources)
            .into_iter()
            .filter(|form| form.status.is_in_force());
        let all: Vec<_> = forms
            .filter_map(|form| Certificate::from_der(&form.certificate()?.encoded).ok())
            .collect();
        cert::chain_among(key, &all).into_iter().cloned().collect()
    }

    /// Every certificate in the file, in its order and of any algorithm. Unlock a PKCS #12 file first.
    ///
    /// # Errors
    ///
    /// If there is none, if they may be behind a passphrase, or if any entry of the file is damaged.
    pub fn certificates(&self) -> Result<Vec<Certificate>> {
        self.decode_all("certificate", |item| self.certificate_in(item))
    }

    /// The certificates of a bundle of roots or issuers.
    ///
    /// One with a rare encoding is left out with a warning, since a certificate less can only make a
    /// verification fail. Whatever may take trust away is never left out.
    ///
    /// # Errors
    ///
    /// If the file revokes anything, if it has a damaged entry, which might do so, and as for
    /// [`Self::certificates`] if none can be read.
    pub fn readable_certificates(&self) -> Result<Selection<Vec<Certificate>>> {
        self.refuse_revocations()?;
        for form in self.items_in_force() {
            match (&form.item.content, self.certificate_in(form.item)) {
                (Content::Damaged(error), None) => return Err(form.blame(error)),
                (_, Some(Err(error))) if form.item.has_trust_settings => {
                    return Err(form.blame(&error));
                }
                _ => {}
            }
        }
        self.certificates_with_warnings()
    }

    /// Verifies the file's certificate with [`cert::verify`]. The verdict is about the whole file, which
    /// may also hold that certificate's issuers and its key, but nothing else.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::AmbiguousKey`] if it holds another certificate or key, [`ErrorKind::Unsupported`] if it
    /// revokes anything, and the errors of [`Self::certificates`] and [`cert::verify`].
    pub fn verify_certificate(
        &self,
        intermediates: &[Certificate],
        roots: &[Certificate],
        options: &VerifyOptions,
    ) -> Result<VerifiedPath> {
        self.refuse_revocations()?;
        let own = self.certificates()?;
        let name = self.name();
        let leaf = cert::leaf_of(&own).map_err(|error| error.at(name, None))?;
        let notes = self.compare_keys_with(leaf)?;
        let mut verified = cert::verify(leaf, &[&own, intermediates].concat(), roots, options)?;
        let related = cert::with_issuers(verified.path.iter().collect(), &own);
        if let Some(stranger) = own.iter().find(|certificate| !related.contains(certificate)) {
            let what = format!("the certificate {}", stranger.subject().brief());
            return Err(unrelated(&what, leaf).at(name, None));
        }
        verified.diagnostics.extend(notes);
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

    /// Revocations are not applied to certificates, so a verdict that passed over one could be wrong.
    fn refuse_revocations(&self) -> Result<()> {
        for form in super::candidate::locate(&self.sources) {
            let what = match (&form.item.content, form.item.status) {
                (_, Status::CommentedOut) => continue,
                (Content::RevocationList(list), _) => list.what,
                (_, Status::Revoked) => "a key that is marked as revoked",
                _ => continue,
            };
            let error = ErrorKind::Unsupported
                .because(format!("this is {what}, and rsakit does not check revocation"))
                .with_hint("check it with another tool, such as OpenSSL, or leave it out");
            return Err(form.blame(&error));
        }
        Ok(())
    }

    /// As [`Self::certificates`], but leaves out each entry that cannot be read, with a warning.
    fn certificates_with_warnings(&self) -> Result<Selection<Vec<Certificate>>> {
        let mut readable = Vec::new();
        let mut warnings = Vec::new();
        for form in self.items_in_force() {
            let decoded = match &form.item.content {
                Content::Damaged(error) => Some(Err(error.duplicate())),
                Content::RevocationList(list) => Some(Err(list.error(ErrorKind::Unsupported))),
                _ => self.certificate_in(form.item),
            };
            match decoded {
                Some(Ok(certificate)) => readable.push(certificate),
                Some(Err(error)) => {
                    let mut warning = Diagnostic::new(
                        Level::Warning,
                        Code::Unreadable,
                        format!("left out: {error}"),
                    );
                    warning.source = form.source.name.clone();
                    warning.line = form.item.line;
                    warnings.push(warning);
                }
                None => {}
            }
        }
        Ok(Selection::new(
            if readable.is_empty() { self.certificates()? } else { readable },
            warnings,
        ))
    }

    fn certificate_in(&self, item: &Item) -> Option<Result<Certificate>> {
        let decoded = Certificate::from_der(&item.certificate.as_ref()?.encoded);
        Some(decoded.map(|certificate| certificate.found_in(self.name(), item.has_trust_settings)))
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

    /// Whether any certificate can be seen in the file.
    pub fn has_certificate(&self) -> bool {
        self.items_in_force().any(|form| form.certificate().is_some())
    }

    /// Whether the file holds a certificate request.
    pub fn has_request(&self) -> bool {
        self.items_in_force().any(|form| form.item.request.is_some())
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

    fn items_in_force(&self) -> impl Iterator<Item = Located<'_>> {
        super::candidate::locate(&self.sources).into_iter().filter(|form| form.status.is_in_force())
    }

    fn decode_all<T>(
        &self,
        what: &str,
        decode: impl Fn(&Item) -> Option<Result<T>>,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        for form in self.items_in_force() {
            if let Content::Damaged(error) = &form.item.content {
                return Err(form.blame(error));
            }
            all.extend(decode(form.item).transpose().map_err(|error| form.blame(&error))?);
        }
        if all.is_empty() { Err(self.lacks(what).at(self.name(), None)) } else { Ok(all) }
    }

    fn lacks(&self, what: &str) -> Error {
        let is_pkcs12 = |form: &Located| form.item.format == Some(crate::keyfile::Format::Pkcs12);
        if let Some(form) =
            self.items_in_force().find(|form| form.item.is_locked() && is_pkcs12(form))
        {
            return still_locked(form.source);
        }
        let holds = match (self.has_certificate(), self.has_request()) {
            (true, _) => "a certificate",
            (_, true) => "a certificate request",
            _ => "a bare key",
        };
        ErrorKind::InvalidInput
            .because(format!("this is {holds}, but a {what} is needed"))
            .with_hint(format!("check which file holds the {what}"))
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
