//! The fingerprint of ROCA keys (CVE-2017-15361).
//!
//! Infineon's RSALib made primes of the form k·M + (65537ᵃ mod M), where M is the product of the
//! first 39, 71, 126 or 225 primes, by the size of the key. So n is a power of 65537 modulo M. The
//! smallest M divides the others, so one test serves every size. See Nemec, Sys, Svenda, Klinec and
//! Matyas, "The Return of Coppersmith's Attack", CCS 2017.

use super::{Finding, Flaw};
use crate::math::BigUint;
use num_integer::Integer;
use num_prime::nt_funcs::nprimes;

const GENERATOR: u64 = 65_537;
const PRIMES_IN_M: usize = 39;
/// M has 220 bits, and both primes are above it.
const LEAST_BITS: u64 = 439;

pub(super) fn check(n: &BigUint) -> Option<Finding> {
    (n.bits() >= LEAST_BITS && is_power_of_generator(n)).then(|| {
        Flaw::Roca.because(
            "the modulus has the ROCA fingerprint (CVE-2017-15361): its primes have a form that \
             makes it much easier to factor",
        )
    })
}

/// Whether n ≡ 65537ᶜ (mod M) for some c.
///
/// Each prime of M fixes c modulo the order of 65537. Such congruences have a common solution
/// exactly if every two of them agree modulo the gcd of their moduli.
fn is_power_of_generator(n: &BigUint) -> bool {
    let mut congruences: Vec<(usize, usize)> = Vec::new();
    for prime in nprimes(PRIMES_IN_M) {
        let (powers, residue) = (powers_of_generator(prime), n % prime);
        let Some(log) = powers.iter().position(|&power| residue == power.into()) else {
            return false;
        };
        let order = powers.len();
        let agrees = |&(other_log, other_order): &(usize, usize)| {
            log.abs_diff(other_log).is_multiple_of(order.gcd(&other_order))
        };
        if !congruences.iter().all(agrees) {
            return false;
        }
        congruences.push((log, order));
    }
    true
}

/// 1, 65537, 65537², … modulo `prime`, until they repeat.
fn powers_of_generator(prime: u64) -> Vec<u64> {
    let next = |power: &u64| Some(power * GENERATOR % prime).filter(|&next| next != 1);
    std::iter::successors(Some(1), next).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::secret::Random;

    #[test]
    fn every_size_of_the_library_is_found() {
        let mut random = Random::seeded(1);
        for (bits, primes) in
            [(512, 39), (960, 39), (992, 71), (1952, 71), (1984, 126), (3936, 126), (4096, 225)]
        {
            let m: BigUint = nprimes(primes).into_iter().product();
            // The test does not depend on whether the factors are prime.
            let mut factor = || {
                let [x, a] = [bits / 2, 256].map(|bits| random.bits(bits).to_big_vartime());
                x / &m * &m + BigUint::from(GENERATOR).modpow(&a, &m)
            };
            for _ in 0..20 {
                assert!(check(&(factor() * factor())).is_some(), "{bits}");
            }
        }
    }

    #[test]
    fn one_exponent_must_fit_all_the_primes() {
        // This n is 65537⁰ modulo every prime but 167, and another power of 65537 modulo 167.
        let rest: BigUint = nprimes(PRIMES_IN_M - 1).into_iter().product();
        let mut candidates = (1u32..).map(|k| ((&rest * k) << 300) + 1u8);
        let n = candidates.find(|n| n % 167u8 == (GENERATOR % 167).into()).unwrap();
        assert!(check(&n).is_none());
        assert!(check(&GENERATOR.pow(2).into()).is_none());
    }

    #[test]
    fn random_numbers_raise_no_alarm() {
        let mut random = Random::seeded(2);
        let primes = nprimes(PRIMES_IN_M);
        let numbers = std::iter::repeat_with(|| random.bits(2048).to_big_vartime());
        let units = numbers.filter(|n| primes.iter().all(|&prime| n % prime != BigUint::ZERO));
        assert_eq!(units.take(1000).filter_map(|n| check(&n)).count(), 0);
    }
}
