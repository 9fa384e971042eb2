//! Which keys are issuers. An issuer only vouches for other keys, so a file is not encrypted to it, and
//! its signature on a message does not count.
//!
//! `CA:TRUE` alone proves nothing, because OpenSSL puts it into every certificate that `req -x509` makes.

use super::candidate::{KeyId, Located, key_id};
use super::signers::{self, Holder};
use crate::keyfile::item::{Content, Status};
use std::collections::{HashMap, HashSet};

/// Why a key counts as an issuer. The strongest reason comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// It signed another key's certificate. If that signature is not RSA, its name is taken as proof.
    SignedCertificate,
    /// Its certificate has the key usage `keyCertSign`.
    StatesKeyCertSign,
    /// Wherever it stands, its format marks it: SSH's `cert-authority`, or a JWK's chain after the leaf.
    Marked,
    /// Another certificate names it as the issuer, but has a signature that no key here made.
    NamedOnly,
    /// It is the only certificate marked as a CA, beside a damaged entry that may have been its leaf.
    BesideDamage,
}

impl Evidence {
    pub fn is_certain(self) -> bool {
        self <= Self::Marked
    }

    /// Whether some certificate here stands below it in a chain.
    pub fn has_issued(self) -> bool {
        matches!(self, Self::SignedCertificate | Self::NamedOnly)
    }
}

/// What the items of a job show about who issued what.
#[derive(Default)]
pub struct Issuers<'a> {
    evidence: HashMap<KeyId<'a>, Evidence>,
    /// The certificates that no key here signed, and whose issuer's name is not here either.
    pub without_issuer: Vec<Located<'a>>,
    /// Whether there were too many certificates to check every signature.
    pub is_incomplete: bool,
}

impl<'a> Issuers<'a> {
    pub fn among(items: &[Located<'a>]) -> Self {
        // A revoked certificate still shows who issued it.
        let holders: Vec<_> = items
            .iter()
            .filter(|form| !form.status.is_in_comment())
            .filter_map(|form| Some(Holder::new(key_id(form.item)?, *form)))
            .collect();
        let mut issuers = Self::default();
        issuers.add_signers(&holders);
        issuers.add_marked(&holders);
        if items.iter().any(may_be_damaged_certificate) {
            issuers.add_lone_suspect(&holders);
        }
        issuers
    }

    pub fn evidence(&self, key: KeyId) -> Option<Evidence> {
        self.evidence.get(&key).copied()
    }

    fn add(&mut self, key: KeyId<'a>, evidence: Evidence) {
        let known = self.evidence.entry(key).or_insert(evidence);
        *known = evidence.min(*known);
    }

    /// The keys that signed a certificate here, and those that only have the issuer's name.
    fn add_signers(&mut self, holders: &[Holder<'a>]) {
        let search = signers::search(holders);
        self.is_incomplete = search.is_incomplete;
        for signer in search.signers {
            self.add(signer, Evidence::SignedCertificate);
        }

        let subjects: HashSet<_> = holders.iter().filter_map(Holder::subject).collect();
        let mut issuer_names = HashSet::new();
        let mut issuer_names_without_rsa = HashSet::new();
        for leaf in &search.unexplained {
            let Some(certificate) = leaf.certificate() else { continue };
            let issuer = certificate.issuer.to_lowercase();
            if !subjects.contains(&issuer) {
                self.without_issuer.push(leaf.form);
            }
            if !signers::has_rsa_signature(certificate) {
                issuer_names_without_rsa.insert(issuer.clone());
            }
            // Many people leave OpenSSL's default name as it is. That name alone makes nobody an issuer.
            if !certificate.is_self_issued() {
                issuer_names.insert(issuer);
            }
        }
        for holder in holders {
            let Some(subject) = holder.subject() else { continue };
            // An EC signature cannot be checked here, but only a key that is not RSA can have made it.
            if issuer_names_without_rsa.contains(&subject) && !holder.is_rsa() {
                self.add(holder.id, Evidence::SignedCertificate);
            } else if issuer_names.contains(&subject) {
                self.add(holder.id, Evidence::NamedOnly);
            }
        }
    }

    /// The keys that say, or of which their file says, that they are issuers.
    fn add_marked(&mut self, holders: &[Holder<'a>]) {
        let is_live = |holder: &&Holder| holder.form.status == Status::Live;
        let listed_as_people: HashSet<_> =
            holders.iter().filter(is_live).map(|holder| holder.id).collect();
        for holder in holders {
            if holder.certificate().is_some_and(|certificate| certificate.states_key_cert_sign) {
                self.add(holder.id, Evidence::StatesKeyCertSign);
            }
            // An SSH certificate holds the key of its issuer.
            let ssh_issuer =
                holder.form.ssh_issuer().map(|issuer| KeyId::Rsa(&issuer.n, &issuer.e));
            if let Some(issuer) = ssh_issuer.filter(|issuer| *issuer != holder.id) {
                self.add(issuer, Evidence::SignedCertificate);
            }
            if holder.form.status == Status::Issuer && !listed_as_people.contains(&holder.id) {
                self.add(holder.id, Evidence::Marked);
            }
        }
    }

    /// A damaged entry may have been the leaf that showed who the issuer is.
    fn add_lone_suspect(&mut self, holders: &[Holder<'a>]) {
        let is_suspect = |holder: &&Holder| {
            holder.certificate().is_some_and(|certificate| certificate.is_marked_ca)
                && self.evidence(holder.id).is_none()
        };
        let suspects: HashSet<_> =
            holders.iter().filter(is_suspect).map(|holder| holder.id).collect();
        // Several are more likely a class of people with self-signed certificates.
        if suspects.len() == 1 {
            suspects.into_iter().for_each(|suspect| self.add(suspect, Evidence::BesideDamage));
        }
    }
}

fn may_be_damaged_certificate(form: &Located) -> bool {
    let is_damaged = matches!(form.item.content, Content::Damaged(_));
    is_damaged && form.item.format.is_none() && !form.status.is_in_comment()
}
