//! The certificates and requests in a key file.

use super::candidate::Located;
use super::key_file::KeyFile;
use super::ring::Keyring;
use super::rules::still_locked;
use super::selection::Selection;
use crate::cert::{self, Certificate, Description, Request};
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::keyfile::item::{Content, Item};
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
}

impl KeyFile {
    /// Every certificate in the file, in its order and of any algorithm. Unlock a PKCS #12 file first.
    ///
    /// # Errors
    ///
    /// If there is none, if they may be behind a passphrase, or if any entry of the file is damaged.
    pub fn certificates(&self) -> Result<Vec<Certificate>> {
        self.decode_all("certificate", |item| self.certificate_in(item))
    }

    /// As [`Self::certificates`], but leaves out those that cannot be read, each with a warning. This
    /// suits a bundle of roots or issuers, where one odd entry should not stop the others.
    ///
    /// # Errors
    ///
    /// As for [`Self::certificates`], if none can be read.
    pub fn readable_certificates(&self) -> Result<Selection<Vec<Certificate>>> {
        let mut readable = Vec::new();
        let mut warnings = Vec::new();
        for form in self.items_in_force() {
            let decoded = match &form.item.content {
                Content::Damaged(error) => Some(Err(error.duplicate())),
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
                    warning.source = self.source().name.clone();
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
        Some(decoded.map(|certificate| {
            certificate.found_in(self.source().name.as_deref(), item.has_trust_settings)
        }))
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
    /// Those of [`Self::readable_certificates`] and [`Self::requests`].
    pub fn descriptions(&self) -> Result<Selection<Vec<Description>>> {
        let mut all = if self.has_certificate() || !self.has_request() {
            self.readable_certificates()?.map(|all| all.iter().map(Certificate::describe).collect())
        } else {
            Selection::new(Vec::new(), Vec::new())
        };
        if self.has_request() {
            all.chosen.extend(self.requests()?.iter().map(Request::describe));
        }
        Ok(all)
    }

    fn items_in_force(&self) -> impl Iterator<Item = Located<'_>> {
        super::candidate::locate(std::slice::from_ref(self.source()))
            .into_iter()
            .filter(|form| form.status.is_in_force())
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
        if all.is_empty() {
            Err(self.lacks(what).at(self.source().name.as_deref(), None))
        } else {
            Ok(all)
        }
    }

    fn lacks(&self, what: &str) -> Error {
        if self.locked_format() == Some(crate::keyfile::Format::Pkcs12) {
            return still_locked(self.source());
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
