//! Inverses, division and linear congruences. Each depends on a gcd.

use crate::diagnostic::{Advice, Task};
use crate::math::{
    Bezout, BigInt, EgcdMethod, Observer, brief, check_list_size, check_modulus, egcd,
};
use crate::working::steps::{equation, heading, note};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::{One, Zero};

/// a⁻¹ mod n, in [0, n).
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::NoAnswer`] if gcd(a, n) is not
/// 1.
pub fn inverse(a: &BigInt, n: &BigInt, observer: &mut impl Observer) -> Result<BigInt> {
    check_modulus(n)?;
    heading!(observer, "The inverse of ${}$ modulo ${}$", a, n);
    note!(observer, "It exists exactly when $gcd({}, {}) = 1$.", a, n);
    let Bezout { g, y, .. } = egcd(n, &reduced(a, n, observer), EgcdMethod::Table, observer);
    if !g.is_one() {
        let [a, n, g] = [a, n, &g].map(brief);
        let reason = format!("{a} has no inverse modulo {n}, because gcd({a}, {n}) = {g}, not 1");
        return Err(ErrorKind::NoAnswer.because(reason).with_hint(
            Advice::text("only numbers coprime to the modulus have an inverse")
                .and(Task::ListUnits),
        ));
    }
    note!(observer, "The gcd is 1. Modulo ${}$ the identity's first term vanishes.", n);
    let inverse = reduced(&y, n, observer);
    equation!(observer, "{}·{} ≡ 1 (mod {})", a, inverse, n);
    Ok(inverse)
}

/// a·b⁻¹ mod n, in [0, n).
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if n is below 1, and [`ErrorKind::NoAnswer`] if gcd(b, n) is not
/// 1.
pub fn divide(a: &BigInt, b: &BigInt, n: &BigInt, observer: &mut impl Observer) -> Result<BigInt> {
    let inverse = inverse(b, n, observer).map_err(|error| match error.kind() {
        ErrorKind::NoAnswer => error.with_hint(Task::SolveCongruence),
        _ => error,
    })?;
    heading!(observer, "Dividing is multiplying by the inverse");
    let quotient = (a * &inverse).mod_floor(n);
    equation!(observer, "{}·{} ≡ {} (mod {})", a, inverse, quotient, n);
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
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    check_modulus(n)?;
    heading!(observer, "Solving ${}·x ≡ {} (mod {})$", a, b, n);
    note!(
        observer,
        "With $g = gcd({}, {})$, there are $g$ solutions if $g$ divides ${}$, and else none.",
        a,
        n,
        b
    );
    let Bezout { g, y, .. } = egcd(n, &reduced(a, n, observer), EgcdMethod::Table, observer);
    let (multiple, left_over) = b.div_mod_floor(&g);
    if !left_over.is_zero() {
        equation!(observer, "{} = {}·{} + {}", b, multiple, g, left_over; "the gcd leaves a remainder");
        let [a, b, n, g] = [a, b, n, &g].map(brief);
        let reason =
            format!("there is no solution, because gcd({a}, {n}) = {g} does not divide {b}");
        return Err(ErrorKind::NoAnswer
            .because(reason)
            .with_hint(format!("the right side would have to be a multiple of {g}")));
    }
    let spacing = n / &g;
    let first = (&multiple * &y).mod_floor(&spacing);
    equation!(observer, "{} = {}·{}", b, multiple, g; "so multiply the identity by this quotient");
    equation!(observer, "x ≡ {}·{} ≡ {} (mod {})", multiple, y, first, spacing; "the modulus is n/g");
    note!(observer, "The solutions are ${} + {}·k$ for $0 ≤ k < {}$.", first, spacing, g);
    let count = check_list_size(&g, n.bits(), "solutions").map_err(|error| {
        error.with_hint(format!("the solutions are {} + {}·k", brief(&first), brief(&spacing)))
    })?;
    Ok((0..count).map(|k| &first + &spacing * k).collect())
}

/// a mod n, with a step that shows the reduction if it changes a.
pub(super) fn reduced(a: &BigInt, n: &BigInt, observer: &mut impl Observer) -> BigInt {
    let residue = a.mod_floor(n);
    if residue != *a {
        equation!(observer, "{} ≡ {} (mod {})", a, residue, n);
    }
    residue
}
