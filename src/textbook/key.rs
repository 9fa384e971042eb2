//! A whole textbook key.

use super::key_numbers::{KeyNumbers, Totient, next_coprime};
use super::unchanged;
use crate::diagnostic::{Advice, Setting, Task};
use crate::key::Numbers;
use crate::math::{self, BigInt, Deadline, Observer, QuickGcd, brief, mistake};
use crate::working::Nested;
use crate::working::steps::{conclusion, equation, heading, note};
use crate::{PrivateKey, Result};
use num_integer::Integer;
use num_traits::{One, Signed};

/// Every number of a textbook key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// p·q.
    pub n: BigInt,
    /// The public exponent.
    pub e: BigInt,
    /// The private exponent.
    pub d: BigInt,
    /// The first prime.
    pub p: BigInt,
    /// The second prime.
    pub q: BigInt,
    /// (p − 1)(q − 1).
    pub phi: BigInt,
    /// lcm(p − 1, q − 1).
    pub lambda: BigInt,
    /// d mod (p − 1).
    pub dp: BigInt,
    /// d mod (q − 1).
    pub dq: BigInt,
    /// q⁻¹ mod p.
    pub qinv: BigInt,
}

impl Key {
    /// The key with the given primes, or with the given n and d.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the given numbers are too few, or do not
    /// form a key. [`Limit`](crate::ErrorKind::Limit) if the deadline passes.
    pub fn derive(
        given: &KeyNumbers,
        deadline: Deadline,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let (p, q) = match (given.primes(deadline)?, &given.d) {
            (Some(primes), _) => primes,
            (None, Some(d)) => {
                let primes = given.find_primes(d, deadline)?;
                heading!(observer, "The primes");
                note!(
                    observer,
                    "The primes were not given. They are found by factoring $n$, which is \
                     always possible for someone who knows both exponents. The private \
                     exponent is $d = {}$.",
                    d
                );
                primes
            }
            (None, None) => {
                return Err(mistake(
                    "n alone does not give a private key",
                    Advice::give(&[Setting::FIRST_PRIME])
                        .or(Advice::give(&[Setting::PRIVATE_EXPONENT]))
                        .or(Task::BREAK_KEY),
                ));
            }
        };
        Self::from_primes(p, q, given, observer)
    }

    /// Needs two different primes. Takes the exponents and the totient from `given`.
    pub(super) fn from_primes(
        p: BigInt,
        q: BigInt,
        given: &KeyNumbers,
        observer: &mut dyn Observer,
    ) -> Result<Self> {
        let n = &p * &q;
        let p_less_one = &p - 1u8;
        let q_less_one = &q - 1u8;
        let phi = &p_less_one * &q_less_one;
        let lambda = math::lcm(&p_less_one, &q_less_one, &mut ());
        heading!(observer, "The modulus");
        note!(
            observer,
            "The primes are $p = {}$ and $q = {}$. Their product is the modulus $n$.",
            p,
            q
        );
        equation!(observer, "n = p·q = {}·{} = {}", p, q, n);
        let totients = Totients {
            p_less_one: &p_less_one,
            q_less_one: &q_less_one,
            phi: &phi,
            lambda: &lambda,
        };

        heading!(observer, "The exponents");
        let (e, d) = exponents(given, &totients, observer)?;
        conclusion!(
            observer,
            "So the public key is $n = {}$ with $e = {}$, and the private exponent is $d = {}$.",
            n,
            e,
            d
        );

        if (&e - 1u8).is_multiple_of(&lambda) {
            observer.diagnostic(&unchanged::warning(&e));
        }

        let dp = &d % &p_less_one;
        let dq = &d % &q_less_one;
        let qinv = math::inverse(&q, &p, &mut ())?;
        Ok(Self { n, e, d, p, q, phi, lambda, dp, dq, qinv })
    }

