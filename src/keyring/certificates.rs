//! The certificates in a key file.

use super::policy::candidate::{Located, locate};
use super::ring::Keyring;
use super::source::still_locked;
use crate::formats::item::{Content, Item};
use crate::x509::Certificate;
use crate::{Error, ErrorKind, Result};

impl Keyring {
    /// Every certificate in the file, in its order and of any algorithm. Unlock a PKCS #12 file first.
    ///
    /// # Errors
    ///
    /// If there is none, if they may be behind a passphrase, or if any entry of the file is damaged.
    pub fn certificates(&self) -> Result<Vec<Certificate>> {
        self.decode_all("certificate", |item| self.certificate_in(item))
    }

    pub(crate) fn certificate_in(&self, item: &Item) -> Option<Result<Certificate>> {
        let decoded = item.certificate.as_ref()?.well_formed();
        Some(decoded.map(|certificate| certificate.found_in(self.name(), item.has_trust_settings)))
    }

    /// Whether any certificate can be seen in the file.
    pub fn has_certificate(&self) -> bool {
        self.items_in_force().any(|form| form.certificate().is_some())
    }

    /// Whether the file holds a certificate request.
    pub(crate) fn has_request(&self) -> bool {
        self.items_in_force().any(|form| form.item.request.is_some())
    }

    /// Every item, with revocations applied.
    pub(crate) fn located_items(&self) -> Vec<Located<'_>> {
        locate(&self.sources)
    }

    pub(crate) fn items_in_force(&self) -> impl Iterator<Item = Located<'_>> {
        self.located_items().into_iter().filter(|form| form.status.is_in_force())
    }

    /// All that `decode` finds. It is an error if that is nothing, or if any entry is damaged.
    pub(crate) fn decode_all<T>(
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
        let is_pkcs12 =
            |form: &Located| form.item.format == Some(crate::key_encoding::Format::Pkcs12);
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
