//! Inverses, division and linear congruences. Each depends on a gcd.

use crate::diagnostic::{Advice, Task};
use crate::math::integers::euclid::gcd_and_y;
use crate::math::{BigInt, Observer, brief, check_list_size, check_modulus};
use crate::working::Nested;
use crate::working::steps::{conclusion, equation, heading, note, subheading};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::{One, Zero};

/// a⁻¹ mod n, in [0, n).
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::NoAnswer`] if gcd(a, n) is not
/// 1.
pub fn inverse(a: &BigInt, n: &BigInt, observer: &mut dyn Observer) -> Result<BigInt> {
    check_modulus(n)?;
    heading!(observer, "The inverse of ${}$ modulo ${}$", a, n);
    note!(
        observer,
        "The inverse is the number $y$ with ${}·y ≡ 1 (mod {})$. It exists only if $gcd({}, \
         {}) = 1$.",
        a,
        n,
        a,
        n
    );
    let (g, y) = gcd_and_y(n, &reduced(a, n, observer), observer);
    if !g.is_one() {
        conclusion!(
            observer,
            "The gcd is ${}$, not 1, so ${}$ has no inverse modulo ${}$.",
            g,
            a,
            n
        );
        let [a, n, g] = [a, n, &g].map(brief);
        let reason = format!("{a} has no inverse modulo {n}, because gcd({a}, {n}) = {g}, not 1");
        return Err(ErrorKind::NoAnswer.because(reason).with_hint(
            Advice::text("only numbers coprime to the modulus have an inverse")
                .and(Task::LIST_UNITS),
        ));
    }
    note!(
        observer,
        "The gcd is 1. The first term is a multiple of ${}$, which is 0 modulo ${}$. That leaves:",
        n,
        n
    );
    let inverse = y.mod_floor(n);
    if inverse != y {
        equation!(observer, "{}·{} ≡ 1 (mod {})", a, y, n);
        equation!(observer, "{} ≡ {} (mod {})", y, inverse, n; "add the modulus");
    }
    equation!(observer, "{}·{} ≡ 1 (mod {})", a, inverse, n);
    conclusion!(observer, "So the inverse of ${}$ modulo ${}$ is ${}$.", a, n, inverse);
    Ok(inverse)
}

/// a·b⁻¹ mod n, in [0, n).
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::NoAnswer`] if gcd(b, n) is not
/// 1.
pub fn divide(a: &BigInt, b: &BigInt, n: &BigInt, observer: &mut dyn Observer) -> Result<BigInt> {
    check_modulus(n)?;
    heading!(observer, "Dividing ${}$ by ${}$ modulo ${}$", a, b, n);
    note!(observer, "To divide by ${}$, multiply by its inverse.", b);
    let inverse = inverse(b, n, &mut Nested(observer)).map_err(|error| match error.kind() {
        ErrorKind::NoAnswer => error.with_hint(Task::SOLVE_CONGRUENCE),
        _ => error,
    })?;
    subheading!(observer, "Multiplying by the inverse");
    let quotient = (a * &inverse).mod_floor(n);
    equation!(observer, "{}·{} ≡ {} (mod {})", a, inverse, quotient, n);
    conclusion!(observer, "So ${}$ divided by ${}$ is ${}$ modulo ${}$.", a, b, quotient, n);
    Ok(quotient)
}

/// Every x in [0, n) with a·x ≡ b (mod n), ascending.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, [`ErrorKind::NoAnswer`] if there is no
/// solution, and [`ErrorKind::Limit`] if there are too many to list.
pub fn solve(
    a: &BigInt,
    b: &BigInt,
    n: &BigInt,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    check_modulus(n)?;
    heading!(observer, "Solving ${}·x ≡ {} (mod {})$", a, b, n);
    note!(
        observer,
        "First find $g = gcd({}, {})$. If $g$ divides ${}$, there are $g$ solutions. If it \
         does not, there are none.",
        a,
        n,
        b
    );
    let (g, y) = gcd_and_y(n, &reduced(a, n, observer), observer);
    let (multiple, left_over) = b.div_mod_floor(&g);
    if !left_over.is_zero() {
        equation!(observer, "{} = {}·{} + {}", b, multiple, g, left_over);
        conclusion!(observer, "The gcd ${}$ does not divide ${}$, so there is no solution.", g, b);
        let [a, b, n, g] = [a, b, n, &g].map(brief);
        let reason =
            format!("there is no solution, because gcd({a}, {n}) = {g} does not divide {b}");
        return Err(ErrorKind::NoAnswer
            .because(reason)
            .with_hint(format!("the right side would have to be a multiple of {g}")));
    }
    let spacing = n / &g;
    let first = (&multiple * &y).mod_floor(&spacing);
    note!(
        observer,
        "Modulo ${}$, this says that ${}·{} ≡ {}$. We need ${} = {}·{}$ on the right, so \
         multiply ${}$ by ${}$. The solutions repeat in steps of ${}/{} = {}$.",
        n,
        a,
        y,
        g,
        b,
        multiple,
        g,
        y,
        multiple,
        n,
        g,
        spacing
    );
    equation!(observer, "x ≡ {}·{} ≡ {} (mod {})", multiple, y, first, spacing);
    if g.is_one() {
        conclusion!(observer, "The only solution is $x ≡ {} (mod {})$.", first, n);
    } else {
        conclusion!(
            observer,
            "The solutions modulo ${}$ are $x = {} + {}·k$, for $k$ from 0 to ${}$.",
            n,
            first,
            spacing,
            (&g - 1u8)
        );
    }
    let count = check_list_size(&g, n.bits(), "solutions").map_err(|error| {
        error.with_hint(format!("the solutions are {} + {}·k", brief(&first), brief(&spacing)))
    })?;
    Ok((0..count).map(|k| &first + &spacing * k).collect())
}

/// a mod n, with a step that shows the reduction if it changes a.
pub(crate) fn reduced(a: &BigInt, n: &BigInt, observer: &mut dyn Observer) -> BigInt {
    let residue = a.mod_floor(n);
    if residue != *a {
        equation!(observer, "{} ≡ {} (mod {})", a, residue, n; "reduce first");
    }
    residue
}
