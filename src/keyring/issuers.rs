//! Which keys are issuers. An issuer only vouches for other keys, so a file is not encrypted to it, and
//! its signature on a message does not count.
//!
//! `CA:TRUE` alone proves nothing, because OpenSSL puts it into every certificate that `req -x509` makes.

use super::candidate::{KeyId, Located, key_id};
use crate::keyfile::item::{Certificate, Content, Status};
use crate::padding::pkcs1_signature;
use crate::padding::pss::Pss;
use std::collections::{HashMap, HashSet};

/// After so many public operations, names alone decide. This bounds the work on a hostile file.
const MAX_SIGNATURE_CHECKS: usize = 10_000;
/// The object identifiers of RSA's signature algorithms start with one of these.
const RSA_SIGNATURES: [&str; 2] = ["1.2.840.113549.1.1.", "2.16.840.1.101.3.4.3.1"];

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

/// The issuers among `items`.
pub fn find<'a>(items: &[Located<'a>]) -> HashMap<KeyId<'a>, Evidence> {
    // A revoked certificate still shows who issued it.
    let keys: Vec<_> =
        items.iter().filter(|form| !form.status.is_in_comment()).filter_map(Holder::of).collect();
    let mut found = signers(&keys);

    let states_key_cert_sign = |key: &&Holder| {
        key.certificate().is_some_and(|certificate| certificate.states_key_cert_sign)
    };
    found.extend(
        keys.iter().filter(states_key_cert_sign).map(|key| (key.id, Evidence::StatesKeyCertSign)),
    );

    let listed: HashSet<_> =
        keys.iter().filter(|key| key.form.status == Status::Live).map(|key| key.id).collect();
    let is_only_marked =
        |key: &&Holder| key.form.status == Status::Issuer && !listed.contains(&key.id);
    found.extend(keys.iter().filter(is_only_marked).map(|key| (key.id, Evidence::Marked)));

    if items.iter().any(may_be_damaged_certificate) {
        let known: HashSet<_> = found.iter().map(|&(id, _)| id).collect();
        let is_suspect = |key: &&Holder| {
            key.certificate().is_some_and(|certificate| certificate.is_marked_ca)
                && !known.contains(&key.id)
        };
        let suspects: HashSet<_> = keys.iter().filter(is_suspect).map(|key| key.id).collect();
        // Several are more likely a class of people with self-signed certificates.
        if suspects.len() == 1 {
            found.extend(suspects.into_iter().map(|id| (id, Evidence::BesideDamage)));
        }
    }

    // Of several reasons for one key, the last one inserted stays.
    found.sort_by_key(|&(_, evidence)| std::cmp::Reverse(evidence));
    found.into_iter().collect()
}

/// An item that holds a key of any algorithm.
struct Holder<'a> {
    id: KeyId<'a>,
    form: Located<'a>,
}

impl<'a> Holder<'a> {
    fn of(form: &Located<'a>) -> Option<Self> {
        Some(Self { id: key_id(form.item)?, form: *form })
    }

    fn certificate(&self) -> Option<&'a Certificate> {
        self.form.certificate()
    }
}

fn may_be_damaged_certificate(form: &Located) -> bool {
    let is_damaged = matches!(form.item.content, Content::Damaged(_));
    is_damaged && form.item.format.is_none() && !form.status.is_in_comment()
}

/// The keys that issued a certificate to another key.
fn signers<'a>(keys: &[Holder<'a>]) -> Vec<(KeyId<'a>, Evidence)> {
    let mut by_subject = HashMap::<String, Vec<&Holder>>::new();
    for key in keys {
        if let Some(certificate) = key.certificate() {
            by_subject.entry(certificate.subject.to_lowercase()).or_default().push(key);
        }
    }
    let bare_keys: Vec<_> = keys.iter().filter(|key| key.certificate().is_none()).collect();
    let mut checker = SignatureChecker { checks_left: MAX_SIGNATURE_CHECKS };
    let mut found = Vec::new();
    let mut names_tried_on_bare_keys = HashSet::new();

    for leaf in keys {
        let Some(certificate) = leaf.certificate() else { continue };
        let issuer_name = certificate.issuer.to_lowercase();
        let namesakes = by_subject.get(&issuer_name).map_or(&[][..], Vec::as_slice);
        let others = || namesakes.iter().copied().filter(|key| key.id != leaf.id);

        // Many people leave OpenSSL's default name as it is, so equal names do not make a certificate self-signed.
        let is_self_signed = certificate.is_self_issued()
            && (others().next().is_none() || checker.made(leaf, certificate));
        if is_self_signed {
            continue;
        }
        if let Some(signer) = others().find(|key| checker.made(key, certificate)) {
            found.push((signer.id, Evidence::SignedCertificate));
        } else if others().next().is_none() {
            // The issuer may be here as a key with no certificate, and so with no name.
            if names_tried_on_bare_keys.insert(issuer_name) {
                let signer = bare_keys
                    .iter()
                    .find(|key| key.id != leaf.id && checker.made(key, certificate));
                found.extend(signer.map(|key| (key.id, Evidence::SignedCertificate)));
            }
        } else if !(certificate.is_self_issued() && certificate.is_marked_ca) {
            // An EC signature cannot be checked here, but only a key that is not RSA can have made it.
            let is_plausible =
                |key: &Holder| matches!(key.id, KeyId::Other(_)) && !has_rsa_signature(certificate);
            let evidence = |key| {
                if is_plausible(key) { Evidence::SignedCertificate } else { Evidence::NamedOnly }
            };
            found.extend(others().map(|key| (key.id, evidence(key))));
        }
    }
    found
}

fn has_rsa_signature(certificate: &Certificate) -> bool {
    let algorithm = certificate.algorithm.to_string();
    RSA_SIGNATURES.iter().any(|prefix| algorithm.starts_with(prefix))
}

struct SignatureChecker {
    checks_left: usize,
}

impl SignatureChecker {
    /// Whether `signer` made the signature on `certificate`.
    ///
    /// Only the padding is checked, since nobody without the private key can make that. A certificate
    /// that was altered after signing, or has a hash such as MD5, then still shows its issuer.
    fn made(&mut self, signer: &Holder, certificate: &Certificate) -> bool {
        let Some(key) = signer.form.item.numbers().and_then(|numbers| numbers.public_half().ok())
        else {
            return false;
        };
        let Some(signature) = key.integer_below_n(&certificate.signature) else { return false };
        // A long key or exponent counts as many checks.
        let cost = key.bits().div_ceil(2048).pow(2) * key.exponent().bit_length().div_ceil(17);
        let Some(checks_left) = self.checks_left.checked_sub(cost) else { return false };
        self.checks_left = checks_left;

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
