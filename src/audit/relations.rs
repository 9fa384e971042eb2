//! What keys have in common that they should not.

use super::{Finding, Flaw, Subject, batch_gcd};
use crate::math::BigUint;
use num_integer::Integer;
use num_traits::One;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const KEY_EXTENSIONS: [&str; 11] =
    ["pem", "der", "pub", "key", "crt", "cer", "csr", "jwk", "json", "ppk", "xml"];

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
        if let Some(&other) = group
            .iter()
            .find(|&&other| other != index && !belong_together(keys[index], keys[other]))
        {
            let reason = format!(
                "repeated modulus: {} has the same one, so either owner can read the other's messages",
                keys[other]
            );
            findings[index].push(Flaw::RepeatedModulus.because(reason));
        }
    }
    findings
}

/// Whether two entries with one modulus are the halves of one pair, or one person's copies of it.
fn belong_together(a: &Subject, b: &Subject) -> bool {
    let are_halves = a.numbers.private.is_some() != b.numbers.private.is_some();
    let are_copies =
        if a.name == b.name { a.format != b.format } else { owner(&a.name) == owner(&b.name) };
    *a.numbers.e == *b.numbers.e && (are_halves || are_copies)
}

/// The path without the extensions that only tell a key's form.
fn owner(name: &str) -> PathBuf {
    let mut path = Path::new(name).to_path_buf();
    while path
        .extension()
        .is_some_and(|it| KEY_EXTENSIONS.iter().any(|known| it.eq_ignore_ascii_case(known)))
    {
        path.set_extension("");
    }
    path
}
