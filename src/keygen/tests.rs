use super::*;
use num_bigint::BigUint;
use num_integer::Integer;
use num_prime::nt_funcs::{is_prime, is_prime64, primes};

#[test]
fn keys_meet_the_fips_conditions() {
    let sizes = [512, 513, 639, 640, 1025, 2048];
    let exponents = [3, 65_537, 3 * 5 * 7 * 11, u64::MAX];
    for (bits, exponent) in sizes.into_iter().flat_map(|bits| exponents.map(|e| (bits, e))) {
        let key = generate_with(&Options { bits, exponent, insecure: true }).unwrap();
        let (crate::Secrets { p, q, d, .. }, h) = (key.secrets_vartime(), bits.div_ceil(2));
        assert_eq!((key.public_key().bits(), key.public_key().n()), (bits, &p * &q));
        for prime in [&p, &q] {
            assert!(is_prime(prime, None).probably() && prime.bit(prime.bits() - 2));
        }
        let lambda = (&p - 1u8).lcm(&(&q - 1u8));
        assert_eq!(Some(&d), BigUint::from(exponent).modinv(&lambda).as_ref());
        let gap = (&p).max(&q) - (&p).min(&q);
        assert!(gap.bits() as usize > h - 100 && d.bits() as usize > h);
    }
}

#[test]
fn close_primes_and_a_small_d_are_refused() {
    let (p, large) = (Nat::power_of_two(255), Nat::power_of_two(400));
    let accepts =
        |p: &Nat, q: &Nat, d: &Nat| meets_fips_bounds(p, q, d, 256).reveal(Public::Output);
    let near = p.plus(&Nat::power_of_two(156));
    let far = near.plus(&[1]);
    assert!(accepts(&p, &far, &large) && accepts(&far, &p, &large));
    assert!(!accepts(&p, &near, &large) && !accepts(&near, &p, &large));
    assert!(!accepts(&p, &far, &Nat::power_of_two(256)));
}

#[test]
fn trial_division_agrees_with_real_division() {
    let (mut random, small) = (Random::seeded(1), primes(3000));
    for e in [3u64, 65_537, 105, u64::MAX] {
        let (sieve, mut admitted) = (trial::Sieve::new(3000, e), 0);
        for _ in 0..3000 {
            let bits = 64 + random.pick(300);
            let x = random.awkward_modulus(bits);
            let expected = small.iter().all(|&prime| &x % prime != BigUint::ZERO)
                && (&x - 1u8).gcd(&e.into()) == 1u8.into();
            assert_eq!(sieve.admits(&Nat::from_big_vartime(&x)), expected, "{x}, e = {e}");
            admitted += usize::from(expected);
        }
        assert!(admitted > 50);
    }
    let (sieve, large) = (trial::Sieve::new(3000, 65_537), random.prime(200));
    for prime in &small[1..] {
        assert!(!sieve.admits(&Nat::from_big_vartime(&(&large * *prime))));
    }
}

#[test]
fn base_two_admits_the_primes_and_the_known_pseudoprimes() {
    for backend in Backend::available() {
        let candidates = (7..20_000).step_by(4).map(Nat::from).collect();
        let passed = miller_rabin::filter_by_base_two(backend, candidates);
        let (primes, liars): (Vec<_>, Vec<_>) =
            passed.iter().map(|w| w[0]).partition(|&w| is_prime64(w));
        assert_eq!(primes.len(), (7..20_000).step_by(4).filter(|&w| is_prime64(w)).count());
        assert_eq!(liars, [2047]);
    }
}

#[test]
fn a_strong_pseudoprime_falls_to_its_first_witness() {
    let w = Nat::from(3_215_031_751);
    for backend in Backend::available() {
        assert!(miller_rabin::passes(backend, &w, &[2, 3, 5, 7].map(Nat::from)));
        assert!(!miller_rabin::passes(backend, &w, &[2, 3, 5, 7, 11].map(Nat::from)));
    }
}

#[test]
fn unusable_requests_are_refused_by_kind() {
    let kind = |bits, exponent, insecure| {
        generate_with(&Options { bits, exponent, insecure }).unwrap_err().kind()
    };
    assert_eq!(kind(2047, 65_537, false), ErrorKind::Insecure);
    assert_eq!(kind(16_385, 65_537, true), ErrorKind::Limit);
    for (bits, exponent) in [(511, 3), (0, 3), (2048, 1), (2048, 4)] {
        assert_eq!(kind(bits, exponent, true), ErrorKind::InvalidInput);
    }
}

#[test]
fn the_small_primes_agree_with_another_sieve() {
    for bound in [4, 10, 26, 50, 122, 1000, 65_536] {
        let expected: Vec<_> = primes(bound).into_iter().filter(|&p| p > 2 && p < bound).collect();
        assert_eq!(trial::odd_primes_below(bound).collect::<Vec<_>>(), expected);
    }
}
