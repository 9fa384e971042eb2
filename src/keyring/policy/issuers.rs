//! Which of a job's keys issued its certificates. An issuer only vouches for other keys, so a file is
//! not encrypted to it, and its signature on a message does not count.
//!
//! Only a signature makes a key an issuer. `CA:TRUE` does not, because OpenSSL puts it into every
//! certificate that `req -x509` makes. A name does not, because many people leave OpenSSL's default
//! name as it is. Both can only raise a doubt, which the user must settle.

use super::candidate::{Candidate, KeyId, Located, key_id};
use crate::formats::item::{Content, Status};
use crate::x509::{Certificate, IssuerSearch, Name};
use crate::{ErrorKind, PublicKey, text};
use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

/// The search ends after so many public operations with 2048-bit keys. This bounds the work on a hostile file.
const MAX_SIGNATURE_CHECKS: usize = 40_000;

/// What the items of a job show about who issued what.
#[derive(Default)]
pub struct Issuers<'a> {
    /// The keys that signed the certificate of another key.
    keys: HashSet<KeyId<'a>>,
    /// The keys whose certificate has a signature that its issuer did not make.
    not_signed: HashSet<KeyId<'a>>,
    /// The certificates whose issuer was not given, by the name of that issuer.
    missing: HashMap<&'a Name, KeyId<'a>>,
    /// Whether some entry cannot be read, and so may be a certificate that shows who is an issuer.
    has_hidden_certificate: bool,
    /// Whether there were too many certificates to check every signature.
    pub is_incomplete: bool,
}

/// An item that holds a key of any algorithm.
struct Holder<'a> {
    id: KeyId<'a>,
    form: Located<'a>,
    rsa_key: OnceCell<Option<PublicKey>>,
}

impl<'a> Issuers<'a> {
    pub fn among(items: &[Located<'a>]) -> Self {
        // A revoked certificate still shows who issued it.
        let items = || items.iter().filter(|form| !form.status.is_in_comment());
        let holder = |form: &Located<'a>| {
            Some(Holder { id: key_id(form.item)?, form: *form, rsa_key: OnceCell::new() })
        };
        let holders: Vec<_> = items().filter_map(holder).collect();
        let may_be_certificate = |form: &Located| {
            matches!(form.item.content, Content::Damaged(_)) && form.item.format.is_none()
        };
        let mut issuers =
            Self { has_hidden_certificate: items().any(may_be_certificate), ..Self::default() };
        issuers.search(&holders);
        // An SSH certificate holds the key of its issuer.
        for holder in &holders {
            let issuer = holder.form.ssh_issuer().map(|issuer| KeyId::Rsa(&issuer.n, &issuer.e));
            issuers.keys.extend(issuer.filter(|issuer| *issuer != holder.id));
        }
        issuers
    }

    pub fn has(&self, key: KeyId) -> bool {
        self.keys.contains(&key)
    }

    /// Why `key`, which issued nothing here, may still not be what the user meant, and where that shows.
    /// The text completes a sentence about the key.
    pub fn doubt_about(
        &self,
        key: &Candidate<'a>,
        has_other_keys: bool,
    ) -> Option<(Located<'a>, String)> {
        let (form, certificate) =
            key.forms.iter().find_map(|form| Some((*form, form.certificate()?)))?;
        if self.not_signed.contains(&key.id()) {
            let issuer = text::quoted(&certificate.issuer().label());
            let doubt =
                format!("names {issuer} as its issuer, but the key of that name did not sign it");
            return Some((form, doubt));
        }
        let is_listed_as_person = key.forms.iter().any(|form| {
            form.status == Status::Live && form.certificate().is_none() && !form.item.is_private()
        });
        if is_listed_as_person || !certificate.may_issue() || !has_other_keys {
            return None;
        }
        // A certificate cannot stand above another that has the same issuer as itself.
        let gap = self
            .missing
            .iter()
            .filter(|&(&name, &leaf)| leaf != key.id() && name != certificate.issuer());
        let doubt = if let Some(name) = gap.map(|(name, _)| name.label()).min() {
            format!(
                "may be the root of a chain, because another certificate here is from {}, whose \
                 certificate is missing",
                text::quoted(&name)
            )
        } else if self.has_hidden_certificate {
            "may be the issuer of the entry that is damaged".into()
        } else if certificate.states_key_cert_sign() {
            "is a certificate authority, but issued none of the certificates here".into()
        } else {
            return None;
        };
        Some((form, doubt))
    }

    /// Looks for the signer of each certificate. Names only say where to look first: a CA may have been
    /// renamed, or may be here as a bare key.
    fn search(&mut self, holders: &[Holder<'a>]) {
        let with_certificate =
            || holders.iter().filter_map(|holder| Some((holder.form.certificate()?, holder)));
        let search = IssuerSearch::new(with_certificate(), MAX_SIGNATURE_CHECKS);
        let mut seen = HashSet::new();
        let possible_issuers: Vec<_> = holders
            .iter()
            .filter(|holder| holder.form.certificate().is_none_or(Certificate::may_issue))
            .filter(|holder| seen.insert(holder.id))
            .collect();

        // One CA usually signs many certificates in a row.
        let mut latest_signer = None;
        for (certificate, leaf) in with_certificate() {
            if certificate.is_self_issued() && leaf.has_signed(certificate, &search) {
                continue;
            }
            let namesakes = search.named_by(certificate).iter().filter(|other| other.id != leaf.id);
            let others = if certificate.has_rsa_signature() { &possible_issuers[..] } else { &[] };
            let latest = latest_signer.filter(|_| certificate.has_rsa_signature());
            let mut suspects = latest.iter().chain(namesakes.clone()).chain(others).copied();
            let signer = suspects
                .find(|other| other.id != leaf.id && other.has_signed(certificate, &search));
            if search.has_reached_limit() {
                self.is_incomplete = true;
                return;
            }
            if let Some(signer) = signer {
                self.keys.insert(signer.id);
                latest_signer = Some(signer).filter(|signer| signer.rsa_key().is_some());
                if signer.rsa_key().is_some_and(|key| was_changed(certificate, key)) {
                    self.not_signed.insert(leaf.id);
                }
                continue;
            }
            if namesakes.count() > 0 {
                self.not_signed.insert(leaf.id);
            }
            self.missing.insert(certificate.issuer(), leaf.id);
        }
    }
}

impl Holder<'_> {
    fn rsa_key(&self) -> Option<&PublicKey> {
        self.rsa_key.get_or_init(|| self.form.item.numbers()?.public_half().ok()).as_ref()
    }

    /// A signature that is not RSA cannot be checked. Ask only about keys with the issuer's name, and any
    /// of those that is not RSA counts.
    fn has_signed(&self, certificate: &Certificate, search: &IssuerSearch<&Holder>) -> bool {
        if !certificate.has_rsa_signature() {
            return matches!(self.id, KeyId::Other(_));
        }
        // A key of another length is ruled out at no cost.
        let may_fit = |key: &&PublicKey| key.integer_below_n(certificate.signature()).is_some();
        let Some(key) = self.rsa_key().filter(may_fit) else { return false };
        search.pay_for_check(Some(key)) && certificate.has_padding_of(key)
    }
}

/// Whether the signature, which `issuer` made, is of other content than the certificate now has.
fn was_changed(certificate: &Certificate, issuer: &PublicKey) -> bool {
    let checked = certificate.well_formed().and_then(|same| same.check_signature(issuer));
    checked.is_err_and(|error| error.kind() == ErrorKind::BadSignature)
}
