//! The group of units modulo n: its members, its size φ(n), its exponent λ(n), and a member's order.

use crate::diagnostic::Task;
use crate::math::factor::prime_powers;
use crate::math::{BigInt, Deadline, Observer, brief, check_list_size, check_modulus, quick_pow};
use crate::working::steps::{equation, heading, note, show, text};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::One;

/// The residues modulo n that have an inverse, ascending.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::Limit`] if there are too many
/// residues to list.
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

/// Euler's φ(n): how many units there are modulo n.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::Limit`] if n cannot be
/// factored before the deadline.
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
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::Limit`] if n cannot be
/// factored before the deadline.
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
    observer: &mut impl Observer,
) -> Result<BigInt> {
    check_modulus(n)?;
    let g = a.gcd(n);
    if !g.is_one() {
        let [a, n, g] = [a, n, &g].map(brief);
        return Err(ErrorKind::NoAnswer
            .because(format!("no power of {a} is 1 modulo {n}, because gcd({a}, {n}) = {g}, not 1"))
            .with_hint("only numbers coprime to the modulus have an order"));
    }
    let mut order = lambda(n, deadline, &mut ())?;
    heading!(observer, "The order of ${}$ modulo ${}$", a, n);
    note!(
        observer,
        "It divides $λ({}) = {}$. Take each prime out of that for as long as the power stays 1.",
        n,
        order
    );
    for (p, copies) in prime_powers(&order.clone(), deadline, &mut ())? {
        for _ in 0..copies {
            let lower = &order / &p;
            let power = quick_pow(a, &lower, n, deadline)?;
            equation!(observer, "{}^({}/{}) ≡ {}^{} ≡ {} (mod {})", a, order, p, a, lower, power, n; if power.is_one() { "the prime goes" } else { "the prime stays" });
            if !power.is_one() {
                break;
            }
            order = lower;
        }
    }
    equation!(observer, "{}^{} ≡ 1 (mod {})", a, order, n; "and no lower power is");
    Ok(order)
}
