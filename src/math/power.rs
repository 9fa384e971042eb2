//! Modular powers: by repeated squaring alone, or after a theorem has made the numbers smaller.

use super::divisibility::units::{prime_power_totient, totient_of_powers};
use super::factoring::factor::{as_product, prime_powers};
use super::modular::congruence::reduced;
use super::modular::squaring::{explain_squaring, right_to_left, square_and_multiply};
use super::{BigInt, CrtMethod, Deadline, Observer, QuickGcd, check_modulus, crt, inverse};
use crate::Result;
use crate::working::Nested;
use crate::working::steps::{conclusion, equation, heading, note, show, subheading, text};
use num_integer::Integer;
use num_traits::{One, Signed};
use strum::{EnumString, VariantNames};

/// How [`pow`] works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum PowMethod {
    /// From the exponent's top bit: square, and multiply by the base at each 1.
    #[default]
    LeftToRight,
    /// From the exponent's bottom bit: keep squaring the base, and multiply it in at each 1.
    RightToLeft,
    /// Reduce the exponent by Fermat's or Euler's theorem. A base that shares a factor with n is
    /// handled as by [`Self::Crt`].
    Euler,
    /// Work modulo each prime power in n, and join the results by the Chinese remainder theorem.
    Crt,
}

/// aᵉ mod n, in [0, n). A negative e needs a to have an inverse.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if n is below 1,
/// [`NoAnswer`](crate::ErrorKind::NoAnswer) if e is negative and a has no inverse, and
/// [`Limit`](crate::ErrorKind::Limit) if the deadline passes. The methods `Euler` and `Crt` must
/// factor n before the deadline.
pub fn pow(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    method: PowMethod,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    check_modulus(n)?;
    heading!(observer, "The power ${}^{} mod {}$", a, e, n);
    let base = if e.is_negative() {
        note!(observer, "A negative exponent means a power of the inverse.");
        let inverse = inverse(a, n, &mut Nested(observer))?;
        subheading!(observer, "The power ${}^{} mod {}$", inverse, e.abs(), n);
        inverse
    } else {
        reduced(a, n, observer)
    };
    let exponent = e.abs();
    let x = match method {
        _ if n.is_one() => {
            note!(observer, "Every number is 0 modulo 1.");
            BigInt::ZERO
        }
        PowMethod::LeftToRight => {
            if exponent > BigInt::one() {
                explain_squaring(observer);
            }
            square_and_multiply(&base, &exponent, n, deadline, observer)?
        }
        PowMethod::RightToLeft => right_to_left(&base, &exponent, n, deadline, observer)?,
        PowMethod::Euler => by_euler(&base, &exponent, n, deadline, observer)?,
        PowMethod::Crt => by_crt(&base, &exponent, n, deadline, observer)?,
    };
    if matches!(method, PowMethod::LeftToRight | PowMethod::RightToLeft) && !n.is_one() {
        show_cost(&exponent, observer);
    }
    conclusion!(observer, "The answer is ${}^{} ≡ {} (mod {})$.", a, e, x, n);
    Ok(x)
}

/// Counts the multiplications, if repeated squaring saved any.
fn show_cost(e: &BigInt, observer: &mut dyn Observer) {
    if *e > 3.into() {
        note!(
            observer,
            "That took {} multiplications, counting the squarings. Multiplying by the base \
             again and again would take ${}$.",
            BigInt::from(e.bits() + e.magnitude().count_ones() - 2),
            (e - 1u8)
        );
    }
}

