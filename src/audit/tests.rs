//! A weak key of each kind is flagged and, where possible, recovered.

use super::*;
use crate::lab::{self, KeyNumbers};
use crate::math::{BigInt, BigUint, Deadline, Observer, checker::Checker};
use crate::secret::Random;
use crate::testing::{key, numbers_from_primes};
use num_integer::Integer;
use num_prime::nt_funcs::{next_prime, primes};

fn flaws(keys: &[(&str, Numbers)]) -> Vec<Vec<Flaw>> {
    let mut audit = Audit::new();
    keys.iter().for_each(|(name, numbers)| _ = audit.add(name, numbers.clone()));
    audit
        .run()
        .unwrap()
        .iter()
        .map(|report| report.findings.iter().map(|finding| finding.flaw).collect())
        .collect()
}

fn public(n: &BigUint, e: &BigUint) -> Numbers {
    Numbers::public(&n.to_bytes_be(), &e.to_bytes_be())
}

fn usual(n: &BigUint) -> Numbers {
    public(n, &65_537u32.into())
}

fn given(numbers: &Numbers) -> KeyNumbers {
    (&numbers.public_half().unwrap()).into()
}

fn smooth_prime(random: &mut Random) -> BigUint {
    let small = primes(65_000);
    let mut candidate = || {
        let distinct: std::collections::BTreeSet<_> =
            (0..80).map(|_| small[random.pick(small.len())]).collect();
        distinct.into_iter().product::<BigUint>() * 2u8 + 1u8
    };
    let has_no_small_factor = |p: &BigUint| small.iter().all(|&prime| p % prime != BigUint::ZERO);
    let mut survivors = std::iter::repeat_with(&mut candidate).filter(has_no_small_factor);
    survivors.find(|p| validity::is_prime(p).unwrap()).unwrap()
}

/// With (p − 1)/2 prime too, so that p − 1 is far from smooth.
fn safe_prime(bits: usize) -> BigUint {
    let mut random = Random::seeded(0);
    std::iter::repeat_with(|| random.prime(bits))
        .find(|p| validity::is_prime(&(p >> 1)).unwrap())
        .unwrap()
}

fn recover(
    key: &KeyNumbers,
    others: &[KeyNumbers],
    observer: &mut dyn Observer,
) -> Result<lab::Broken> {
    let plan = lab::Plan { others: others.into(), ..Default::default() };
    lab::break_key(key, &plan, Deadline::never(), observer)
}

#[test]
fn each_weak_public_key_is_flagged_and_recovered() {
    let mut random = Random::seeded(1);
    let (p, q, large) = (random.prime(1024), random.prime(1024), random.prime(2030));
    let (n, phi, lambda) = (&p * &q, (&p - 1u8) * (&q - 1u8), (&p - 1u8).lcm(&(&q - 1u8)));
    let small_d = random.prime(490);
    let cases = [
        (usual(&(&large * 1_000_003u32)), Flaw::SmallFactor, "trial"),
        (
            usual(&(&p * next_prime(&(&p + (BigUint::from(1u8) << 520)), None).unwrap())),
            Flaw::ClosePrimes,
            "Fermat",
        ),
        (public(&n, &small_d.modinv(&phi).unwrap()), Flaw::SmallD, "Wiener"),
        (public(&n, &small_d.modinv(&lambda).unwrap()), Flaw::SmallD, "Wiener"),
        (usual(&(&q * smooth_prime(&mut random))), Flaw::Smooth, "p-1"),
        (usual(&(smooth_prime(&mut random) * smooth_prime(&mut random))), Flaw::Smooth, "p-1"),
        (usual(&(safe_prime(36) * safe_prime(38))), Flaw::Short, "rho"),
    ];
    for (numbers, flaw, method) in cases {
        assert_eq!(flaws(&[("key", numbers.clone())]), [[flaw]]);
        let recovered = recover(&given(&numbers), &[], &mut ()).unwrap();
        let lab::Key { n, e, d, .. } = &recovered.key.unwrap();
        assert!(recovered.method.contains(method), "{flaw:?} fell to {}", recovered.method);
        assert_eq!(BigInt::from(42).modpow(&(e * d), n), 42.into());
    }
    for (n, flaw) in [(&p * &p, Flaw::SquareModulus), (random.prime(2048), Flaw::PrimeModulus)] {
        assert_eq!(flaws(&[("key", usual(&n))]), [[flaw]]);
        let broken = recover(&given(&usual(&n)), &[], &mut ()).unwrap();
        assert!(broken.key.is_none() && broken.d.is_some());
    }
    assert_eq!(flaws(&[("a", usual(&n))]), [[]; 1]);
    assert_eq!(flaws(&[("a", public(&n, &3u8.into()))]), [[Flaw::SmallE]]);
}

