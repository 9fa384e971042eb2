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
    observer: &mut impl Observer,
) -> Result<Primality> {
    let n = big.to_u64().filter(|&n| n < LIMIT).ok_or_else(|| {
        ErrorKind::Limit
            .because("AKS is very slow, so its limit is 2^24 = 16,777,216")
            .with_hint("Miller–Rabin, the default method, gives a proof up to 2^64")
    })?;
    if perfect_power(big, observer).is_some() {
        return Ok(Primality::Composite);
    }
    note!(observer, "Step 1: $n$ is no perfect power.");

    let log = (n as f64).log2();
    let bound = (log * log) as usize;
    let has_large_order = |&r: &u64| {
        let mut powers = std::iter::successors(Some(n % r), |x| Some(x * n % r)).take(bound);
        r.gcd(&n) == 1 && powers.all(|x| x != 1)
    };
    let r = (2..).find(has_large_order).unwrap_or(n);
    note!(
        observer,
        "Step 2: the least $r$ modulo which the order of $n$ exceeds $(log_2 n)^2$, and so {}, is \
         $r = {}$.",
        bound,
        r
    );

    if let Some(a) = (2..=r.min(n - 1)).find(|&a| n.is_multiple_of(a)) {
        equation!(observer, "{} = {}·{}", big, BigInt::from(a), (big / a); "step 3 finds a factor up to r");
        return Ok(Primality::Composite);
    }
    note!(observer, "Step 3: no number up to $r$ shares a proper factor with $n$.");
    if n <= r {
        note!(observer, "Step 4: $n ≤ r$, so that was every possible factor.");
        return Ok(Primality::Prime);
    }

    let totient = (1..r).filter(|a| a.gcd(&r) == 1).count();
    let last = ((totient as f64).sqrt() * log) as u64;
    note!(
        observer,
        "Step 5: a prime has $(X + a)^n ≡ X^n + a$ modulo $n$ and $X^r − 1$. Check it for $a$ \
         from 1 to {}.",
        last
    );
    for a in 1..=last {
        if deadline.has_passed() {
            return Err(deadline.stopped(&format!("{} of {last} polynomials agreed", a - 1)));
        }
        let mut expected = vec![0; r as usize];
        expected[0] = (a % n) as u32;
        expected[(n % r) as usize] = 1;
        if binomial_power(a, n, r as usize) != expected {
            note!(
                observer,
                "$(X + {})^{}$ is not $X^{} + {}$, so $n$ is composite.",
                a,
                n,
                (n % r),
                a
            );
            return Ok(Primality::Composite);
        }
        equation!(observer, "(X + {})^{} ≡ X^{} + {}", a, n, (n % r), a);
    }
    note!(observer, "Step 6: they all agree, which proves that $n$ is prime.");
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
