//! The group of units modulo n: its members, its size φ(n), its exponent λ(n), and a member's order.

use crate::diagnostic::Task;
use crate::math::factor::prime_powers;
use crate::math::{BigInt, Deadline, Observer, brief, check_list_size, check_modulus, quick_pow};
use crate::working::Nested;
use crate::working::steps::{conclusion, equation, heading, note, show, subheading, text};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::One;

/// The residues modulo n that have an inverse, ascending.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::Limit`] if there are too many
/// residues to list or the deadline passes.
pub fn units(n: &BigInt, deadline: Deadline, observer: &mut dyn Observer) -> Result<Vec<BigInt>> {
    check_modulus(n)?;
    let modulus = check_list_size(n, n.bits(), "residues")
        .map_err(|error| error.with_hint(Task::COUNT_UNITS))?;
    heading!(observer, "The units modulo ${}$", n);
    note!(
        observer,
        "A unit is a number that has an inverse. That is so if its gcd with ${}$ is 1.",
        n
    );
    let mut units = Vec::new();
    for (a, g) in (0..modulus).map(|a| (a, a.gcd(&modulus))) {
        if a % 4096 == 4095 {
            deadline
                .check(|| format!("there are {} units below {}", units.len(), brief(&a.into())))?;
        }
        equation!(observer, "gcd({}, {}) = {}", BigInt::from(a), n, BigInt::from(g); if g == 1 { "a unit" } else { "" });
        units.extend((g == 1).then(|| a.into()));
    }
    conclusion!(
        observer,
        "So the number of units modulo ${}$ is ${}$.",
        n,
        BigInt::from(units.len())
    );
    Ok(units)
}

/// Euler's φ(n): how many units there are modulo n.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::Limit`] if n cannot be
/// factored before the deadline.
pub fn totient(n: &BigInt, deadline: Deadline, observer: &mut dyn Observer) -> Result<BigInt> {
    check_modulus(n)?;
    heading!(observer, "Euler's totient $φ({})$", n);
    note!(
        observer,
        "$φ(n)$ counts the numbers from 1 to $n$ that share no factor with $n$. It follows \
         from the prime factors of $n$."
    );
    let powers = prime_powers(n, deadline, &mut Nested(observer))?;
    subheading!(observer, "From the primes to $φ$");
    let phi = totient_of_powers(n, &powers, observer);
    conclusion!(observer, "So $φ({}) = {}$.", n, phi);
    Ok(phi)
}

/// φ(n), from the primes of n with their exponents.
pub(crate) fn totient_of_powers(
    n: &BigInt,
    powers: &[(BigInt, u32)],
    observer: &mut dyn Observer,
) -> BigInt {
    if powers.iter().all(|(_, k)| *k == 1) {
        note!(observer, "For a prime $p$, Euler's totient is $φ(p) = p − 1$.");
    } else {
        note!(
            observer,
            "For a power of a prime $p$, Euler's totient is $φ(p^k) = p^(k − 1)·(p − 1)$."
        );
    }
    let parts: Vec<_> = powers.iter().map(|(p, k)| prime_power_totient(p, *k, observer)).collect();
    let phi: BigInt = parts.iter().product();
    if parts.len() > 1 {
        let product = || text!("φ({}) = ", n).then_each("{}", "·", parts.iter().map(|x| [x]));
        show!(observer, Equation(product().then(text!(" = {}", phi)), "multiply the parts"));
    }
    phi
}

/// Carmichael's λ(n): the least exponent that takes every unit to 1.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::Limit`] if n cannot be
/// factored before the deadline.
pub fn lambda(n: &BigInt, deadline: Deadline, observer: &mut dyn Observer) -> Result<BigInt> {
    check_modulus(n)?;
    heading!(observer, "Carmichael's function $λ({})$", n);
    note!(
        observer,
        "$λ(n)$ is the smallest exponent $k$ with $a^k ≡ 1 (mod n)$ for every $a$ that shares \
         no factor with $n$. It follows from the prime factors of $n$."
    );
    let powers = prime_powers(n, deadline, &mut Nested(observer))?;
    subheading!(observer, "From the primes to $λ$");
    let lambda = lambda_of_powers(n, &powers, observer);
    conclusion!(observer, "So $λ({}) = {}$.", n, lambda);
    Ok(lambda)
}

/// λ(n), from the primes of n with their exponents.
pub(crate) fn lambda_of_powers(
    n: &BigInt,
    powers: &[(BigInt, u32)],
    observer: &mut dyn Observer,
) -> BigInt {
    note!(
        observer,
        "Find Euler's totient $φ(p^k) = p^(k − 1)·(p − 1)$ for each prime power. Then $λ$ is \
         the least common multiple of these."
    );
    let mut parts = Vec::new();
    for &(ref p, k) in powers {
        let mut part = prime_power_totient(p, k, observer);
        if p.is_even() && k >= 3 {
            part /= 2u8;
            equation!(observer, "λ(2^{}) = {}", BigInt::from(k), part; "for powers of 2 from 8 up, take half of φ");
        }
        parts.push(part);
    }
    let lambda = parts.iter().fold(BigInt::one(), |lambda, part| lambda.lcm(part));
    if parts.len() > 1 {
        let multiple = || text!("λ({}) = lcm(", n).then_each("{}", ", ", parts.iter().map(|x| [x]));
        show!(observer, Equation(multiple().then(text!(") = {}", lambda)), ""));
    }
    lambda
}

pub(crate) fn prime_power_totient(p: &BigInt, k: u32, observer: &mut dyn Observer) -> BigInt {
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

/// The least k ≥ 1 with aᵏ ≡ 1 (mod n).
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, [`ErrorKind::NoAnswer`] if gcd(a, n) is not 1,
/// and [`ErrorKind::Limit`] if the deadline passes.
pub fn order(
    a: &BigInt,
    n: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    check_modulus(n)?;
    heading!(observer, "The order of ${}$ modulo ${}$", a, n);
    note!(observer, "The order is the smallest exponent $k ≥ 1$ with ${}^k ≡ 1 (mod {})$.", a, n);
    let g = a.gcd(n);
    if !g.is_one() {
        conclusion!(
            observer,
            "Every power of ${}$ shares the factor ${}$ with ${}$. So no power is 1, and there \
             is no order.",
            a,
            g,
            n
        );
        let [a, n, g] = [a, n, &g].map(brief);
        return Err(ErrorKind::NoAnswer
            .because(format!("no power of {a} is 1 modulo {n}, because gcd({a}, {n}) = {g}, not 1"))
            .with_hint("only numbers coprime to the modulus have an order"));
    }
    let mut order = lambda(n, deadline, &mut ())?;
    note!(
        observer,
        "Carmichael's function gives one exponent that works, $λ({}) = {}$, and the order \
         divides it. So divide that exponent by each of its primes, for as long as the power \
         stays 1.",
        n,
        order
    );
    for (p, copies) in prime_powers(&order.clone(), deadline, &mut ())? {
        for _ in 0..copies {
            let lower = &order / &p;
            let power = quick_pow(a, &lower, n, deadline)?;
            equation!(observer, "{}^({}/{}) ≡ {}^{} ≡ {} (mod {})", a, order, p, a, lower, power, n; if power.is_one() { "still 1: use this exponent" } else { "not 1: keep the old exponent" });
            if !power.is_one() {
                break;
            }
            order = lower;
        }
    }
    conclusion!(observer, "No smaller exponent works, so the order of ${}$ is ${}$.", a, order);
    Ok(order)
}