#[test]
fn known_primes_give_the_findings_of_the_public_key() {
    let mut random = Random::seeded(4);
    let (p, q) = (random.prime(512), random.prime(512));
    let falls_to_curves = |small: &BigUint| {
        validity::is_prime(&(small >> 1)).unwrap()
            && crate::math::ecm::splits_quickly(crate::montgomery::Backend::Portable, &(&p * small))
    };
    let small = std::iter::repeat_with(|| random.prime(24)).find(falls_to_curves).unwrap();
    let others = [
        (q, None),
        (1_048_573u32.into(), Some("trial division")),
        (small, Some("elliptic-curve")),
        (smooth_prime(&mut random), Some("smooth")),
        (next_prime(&p, None).unwrap(), Some("Fermat")),
    ];
    let reasons = |keys: Vec<Numbers>| {
        let mut audit = Audit::new();
        keys.into_iter().for_each(|numbers| _ = audit.add("key", numbers));
        let of_one = |report: Report| {
            let own = report.findings.into_iter().filter(|found| found.flaw != Flaw::SharedPrime);
            own.map(|finding| finding.reason).collect::<Vec<_>>()
        };
        audit.run().unwrap().into_iter().map(of_one).collect::<Vec<_>>()
    };
    let private = reasons(others.iter().map(|(q, _)| numbers_from_primes(&p, q)).collect());
    assert_eq!(private, reasons(others.iter().map(|(q, _)| usual(&(&p * q))).collect()));
    for ((_, attack), reasons) in others.iter().zip(private) {
        assert!(attack.is_none_or(|attack| reasons.concat().contains(attack)), "{reasons:?}");
    }
}

#[test]
fn the_working_of_a_recovery_adds_up() {
    let mut checker = Checker::default();
    let (p, q) = (BigUint::from(4_294_967_311u64), BigUint::from(6_442_450_967u64));
    let e = BigUint::from(101u8).modinv(&((&p - 1u8) * (&q - 1u8))).unwrap();
    let recovered = recover(&given(&public(&(&p * &q), &e)), &[], &mut checker).unwrap();
    assert!(recovered.key.unwrap().d == 101.into() && checker.checked > 5);
}

#[test]
fn keys_that_share_are_flagged_and_a_pair_is_not() {
    let mut random = Random::seeded(2);
    let [a, b, c, d, e] = [(); 5].map(|()| random.prime(1024));
    let keys = [
        ("ab", usual(&(&a * &b))),
        ("bc", usual(&(&b * &c))),
        ("ca", usual(&(&c * &a))),
        ("own.pem", numbers_from_primes(&d, &e)),
        ("own.pub.pem", usual(&(&d * &e))),
        ("own.crt", usual(&(&d * &e))),
        ("one", usual(&key(2048).public_key().n())),
        ("two", usual(&key(2048).public_key().n())),
    ];
    let (shared, repeated) = (&[Flaw::SharedPrime][..], &[Flaw::RepeatedModulus][..]);
    assert_eq!(flaws(&keys), [shared, shared, shared, &[], &[], &[], repeated, repeated]);
    let recovered = recover(&given(&keys[0].1), &[given(&keys[1].1)], &mut ()).unwrap();
    assert_eq!(recovered.key.unwrap().p, a.max(b).into());
}

#[test]
fn the_trees_agree_with_plain_gcds() {
    let mut random = Random::seeded(3);
    for count in 0..40 {
        let numbers: Vec<_> = (0..count).map(|_| random.awkward_modulus(100)).collect();
        let product: BigUint = numbers.iter().product();
        let expected: Vec<_> = numbers.iter().map(|n| (&product / n).gcd(n)).collect();
        assert_eq!(batch_gcd::with_the_others(&numbers.iter().collect::<Vec<_>>()), expected);
    }
}

#[test]
fn an_inconsistent_key_is_reported_field_by_field_with_no_secret() {
    let (sound, secrets) = (key(1024), key(1024).secrets().map(|x| x.to_big_vartime()));
    for (field, name) in ["d ", "p ", "q ", "dp ", "dq ", "qinv "].into_iter().enumerate() {
        let mut values = secrets.clone();
        values[field] += 2u8;
        let ([n, e], x) = (
            [sound.public_key().n(), sound.public_key().e()].map(|x| x.to_bytes_be()),
            values.map(|x| x.to_bytes_be()),
        );
        let findings =
            validity::check(&Numbers::private(&n, &e, &x[0], [&x[1], &x[2], &x[3], &x[4], &x[5]]))
                .unwrap()
                .findings;
        assert!(
            findings.iter().any(|finding| finding.reason.starts_with(name))
                && findings.iter().all(|finding| finding.reason.len() < 60),
            "{findings:?}"
        );
        assert!(
            [1, 2].contains(&field)
                || findings.iter().all(|finding| finding.reason.starts_with(name)),
            "{findings:?}"
        );
    }
    // This one is consistent, and loads.
    let composite = numbers_from_primes(&(&secrets[1] * 3u8), &secrets[2]);
    assert_eq!(validity::check(&composite).unwrap().findings[0].reason, "p is not a prime below n");
}
