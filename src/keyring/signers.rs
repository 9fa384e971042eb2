//! Which of a job's keys signed which of its certificates.
//!
//! Names only say where to look first. A CA may have been renamed, may be here as a bare key, or may
//! share OpenSSL's default name with everybody else.

use super::candidate::{KeyId, Located};
use crate::PublicKey;
use crate::keyfile::item::Certificate;
use crate::padding::pkcs1_signature;
use crate::padding::pss::Pss;
use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

/// The search ends after so many public operations with 2048-bit keys. This bounds the work on a hostile file.
const MAX_SIGNATURE_CHECKS: usize = 40_000;
/// The object identifiers of RSA's signature algorithms start with one of these.
const RSA_SIGNATURES: [&str; 2] = ["1.2.840.113549.1.1.", "2.16.840.1.101.3.4.3.1"];

/// An item that holds a key of any algorithm.
pub struct Holder<'a> {
    pub id: KeyId<'a>,
    pub form: Located<'a>,
    rsa_key: OnceCell<Option<PublicKey>>,
}

impl<'a> Holder<'a> {
    pub fn new(id: KeyId<'a>, form: Located<'a>) -> Self {
        Self { id, form, rsa_key: OnceCell::new() }
    }

    pub fn certificate(&self) -> Option<&'a Certificate> {
        self.form.certificate()
    }

    /// The subject of its certificate, in lower case.
    pub fn subject(&self) -> Option<String> {
        Some(self.certificate()?.subject.to_lowercase())
    }

    pub fn is_rsa(&self) -> bool {
        matches!(self.id, KeyId::Rsa(..))
    }

    fn rsa_key(&self) -> Option<&PublicKey> {
        self.rsa_key.get_or_init(|| self.form.item.numbers()?.public_half().ok()).as_ref()
    }
}

/// The outcome of [`search`].
pub struct Search<'h, 'a> {
    /// The keys that signed the certificate of another key.
    pub signers: Vec<KeyId<'a>>,
    /// The certificates that are not self-signed, and whose signer was not found.
    pub unexplained: Vec<&'h Holder<'a>>,
    /// Whether the search ended at [`MAX_SIGNATURE_CHECKS`].
    pub is_incomplete: bool,
}

/// Looks for the signer of each certificate among `holders`.
pub fn search<'h, 'a>(holders: &'h [Holder<'a>]) -> Search<'h, 'a> {
    let mut checker = SignatureChecker { checks_left: MAX_SIGNATURE_CHECKS, signers: Vec::new() };
    let mut by_subject = HashMap::<String, Vec<&Holder>>::new();
    for holder in holders.iter().filter(|holder| holder.is_rsa()) {
        if let Some(subject) = holder.subject() {
            by_subject.entry(subject).or_default().push(holder);
        }
    }

    // First try the keys that have the issuer's name.
    let mut unexplained = Vec::new();
    for leaf in holders {
        let Some(certificate) = leaf.certificate() else { continue };
        let namesakes = by_subject.get(&certificate.issuer.to_lowercase());
        let is_explained = checker.is_self_signed(leaf, certificate)
            || checker.finds_signer(leaf, certificate, namesakes.map_or(&[], Vec::as_slice));
        if !is_explained {
            unexplained.push(leaf);
        }
    }

    // Then try every key that could be a CA under another name, or under none.
    let mut seen = HashSet::new();
    let may_be_ca = |holder: &&Holder| {
        holder.is_rsa()
            && holder
                .certificate()
                .is_none_or(|certificate| certificate.is_marked_ca || certificate.is_self_issued())
    };
    let possible: Vec<_> =
        holders.iter().filter(may_be_ca).filter(|holder| seen.insert(holder.id)).collect();
    unexplained.retain(|leaf| {
        !leaf
            .certificate()
            .is_some_and(|certificate| checker.finds_signer(leaf, certificate, &possible))
    });

    Search {
        signers: checker.signers.iter().map(|signer| signer.id).collect(),
        unexplained,
        is_incomplete: checker.checks_left == 0,
    }
}

pub fn has_rsa_signature(certificate: &Certificate) -> bool {
    let algorithm = certificate.algorithm.to_string();
    RSA_SIGNATURES.iter().any(|prefix| algorithm.starts_with(prefix))
}

struct SignatureChecker<'h, 'a> {
    checks_left: usize,
    /// The signers that were found so far.
    signers: Vec<&'h Holder<'a>>,
}

impl<'h, 'a> SignatureChecker<'h, 'a> {
    /// A signature that is not RSA cannot be checked, so there the names and the kind of key decide.
    fn is_self_signed(&mut self, leaf: &Holder, certificate: &Certificate) -> bool {
        certificate.is_self_issued()
            && match has_rsa_signature(certificate) {
                true => self.has_signed(leaf, certificate),
                false => !leaf.is_rsa(),
            }
    }

    /// Whether one of `keys` signed the certificate of `leaf`. That key joins the signers.
    fn finds_signer(
        &mut self,
        leaf: &Holder,
        certificate: &Certificate,
        keys: &[&'h Holder<'a>],
    ) -> bool {
        if keys.is_empty() || !has_rsa_signature(certificate) {
            return false;
        }
        // One CA usually signs many certificates in a row.
        let latest = self.signers.last().copied();
        for key in latest.into_iter().chain(keys.iter().copied()) {
            if self.checks_left == 0 {
                break;
            }
            if key.id != leaf.id && self.has_signed(key, certificate) {
                self.signers.push(key);
                return true;
            }
        }
        false
    }

    /// Only the padding is checked, since nobody without the private key can make that. A certificate
    /// that was altered after signing, or has a hash such as MD5, then still shows its issuer.
    fn has_signed(&mut self, signer: &Holder, certificate: &Certificate) -> bool {
        let Some(key) = signer.rsa_key().filter(|_| self.checks_left > 0) else { return false };
        let Some(signature) = key.integer_below_n(&certificate.signature) else { return false };
        // A long key or exponent counts as many checks.
        let cost = key.bits().div_ceil(2048).pow(2) * key.exponent().bit_length().div_ceil(17);
        self.checks_left = self.checks_left.saturating_sub(cost);

        let block = key.block(key.public_op(&signature));
        let Some(parameters) = &certificate.pss else {
            return pkcs1_signature::payload(&block).is_some();
        };
        let pss = Pss {
            hash: parameters.hash,
            mgf1_hash: parameters.mgf1_hash,
            modulus_bits: key.bits(),
        };
        pss.open(&block).is_some_and(|opened| opened.salt.len() == parameters.salt_length)
    }
}
