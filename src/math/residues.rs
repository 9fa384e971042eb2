//! Integer roots, orders and the Jacobi symbol.

use super::divisors::prime_powers;
use super::{BigInt, Deadline, Observer, brief, check_modulus, lambda, mistake, quick_pow};
use crate::working::steps::{equation, heading, note};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// (r, s) with n = rᵏ + s, and r as large as it can be. A negative n needs an odd k.
pub fn root(n: &BigInt, k: &BigInt, observer: &mut impl Observer) -> Result<(BigInt, BigInt)> {
    if !k.is_positive() {
        return Err(mistake(
            format!("there is no root of degree {}", brief(k)),
            "the degree comes second, and is 2 for a square root",
        ));
    } else if n.is_negative() && k.is_even() {
        return Err(ErrorKind::NoAnswer
            .because(format!("no even power is as low as {}", brief(n)))
            .with_hint("a negative number has only roots of odd degree"));
    }
    heading!(observer, "The root of degree ${}$ of ${}$", k, n);
    let Some(degree) = k.to_u32().filter(|&k| u64::from(k) <= n.bits().max(1 << 16)) else {
        if *n < -BigInt::one() {
            return Err(ErrorKind::Limit
                .because(format!(
                    "the root is -2, and its power of degree {} is too long to write",
                    brief(k)
                ))
                .with_hint("try a smaller degree"));
        }
        note!(observer, "Already $2^{}$ is larger.", k);
        return Ok((n.signum(), n - n.signum()));
    };
    let mut r = newton(&n.abs(), degree, observer) * n.signum();
    if r.pow(degree) > *n {
        r -= 1u8;
    }
    let s = n - r.pow(degree);
    equation!(observer, "{} = {}^{} + {}", n, r, k, s; if s.is_zero() { "an exact root" } else { "" });
    Ok((r, s))
}

/// ⌊n^(1/k)⌋ for n ≥ 0. From above, Newton's steps fall until they reach it.
fn newton(n: &BigInt, k: u32, observer: &mut impl Observer) -> BigInt {
    if n.bits() <= k.into() {
        return n.signum();
    }
    // A step takes off as little as one part in k, so the start has to be close.
    let shift = n.bits().saturating_sub(64);
    let log2 = ((n >> shift).to_f64().unwrap_or(1.0).log2() + shift as f64) / f64::from(k);
    let whole = (log2 as u64).saturating_sub(32);
    let close = BigInt::from((log2 - whole as f64).exp2() as u64 + 2) << whole;
    let mut r = if k < 8 {
        BigInt::one() << n.bits().div_ceil(k.into())
    } else {
        &close + (&close >> 20u8)
    };
    note!(
        observer,
        "With $N = {}$ and $k = {}$, Newton's method replaces $r$ by $((k − 1)·r + N/r^(k − 1))/k$, rounded down, for as long as that is smaller. It starts above the root, at $r = {}$.",
        n,
        u64::from(k),
        r
    );
    loop {
        let next = (&r * (k - 1) + n / r.pow(k - 1)) / k;
        equation!(observer, "({}·{} + {}/{})/{} → {}", u64::from(k - 1), r, n, r.pow(k - 1), u64::from(k), next; if next < r { "" } else { "no smaller, so stop" });
        if next >= r {
            return r;
        }
        r = next;
    }
}

/// The least k ≥ 1 with aᵏ ≡ 1 (mod n). Fails with [`ErrorKind::NoAnswer`] unless gcd(a, n) = 1.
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

/// The Jacobi symbol (a/n), for an odd n ≥ 1. For a prime n it says whether a is a square modulo n.
pub fn jacobi(a: &BigInt, n: &BigInt, observer: &mut impl Observer) -> Result<i8> {
    check_modulus(n)?;
    if n.is_even() {
        return Err(mistake(
            format!("the Jacobi symbol needs an odd modulus, and {} is even", brief(n)),
            "check the order of the numbers: the modulus comes last",
        ));
    }
    heading!(observer, "The Jacobi symbol $J({}, {})$", a, n);
    note!(
        observer,
        "Each factor 2 of $a$ changes the sign of $J(a, n)$ if $n ≡ ±3 (mod 8)$. By reciprocity, swapping odd $a$ and $n$ changes it if both are $3 (mod 4)$."
    );
    let (mut a, mut n, mut sign) = (a.clone(), n.clone(), 1);
    while !n.is_one() && !a.is_one() && !a.is_zero() {
        let (next_a, next_n, flips, rule) = match a.trailing_zeros().unwrap_or(0) {
            _ if a.is_negative() || a >= n => (a.mod_floor(&n), n.clone(), false, "reduce"),
            0 => (n.clone(), a.clone(), a.bit(1) && n.bit(1), "swap"),
            twos => {
                (&a >> twos, n.clone(), twos % 2 == 1 && n.bit(1) != n.bit(2), "take out the twos")
            }
        };
        equation!(observer, if flips { "J({}, {}) = −J({}, {})" } else { "J({}, {}) = J({}, {})" }, a, n, next_a, next_n; rule);
        (a, n, sign) = (next_a, next_n, if flips { -sign } else { sign });
    }
    let last = i8::from(n.is_one() || a.is_one());
    equation!(observer, "J({}, {}) = {}", a, n, BigInt::from(last));
    if last == 1 {
        note!(
            observer,
            if sign == 1 {
                "The sign changed an even number of times."
            } else {
                "The sign changed an odd number of times."
            }
        );
    }
    Ok(sign * last)
}
