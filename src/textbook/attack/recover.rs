//! Recovers the private key of a small or weak public key, by factoring its modulus.

use crate::diagnostic::{Advice, Code, Diagnostic, Level, Setting, Task};
use crate::math::ecm::{self, Effort};
use crate::math::factor::{show_factorisation, with_exponents};
use crate::math::method::{self, Attempt, UNBOUNDED};
use crate::math::primality::seems_prime;
use crate::math::split::{self, Search};
use crate::math::{self, BigInt, Deadline, FactorMethod, Observer, QuickGcd, brief, mistake};
use crate::textbook::operations::{DECRYPTING, check_range, private_op_directly};
use crate::textbook::{Key, KeyNumbers, Totient};
use crate::working::steps::{conclusion, equation, heading, note};
use crate::{Error, ErrorKind, Result};
use num_integer::Integer;
use num_traits::{One, Signed};
use std::time::Duration;
use strum::{IntoStaticStr, VariantArray};

/// A factor that is found at the last moment still gets this long to be tested.
const TIME_TO_FINISH: Duration = Duration::from_millis(200);
const SHARED_PRIME: &str = "a gcd with the other keys, for a shared prime";

/// How [`break_key`] looks for a factor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum RecoverMethod {
    /// Each of the others in turn.
    #[default]
    Auto,
    /// Trial division. The bound is the last divisor.
    Trial,
    /// Fermat's method, also for primes near a simple ratio. The bound counts steps.
    Fermat,
    /// Wiener's attack on a small d.
    Wiener,
    /// Pollard's p − 1. The bound is the largest factor of p − 1.
    #[strum(serialize = "p-1")]
    PMinusOne,
    /// Pollard's rho. The bound counts steps.
    Rho,
    /// The quadratic sieve. The bound is that of the factor base.
    Sieve,
    /// Lenstra's elliptic-curve method. The bound is B1, the end of its first stage.
    Ecm,
}

impl RecoverMethod {
    /// Every method, with the default first.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// As in `--method NAME`.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// What an attacker has besides the public key, and how they go about it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// Keys that may share a prime or the modulus.
    pub others: Vec<KeyNumbers>,
    /// φ(n), or any other multiple of λ(n).
    pub phi: Option<BigInt>,
    /// The method for the first factor.
    pub method: RecoverMethod,
    /// Where that method gives up.
    pub bound: Option<u64>,
}

/// A factored modulus, which may have any number of primes, and the numbers that follow from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Broken {
    /// The whole key, if e was given and n has two different primes.
    pub key: Option<Key>,
    /// n, e and d where e was given, the primes, φ and λ, and for a whole key the rest of its fields.
    /// Two primes are p and q, and more are p1, p2 and so on.
    pub fields: Vec<(String, BigInt)>,
    /// The private exponent, if e was given.
    pub d: Option<BigInt>,
    /// The method that worked, in words.
    pub method: &'static str,
    n: BigInt,
    /// The product of the primes that divide n more than once.
    repeated: BigInt,
}

impl Broken {
    /// What the user should be told: that the modulus is not that of an RSA key.
    pub fn note(&self) -> Option<Diagnostic> {
        let message = "n is not a product of two different primes, as an RSA modulus should be";
        let is_odd = self.key.is_none() && self.d.is_some();
        is_odd.then(|| Diagnostic::new(Level::Note, Code::Named("odd-modulus"), message))
    }

