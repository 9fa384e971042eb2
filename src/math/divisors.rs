//! What follows from a number's divisors: gcd and lcm, the units, φ and λ, and the primes.

use super::factor::{as_product, with_exponents};
use super::{
    BigInt, Deadline, FactorMethod, Observer, brief, check_list_size, check_modulus, euclid,
    factor, mistake,
};
use crate::diagnostic::Task;
use crate::working::steps::{equation, heading, note, show, text};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

const LARGEST_SIEVE: u64 = 100_000_000;

/// How [`gcd`] works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GcdMethod {
    /// Euclid's algorithm.
    #[default]
    Euclid,
    /// Euclid's algorithm with the remainder of least absolute value.
    Nearest,
    /// The lesser power of each common prime.
    Factors,
    /// The greatest number in both lists of divisors.
    Divisors,
}

/// The greatest common divisor, never negative. gcd(0, 0) is 0.
pub fn gcd(
    a: &BigInt,
    b: &BigInt,
    method: GcdMethod,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<BigInt> {
    let (x, y) = (a.abs(), b.abs());
    let title = || text!("The greatest common divisor of ${}$ and ${}$", a, b);
    let g = match method {
        GcdMethod::Factors if !x.is_zero() && !y.is_zero() => {
            let (of_x, of_y) =
                (prime_powers(&x, deadline, observer)?, prime_powers(&y, deadline, observer)?);
            let lesser = |(p, k): &(BigInt, u32)| {
                of_y.iter().find(|it| it.0 == *p).map(|it| (p.clone(), it.1.min(*k)))
            };
            let common: Vec<_> = of_x.iter().filter_map(lesser).collect();
            show!(observer, Heading(title()));
            show!(
                observer,
                Note(
                    text!("Take the lesser power of each common prime: $")
                        .then(as_product(&common))
                        .then(text!("$."))
                )
            );
            common.iter().map(|(p, k)| p.pow(*k)).product()
        }
        GcdMethod::Divisors if !x.is_zero() && !y.is_zero() => {
            let (mut common, of_y) =
                (divisors(&x, deadline, &mut ())?, divisors(&y, deadline, &mut ())?);
            show!(observer, Heading(title()));
            show_list(observer, text!("The divisors of ${}$: ", x), &common);
            show_list(observer, text!("The divisors of ${}$: ", y), &of_y);
            common.retain(|d| of_y.binary_search(d).is_ok());
            show_list(observer, text!("In both lists: "), &common);
            common.pop().unwrap_or_default()
        }
        _ => {
            show!(observer, Heading(title()));
            euclid::gcd(&x, &y, method == GcdMethod::Nearest, observer)
        }
    };
    equation!(observer, "gcd({}, {}) = {}", a, b, g);
    Ok(g)
}

/// The least common multiple, never negative. It is 0 if either number is.
pub fn lcm(a: &BigInt, b: &BigInt, observer: &mut impl Observer) -> BigInt {
    heading!(observer, "The least common multiple of ${}$ and ${}$", a, b);
    let g = euclid::gcd(&a.abs(), &b.abs(), false, observer);
    if g.is_zero() {
        return g;
    }
    let multiple = (a * b).abs() / &g;
    equation!(observer, "lcm({}, {}) = {}·{}/{} = {}", a, b, a.abs(), b.abs(), g, multiple; "the product over the gcd");
    multiple
}

pub(super) fn prime_powers(
    n: &BigInt,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<(BigInt, u32)>> {
    Ok(with_exponents(&factor(n, FactorMethod::Auto, deadline, observer)?))
}

/// A long list goes twenty to a line, so that it can be cut in the middle like any other working.
pub(super) fn show_list(observer: &mut impl Observer, mut start: super::Line, list: &[BigInt]) {
    for part in list.chunks(20) {
        show!(
            observer,
            Note(std::mem::replace(&mut start, text!("")).then_each(
                "${}$",
                ", ",
                part.iter().map(|x| [x])
            ))
        );
    }
}

/// The positive divisors of n, ascending.
pub fn divisors(
    n: &BigInt,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    if n.is_zero() {
        return Err(mistake("every number divides 0", "give any other number"));
    }
    let powers = prime_powers(&n.abs(), deadline, observer)?;
    let count = powers.iter().map(|(_, k)| BigInt::from(k + 1)).product();
    let count = check_list_size(&count, n.bits(), "divisors")?;
    note!(
        observer,
        "A divisor takes each prime from 0 times up to its exponent. The count of such choices is {}.",
        count
    );
    let mut divisors = vec![BigInt::one()];
    for (p, k) in powers {
        let without_p = divisors.len();
        (0..without_p * k as usize).for_each(|index| divisors.push(&divisors[index] * &p));
    }
    divisors.sort();
    Ok(divisors)
}

/// The residues modulo n that have an inverse, ascending.
pub fn units(n: &BigInt, observer: &mut impl Observer) -> Result<Vec<BigInt>> {
    check_modulus(n)?;
    let modulus = check_list_size(n, n.bits(), "residues")
        .map_err(|error| error.with_hint(Task::CountUnits))?;
    heading!(observer, "The units modulo ${}$ are the residues coprime to it", n);
    let mut units = Vec::new();
    for (a, g) in (0..modulus).map(|a| (a, a.gcd(&modulus))) {
        equation!(observer, "gcd({}, {}) = {}", BigInt::from(a), n, BigInt::from(g); if g == 1 { "a unit" } else { "" });
        units.extend((g == 1).then(|| a.into()));
    }
    Ok(units)
}

/// The primes up to and including `limit`, by the sieve of Eratosthenes. The limit is at most 10⁸.
pub fn primes(limit: &BigInt, observer: &mut impl Observer) -> Result<Vec<BigInt>> {
    let last = limit.max(&BigInt::ZERO).to_u64().filter(|&last| last <= LARGEST_SIEVE).ok_or_else(
        || {
            ErrorKind::Limit
                .because(format!("a sieve up to {} is over the limit of 10^8", brief(limit)))
                .with_hint(Task::TestPrime)
        },
    )? as usize;
    heading!(observer, "The sieve of Eratosthenes up to ${}$", limit);
    let mut is_struck = vec![false; last + 1];
    for p in 2..=last.isqrt() {
        if !is_struck[p] {
            note!(
                observer,
                "${}$ is still standing, so it is prime. Strike out its multiples from ${}$ on.",
                BigInt::from(p),
                BigInt::from(p * p)
            );
            (p * p..=last).step_by(p).for_each(|multiple| is_struck[multiple] = true);
        }
    }
    note!(
        observer,
        "Every composite has a factor up to its square root, so all that still stand are prime."
    );
    Ok((2..=last).filter(|&x| !is_struck[x]).map(BigInt::from).collect())
}

/// Euler's φ(n): how many units there are modulo n.
pub fn totient(n: &BigInt, deadline: Deadline, observer: &mut impl Observer) -> Result<BigInt> {
    check_modulus(n)?;
    let mut parts = Vec::new();
    for (p, k) in prime_powers(n, deadline, observer)? {
        parts.push(prime_power_totient(&p, k, observer));
    }
    let phi: BigInt = parts.iter().product();
    if parts.len() > 1 {
        let product = || text!("φ({}) = ", n).then_each("{}", "·", parts.iter().map(|x| [x]));
        show!(
            observer,
            Equation(product().then(text!(" = {}", phi)), "over coprime parts it multiplies")
        );
    }
    Ok(phi)
}

/// Carmichael's λ(n): the least exponent that takes every unit to 1.
pub fn lambda(n: &BigInt, deadline: Deadline, observer: &mut impl Observer) -> Result<BigInt> {
    check_modulus(n)?;
    let mut parts = Vec::new();
    for (p, k) in prime_powers(n, deadline, observer)? {
        let mut part = prime_power_totient(&p, k, observer);
        if p.is_even() && k >= 3 {
            part /= 2u8;
            equation!(observer, "λ(2^{}) = {}", BigInt::from(k), part; "half of φ for a power of 2 from 8 up");
        }
        parts.push(part);
    }
    let lambda = parts.iter().fold(BigInt::one(), |lambda, part| lambda.lcm(part));
    if parts.len() > 1 {
        let multiple = || text!("λ({}) = lcm(", n).then_each("{}", ", ", parts.iter().map(|x| [x]));
        show!(observer, Equation(multiple().then(text!(") = {}", lambda)), ""));
    }
    Ok(lambda)
}

fn prime_power_totient(p: &BigInt, k: u32, observer: &mut impl Observer) -> BigInt {
    let phi = p.pow(k - 1) * (p - 1u8);
    match k {
        1 => equation!(observer, "φ({}) = {} − 1 = {}", p, p, phi),
        _ => equation!(
            observer,
            "φ({}^{}) = {}^{}·({} − 1) = {}",
            p,
            BigInt::from(k),
            p,
            BigInt::from(k - 1),
            p,
            phi
        ),
    }
    phi
}
