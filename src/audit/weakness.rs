//! The attacks on one public key.

use super::{Finding, Flaw, subject::Subject, validity};
use crate::Result;
use crate::key::SAFE_BITS;
use crate::math::method::Attempt;
use crate::math::split::{self, Search, product};
use crate::math::{BigInt, BigUint, Deadline, QuickGcd, ecm, quick_pow};
use crate::montgomery::{Backend, Rings};
use crate::secret::Nat;
use num_traits::One;
use std::collections::HashMap;
use std::sync::LazyLock;

/// The elliptic-curve method is not tried on a key whose primes are known to be longer than this.
const MAX_SMALL_FACTOR_BITS: u64 = 128;

/// The two primes of each modulus that a private key has revealed.
pub(super) type KnownPrimes<'a> = HashMap<&'a BigUint, [BigUint; 2]>;

/// Numbers that are computed once, and then tell with one gcd each whether trial division or
/// Pollard's p − 1 would factor a key.
struct Screens {
    backend: Backend,
    /// The product of all primes that trial division would try. Known primes make it needless.
    primorial: LazyLock<BigUint>,
    /// The whole exponent of Pollard's p − 1.
    smooth_exponent: BigUint,
}

/// What the screens say of one modulus.
struct Signs {
    is_prime: bool,
    is_perfect_power: bool,
    has_trial_factor: bool,
    has_smooth_prime: bool,
    may_have_small_factor: bool,
}

pub(super) fn check_all(
    keys: &[&Subject],
    known_primes: &KnownPrimes,
    progress: &(dyn Fn(usize) + Sync),
) -> Result<Vec<Vec<Finding>>> {
    let screens = Screens {
        backend: Backend::current()?,
        primorial: LazyLock::new(|| product(&num_prime::nt_funcs::primes(split::TRIAL_BOUND))),
        smooth_exponent: split::smooth_exponent(split::SMOOTH_BOUND),
    };
    let (private, mut public): (Vec<_>, Vec<_>) =
        (0..keys.len()).partition(|&index| known_primes.contains_key(&keys[index].n));
    // A batch takes as long as if all its moduli were its longest.
    public.sort_by_key(|&index| std::cmp::Reverse(keys[index].n.bits()));
    let batches: Vec<_> = public.chunks(screens.backend.lanes()).chain(private.chunks(1)).collect();
    let checked = validity::map_sharing_threads(&batches, |indices| {
        let batch: Vec<_> = indices.iter().map(|&index| keys[index]).collect();
        let signs = match known_primes.get(&batch[0].n) {
            Some(primes) => vec![screens.signs_of_primes(primes)?],
            None => screens.signs_of_moduli(&batch)?,
        };
        let findings = batch.iter().zip(signs).map(|(key, signs)| screens.check(key, &signs));
        let findings: Vec<_> = findings.collect();
        progress(batch.len());
        Ok(findings)
    })?;
    let mut findings = vec![Vec::new(); keys.len()];
    for (index, found) in batches.concat().into_iter().zip(checked.into_iter().flatten()) {
        findings[index] = found;
    }
    Ok(findings)
}

impl Screens {
    fn signs_of_moduli(&self, batch: &[&Subject]) -> Result<Vec<Signs>> {
        let moduli: Vec<_> = batch.iter().map(|key| &key.numbers.n).collect();
        let rings = Rings::new(self.backend, &moduli);
        let exponent = Nat::from_big_vartime(&self.smooth_exponent);
        let smooth_powers = rings.pow_of_two(&vec![&exponent; batch.len()]);
        // A prime n has 2ⁿ ≡ 2 (mod n).
        let powers = smooth_powers.iter().zip(rings.pow_of_two(&moduli));
        let signs = |(key, (smooth_power, fermat_power)): (&&Subject, (&Nat, Nat))| {
            let n = &key.n;
            Ok(Signs {
                is_prime: fermat_power.to_big_vartime() == 2u8.into() && validity::is_prime(n)?,
                is_perfect_power: split::perfect_power(&n.clone().into(), &mut ()).is_some(),
                has_trial_factor: !(&*self.primorial % n).quick_gcd(n).is_one(),
                has_smooth_prime: !(smooth_power.to_big_vartime() + n - 1u8).quick_gcd(n).is_one(),
                may_have_small_factor: true,
            })
        };
        batch.iter().zip(powers).map(signs).collect()
    }

    /// The same signs for n = p·q, found far sooner: modulo p, an exponent counts only modulo p − 1.
    fn signs_of_primes(&self, primes: &[BigUint; 2]) -> Result<Signs> {
        let is_smooth = |p: &BigUint| -> Result<bool> {
            let exponent = (&self.smooth_exponent % (p - 1u8)).into();
            Ok(quick_pow(&2.into(), &exponent, &p.clone().into(), Deadline::never())?.is_one())
        };
        let [p, q] = primes;
        Ok(Signs {
            is_prime: false,
            is_perfect_power: false,
            has_trial_factor: *p.min(q) <= split::TRIAL_BOUND.into(),
            has_smooth_prime: is_smooth(p)? || is_smooth(q)?,
            may_have_small_factor: p.min(q).bits() <= MAX_SMALL_FACTOR_BITS,
        })
    }

    fn check(&self, subject: &Subject, signs: &Signs) -> Vec<Finding> {
        let (n, e) = (&subject.n, &subject.numbers.e.to_big_vartime());
        let mut findings: Vec<_> = self.attack(n, e, signs).into_iter().collect();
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
    fn attack(&self, n: &BigUint, e: &BigUint, signs: &Signs) -> Option<Finding> {
        let [signed_n, signed_e] = [n, e].map(|x| BigInt::from(x.clone()));
        let splits = |attempt: Attempt| {
            matches!(
                attempt.run(&signed_n, &signed_e, Deadline::never(), &mut ()),
                Search::Found(_)
            )
        };
        let (flaw, reason) = if signs.is_prime {
            (Flaw::PrimeModulus, "the modulus is prime, so anyone can compute d")
        } else if signs.is_perfect_power {
            (
                Flaw::SquareModulus,
                "the modulus is a square or a higher power, so anyone can take its root",
            )
        } else if signs.has_trial_factor {
            (Flaw::SmallFactor, "the modulus has a small factor, which trial division finds")
        } else if splits(Attempt::Fermat(split::FERMAT_STEPS)) {
            (Flaw::ClosePrimes, "the primes are so close together that Fermat's method finds them")
        } else if splits(Attempt::Wiener) {
            (Flaw::SmallD, "d is so small that Wiener's attack finds it")
        } else if signs.has_smooth_prime {
            (Flaw::Smooth, "for one prime p, p − 1 is smooth, so Pollard's p − 1 method finds it")
        } else if signs.may_have_small_factor && ecm::splits_quickly(self.backend, n) {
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
