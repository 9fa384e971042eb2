//! The certificates and CRLs in a file.

use super::policy::candidate::{Located, locate};
use super::ring::Keyring;
use super::source::{Source, still_locked};
use crate::formats::inventory::Inventory;
use crate::formats::item::{Content, Item, Status};
use crate::key_encoding::asn1::Node;
use crate::x509::{Certificate, Crl, MAX_CRL_SIZE};
use crate::{Error, ErrorKind, Result};
use der::Tag;

/// The most bytes in a file of certificates, apart from its CRLs.
const MAX_BUNDLE_SIZE: usize = 16 << 20;

impl Keyring {
    /// The most bytes that [`Self::of_certificate_file`] takes.
    pub const MAX_CERTIFICATE_FILE_SIZE: usize = MAX_CRL_SIZE;

    /// As [`Self::of_file`], for a file of certificates or CRLs. It may have 16 MiB, or 64 MiB with its CRLs.
    ///
    /// # Errors
    ///
    /// If the file is over a limit, or holds neither a key nor a CRL.
    pub fn of_certificate_file(name: &str, bytes: &[u8]) -> Result<Self> {
        let is_too_large = bytes.len() > MAX_CRL_SIZE
            || (bytes.len() > MAX_BUNDLE_SIZE
                && bytes.len() - size_of_crls(bytes) > MAX_BUNDLE_SIZE);
        if is_too_large {
            return Err(ErrorKind::Limit
                .because(
                    "the file is over the limit of 16 MiB for certificates, or 64 MiB for a CRL",
                )
                .with_hint("check that this is the right file; a bundle can be split into several")
                .at(Some(name), None));
        }
        let mut source = Source::with_inventory(bytes, Inventory::of_any_size(bytes));
        source.name = Some(name.into());
        if !source.items().iter().any(|item| item.crl.is_some()) {
            return Self::of_source(source);
        }
        let mut keyring = Self::new();
        keyring.allow_short_keys(true);
        keyring.add(source);
        Ok(keyring)
    }

    /// Every CRL in the file, in its order. There may be none.
    ///
    /// # Errors
    ///
    /// If one is damaged or over a limit, or if the file revokes anything in a way that is not a CRL.
    pub fn crls(&self) -> Result<Vec<Crl>> {
        let mut all = Vec::new();
        for form in self.located_items() {
            let what = match (&form.item.crl, &form.item.content, form.item.status) {
                (_, _, Status::CommentedOut) => continue,
                (Some(Ok(crl)), ..) => {
                    all.push(crl.clone().found_in(form.source.name.as_deref()));
                    continue;
                }
                (Some(Err(error)), ..) => return Err(form.blame(error)),
                (_, Content::RevocationList(list), _) => list.what,
                (_, _, Status::Revoked) => "a key that is marked as revoked",
                _ => continue,
            };
            let error = ErrorKind::Unsupported
                .because(format!("this is {what}, which rsakit cannot apply in this form"))
                .with_hint("leave it out, and give any CRL as a PEM or DER file");
            return Err(form.blame(&error));
        }
        Ok(all)
    }

    /// As [`Self::crls`], for a file that was given as a CRL.
    ///
    /// # Errors
    ///
    /// Also if it has none, or has a damaged entry, which may have been one.
    pub fn required_crls(&self) -> Result<Vec<Crl>> {
        let crls = self.crls()?;
        self.decode_all("CRL", |item| item.crl.as_ref().map(|_| Ok(()))).map(|_| crls)
    }

    /// Whether the file holds a CRL, readable or not.
    pub fn has_crl(&self) -> bool {
        self.items().any(|item| item.crl.is_some() && item.status != Status::CommentedOut)
    }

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
            _ if self.has_crl() => "a certificate revocation list (CRL)",
            _ => "a bare key",
        };
        ErrorKind::InvalidInput
            .because(format!("this is {holds}, but a {what} is needed"))
            .with_hint(format!("check which file holds the {what}"))
    }
}

/// How many of the bytes belong to CRLs. This is quick, since nothing is decoded.
fn size_of_crls(bytes: &[u8]) -> usize {
    let irregularities = Default::default();
    let mut size = 0;
    let mut unread = bytes;
    while unread.first() == Some(&0x30)
        && let Ok((node, rest)) = Node::first(unread, &irregularities)
    {
        // Only a CRL has a date among the members of its signed part.
        let signed = node.each_child().flatten().take(1);
        let mut members = signed.flat_map(|signed| signed.each_child().flatten().take(4));
        if members.any(|member| matches!(member.tag(), Tag::UtcTime | Tag::GeneralizedTime)) {
            size += node.encoded.len();
        }
        unread = rest;
    }
    let mut is_in_crl = false;
    for line in unread.split_inclusive(|&byte| byte == b'\n') {
        if line.contains(&b'-') {
            is_in_crl = line.trim_ascii_end().ends_with(b"BEGIN X509 CRL-----");
        }
        size += if is_in_crl { line.len() } else { 0 };
    }
    size
}
