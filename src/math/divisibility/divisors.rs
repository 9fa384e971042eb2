//! The divisors of a number, the greatest common divisor and the least common multiple.

use crate::Result;
use crate::math::factor::prime_powers;
use crate::math::factoring::notation::{as_product, show_list};
use crate::math::integers::euclid;
use crate::math::{BigInt, Deadline, Observer, check_list_size, mistake};
use crate::working::Nested;
use crate::working::steps::{conclusion, equation, heading, note, show, subheading, text};
use num_traits::{One, Signed, Zero};
use strum::{EnumString, VariantNames};

/// How [`gcd`] works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum GcdMethod {
    /// Euclid's algorithm.
    #[default]
    Euclid,
    /// Euclid's algorithm with the remainder of least absolute value.
    Nearest,
    /// The lesser power of each common prime.
    Factors,
    /// The greatest number in both lists of divisors.
    Divisors,
}

/// The greatest common divisor, never negative. gcd(0, 0) is 0.
///
/// # Errors
///
/// Only the methods that factor a and b can fail. They give [`Limit`](crate::ErrorKind::Limit)
/// if the deadline passes or there are too many divisors to list.
pub fn gcd(
    a: &BigInt,
    b: &BigInt,
    method: GcdMethod,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    let (x, y) = (a.abs(), b.abs());
    heading!(observer, "The greatest common divisor of ${}$ and ${}$", a, b);
    if a.is_negative() || b.is_negative() {
        note!(observer, "Signs do not change the divisors, so leave them out.");
    }
    // 0 has neither a factorisation nor a list of divisors, so it is left to Euclid's algorithm.
    let are_nonzero = !x.is_zero() && !y.is_zero();
    let g = match method {
        GcdMethod::Factors if are_nonzero => gcd_by_factors(&x, &y, deadline, observer)?,
        GcdMethod::Divisors if are_nonzero => gcd_by_divisors(&x, &y, deadline, observer)?,
        _ => {
            let (g, divisions) = euclid::gcd(&x, &y, method == GcdMethod::Nearest, observer);
            euclid::show_cost(divisions, (&x).min(&y), observer);
            g
        }
    };
    conclusion!(observer, "So $gcd({}, {}) = {}$.", a, b, g);
    Ok(g)
}

fn gcd_by_factors(
    x: &BigInt,
    y: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    let powers_of_x = prime_powers(x, deadline, &mut Nested(observer))?;
    let powers_of_y = prime_powers(y, deadline, &mut Nested(observer))?;
    let lesser_power = |(p, in_x): &(BigInt, u32)| {
        let (_, in_y) = powers_of_y.iter().find(|(other, _)| other == p)?;
        Some((p.clone(), *in_x.min(in_y)))
    };
    let common: Vec<_> = powers_of_x.iter().filter_map(lesser_power).collect();
    subheading!(observer, "The common primes");
    if common.is_empty() {
        note!(observer, "No prime divides both numbers.");
    } else {
        let start = text!(
            "Take each prime that divides both numbers, with the smaller of its two exponents: $"
        );
        show!(observer, Note(start.then(as_product(&common)).then(text!("$."))));
    }
    Ok(common.iter().map(|(p, k)| p.pow(*k)).product())
}

fn gcd_by_divisors(
    x: &BigInt,
    y: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<BigInt> {
    let divisors_of_x = divisors(x, deadline, &mut ())?;
    let divisors_of_y = divisors(y, deadline, &mut ())?;
    show_list(observer, text!("The divisors of ${}$: ", x), &divisors_of_x);
    show_list(observer, text!("The divisors of ${}$: ", y), &divisors_of_y);
    let mut common = divisors_of_x;
    common.retain(|d| divisors_of_y.binary_search(d).is_ok());
    show_list(
        observer,
        text!("The gcd is the largest of the numbers that are in both lists: "),
        &common,
    );
    Ok(common.pop().unwrap_or_default())
}

/// The least common multiple, never negative. It is 0 if either number is.
pub fn lcm(a: &BigInt, b: &BigInt, observer: &mut dyn Observer) -> BigInt {
    heading!(observer, "The least common multiple of ${}$ and ${}$", a, b);
    if a.is_zero() || b.is_zero() {
        conclusion!(observer, "The only multiple of 0 is 0, so the least common multiple is 0.");
        return BigInt::ZERO;
    }
    note!(
        observer,
        "It is the product of the two numbers divided by their gcd, so find the gcd first."
    );
    let (g, _) = euclid::gcd(&a.abs(), &b.abs(), false, observer);
    note!(observer, "The gcd is ${}$.", g);
    let multiple = (a * b).abs() / &g;
    equation!(observer, "lcm({}, {}) = {}·{}/{} = {}", a, b, a.abs(), b.abs(), g, multiple);
    conclusion!(observer, "The least common multiple is ${}$.", multiple);
    multiple
}

/// The positive divisors of n, ascending.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if n is 0, and
/// [`Limit`](crate::ErrorKind::Limit) if n cannot be factored before the deadline or has too
/// many divisors to list.
pub fn divisors(
    n: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Vec<BigInt>> {
    if n.is_zero() {
        return Err(mistake("every number divides 0", "give any other number"));
    }
    heading!(observer, "The divisors of ${}$", n);
    let powers = prime_powers(&n.abs(), deadline, &mut Nested(observer))?;
    let count = powers.iter().map(|(_, k)| BigInt::from(k + 1)).product();
    let count = check_list_size(&count, n.bits(), "divisors")?;
    if count > 1 {
        subheading!(observer, "Combining the primes");
        note!(observer, "A divisor is a product with one factor from each of these lists.");
    }
    let mut divisors = vec![BigInt::one()];
    for (p, k) in powers {
        // Each new divisor is p times the one that is `without_p` places before it.
        let without_p = divisors.len();
        for index in 0..without_p * k as usize {
            if index % 1024 == 0 {
                deadline
                    .check(|| format!("{} of the {count} divisors were found", divisors.len()))?;
            }
            divisors.push(&divisors[index] * &p);
        }
        if observer.is_listening() {
            let powers_of_p: Vec<_> = divisors.iter().step_by(without_p).cloned().collect();
            show_list(observer, text!("The powers of ${}$: ", p), &powers_of_p);
        }
        // The list is now a few ascending runs, which the stable sort merges quickly.
        divisors.sort();
    }
    match count {
        1 => conclusion!(observer, "The only positive divisor is 1."),
        _ => conclusion!(observer, "So ${}$ has {} positive divisors.", n, BigInt::from(count)),
    }
    Ok(divisors)
}
