//! Putting the certificates of a file in order. No root takes part, so this proves nothing.

use crate::x509::{Certificate, IssuerSearch};
use crate::{ErrorKind, PublicKey, Result};
use std::collections::HashSet;

/// The certificate at the bottom of a chain that is given in any order.
///
/// # Errors
///
/// [`ErrorKind::AmbiguousKey`] if there are several such certificates, and [`ErrorKind::InvalidInput`] if there is none.
pub fn leaf_of(certificates: &[Certificate]) -> Result<&Certificate> {
    let issued = certificates.iter().filter(|certificate| !certificate.looks_self_signed());
    let issuer_names: HashSet<_> = issued.map(Certificate::issuer).collect();
    let height = |certificate: &Certificate| {
        let has_issued = issuer_names.contains(certificate.subject());
        (has_issued, certificate.is_ca(), certificate.is_ca() && certificate.looks_self_signed())
    };
    let Some(leaf) = certificates.iter().min_by_key(|certificate| height(certificate)) else {
        return Err(ErrorKind::InvalidInput
            .because("there is no certificate")
            .with_hint("give a certificate, or one chain"));
    };
    let (has_issued, ..) = height(leaf);
    // In a loop every certificate has issued another, and the first is as good as any.
    match certificates
        .iter()
        .find(|other| *other != leaf && height(other) == height(leaf) && !has_issued)
    {
        None => Ok(leaf),
        Some(other) => Err(ErrorKind::AmbiguousKey
            .because(format!(
                "this is not one certificate or one chain: it has both {} and {}",
                leaf.subject().brief(),
                other.subject().brief()
            ))
            .with_hint("give each of them in a file of its own")),
    }
}

/// The certificate for `key`, followed by its issuers from the lowest up. Empty if there are no certificates.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if no certificate is for `key`, or if one is neither that nor one of its issuers.
pub fn chain_of(key: &PublicKey, certificates: &[Certificate]) -> Result<Vec<Certificate>> {
    let chain = chain_among(key, certificates);
    match certificates.iter().find(|certificate| !chain.contains(certificate)) {
        None => Ok(chain.into_iter().cloned().collect()),
        Some(stranger) if stranger.is_for(key) => Err(ErrorKind::InvalidInput
            .because(format!(
                "the key has two different certificates, {} and {}",
                chain[0].brief(),
                stranger.brief()
            ))
            .with_hint("give only the one that you mean, with its issuers")),
        Some(stranger) => Err(ErrorKind::InvalidInput
            .because(format!(
                "the certificate {} does not belong to the key, and did not issue one that does",
                stranger.brief()
            ))
            .with_hint("give the key's own certificate, and any of its issuers")),
    }
}

/// The certificates that a user `added`, and those in the file of `key`.
///
/// An added certificate for the key replaces the file's, along with any issuers that only the old one needed.
pub(super) fn with_added(
    key: &PublicKey,
    in_file: &[Certificate],
    added: &[Certificate],
) -> Vec<Certificate> {
    if !added.iter().any(|certificate| certificate.is_for(key)) {
        return [in_file, added].concat();
    }
    let issuers = in_file.iter().filter(|certificate| !certificate.is_for(key));
    let issuers: Vec<_> = issuers.cloned().collect();
    with_issuers(added.iter().collect(), &issuers).into_iter().cloned().collect()
}

/// False only if the signature is RSA and is not known to be the issuer's.
fn may_have_signed(issuer: &Certificate, certificate: &Certificate) -> bool {
    certificate.algorithm().is_err() || certificate.is_signed_by(issuer)
}

/// As [`chain_of`], but leaves out the certificates that do not belong.
pub(super) fn chain_among<'a>(
    key: &PublicKey,
    certificates: &'a [Certificate],
) -> Vec<&'a Certificate> {
    let own = certificates.iter().find(|certificate| certificate.is_for(key));
    with_issuers(Vec::from_iter(own), certificates)
}

/// `chain`, followed by each of `certificates` that issued one of its members, directly or not.
pub(super) fn with_issuers<'a>(
    mut chain: Vec<&'a Certificate>,
    certificates: &'a [Certificate],
) -> Vec<&'a Certificate> {
    // Each name is looked up once, so no certificate is tried twice, and no other limit is needed.
    let search = IssuerSearch::among(certificates, usize::MAX);
    let mut names_tried = HashSet::new();
    let mut index = 0;
    while let Some(&current) = chain.get(index) {
        let has_new_issuer = !current.looks_self_signed() && names_tried.insert(current.issuer());
        let issuers = if has_new_issuer { search.named_by(current) } else { &[] };
        for &issuer in issuers {
            if !chain.contains(&issuer) && may_have_signed(issuer, current) {
                chain.push(issuer);
            }
        }
        index += 1;
    }
    chain
}
