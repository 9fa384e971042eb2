//! The test of Agrawal, Kayal and Saxena ("PRIMES is in P", 2004), with the paper's step numbers.

use super::{trial::perfect_power, verdict::Primality};
use crate::math::{BigInt, Deadline, Observer};
use crate::working::steps::{equation, note};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// The test takes about (log n)⁷ steps, which is too slow above this. Below it, r·n² fits in 64 bits.
const LIMIT: u64 = 1 << 24;

/// Needs n ≥ 2.
pub(super) fn test(
    big: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Result<Primality> {
    let n = big.to_u64().filter(|&n| n < LIMIT).ok_or_else(|| {
        ErrorKind::Limit
            .because("AKS is very slow, so its limit is 2^24 = 16,777,216")
            .with_hint("Miller–Rabin, the default method, gives a proof up to 2^64")
    })?;
    note!(
        observer,
        "The AKS test has six steps. Here $n = {}$, and the first steps rule out some easy \
         composites.",
        big
    );
    if perfect_power(big, observer).is_some() {
        return Ok(Primality::Composite);
    }
    note!(observer, "Step 1: $n$ is not a perfect power, such as a square or a cube.");

    let log = (n as f64).log2();
    let bound = (log * log) as usize;
    let has_large_order = |&r: &u64| {
        let mut powers = std::iter::successors(Some(n % r), |x| Some(x * n % r)).take(bound);
        r.gcd(&n) == 1 && powers.all(|x| x != 1)
    };
    let r = (2..).find(has_large_order).unwrap_or(n);
    note!(
        observer,
        "Step 2: find the smallest $r$ for which no $n^k$ is 1 modulo $r$, for $k$ up to \
         $(log_2 n)^2$. That bound is ${}$, rounded down, and gives $r = {}$.",
        BigInt::from(bound),
        BigInt::from(r)
    );

    if let Some(a) = (2..=r.min(n - 1)).find(|&a| n.is_multiple_of(a)) {
        equation!(observer, "{} = {}·{}", big, BigInt::from(a), (big / a); "step 3 finds a factor up to r");
        return Ok(Primality::Composite);
    }
    note!(observer, "Step 3: $n$ has no factor from 2 to $r$, except perhaps itself.");
    if n <= r {
        note!(observer, "Step 4: $n ≤ r$, so that was every possible factor.");
        return Ok(Primality::Prime);
    }

    note!(observer, "Step 4: $n$ is larger than $r$, so it may still have a larger factor.");

    let totient = (1..r).filter(|a| a.gcd(&r) == 1).count();
    let last = ((totient as f64).sqrt() * log) as u64;
    note!(
        observer,
        "Step 5: if $n$ is prime, the polynomials $(X + a)^n$ and $X^n + a$ are equal modulo \
         $n$. To keep them short, replace $X^r$ by 1, so that $X^n$ becomes $X^{}$. Compare \
         them for $a$ from 1 to ${}$.",
        BigInt::from(n % r),
        BigInt::from(last)
    );
    for a in 1..=last {
        if deadline.has_passed() {
            return Err(deadline.stopped(&format!("{} of {last} polynomials agreed", a - 1)));
        }
        let mut expected = vec![0; r as usize];
        expected[0] = (a % n) as u32;
        expected[(n % r) as usize] = 1;
        let [shown_a, degree] = [a, n % r].map(BigInt::from);
        if binomial_power(a, n, r as usize) != expected {
            note!(observer, "$(X + {})^{}$ is not $X^{} + {}$.", shown_a, big, degree, shown_a);
            return Ok(Primality::Composite);
        }
        equation!(observer, "(X + {})^{} ≡ X^{} + {}", shown_a, big, degree, shown_a);
    }
    note!(
        observer,
        "Step 6: the polynomials are equal every time, which happens only for a prime."
    );
    Ok(Primality::Prime)
}

/// The coefficients of (X + a)ⁿ modulo n and Xʳ − 1, by square-and-multiply.
pub(crate) fn binomial_power(a: u64, n: u64, r: usize) -> Vec<u32> {
    let mut power = vec![0u32; r];
    power[0] = 1;
    for position in (0..=n.ilog2()).rev() {
        let mut square = vec![0u64; 2 * r];
        for (i, &x) in power.iter().enumerate().filter(|&(_, &x)| x != 0) {
            square[i..]
                .iter_mut()
                .zip(&power)
                .for_each(|(sum, &y)| *sum += u64::from(x) * u64::from(y));
        }
        // Xʳ = 1, so the upper half folds onto the lower.
        let square: Vec<_> = (0..r).map(|i| (square[i] + square[i + r]) % n).collect();
        for (i, coefficient) in power.iter_mut().enumerate() {
            let times_binomial = || (a * square[i] + square[(i + r - 1) % r]) % n;
            *coefficient = if n >> position & 1 == 1 { times_binomial() } else { square[i] } as u32;
        }
    }
    power
}
