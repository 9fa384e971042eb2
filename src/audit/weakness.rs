//! The attacks on one public key.

use super::{Finding, Flaw, subject::Subject, validity};
use crate::key::SAFE_BITS;
use crate::math::method::Attempt;
use crate::math::split::{self, Search, product};
use crate::math::{BigInt, BigUint, Deadline, ecm, quick_pow};
use crate::montgomery::{Backend, Rings};
use crate::secret::Nat;
use crate::{Result, runtime::threads};
use num_integer::Integer;
use num_traits::One;

/// Numbers that are computed once, and then tell with one gcd each whether trial division or
/// Pollard's p − 1 would factor a key.
struct Screens {
    backend: Backend,
    /// The product of all primes that trial division would try.
    primorial: BigUint,
    /// The whole exponent of Pollard's p − 1.
    smooth_exponent: Nat,
}

pub(super) fn check_all(
    keys: &[&Subject],
    progress: &(dyn Fn(usize) + Sync),
) -> Result<Vec<Vec<Finding>>> {
    let multipliers: Vec<_> = split::smooth_multipliers(split::SMOOTH_BOUND).collect();
    let screens = Screens {
        backend: Backend::current()?,
        primorial: product(&num_prime::nt_funcs::primes(split::TRIAL_BOUND)),
        smooth_exponent: Nat::from_big_vartime(&product(&multipliers)),
    };
    let batches: Vec<_> = keys.chunks(screens.backend.lanes()).collect();
    let check = |batch: &&[&Subject]| {
        let findings = screens.check_batch(batch);
        progress(batch.len());
        findings
    };
    Ok(threads::map(&batches, check).into_iter().flatten().collect())
}

impl Screens {
    fn check_batch(&self, batch: &[&Subject]) -> Vec<Vec<Finding>> {
        let rings =
            Rings::new(self.backend, &batch.iter().map(|key| &key.numbers.n).collect::<Vec<_>>());
        let powers = rings.pow_of_two(&vec![&self.smooth_exponent; batch.len()]);
        batch
            .iter()
            .zip(powers)
            .map(|(key, power)| self.check(key, &power.to_big_vartime()))
            .collect()
    }

    /// `smooth_power` is 2^`smooth_exponent` mod n.
    fn check(&self, subject: &Subject, smooth_power: &BigUint) -> Vec<Finding> {
        let (n, e) = (&subject.n, &subject.numbers.e.to_big_vartime());
        let mut findings: Vec<_> = self.attack(n, e, smooth_power).into_iter().collect();
        if n.bits() < SAFE_BITS as u64 {
            findings.push(Flaw::Short.because(format!(
                "a modulus of {} bits is too short: a safe key has at least {SAFE_BITS} bits",
                n.bits()
            )));
        }
        if subject.numbers.is_demonstration_key() {
            findings.push(Flaw::Demonstration.because(
                "this is rsakit's demonstration key, whose private half is public knowledge",
            ));
        }
        if *e < 65_537u32.into() {
            findings.push(
                Flaw::SmallE
                    .because(format!("e = {e} is small, which is dangerous only without padding")),
            );
        }
        findings
    }

    /// The first attack that breaks the key.
    fn attack(&self, n: &BigUint, e: &BigUint, smooth_power: &BigUint) -> Option<Finding> {
        let [signed_n, signed_e] = [n, e].map(|x| BigInt::from(x.clone()));
        let splits = |attempt: Attempt| {
            matches!(
                attempt.run(&signed_n, &signed_e, Deadline::never(), &mut ()),
                Search::Found(_)
            )
        };
        let passes_fermat = quick_pow(&2.into(), &(&signed_n - 1u8), &signed_n, Deadline::never())
            .is_ok_and(|x| x.is_one());
        let (flaw, reason) = if passes_fermat && validity::is_prime(n) {
            (Flaw::PrimeModulus, "the modulus is prime, so anyone can compute d")
        } else if split::perfect_power(&signed_n, &mut ()).is_some() {
            (
                Flaw::SquareModulus,
                "the modulus is a square or a higher power, so anyone can take its root",
            )
        } else if !(&self.primorial % n).gcd(n).is_one() {
            (Flaw::SmallFactor, "the modulus has a small factor, which trial division finds")
        } else if splits(Attempt::Fermat(split::FERMAT_STEPS)) {
            (Flaw::ClosePrimes, "the primes are so close together that Fermat's method finds them")
        } else if splits(Attempt::Wiener) {
            (Flaw::SmallD, "d is so small that Wiener's attack finds it")
        } else if !(smooth_power + n - 1u8).gcd(n).is_one() {
            (Flaw::Smooth, "for one prime p, p − 1 is smooth, so Pollard's p − 1 method finds it")
        } else if ecm::splits_quickly(self.backend, n) {
            (
                Flaw::SmallFactor,
                "the modulus has a small factor, which the elliptic-curve method finds",
            )
        } else {
            return None;
        };
        Some(flaw.because(reason))
    }
}
