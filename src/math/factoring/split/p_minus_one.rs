//! Pollard's p − 1 method, which finds a prime p when p − 1 has only small factors.

use crate::math::search::Search;
use crate::math::{BigInt, BigUint, Deadline, Observer, QuickGcd, brief, quick_pow};
use crate::working::steps::{note, row};
use num_prime::nt_funcs::{is_prime64, primes};
use num_traits::One;

/// This many steps get a gcd each, as in a textbook. After that, a batch of steps shares one gcd.
const SINGLE_STEPS: u64 = 100;

/// Multiplies in a balanced tree, which is much faster than from left to right.
pub(crate) fn product(factors: &[u64]) -> BigUint {
    if factors.len() <= 32 {
        return factors.iter().product();
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    product(left) * product(right)
}

/// The factors of the exponent in Pollard's p − 1: those of k! as in textbooks up to 1024, and from
/// there only the primes, the smaller ones three times.
fn multipliers(
    primes: impl Iterator<Item = u64> + Clone,
    bound: u64,
) -> impl Iterator<Item = u64> + Clone {
    let copies = |prime| std::iter::repeat_n(prime, if prime < 4096 { 3 } else { 1 });
    (2..=bound.min(1024)).chain(primes.filter(|&prime| prime > 1024).flat_map(copies))
}

/// The whole exponent that [`p_minus_one`] reaches with this bound.
pub(crate) fn smooth_exponent(bound: u64) -> BigUint {
    product(&multipliers(primes(bound).into_iter(), bound).collect::<Vec<_>>())
}

/// Pollard's p − 1: finds p when p − 1 has only factors up to `bound`. Needs an odd n.
pub(crate) fn p_minus_one(
    n: &BigInt,
    bound: u64,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    // If one step reveals both primes, the gcd is n. Another base may reveal them at different steps.
    'bases: for base in (2..30).map(BigInt::from) {
        note!(
            observer,
            "Pollard's $p − 1$ method starts with $x = {}$, and replaces $x$ by $x^k mod n$ \
             for $k = 2, 3, 4$ and so on. Here $n = {}$. Let $p$ be a prime factor of $n$. \
             Once $p − 1$ divides the product of the $k$, Fermat's little theorem gives $x ≡ 1 \
             (mod p)$, and $p$ shows up in $gcd(x − 1, n)$.",
            base,
            n
        );
        let mut x = base;
        let mut multipliers = multipliers((2..=bound).filter(|&k| is_prime64(k)), bound);
        let mut may_batch = true;
        let mut reached = 1;
        loop {
            let checkpoint = multipliers.clone();
            let count = if may_batch && reached >= SINGLE_STEPS { 256 } else { 1 };
            let batch: Vec<_> = multipliers.by_ref().take(count).collect();
            let Some(&k) = batch.last() else { return Search::Exhausted };
            let power = quick_pow(&x, &batch.iter().product(), n, deadline)
                .ok()
                .filter(|_| !deadline.has_passed());
            let Some(power) = power else {
                return Search::stopped(format!(
                    "Pollard's p − 1 found no factor with exponents up to {}",
                    brief(&reached.into())
                ));
            };
            let g = (&power - 1u8).quick_gcd(n);
            if count > 1 && g == *n {
                // The batch revealed both primes, so repeat it one step at a time.
                multipliers = checkpoint;
                may_batch = false;
                continue;
            }
            row!(observer, &["k", "x", "gcd(x − 1, n)"], BigInt::from(k), power, g);
            match g {
                g if g.is_one() => {
                    x = power;
                    reached = k;
                    if reached == SINGLE_STEPS {
                        note!(observer, "From here on, one row may stand for many values of $k$.");
                    }
                }
                g if g == *n => {
                    note!(
                        observer,
                        "The gcd is $n$ itself, which does not help. Start again with another $x$."
                    );
                    continue 'bases;
                }
                g => return Search::Found(g),
            }
        }
    }
    Search::Exhausted
}
