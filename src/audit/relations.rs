//! What keys have in common that they should not.

use super::owners::have_one_owner;
use super::subject::{Role, Subject};
use super::{Finding, Flaw, batch_gcd};
use crate::math::BigUint;
use num_integer::Integer;
use num_traits::One;
use std::collections::BTreeMap;

pub(super) fn check_all(keys: &[&Subject]) -> Vec<Vec<Finding>> {
    let mut holders = BTreeMap::<&BigUint, Vec<usize>>::new();
    keys.iter().enumerate().for_each(|(index, key)| holders.entry(&key.n).or_default().push(index));
    let moduli: Vec<_> = holders.keys().copied().collect();
    let sharing: Vec<_> = moduli
        .iter()
        .zip(batch_gcd::with_the_others(&moduli))
        .filter(|(_, g)| !g.is_one())
        .collect();

    let mut findings = vec![Vec::new(); keys.len()];
    for (n, g) in &sharing {
        // Most often the partner has the very same gcd, which is far cheaper to look for.
        let others = || sharing.iter().filter(|(other, _)| other != n);
        let partner = others()
            .find(|(_, it)| it == g)
            .or_else(|| others().find(|(_, it)| !it.gcd(g).is_one()));
        let partner = partner
            .map_or("another key".into(), |(other, _)| keys[holders[**other][0]].to_string());
        let finding = Flaw::SharedPrime
            .because(format!("it has a shared prime with {partner}, so one gcd factors both"));
        holders[**n].iter().for_each(|&index| findings[index].push(finding.clone()));
    }
    for (&index, group) in
        holders.values().flat_map(|group| group.iter().map(move |index| (index, group)))
    {
        let has_private = group.iter().any(|&it| keys[it].role == Role::Private);
        let is_anothers = |&&other: &&usize| {
            other != index && !have_one_owner(keys[index], keys[other], has_private)
        };
        if let Some(&other) = group.iter().find(is_anothers) {
            let reason = format!(
                "repeated modulus: {} has the same one, so either owner can read the other's messages",
                keys[other]
            );
            findings[index].push(Flaw::RepeatedModulus.because(reason));
        }
    }
    findings
}
