//! The certificates and requests in a key file.

use super::candidate::Located;
use super::key_file::KeyFile;
use super::rules::still_locked;
use crate::cert::{Certificate, Request};
use crate::keyfile::item::{Content, Item};
use crate::{Error, ErrorKind, Result};

impl KeyFile {
    /// Every certificate in the file, in its order and of any algorithm. Unlock a PKCS #12 file first.
    ///
    /// # Errors
    ///
    /// If there is none, if they may be behind a passphrase, or if any entry of the file is damaged.
    pub fn certificates(&self) -> Result<Vec<Certificate>> {
        let name = self.source().name.as_deref();
        let decode = |der: &[u8]| Ok(Certificate::from_der(der)?.in_source(name));
        self.decode_all("certificate", |item| Some(decode(&item.certificate.as_ref()?.encoded)))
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
