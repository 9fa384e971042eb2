//! Looking at all the certificates, requests and CRLs in a file.

use super::chain::{leaf_of, with_added};
use super::crl_description::CrlDescription;
use super::description::Description;
use super::signing_request::Request;
use crate::diagnostic::{Code, Diagnostic, Level, Task};
use crate::formats::item::Item;
use crate::key_encoding::Format;
use crate::keyring::{Keyring, Selection};
use crate::x509::{Certificate, Crl};
use crate::{ErrorKind, PublicKey, Result};

/// One thing in a file, in words.
#[derive(Clone, Debug)]
pub enum Described {
    /// A certificate or a request.
    Certificate(Box<Description>),
    /// A revocation list.
    Crl(CrlDescription),
}

impl Described {
    /// `certificate`, `request` or `CRL`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Certificate(description) => description.kind(),
            Self::Crl(_) => "CRL",
        }
    }

    /// A label and a value for each thing that it says, in the order in which to show them.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        match self {
            Self::Certificate(description) => description.lines(),
            Self::Crl(description) => description.lines(),
        }
    }
}

impl Keyring {
    /// A warning if the file is one chain, and its leaf does not come first.
    pub fn check_leaf_is_first(&self) -> Option<Diagnostic> {
        let chain = self.certificates().ok()?;
        let leaf = leaf_of(&chain).ok()?;
        // A PKCS #7 or #12 bundle has no order.
        let is_bundle = |item: &Item| matches!(item.format, Some(Format::Pkcs7 | Format::Pkcs12));
        if chain[0] == *leaf || self.items().any(is_bundle) {
            return None;
        }
        let message = format!(
            "{} is not the first certificate in the file, and a server needs it there",
            leaf.subject().brief()
        );
        let mut warning = Diagnostic::new(Level::Warning, Code::Named("leaf-not-first"), message);
        warning.source = self.name().map(String::from);
        Some(warning.with_advice(Task::ORDER_CHAIN))
    }

    /// The one certificate that the file is about. It may also hold that certificate's issuers.
    #[doc(hidden)]
    pub fn leaf(&self) -> Result<Certificate> {
        leaf_of(&self.certificates()?).cloned().map_err(|error| error.at(self.name(), None))
    }

    /// The file's only request.
    #[doc(hidden)]
    pub fn only_request(&self) -> Result<Request> {
        self.only_one(self.requests()?, "requests", "give each request in a file of its own")
    }

    /// The file's only CRL, to make the next one from.
    #[doc(hidden)]
    pub fn only_crl(&self) -> Result<Crl> {
        self.only_one(
            self.required_crls()?,
            "CRLs",
            "give a file with only the last CRL of this CA",
        )
    }

    fn only_one<T>(&self, all: Vec<T>, what: &str, hint: &str) -> Result<T> {
        let [one] = all.try_into().map_err(|_| {
            let error = ErrorKind::InvalidInput.because(format!("the file holds several {what}"));
            error.with_hint(hint).at(self.name(), None)
        })?;
        Ok(one)
    }

    /// The certificates to export with `key`, which is from this file: those that were `added`, and the file's own.
    #[doc(hidden)]
    pub fn certificates_to_export(
        &self,
        key: &PublicKey,
        added: &[Certificate],
    ) -> Result<Vec<Certificate>> {
        let own = if self.has_certificate() { self.certificates()? } else { Vec::new() };
        Ok(with_added(key, &own, added))
    }

    /// What its certificates, its requests and then its CRLs say.
    ///
    /// # Errors
    ///
    /// Those of [`Self::descriptions`] and [`Self::required_crls`].
    pub fn describe_all(&self) -> Result<Selection<Vec<Described>>> {
        let crls = if self.has_crl() { self.required_crls()? } else { Vec::new() };
        let has_only_crls = !crls.is_empty() && !self.has_certificate() && !self.has_request();
        let others = if has_only_crls {
            Selection::new(Vec::new(), Vec::new())
        } else {
            self.descriptions()?
        };
        Ok(others.map(|others| {
            let others = others.into_iter().map(|one| Described::Certificate(one.into()));
            others.chain(crls.iter().map(|crl| Described::Crl(crl.describe()))).collect()
        }))
    }
}
