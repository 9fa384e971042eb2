//! The Jacobi symbol, by quadratic reciprocity.

use crate::Result;
use crate::math::integers::lehmer::jacobi_symbol;
use crate::math::{BigInt, Observer, brief, check_modulus, mistake};
use crate::working::steps::{conclusion, equation, heading, note};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// The Jacobi symbol (a/n), for an odd n ≥ 1. For a prime n it says whether a is a square modulo n.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if n is below 1 or even.
pub fn jacobi(a: &BigInt, n: &BigInt, observer: &mut dyn Observer) -> Result<i8> {
    check_modulus(n)?;
    if n.is_even() {
        return Err(mistake(
            format!("the Jacobi symbol needs an odd modulus, and {} is even", brief(n)),
            "check the order of the numbers: the modulus comes last",
        ));
    } else if !observer.is_listening() {
        return Ok(jacobi_symbol(a.mod_floor(n).magnitude(), n.magnitude()));
    }
    heading!(observer, "The Jacobi symbol $J({}, {})$", a, n);
    note!(
        observer,
        "Three rules make $J(a, n)$ smaller. You may reduce $a$ modulo $n$. You may take a \
         factor 2 out of $a$, which changes the sign if $n mod 8$ is 3 or 5. If $a$ is odd, \
         you may swap $a$ and $n$ (quadratic reciprocity), which changes the sign if both are \
         3 modulo 4."
    );
    let (given_a, given_n) = (a, n);
    let (mut a, mut n, mut sign) = (a.clone(), n.clone(), 1);
    while !n.is_one() && !a.is_one() && !a.is_zero() {
        // An odd number is 3 modulo 4 if bit 1 is set, and ±3 modulo 8 if bits 1 and 2 differ.
        let (next_a, next_n, flips, rule) = match a.trailing_zeros().unwrap_or(0) {
            _ if a.is_negative() || a >= n => (a.mod_floor(&n), n.clone(), false, "reduce"),
            0 => (n.clone(), a.clone(), a.bit(1) && n.bit(1), "swap"),
            twos => {
                (&a >> twos, n.clone(), twos % 2 == 1 && n.bit(1) != n.bit(2), "take out the twos")
            }
        };
        equation!(observer, if flips { "J({}, {}) = −J({}, {})" } else { "J({}, {}) = J({}, {})" }, a, n, next_a, next_n; rule);
        a = next_a;
        n = next_n;
        if flips {
            sign = -sign;
        }
    }
    let last = i8::from(n.is_one() || a.is_one());
    equation!(observer, "J({}, {}) = {}", a, n, BigInt::from(last); if last == 1 { "by definition" } else { "there is a common factor" });
    let reason = match (last, sign) {
        (0, _) => "The two numbers share a factor",
        (_, 1) => "The sign changed an even number of times",
        _ => "The sign changed an odd number of times",
    };
    let symbol = sign * last;
    conclusion!(
        observer,
        format!("{reason}, so $J({{}}, {{}}) = {{}}$."),
        given_a,
        given_n,
        BigInt::from(symbol)
    );
    Ok(symbol)
}