    pub(super) fn show_crt_values(&self, observer: &mut dyn Observer) {
        let Self { d, p, q, dp, dq, qinv, .. } = self;
        heading!(observer, "The values for working by CRT");
        note!(
            observer,
            "The Chinese remainder theorem (CRT) lets us work modulo $p$ and modulo $q$, where \
             the numbers are smaller. By Fermat's little theorem, the exponent $d$ can then be \
             reduced modulo $p − 1$ and $q − 1$. The inverse of $q$ modulo $p$ will join the \
             two results."
        );
        equation!(observer, "dp = d mod (p − 1) = {} mod {} = {}", d, (p - 1u8), dp);
        equation!(observer, "dq = d mod (q − 1) = {} mod {} = {}", d, (q - 1u8), dq);
        equation!(observer, "qinv = q^(−1) mod p = {}^(−1) mod {} = {}", q, p, qinv);
    }

    /// The numbers with their names, in the order in which `lab key` prints them.
    pub fn fields(&self) -> [(&'static str, &BigInt); 10] {
        let Self { n, e, d, p, q, phi, lambda, dp, dq, qinv } = self;
        [
            ("n", n),
            ("e", e),
            ("d", d),
            ("p", p),
            ("q", q),
            ("phi", phi),
            ("lambda", lambda),
            ("dp", dp),
            ("dq", dq),
            ("qinv", qinv),
        ]
    }

    /// The same key for the rest of the library, which needs odd primes and e < n.
    ///
    /// # Errors
    ///
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if a prime is 2 or e is not below n. It
    /// also fails if the numbers do not pass the checks that every [`PrivateKey`] must pass.
    pub fn to_private_key(&self) -> Result<PrivateKey> {
        if self.n.is_even() {
            return Err(mistake(
                "a key file needs odd primes, and 2 is even",
                "choose another prime, or give the numbers by hand each time",
            ));
        }
        if self.e >= self.n {
            let same = next_above_one(&self.e % &self.lambda, &self.lambda);
            return Err(mistake(
                "a key file needs e below n",
                format!("use e = {}, which has the same effect", brief(&same)),
            ));
        }
        let d = if self.d < self.n { self.d.clone() } else { &self.d % &self.phi };
        let [n, e, d, p, q] =
            [&self.n, &self.e, &d, &self.p, &self.q].map(|x| x.magnitude().to_bytes_be());
        Numbers::private(&n, &e, &d, [&p, &q, &[], &[], &[]]).private_key()
    }
}

impl From<&Key> for KeyNumbers {
    fn from(key: &Key) -> Self {
        let [n, e, d, p, q] = [&key.n, &key.e, &key.d, &key.p, &key.q].map(|x| Some(x.clone()));
        Self { n, e, d, p, q, ..Self::default() }
    }
}

/// An exponent above 1 that is congruent to `e` modulo λ, and so has the same effect.
fn next_above_one(e: BigInt, lambda: &BigInt) -> BigInt {
    if e > BigInt::one() { e } else { e + lambda * if lambda.is_one() { 2 } else { 1 } }
}

/// The two numbers modulo which the exponents can be inverses, and what they are made from.
struct Totients<'a> {
    p_less_one: &'a BigInt,
    q_less_one: &'a BigInt,
    phi: &'a BigInt,
    lambda: &'a BigInt,
}

impl Totients<'_> {
    /// Introduces φ or λ, and returns its symbol and its value.
    fn show(&self, totient: Totient, observer: &mut dyn Observer) -> (char, &BigInt) {
        let Self { p_less_one, q_less_one, phi, lambda } = self;
        if totient == Totient::Phi {
            note!(
                observer,
                "The exponents $e$ and $d$ must be inverses modulo Euler's totient $φ$ of $n$."
            );
            equation!(observer, "φ = (p − 1)·(q − 1) = {}·{} = {}", p_less_one, q_less_one, phi);
            ('φ', phi)
        } else {
            note!(
                observer,
                "The exponents $e$ and $d$ must be inverses modulo Carmichael's function $λ$ \
                 of $n$."
            );
            equation!(
                observer,
                "λ = lcm(p − 1, q − 1) = lcm({}, {}) = {}",
                p_less_one,
                q_less_one,
                lambda
            );
            ('λ', lambda)
        }
    }
}