/// The primes of n with their exponents, and a sentence that states them.
fn factored(
    n: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<(BigInt, u32)>> {
    let powers = prime_powers(n, deadline, &mut ())?;
    if let [(_, 1)] = powers[..] {
        note!(observer, "The modulus ${}$ is prime.", n);
    } else {
        let start = text!("The modulus has the prime factors ${} = ", n);
        show!(observer, Note(start.then(as_product(&powers)).then(text!("$."))));
    }
    Ok(powers)
}

/// Needs 0 ≤ a < n and e ≥ 0, as do the functions below.
fn by_euler(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    let shared = a.quick_gcd(n);
    if !shared.is_one() {
        note!(
            observer,
            "The theorems of Fermat and Euler do not apply modulo ${}$, because the base \
             shares a factor with it: $gcd({}, {}) = {}$.",
            n,
            a,
            n,
            shared
        );
        return by_crt(a, e, n, deadline, observer);
    }
    let powers = factored(n, deadline, observer)?;
    let phi = match powers[..] {
        [(_, 1)] => n - 1u8,
        _ => totient_of_powers(n, &powers, observer),
    };
    with_reduced_exponent([a, e, n], &phi, deadline, observer)
}

/// aᵉ mod n for an a that is coprime to n. `phi` is φ(n).
fn with_reduced_exponent(
    [a, e, n]: [&BigInt; 3],
    phi: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    let theorem = if *phi == n - 1u8 { "Fermat's little theorem" } else { "Euler's theorem" };
    note!(
        observer,
        format!(
            "Since $gcd({{}}, {{}}) = 1$, {theorem} gives ${{}}^{{}} ≡ 1 (mod {{}})$. So only \
             the exponent's remainder modulo ${{}}$ matters."
        ),
        a,
        n,
        a,
        phi,
        n,
        phi
    );
    let (quotient, rest) = e.div_rem(phi);
    if rest == *e {
        note!(observer, "Here the exponent ${}$ is already less than ${}$.", e, phi);
    } else {
        equation!(observer, "{} = {}·{} + {}", e, quotient, phi, rest);
        equation!(observer, "{}^{} ≡ {}^{} (mod {})", a, e, a, rest, n);
    }
    if rest > BigInt::one() {
        note!(observer, "Find ${}^{}$ by repeated squaring.", a, rest);
    }
    square_and_multiply(a, &rest, n, deadline, observer)
}

fn by_crt(
    a: &BigInt,
    e: &BigInt,
    n: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    let powers = factored(n, deadline, observer)?;
    if let [(p, k)] = &powers[..] {
        return modulo_prime_power(a, e, (p, *k), deadline, observer);
    }
    note!(
        observer,
        "Find the power $x$ modulo each prime power in turn. Then join the results by the \
         Chinese remainder theorem."
    );
    let mut congruences = Vec::new();
    for (p, k) in &powers {
        let modulus = p.pow(*k);
        subheading!(observer, "Modulo ${}$", modulus);
        let x = modulo_prime_power(a, e, (p, *k), deadline, observer)?;
        note!(observer, "So $x ≡ {} (mod {})$.", x, modulus);
        congruences.push((x, modulus));
    }
    let (x, _) = crt(&congruences, CrtMethod::Gauss, deadline, &mut Nested(observer))?;
    Ok(x)
}

/// aᵉ mod pᵏ.
fn modulo_prime_power(
    a: &BigInt,
    e: &BigInt,
    (p, k): (&BigInt, u32),
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    let modulus = p.pow(k);
    if !a.is_multiple_of(p) {
        let base = reduced(a, &modulus, observer);
        let phi = if k == 1 { p - 1u8 } else { prime_power_totient(p, k, observer) };
        with_reduced_exponent([&base, e, &modulus], &phi, deadline, observer)
    } else if *e >= k.into() {
        note!(
            observer,
            "The base ${}$ is a multiple of ${}$. So ${}^{}$ is a multiple of ${}$, and leaves \
             the remainder 0.",
            a,
            p,
            a,
            e,
            modulus
        );
        Ok(BigInt::ZERO)
    } else {
        note!(
            observer,
            "The base ${}$ is a multiple of ${}$, so the exponent cannot be reduced. But it is \
             small already.",
            a,
            p
        );
        square_and_multiply(&reduced(a, &modulus, observer), e, &modulus, deadline, observer)
    }
}
