//! The divisors of a number, the greatest common divisor and the least common multiple.

use crate::Result;
use crate::math::factor::prime_powers;
use crate::math::factoring::notation::{as_product, show_list};
use crate::math::integers::euclid;
use crate::math::{BigInt, Deadline, Observer, check_list_size, mistake};
use crate::working::steps::{equation, heading, note, show, text};
use num_traits::{One, Signed, Zero};

/// How [`gcd`] works.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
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
pub fn gcd(
    a: &BigInt,
    b: &BigInt,
    method: GcdMethod,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<BigInt> {
    let (x, y) = (a.abs(), b.abs());
    let title = || text!("The greatest common divisor of ${}$ and ${}$", a, b);
    let g = match method {
        GcdMethod::Factors if !x.is_zero() && !y.is_zero() => {
            let (of_x, of_y) =
                (prime_powers(&x, deadline, observer)?, prime_powers(&y, deadline, observer)?);
            let lesser = |(p, k): &(BigInt, u32)| {
                of_y.iter().find(|it| it.0 == *p).map(|it| (p.clone(), it.1.min(*k)))
            };
            let common: Vec<_> = of_x.iter().filter_map(lesser).collect();
            show!(observer, Heading(title()));
            show!(
                observer,
                Note(
                    text!("Take the lesser power of each common prime: $")
                        .then(as_product(&common))
                        .then(text!("$."))
                )
            );
            common.iter().map(|(p, k)| p.pow(*k)).product()
        }
        GcdMethod::Divisors if !x.is_zero() && !y.is_zero() => {
            let (mut common, of_y) =
                (divisors(&x, deadline, &mut ())?, divisors(&y, deadline, &mut ())?);
            show!(observer, Heading(title()));
            show_list(observer, text!("The divisors of ${}$: ", x), &common);
            show_list(observer, text!("The divisors of ${}$: ", y), &of_y);
            common.retain(|d| of_y.binary_search(d).is_ok());
            show_list(observer, text!("In both lists: "), &common);
            common.pop().unwrap_or_default()
        }
        _ => {
            show!(observer, Heading(title()));
            euclid::gcd(&x, &y, method == GcdMethod::Nearest, observer)
        }
    };
    equation!(observer, "gcd({}, {}) = {}", a, b, g);
    Ok(g)
}

/// The least common multiple, never negative. It is 0 if either number is.
pub fn lcm(a: &BigInt, b: &BigInt, observer: &mut impl Observer) -> BigInt {
    heading!(observer, "The least common multiple of ${}$ and ${}$", a, b);
    let g = euclid::gcd(&a.abs(), &b.abs(), false, observer);
    if g.is_zero() {
        return g;
    }
    let multiple = (a * b).abs() / &g;
    equation!(observer, "lcm({}, {}) = {}·{}/{} = {}", a, b, a.abs(), b.abs(), g, multiple; "the product over the gcd");
    multiple
}

/// The positive divisors of n, ascending.
pub fn divisors(
    n: &BigInt,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Result<Vec<BigInt>> {
    if n.is_zero() {
        return Err(mistake("every number divides 0", "give any other number"));
    }
    let powers = prime_powers(&n.abs(), deadline, observer)?;
    let count = powers.iter().map(|(_, k)| BigInt::from(k + 1)).product();
    let count = check_list_size(&count, n.bits(), "divisors")?;
    note!(
        observer,
        "A divisor takes each prime from 0 times up to its exponent. The count of such choices is {}.",
        count
    );
    let mut divisors = vec![BigInt::one()];
    for (p, k) in powers {
        let without_p = divisors.len();
        (0..without_p * k as usize).for_each(|index| divisors.push(&divisors[index] * &p));
    }
    divisors.sort();
    Ok(divisors)
}