/// 65537 if that is valid and below φ, and otherwise the least valid exponent.
fn default_exponent(phi: &BigInt) -> BigInt {
    let usual = BigInt::from(65_537);
    if usual < *phi && usual.quick_gcd(phi).is_one() { usual } else { next_coprime(&3.into(), phi) }
}

/// Returns e and d. Each is checked if it is given, and derived if it is not.
fn exponents(
    given: &KeyNumbers,
    totients: &Totients,
    observer: &mut dyn Observer,
) -> Result<(BigInt, BigInt)> {
    match (&given.e, &given.d) {
        (Some(e), Some(d)) => {
            check_pair(e, d, given.totient, totients, observer)?;
            Ok((e.clone(), d.clone()))
        }
        (None, Some(d)) => {
            // The smallest e that undoes d is its inverse modulo λ.
            let (_, lambda) = totients.show(Totient::Lambda, observer);
            check_exponent("d", d, totients.phi)?;
            Ok((
                next_above_one(math::inverse(d, lambda, &mut Nested(observer))?, lambda),
                d.clone(),
            ))
        }
        (given_e, None) => {
            let (symbol, modulus) = totients.show(given.totient, observer);
            let e = given_e.clone().unwrap_or_else(|| default_exponent(totients.phi));
            check_exponent("e", &e, totients.phi)?;
            let verb = if given_e.is_some() { "is" } else { "was not given, so take" };
            note!(
                observer,
                format!(
                    "The public exponent {verb} $e = {{}}$. It shares no factor with \
                     ${symbol}$, so it has an inverse, which is the private exponent $d$."
                ),
                e
            );
            let d = math::inverse(&e, modulus, &mut Nested(observer))?.max(BigInt::one());
            Ok((e, d))
        }
    }
}

/// Checks that d undoes e.
fn check_pair(
    e: &BigInt,
    d: &BigInt,
    totient: Totient,
    totients: &Totients,
    observer: &mut dyn Observer,
) -> Result<()> {
    let Totients { phi, lambda, .. } = *totients;
    // A d that was computed modulo λ works too, although it may not be an inverse modulo φ.
    let is_inverse_modulo_phi = (e * d - 1u8).is_multiple_of(phi);
    let (_, shown) =
        totients.show(if is_inverse_modulo_phi { totient } else { Totient::Lambda }, observer);
    check_exponent("e", e, phi)?;
    let modulus = if totient == Totient::Phi { phi } else { lambda };
    if !d.is_positive() || !(e * d - 1u8).is_multiple_of(lambda) {
        let reason = format!(
            "d = {} does not undo e = {}: it must be positive, with e·d ≡ 1 modulo λ = {}",
            brief(d),
            brief(e),
            brief(lambda)
        );
        return Err(mistake(
            reason,
            format!("d = {} would work", brief(&math::inverse(e, modulus, &mut ())?)),
        ));
    }
    equation!(observer, "e·d ≡ {}·{} ≡ 1 (mod {})", e, d, shown; "so d undoes e");
    Ok(())
}

fn check_exponent(name: &str, x: &BigInt, phi: &BigInt) -> Result<()> {
    let is_too_small = !x.is_positive() || (name == "e" && x.is_one());
    let reason = match x.quick_gcd(phi) {
        _ if is_too_small => {
            format!("{name} = {} is too small: it must be above 1", brief(x))
        }
        g if g.is_one() => return Ok(()),
        g => format!(
            "gcd({name}, φ) = gcd({}, {}) = {}, not 1, so {name} has no inverse",
            brief(x),
            brief(phi),
            brief(&g)
        ),
    };
    Err(mistake(
        reason,
        format!(
            "{name} must be coprime to φ; {name} = {} would work",
            brief(&next_coprime(x, phi))
        ),
    ))
}