    /// cᵈ mod n for each block. The working continues that of [`break_key`].
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if e was not given, or a block is not between 0 and n − 1.
    /// [`ErrorKind::NoAnswer`] if a block is a multiple of a prime that divides n twice.
    /// [`ErrorKind::Limit`] if the deadline passes.
    pub fn decrypt(
        &self,
        blocks: &[BigInt],
        deadline: Deadline,
        observer: &mut dyn Observer,
    ) -> Result<Vec<BigInt>> {
        let d = self.d.as_ref().ok_or_else(|| {
            mistake(
                "decrypting needs e, which was not given",
                Advice::give(&[Setting::PUBLIC_EXPONENT]),
            )
        })?;
        check_range("c", blocks, &self.n)?;
        if let Some(c) = blocks.iter().find(|c| !c.quick_gcd(&self.repeated).is_one()) {
            return Err(ErrorKind::NoAnswer
                .because(format!(
                    "c = {} has no single message, because it is a multiple of a prime that \
                     divides n twice",
                    brief(c)
                ))
                .with_hint("check n and the ciphertext"));
        }
        private_op_directly([&self.n, d], DECRYPTING, blocks, deadline, observer)
    }
}

/// Finds the private key of (n, e). The modulus may have any number of primes.
/// If φ is given, e is not needed.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if a number that is needed is missing, if e or φ is wrong for n, or
/// if the bound is too large for the method.
/// [`ErrorKind::NoAnswer`] if no method works in time, and the message then lists what was tried.
pub fn break_key(
    given: &KeyNumbers,
    plan: &Plan,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Broken> {
    let n = given.modulus()?;
    if given.e.is_none() && plan.phi.is_none() {
        return Err(mistake(
            "this needs e, which was not given",
            Advice::give(&[Setting::PUBLIC_EXPONENT]).or(Task::FACTOR),
        ));
    }
    if plan.method == RecoverMethod::Ecm && plan.bound > Some(ecm::MAX_B1) {
        return Err(mistake(
            format!("the bound of the elliptic-curve method can be at most {}", ecm::MAX_B1),
            Advice::text("lower the bound").or(Advice::LeaveOut(Setting::BOUND)),
        ));
    }
    heading!(observer, "Factoring $n = {}$", n);
    note!(
        observer,
        "Whoever knows the prime factors of $n$ can compute the private key, as its owner did."
    );
    let (factor, method) =
        first_factor(&n, given.e.as_ref().unwrap_or(&n), plan, deadline, observer)?;
    let mut primes = Vec::new();
    for part in [&n / &factor, factor] {
        factor_fully(part, plan.phi.as_ref(), &mut primes, deadline.or_at_least(TIME_TO_FINISH))?;
    }
    primes.sort();
    note!(observer, "The method that worked: {}.", method);
    show_factorisation(&n, &primes, observer);
    primes.reverse();
    let powers = with_exponents(&primes);
    let repeated: BigInt = powers.iter().filter(|(_, k)| *k > 1).map(|(p, _)| p).product();

    if let ([(p, 1), (q, 1)], Some(_)) = (&powers[..], &given.e) {
        let key = Key::from_primes(
            p.clone(),
            q.clone(),
            &KeyNumbers { d: None, ..given.clone() },
            observer,
        )?;
        let fields = key.fields().map(|(name, x)| (name.into(), x.clone())).into();
        return Ok(Broken { d: Some(key.d.clone()), key: Some(key), fields, method, n, repeated });
    }
    let phi = math::totient_of_powers(&n, &powers, &mut ());
    let lambda = math::lambda_of_powers(&n, &powers, &mut ());
    heading!(observer, "The totient");
    let modulus = if given.totient == Totient::Phi {
        math::totient_of_powers(&n, &powers, observer)
    } else {
        math::lambda_of_powers(&n, &powers, observer)
    };
    let d = given.e.as_ref().map(|e| math::inverse(e, &modulus, observer)).transpose()?;
    match &d {
        Some(d) if repeated.is_one() => {
            conclusion!(observer, "That is the private exponent: $d = {}$.", d)
        }
        Some(d) => conclusion!(
            observer,
            "That is the private exponent: $d = {}$. But a prime divides $n$ twice, so $d$ \
             cannot decrypt the multiples of that prime.",
            d
        ),
        None => conclusion!(
            observer,
            "So for any public exponent $e$, the private exponent is its inverse modulo ${}$.",
            modulus
        ),
    }
    let mut fields = vec![("n".to_string(), n.clone())];
    fields.extend(given.e.clone().map(|e| ("e".into(), e)));
    fields.extend(d.clone().map(|d| ("d".into(), d)));
    for (index, prime) in primes.iter().enumerate() {
        let name =
            if primes.len() > 2 { format!("p{}", index + 1) } else { ["p", "q"][index].into() };
        fields.push((name, prime.clone()));
    }
    fields.extend([("phi".into(), phi), ("lambda".into(), lambda)]);
    Ok(Broken { key: None, fields, d, method, n, repeated })
}

/// Adds the prime factors of `part`, a divisor of n, to `primes`.
fn factor_fully(
    part: BigInt,
    phi: Option<&BigInt>,
    primes: &mut Vec<BigInt>,
    deadline: Deadline,
) -> Result<()> {
    if seems_prime(&part, deadline)? {
        primes.push(part);
    } else if let Some(factor) = phi
        .filter(|_| part.is_odd())
        .and_then(|phi| split::from_exponent(&part, phi, deadline, &mut ()))
    {
        factor_fully(part / &factor, phi, primes, deadline)?;
        factor_fully(factor, phi, primes, deadline)?;
    } else {
        let out_of_time = |error: Error| {
            ErrorKind::NoAnswer
                .because(format!("n was split, but its factor {} was not: {error}", brief(&part)))
                .with_hint(Advice::AllowMoreTime)
        };
        primes.extend(
            math::factor(&part, FactorMethod::Auto, deadline, &mut ()).map_err(out_of_time)?,
        );
    }
    Ok(())
}

/// Checks that `phi` is a multiple of λ(n), by testing a^φ ≡ 1 (mod n) for a few small a.
fn check_totient(n: &BigInt, phi: &BigInt, deadline: Deadline) -> Result<()> {
    let mut is_right = phi.is_positive();
    for a in (2..30).map(BigInt::from).filter(|a| a.quick_gcd(n).is_one()).take(8) {
        is_right = is_right && math::quick_pow(&a, phi, n, deadline)?.is_one();
    }
    if is_right {
        return Ok(());
    }
    Err(mistake(
        format!(
            "{} is not φ(n): by Euler's theorem, a^φ mod n must be 1 for every a that is coprime \
             to n",
            brief(phi)
        ),
        "check both numbers; for n = p·q, φ is (p − 1)·(q − 1)",
    ))
}

/// A factor above 1, and the name of the method that found it. The factor is n only if n is prime.
fn first_factor(
    n: &BigInt,
    e: &BigInt,
    plan: &Plan,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<(BigInt, &'static str)> {
    if let Some(phi) = &plan.phi {
        check_totient(n, phi, deadline)?;
    }
    if let Some((root, _)) = split::perfect_power(n, observer) {
        return Ok((root, "a root, since n is a perfect power"));
    } else if seems_prime(n, deadline).unwrap_or(false) {
        note!(observer, "The Miller–Rabin test finds that $n$ is prime.");
        return Ok((n.clone(), "a primality test, since n is prime"));
    } else if n.is_even() {
        split::show_factor(n, &2.into(), observer);
        return Ok((2.into(), Attempt::Trial(2).name()));
    }
    let from_phi = |phi| {
        if split::from_totient(n, phi, &mut ()).is_none() {
            return split::from_exponent(n, phi, deadline, observer);
        }
        note!(
            observer,
            "The totient is given: $φ = {}$. Suppose that $n$ is a product of two primes $p$ \
             and $q$.",
            phi
        );
        split::from_totient(n, phi, observer)
    };
    if let Some(factor) = plan.phi.as_ref().and_then(from_phi) {
        return Ok((factor, "the given totient"));
    }

    // The owner of another key with the same modulus knows its primes.
    let others =
        plan.others.iter().flat_map(|other| [other.modulus().ok(), other.p.clone()]).flatten();
    if let Some((g, other)) =
        others.map(|other| (other.quick_gcd(n), other)).find(|(g, _)| !g.is_one() && g != n)
    {
        note!(
            observer,
            "If another key uses one of the same primes, the gcd with its number is that prime."
        );
        equation!(observer, "gcd({}, {}) = {}", n, other, g);
        return Ok((g, SHARED_PRIME));
    }

    search(n, e, plan, deadline, observer)
}

/// Tries the plan's factoring methods in turn, until one finds a factor.
fn search(
    n: &BigInt,
    e: &BigInt,
    plan: &Plan,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<(BigInt, &'static str)> {
    let attempts = attempts(n, plan, deadline);
    let on_failure = |attempt: Attempt, observer: &mut dyn Observer| {
        note!(observer, "Tried without success: {}.", attempt.name());
    };
    let stop = match method::first_success(&attempts, (n, e), deadline, observer, on_failure) {
        (attempt, Search::Found(factor)) => return Ok((factor, attempt.name())),
        (_, Search::Stopped(stop)) => Some(stop),
        (_, Search::Exhausted) => None,
    };
    let progress = stop
        .as_ref()
        .map_or(String::new(), |stop| format!(": {}: {}", deadline.why_stopped(), stop.progress));
    let shared = (!plan.others.is_empty()).then_some(SHARED_PRIME);
    let tried: Vec<_> =
        shared.into_iter().chain(attempts.iter().map(|attempt| attempt.name())).collect();
    Err(ErrorKind::NoAnswer
        .because(format!(
            "the {}-bit modulus was not factored{progress}; tried {}",
            n.bits(),
            tried.join("; ")
        ))
        .with_hint(match (stop, plan.bound) {
            (Some(stop), _)
                if matches!(plan.method, RecoverMethod::Auto | RecoverMethod::Sieve) =>
            {
                stop.advice()
            }
            (Some(stop), _) => stop.advice().or(Advice::set(Setting::METHOD, "auto")),
            (_, Some(_)) => Advice::text("raise the bound")
                .or(Advice::LeaveOut(Setting::BOUND))
                .or(Advice::set(Setting::METHOD, "auto")),

            _ => Advice::text("this key may not have that weakness")
                .and(Advice::set(Setting::METHOD, "auto")),
        }))
}

fn attempts(n: &BigInt, plan: &Plan, deadline: Deadline) -> Vec<Attempt> {
    use Attempt::*;
    let bound = plan.bound.unwrap_or(UNBOUNDED);
    let fermat = Fermat(split::FERMAT_STEPS);
    let ratio = Ratio(split::MAX_RATIO);
    match plan.method {
        RecoverMethod::Trial => vec![Trial(bound)],
        RecoverMethod::Fermat if plan.bound.is_none() => vec![fermat, ratio, Fermat(bound)],
        RecoverMethod::Fermat => vec![Fermat(bound)],
        RecoverMethod::Wiener => vec![Wiener],
        RecoverMethod::PMinusOne => vec![PMinusOne(bound)],
        RecoverMethod::Rho => vec![Rho(bound)],
        RecoverMethod::Sieve => vec![Sieve(plan.bound)],
        RecoverMethod::Ecm => {
            vec![Ecm(plan.bound.map_or(Effort::Rising(UNBOUNDED), Effort::Fixed))]
        }
        // Look for the special weaknesses first, even if the sieve would be quicker, so that the
        // student learns what is wrong with the key.
        RecoverMethod::Auto => {
            let special =
                [Trial(split::TRIAL_BOUND), fermat, Wiener, PMinusOne(split::SMOOTH_BOUND), ratio];
            let general =
                if n.bits() <= 88 { vec![Rho(UNBOUNDED)] } else { method::automatic(n, deadline) };
            let is_new = |attempt: &Attempt| {
                matches!(
                    attempt,
                    Rho(_) | Ecm(_) | Sieve(_) | PMinusOne(UNBOUNDED) | Fermat(UNBOUNDED)
                )
            };
            special.into_iter().chain(general.into_iter().filter(is_new)).collect()
        }
    }
}
