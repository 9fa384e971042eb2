//! "Here is a small public key; find d."

use super::{Given, Key};
use crate::math::primality::seems_prime;
use crate::math::split::{self, Quick, Search};
use crate::math::steps::{equation, heading, note};
use crate::math::{self, BigInt, Deadline, Observer, brief, mistake};
use crate::{Error, ErrorKind, Result};
use num_integer::Integer;
use num_traits::One;

/// A key that has been broken.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovered {
    /// With the larger prime first.
    pub key: Key,
    /// The method that worked, in words.
    pub method: &'static str,
}

#[derive(Clone, Copy)]
enum Attack {
    SharedPrime,
    Quick(Quick),
    Rho,
    LongPMinusOne,
    LongFermat,
}

/// Finds the private key of (n, e). `others` are keys that may share a prime or the modulus with it.
///
/// When nothing works in time, it fails with [`ErrorKind::NoAnswer`] and lists what was tried.
pub fn recover(
    given: &Given,
    others: &[Given],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Recovered> {
    let n = given.modulus()?;
    let e = given.e.as_ref().ok_or_else(|| {
        mistake("this needs e, which the key lacks", "give `--e`; `math factor` needs only n")
    })?;
    if split::perfect_power(&n, &mut ()).is_some() || seems_prime(&n, deadline).unwrap_or(false) {
        return Err(not_two_primes(&n, e, deadline));
    }
    let quick = [Quick::Trial, Quick::Fermat, Quick::Wiener, Quick::PMinusOne].map(Attack::Quick);
    let shared = (!others.is_empty()).then_some(Attack::SharedPrime);
    // Rho is sure to finish on a short n, so there it gets all the time.
    let slow: &[_] = if n.bits() <= 128 {
        &[Attack::Rho]
    } else {
        &[Attack::Rho, Attack::LongPMinusOne, Attack::LongFermat]
    };
    let attacks: Vec<_> = shared.into_iter().chain(quick).chain(slow.iter().copied()).collect();

    heading!(observer, "Factoring $n = {}$", n);
    for (index, attack) in attacks.iter().enumerate() {
        let share = deadline.share((attacks.len() - index).min(3) as u32);
        let Some(factor) = attack.run(&n, e, others, share, observer) else {
            note!(observer, "Tried in vain: {}.", attack.name());
            continue;
        };
        let cofactor = &n / &factor;
        let (p, q) = ((&factor).max(&cofactor).clone(), factor.min(cofactor));
        equation!(observer, "{} = {}·{}", n, p, q);
        note!(observer, "The method that worked: {}.", attack.name());
        if !(seems_prime(&p, Deadline::never())? && seems_prime(&q, Deadline::never())?) {
            return Err(not_two_primes(&n, e, deadline));
        }
        let key = Key::from_primes(p, q, &Given { d: None, ..given.clone() }, observer)?;
        return Ok(Recovered { key, method: attack.name() });
    }
    let tried: Vec<_> = attacks.iter().map(|attack| attack.name()).collect();
    Err(ErrorKind::NoAnswer
        .because(format!(
            "the {}-bit modulus was not factored in time; tried {}",
            n.bits(),
            tried.join(", ")
        ))
        .with_hint(
            "a sound key is out of reach; up to about 110 bits, more `--seconds` will do it",
        ))
}

impl Attack {
    fn name(self) -> &'static str {
        match self {
            Self::SharedPrime => "a gcd with the other keys, for a shared prime",
            Self::Quick(Quick::Trial) => "trial division, for a small factor",
            Self::Quick(Quick::Fermat) => "Fermat's method, for close primes",
            Self::Quick(Quick::Wiener) => "Wiener's attack, for a small d",
            Self::Quick(Quick::PMinusOne) => "Pollard's p-1, for a smooth p-1",
            Self::Rho => "Pollard's rho",
            Self::LongPMinusOne => "Pollard's p-1 at length",
            Self::LongFermat => "Fermat's method at length",
        }
    }

    fn run(
        self,
        n: &BigInt,
        e: &BigInt,
        others: &[Given],
        deadline: Deadline,
        observer: &mut impl Observer,
    ) -> Option<BigInt> {
        let search = match self {
            Self::SharedPrime => {
                // The owner of another key with the same modulus knows its primes.
                let numbers = others
                    .iter()
                    .flat_map(|other| [other.modulus().ok(), other.p.clone()])
                    .flatten();
                let (other, g) = numbers
                    .map(|other| (other.clone(), other.gcd(n)))
                    .find(|(_, g)| !g.is_one() && g != n)?;
                equation!(observer, "gcd({}, {}) = {}", n, other, g);
                return Some(g);
            }
            Self::Quick(method) => return method.factor(n, e, deadline, observer),
            Self::Rho => split::rho(n, deadline, observer),
            Self::LongPMinusOne => split::p_minus_one(n, u64::MAX, deadline, observer),
            Self::LongFermat => split::fermat(n, u64::MAX, deadline, &mut ()),
        };
        if let Search::Found(factor) = search { Some(factor) } else { None }
    }
}

/// There is no RSA key to write down, but there may still be a d.
fn not_two_primes(n: &BigInt, e: &BigInt, deadline: Deadline) -> Error {
    let d = math::totient(n, deadline, &mut ()).and_then(|phi| math::inverse(e, &phi, &mut ()));
    let found = d.map_or(String::new(), |d| format!("; still, d = {d} inverts e modulo φ(n)"));
    let shape = if split::perfect_power(n, &mut ()).is_some() {
        "a square or a higher power"
    } else {
        "a prime or has three or more prime factors"
    };
    ErrorKind::NoAnswer
        .because(format!("n = {} is {shape}, so this is no RSA key{found}", brief(n)))
        .with_hint("`math factor` shows the factors of n")
}
