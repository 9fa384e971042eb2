//! Writing certificates from any files as one chain.

use super::chain::leaf_of;
use crate::diagnostic::{Advice, Setting};
use crate::x509::{Certificate, IssuerSearch};
use crate::{Error, ErrorKind, Result};
use std::collections::{HashSet, VecDeque};

/// How many pairs of a certificate and a possible issuer may be compared.
const MAX_COMPARISONS: usize = 1_000_000;

/// What [`convert`] writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ConvertOptions {
    /// Leaves out the issuers.
    pub only_leaf: bool,
    /// Writes DER and not PEM. That holds only one certificate.
    pub der: bool,
    /// Allows dropping the limits that a `TRUSTED CERTIFICATE` block puts on a certificate.
    pub insecure: bool,
}

/// A file with each of `certificates` once, the leaf first and then each issuer. Nothing is verified.
///
/// # Errors
///
/// [`ErrorKind::AmbiguousKey`] if `options` ask for one certificate, and there are several to choose from.
/// [`ErrorKind::Insecure`] if one has trust settings, which the result cannot hold.
pub fn convert(certificates: &[Certificate], options: &ConvertOptions) -> Result<Vec<u8>> {
    let chosen = if options.only_leaf {
        let advice = Advice::text("give only one chain").or(Advice::LeaveOut(Setting::LEAF));
        vec![leaf_of(certificates).map_err(|error| error.with_hint(advice))?]
    } else {
        in_order(certificates)?
    };
    let limited = chosen.iter().find(|certificate| certificate.has_trust_settings);
    if let Some(limited) = limited.filter(|_| !options.insecure) {
        return Err(Error::insecure(
            format!(
                "{} has trust settings, and its copy would be trusted for every use",
                limited.brief()
            ),
            "leave it out",
        ));
    }
    match chosen[..] {
        [only] if options.der => Ok(only.as_der().into()),
        _ if options.der => Err(ErrorKind::AmbiguousKey
            .because(format!("DER holds one certificate, and there are {}", chosen.len()))
            .with_hint(Advice::give(&[Setting::LEAF]).or(Advice::LeaveOut(Setting::DER)))),
        _ => Ok(chosen.iter().flat_map(|certificate| certificate.to_pem()).collect()),
    }
}

/// Each certificate once, and before all of its issuers. Names and key identifiers say who those are.
fn in_order(certificates: &[Certificate]) -> Result<Vec<&Certificate>> {
    let mut seen = HashSet::new();
    let mut all: Vec<_> = certificates.iter().filter(|one| seen.insert(one.as_der())).collect();
    // If a chain has a gap, its lower part still comes first.
    all.sort_by_key(|one| (one.may_issue(), one.looks_self_signed()));
    let issuers = issuers_of_each(&all)?;
    // For each certificate, how many of those that it issued are still to be placed.
    let mut waiting_for = vec![0_usize; all.len()];
    issuers.iter().flatten().for_each(|&issuer| waiting_for[issuer] += 1);

    let leaves: Vec<_> = (0..all.len()).filter(|&index| waiting_for[index] == 0).collect();
    let mut order = Vec::new();
    for leaf in leaves {
        let mut ready = VecDeque::from([leaf]);
        while let Some(index) = ready.pop_front() {
            order.push(index);
            for &issuer in &issuers[index] {
                waiting_for[issuer] -= 1;
                ready.extend((waiting_for[issuer] == 0).then_some(issuer));
            }
        }
    }
    // CAs that certify each other have no order.
    order.extend((0..all.len()).filter(|&index| waiting_for[index] > 0));
    Ok(order.into_iter().map(|index| all[index]).collect())
}

/// For each certificate, the positions of its issuers.
fn issuers_of_each(all: &[&Certificate]) -> Result<Vec<Vec<usize>>> {
    let search = IssuerSearch::new(all.iter().copied().zip(0..), MAX_COMPARISONS);
    let mut issuers = vec![Vec::new(); all.len()];
    for (index, certificate) in all.iter().enumerate().filter(|(_, one)| !one.looks_self_signed()) {
        for &named in search.named_by(certificate) {
            if !search.pay_for_check(None) {
                return Err(ErrorKind::Limit
                    .because("too many of the issuers have the same name to put them in order")
                    .with_hint("convert fewer certificates at a time"));
            }
            if named != index && certificate.identifiers_fit(all[named]) {
                issuers[index].push(named);
            }
        }
    }
    Ok(issuers)
}
