//! The simplest ways to show that a number is composite: trial division, and taking roots.

use crate::math::search::Search;
use crate::math::{BigInt, Deadline, Observer, brief};
use crate::working::steps::{equation, note};
use num_prime::nt_funcs::is_prime64;
use num_traits::{ToPrimitive, Zero};

/// The sentence that introduces the steps of [`trial`].
pub(crate) fn explain_trial(observer: &mut dyn Observer) {
    note!(
        observer,
        "Trial division divides by each prime in turn, and looks for the remainder 0. It can \
         stop at the square root, because every composite number has a prime factor that is no \
         larger."
    );
}

/// Divides by 2 and the odd numbers, from `first` up to `last` or √n inclusive. Needs an n with no
/// factor below `first`. Only a prime can then be the first to divide n, so only primes are shown.
pub(crate) fn trial(
    n: &BigInt,
    first: u64,
    last: u64,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    // The root of a longer n is above every divisor.
    let small = n.to_u128();
    let root = small.map(|n| n.isqrt() as u64);
    let end = root.unwrap_or(u64::MAX).min(last);
    let divisors = (first <= 2).then_some(2).into_iter().chain((first.max(3) | 1..=end).step_by(2));
    // Asked only once, since a division takes no longer than the question.
    let is_listening = observer.is_listening();
    for (count, d) in divisors.take_while(|&d| d <= end).enumerate() {
        if count % 1024 == 1023 && deadline.has_passed() {
            return Search::stopped(format!("there is no factor below {}", brief(&d.into())));
        }

        if small.map_or_else(|| (n % d).is_zero(), |n| n.is_multiple_of(d.into())) {
            show_factor(n, &d.into(), observer);
            return Search::Found(d.into());
        } else if is_listening && is_prime64(d) {
            equation!(observer, "{} = {}·{} + {}", n, (n / d), BigInt::from(d), (n % d));
        }
    }
    if root.is_some_and(|root| root <= last) {
        note!(observer, "${}$ has no prime factor up to its square root, so it is prime.", n);
    }
    Search::Exhausted
}

/// The division of n by its factor `prime`.
pub(crate) fn show_factor(n: &BigInt, prime: &BigInt, observer: &mut dyn Observer) {
    equation!(observer, "{} = {}·{}", n, (n / prime), prime; "no remainder: a factor");
    observer.keep_last();
}

/// (b, k) with n = bᵏ, for a prime k up to 61. Needs n ≥ 2.
pub(crate) fn perfect_power(n: &BigInt, observer: &mut dyn Observer) -> Option<(BigInt, u32)> {
    let exponents = (2..62.min(n.bits() as u32)).filter(|&k| is_prime64(k.into()));
    let (root, k) = exponents.map(|k| (n.nth_root(k), k)).find(|(root, k)| root.pow(*k) == *n)?;
    equation!(observer, "{} = {}^{}", n, root, BigInt::from(k); "a perfect power");
    Some((root, k))
}
