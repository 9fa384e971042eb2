//! Finding keys that share a prime or a whole modulus.

use super::owners::have_one_owner;
use super::subject::{Role, Subject};
use super::{Finding, Flaw, batch_gcd};
use crate::math::{BigUint, QuickGcd};
use num_traits::One;
use std::collections::BTreeMap;

/// For each distinct modulus, the indices of the keys that have it.
type Holders<'a> = BTreeMap<&'a BigUint, Vec<usize>>;

/// The findings for each key, in the order of `keys`.
pub(super) fn check_all(keys: &[&Subject]) -> Vec<Vec<Finding>> {
    let mut holders = Holders::new();
    for (index, key) in keys.iter().enumerate() {
        holders.entry(&key.n).or_default().push(index);
    }
    let mut findings = vec![Vec::new(); keys.len()];
    find_shared_primes(keys, &holders, &mut findings);
    find_repeated_moduli(keys, &holders, &mut findings);
    findings
}

fn find_shared_primes(keys: &[&Subject], holders: &Holders, findings: &mut [Vec<Finding>]) {
    let moduli: Vec<_> = holders.keys().copied().collect();
    let gcds = batch_gcd::with_the_others(&moduli);
    let sharing: Vec<_> = moduli.into_iter().zip(gcds).filter(|(_, gcd)| !gcd.is_one()).collect();
    for (n, gcd) in &sharing {
        // Find the key that shares the prime. It usually has the same gcd, so try that first:
        // comparing is much cheaper than computing more gcds.
        let others = || sharing.iter().filter(|(other, _)| other != n);
        let partner = others()
            .find(|(_, other_gcd)| other_gcd == gcd)
            .or_else(|| others().find(|(_, other_gcd)| !other_gcd.quick_gcd(gcd).is_one()));
        let partner =
            partner.map_or("another key".into(), |(other, _)| keys[holders[other][0]].to_string());
        let finding = Flaw::SharedPrime
            .because(format!("it has a shared prime with {partner}, so one gcd factors both"));
        for &index in &holders[n] {
            findings[index].push(finding.clone());
        }
    }
}

fn find_repeated_moduli(keys: &[&Subject], holders: &Holders, findings: &mut [Vec<Finding>]) {
    for group in holders.values() {
        let has_private = group.iter().any(|&index| keys[index].role == Role::Private);
        for &index in group {
            let has_another_owner = |&other: &usize| {
                other != index && !have_one_owner(keys[index], keys[other], has_private)
            };
            if let Some(other) = group.iter().copied().find(has_another_owner) {
                let reason = format!(
                    "repeated modulus: {} has the same one, so either owner can read the \
                     other's messages",
                    keys[other]
                );
                findings[index].push(Flaw::RepeatedModulus.because(reason));
            }
        }
    }
}
