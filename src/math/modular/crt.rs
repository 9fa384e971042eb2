//! The Chinese remainder theorem.

use crate::math::{BigInt, Deadline, Observer, QuickGcd, brief, check_modulus, inverse};
use crate::working::steps::{conclusion, equation, heading, note, row, show, text};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::One;
use strum::{EnumString, VariantNames};

/// How [`crt`] builds the solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum CrtMethod {
    /// As a sum with one term for each congruence.
    #[default]
    Gauss,
    /// One congruence at a time.
    Garner,
}

/// A longer sum is not written out term by term.
const MAX_TERMS_SHOWN: usize = 20;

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
    observer: &mut dyn Observer,
) -> Result<(BigInt, BigInt)> {
    congruences.iter().try_for_each(|(_, m)| check_modulus(m))?;
    heading!(observer, "The Chinese remainder theorem");
    note!(observer, "We look for a number $x$ with these remainders:");
    for (r, m) in congruences {
        equation!(observer, "x ≡ {} (mod {})", r, m);
    }
    let coprime = with_coprime_moduli(congruences, deadline, observer)?;
    let solve = if method == CrtMethod::Gauss { gauss } else { garner };
    let (x, modulus) =
        if let [only] = &coprime[..] { only.clone() } else { solve(&coprime, deadline, observer)? };
    conclusion!(observer, "The solution is $x ≡ {} (mod {})$.", x, modulus);
    Ok((x, modulus))
}

fn check_time(deadline: Deadline) -> Result<()> {
    deadline.check(|| "there are too many congruences, or their numbers are too long".into())
}

/// An equivalent system whose moduli are coprime. A prime that two moduli share is kept only in
/// the one that has the higher power of it.
fn with_coprime_moduli(
    given: &[Congruence],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<Congruence>> {
    let mut moduli: Vec<_> = given.iter().map(|(_, m)| m.clone()).collect();
    // A modulus that is coprime to the product of those before it needs no comparison with each.
    let (mut product, mut sharing) = (BigInt::one(), Vec::new());
    for (j, m) in moduli.iter().enumerate() {
        check_time(deadline)?;
        sharing.extend((!product.quick_gcd(m).is_one()).then_some(j));
        product *= m;
    }
    for (i, j) in sharing.into_iter().flat_map(|j| (0..j).map(move |i| (i, j))) {
        check_time(deadline)?;
        let ((r1, m1), (r2, m2)) = (&given[i], &given[j]);
        let g = m1.quick_gcd(m2);
        if !(r1 - r2).is_multiple_of(&g) {
            conclusion!(
                observer,
                "The moduli ${}$ and ${}$ share the factor ${}$. Modulo ${}$, one congruence \
                 needs $x ≡ {}$ and the other needs $x ≡ {}$, so there is no solution.",
                m1,
                m2,
                g,
                g,
                r1.mod_floor(&g),
                r2.mod_floor(&g)
            );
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
        note!(
            observer,
            "The moduli ${}$ and ${}$ share the factor ${}$. Both congruences give $x ≡ {} \
             (mod {})$, so they do not conflict.",
            m1,
            m2,
            g,
            r1.mod_floor(&g),
            g
        );
        // Moving common factors from the first to the second keeps the product at the lcm.
        let (mut first, mut second) =
            (moduli[i].clone(), &moduli[j] / moduli[i].quick_gcd(&moduli[j]));
        loop {
            let shared = first.quick_gcd(&second);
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
        if coprime.iter().zip(given).all(|((_, new), (_, old))| new == old) {
            note!(observer, "Reduce each remainder by its modulus:");
        } else {
            note!(
                observer,
                "The method needs moduli with no common factor. So keep each shared prime only \
                 in the modulus that has its highest power:"
            );
        }
        for (r, m) in &coprime {
            equation!(observer, "x ≡ {} (mod {})", r, m);
        }
    }
    Ok(coprime)
}

fn gauss(
    congruences: &[Congruence],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Congruence> {
    let product: BigInt = congruences.iter().map(|(_, m)| m).product();
    note!(
        observer,
        "Call the remainders $r_i$ and the moduli $n_i$. The product of the moduli is:"
    );
    let factors = || text!("N = ").then_each("{}", "·", congruences.iter().map(|(_, m)| [m]));
    show!(observer, Equation(factors().then(text!(" = {}", product)), ""));
    note!(
        observer,
        "For each modulus, $N_i = N/n_i$ is the product of the others, and $y_i$ is the \
         inverse of $N_i$ modulo $n_i$. So $N_i·y_i$ is 1 modulo $n_i$, and 0 modulo every \
         other modulus."
    );
    let mut terms = Vec::new();
    for (r, m) in congruences {
        check_time(deadline)?;
        let others = &product / m;
        let y = inverse(&others, m, &mut ())?;
        row!(observer, &["r_i", "n_i", "N_i", "y_i"], r, m, others, y);
        terms.push((r, others, y));
    }
    let sum: BigInt = terms.iter().map(|(r, others, y)| *r * others * y).sum();
    let x = sum.mod_floor(&product);
    note!(observer, "Add up $r_i·N_i·y_i$ for all rows. Each term gives one of the remainders.");
    if observer.is_listening() {
        let mut line = text!("x ≡ ");
        if terms.len() <= MAX_TERMS_SHOWN {
            let products = terms.iter().map(|(r, others, y)| [*r, others, y]);
            line = line.then_each("{}·{}·{}", " + ", products).then(text!(" = "));
        }
        if sum != x {
            line = line.then(text!("{} ≡ ", sum));
        }
        show!(observer, Equation(line.then(text!("{} (mod {})", x, product)), ""));
    }
    Ok((x, product))
}

fn garner(
    congruences: &[Congruence],
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Congruence> {
    note!(
        observer,
        "Take the congruences one at a time. If $x$ solves those so far, and $N$ is the \
         product of their moduli, then $x + t·N$ solves them too. Choose $t$ so that it also \
         solves the next one."
    );
    let (mut x, mut product) =
        congruences.first().cloned().unwrap_or((BigInt::ZERO, BigInt::one()));
    for (r, m) in congruences.iter().skip(1) {
        check_time(deadline)?;
        let y = inverse(&product, m, &mut ())?;
        let t = ((r - &x) * &y).mod_floor(m);
        let next = &x + &t * &product;
        note!(
            observer,
            "So far $x = {}$ and $N = {}$. Next we need ${} + t·{} ≡ {} (mod {})$.",
            x,
            product,
            x,
            product,
            r,
            m
        );
        equation!(observer, "{}·{} ≡ 1 (mod {})", product, y, m; "find the inverse of N");
        equation!(observer, "t ≡ ({} − {})·{} ≡ {} (mod {})", r, x, y, t, m; "solve for t");
        equation!(observer, "x = {} + {}·{} = {}", x, t, product, next);
        x = next;
        product *= m;
    }
    Ok((x, product))
}
