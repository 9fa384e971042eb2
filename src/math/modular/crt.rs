//! The Chinese remainder theorem.

use crate::math::{BigInt, Deadline, Observer, brief, check_modulus, inverse};
use crate::working::steps::{equation, heading, note, row, show, text};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::One;

/// How [`crt`] builds the solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CrtMethod {
    /// As a sum with one term for each congruence.
    #[default]
    Gauss,
    /// One congruence at a time.
    Garner,
}

/// (r, m), which means x ≡ r (mod m).
type Congruence = (BigInt, BigInt);

/// (x, M) for pairs (r, m) that each mean x ≡ r (mod m). M is the lcm of the moduli, and 0 ≤ x < M.
///
/// The moduli need not be coprime.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if a modulus is below 1, [`ErrorKind::NoAnswer`] if two
/// congruences conflict, and [`ErrorKind::Limit`] if the deadline passes.
pub fn crt(
    congruences: &[(BigInt, BigInt)],
    method: CrtMethod,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<(BigInt, BigInt)> {
    heading!(observer, "The Chinese remainder theorem");
    for (r, m) in congruences {
        check_modulus(m)?;
        equation!(observer, "x ≡ {} (mod {})", r, m);
    }
    let coprime = with_coprime_moduli(congruences, deadline, observer)?;
    let solve = if method == CrtMethod::Gauss { gauss } else { garner };
    solve(&coprime, deadline, observer)
}

fn check_time(deadline: Deadline) -> Result<()> {
    if deadline.has_passed() {
        Err(deadline.stopped("there are too many congruences, or their numbers are too long"))
    } else {
        Ok(())
    }
}

/// An equivalent system whose moduli are coprime. A prime that two moduli share is kept only in
/// the one that has the higher power of it.
fn with_coprime_moduli(
    given: &[Congruence],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<Congruence>> {
    let mut moduli: Vec<_> = given.iter().map(|(_, m)| m.clone()).collect();
    for (i, j) in (0..given.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
        check_time(deadline)?;
        let ((r1, m1), (r2, m2)) = (&given[i], &given[j]);
        let g = m1.gcd(m2);
        if !(r1 - r2).is_multiple_of(&g) {
            let [r1, m1, r2, m2, g] = [r1, m1, r2, m2, &g].map(brief);
            return Err(ErrorKind::NoAnswer
                .because(format!(
                    "there is no solution: x ≡ {r1} (mod {m1}) and x ≡ {r2} (mod {m2}) conflict, \
                     because {r1} and {r2} differ modulo gcd({m1}, {m2}) = {g}"
                ))
                .with_hint("two congruences must agree modulo the gcd of their moduli"));
        } else if g.is_one() {
            continue;
        }
        equation!(observer, "{} ≡ {} (mod {})", r1, r2, g; "two moduli share this factor, and agree on it");
        // Moving common factors from the first to the second keeps the product at the lcm.
        let (mut first, mut second) = (moduli[i].clone(), &moduli[j] / moduli[i].gcd(&moduli[j]));
        loop {
            let shared = first.gcd(&second);
            if shared.is_one() {
                break;
            }
            first /= &shared;
            second *= shared;
        }
        moduli[i] = first;
        moduli[j] = second;
    }
    let coprime: Vec<_> =
        given.iter().zip(moduli).map(|((r, _), m)| (r.mod_floor(&m), m)).collect();
    if coprime != given {
        note!(observer, "Reduced, and with each shared factor kept once, the moduli are coprime:");
        for (r, m) in &coprime {
            equation!(observer, "x ≡ {} (mod {})", r, m);
        }
    }
    Ok(coprime)
}

fn gauss(
    congruences: &[Congruence],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Congruence> {
    let product: BigInt = congruences.iter().map(|(_, m)| m).product();
    let factors = || text!("M = ").then_each("{}", "·", congruences.iter().map(|(_, m)| [m]));
    show!(observer, Equation(factors().then(text!(" = {}", product)), ""));
    note!(
        observer,
        "With $M_i = M/m_i$ and $y_i = M_i^(−1) mod m_i$, the number $M_i·y_i$ is 1 modulo $m_i$ \
         and 0 modulo the others."
    );
    let mut terms = Vec::new();
    for (r, m) in congruences {
        check_time(deadline)?;
        let others = &product / m;
        let y = inverse(&others, m, &mut ())?;
        row!(observer, &["r_i", "m_i", "M_i", "y_i"], r, m, others, y);
        terms.push((r, others, y));
    }
    let sum: BigInt = terms.iter().map(|(r, others, y)| *r * others * y).sum();
    let x = sum.mod_floor(&product);
    let written = || {
        text!("x ≡ ").then_each(
            "{}·{}·{}",
            " + ",
            terms.iter().map(|(r, others, y)| [*r, others, y]),
        )
    };
    show!(observer, Equation(written().then(text!(" = {} ≡ {} (mod {})", sum, x, product)), ""));
    Ok((x, product))
}

fn garner(
    congruences: &[Congruence],
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Congruence> {
    note!(
        observer,
        "If $x$ solves the congruences so far modulo $M$, so does $x + t·M$. Choose $t$ to solve \
         the next."
    );
    let (mut x, mut product) =
        congruences.first().cloned().unwrap_or((BigInt::ZERO, BigInt::one()));
    for (r, m) in congruences.iter().skip(1) {
        check_time(deadline)?;
        let y = inverse(&product, m, &mut ())?;
        let t = ((r - &x) * &y).mod_floor(m);
        let next = &x + &t * &product;
        equation!(observer, "{}·{} ≡ 1 (mod {})", product, y, m; "the inverse of M");
        equation!(observer, "t ≡ ({} − {})·{} ≡ {} (mod {})", r, x, y, t, m);
        equation!(observer, "x = {} + {}·{} = {}", x, t, product, next);
        x = next;
        product *= m;
    }
    Ok((x, product))
}
