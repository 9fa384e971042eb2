//! Looking at all the certificates, requests and CRLs in a file.

use super::chain::leaf_of;
use super::crl_description::CrlDescription;
use super::description::Description;
use crate::Result;
use crate::diagnostic::{Code, Diagnostic, Level, Task};
use crate::formats::item::Item;
use crate::key_encoding::Format;
use crate::keyring::{Keyring, Selection};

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
