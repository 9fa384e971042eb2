//! Integer roots, by Newton's method.

use crate::math::{BigInt, Observer, brief, mistake};
use crate::working::steps::{conclusion, equation, heading, note};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// (r, s) with n = rᵏ + s, and r as large as it can be. A negative n needs an odd k.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if k is below 1, [`ErrorKind::NoAnswer`] if n is negative and k
/// is even, and [`ErrorKind::Limit`] if n is negative and rᵏ would be too long to compute.
pub fn root(n: &BigInt, k: &BigInt, observer: &mut dyn Observer) -> Result<(BigInt, BigInt)> {
    if !k.is_positive() {
        return Err(mistake(
            format!("there is no root of degree {}", brief(k)),
            "the degree comes second, and is 2 for a square root",
        ));
    } else if n.is_negative() && k.is_even() {
        heading!(observer, "The root of degree ${}$ of ${}$", k, n);
        conclusion!(observer, "An even power is never negative, so there is no such root.");
        return Err(ErrorKind::NoAnswer
            .because(format!("{} is negative, so it has no root of even degree", brief(n)))
            .with_hint("a negative number has only roots of odd degree"));
    }
    heading!(observer, "The root of degree ${}$ of ${}$", k, n);
    let Some(degree) = k.to_u32().filter(|&k| u64::from(k) <= n.bits().max(1 << 16)) else {
        if *n < -BigInt::one() {
            return Err(ErrorKind::Limit
                .because(format!(
                    "the root rounds down to -2, but (-2)^{} is too large to compute for the \
                     remainder",
                    brief(k)
                ))
                .with_hint("try a smaller degree"));
        }
        note!(observer, "Already $2^{}$ is larger than ${}$.", k, n);
        show_result(&n.signum(), &(n - n.signum()), observer);
        return Ok((n.signum(), n - n.signum()));
    };
    let mut r = newton(&n.abs(), degree, observer) * n.signum();
    if n.is_negative() {
        note!(
            observer,
            "Put the minus sign back. If the root is not exact, round down, away from 0."
        );
    }
    if r.pow(degree) > *n {
        r -= 1u8;
    }
    let s = n - r.pow(degree);
    equation!(observer, "{} = {}^{} + {}", n, r, k, s);
    show_result(&r, &s, observer);
    Ok((r, s))
}

fn show_result(root: &BigInt, remainder: &BigInt, observer: &mut dyn Observer) {
    if remainder.is_zero() {
        conclusion!(observer, "The root is exactly ${}$.", root);
    } else {
        conclusion!(
            observer,
            "Rounded down, the root is ${}$, and ${}$ is left over.",
            root,
            remainder
        );
    }
}

/// ⌊n^(1/k)⌋ for n ≥ 0. Started above the root, Newton's method decreases until it reaches it.
fn newton(n: &BigInt, k: u32, observer: &mut dyn Observer) -> BigInt {
    if n.bits() <= k.into() {
        note!(observer, "Already $2^{}$ is larger than ${}$.", BigInt::from(k), n);
        return n.signum();
    }
    // Far from the root, a step shrinks r only by a factor of 1 − 1/k. So for a large k the start is
    // estimated in floating point, and then raised a little to stay above the root.
    let shift = n.bits().saturating_sub(64);
    let log2 = ((n >> shift).to_f64().unwrap_or(1.0).log2() + shift as f64) / f64::from(k);
    let scale = (log2 as u64).saturating_sub(32);
    let estimate = BigInt::from((log2 - scale as f64).exp2() as u64 + 2) << scale;
    let mut r = if k < 8 {
        BigInt::one() << n.bits().div_ceil(k.into())
    } else {
        &estimate + (&estimate >> 20u8)
    };
    note!(
        observer,
        "Newton's method improves a guess $r$ at the root of degree $k = {}$ of $n = {}$. The \
         next guess is $((k − 1)·r + n/r^(k − 1))/k$, rounded down. Start with a guess that is \
         too large, $r = {}$, and stop when the guesses no longer fall.",
        BigInt::from(k),
        n,
        r
    );
    loop {
        let next = (&r * (k - 1) + n / r.pow(k - 1)) / k;
        equation!(observer, "({}·{} + {}/{})/{} → {}", BigInt::from(k - 1), r, n, r.pow(k - 1), BigInt::from(k), next; if next < r { "the next guess" } else { "not smaller, so stop" });
        if next >= r {
            return r;
        }
        r = next;
    }
}

/// √x, if x is a perfect square.
pub(crate) fn exact_root(x: &BigInt) -> Option<BigInt> {
    // Fewer than one number in a thousand is a square modulo all of these.
    const MODULI: [u64; 7] = [64, 63, 65, 11, 17, 19, 23];
    let residue = (x.magnitude() % MODULI.iter().product::<u64>()).to_u64()?;
    let is_square_modulo = |m: u64| (0..=m / 2).any(|root| root * root % m == residue % m);
    let may_be_square = !x.is_negative() && MODULI.into_iter().all(is_square_modulo);
    may_be_square.then(|| x.sqrt()).filter(|root| root * root == *x)
}
