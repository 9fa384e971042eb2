//! Factoring an RSA modulus with the help of another number of its key: e, φ(n) or a multiple of λ(n).

use crate::math::integers::{euclid, root::exact_root};
use crate::math::search::Search;
use crate::math::{BigInt, Deadline, Observer, quick_pow};
use crate::working::steps::{equation, note, row};
use num_integer::Integer;
use num_prime::nt_funcs::is_prime64;
use num_traits::{One, ToPrimitive, Zero};

/// Wiener: e·d = 1 + k·φ and φ ≈ n, so for d < n^¼/3 the fraction k/d is a convergent of e/n.
pub(crate) fn wiener(
    n: &BigInt,
    e: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    note!(
        observer,
        "Wiener's attack finds a small private exponent $d$. We know that $e·d = 1 + k·φ$ for \
         some $k$, and that the totient $φ$ is close to $n$. So $k/d$ is very close to $e/n = \
         {}/{}$. If $d$ is small, $k/d$ is one of the convergents, the fractions that the \
         continued fraction of $e/n$ gives.",
        e,
        n
    );
    note!(
        observer,
        "The quotients are those of Euclid's algorithm on $e$ and $n$. Each new $k$ is the \
         quotient times the last $k$, plus the $k$ before that, and the same goes for $d$. \
         Stop at the first row whose $φ = (e·d − 1)/k$ leads to factors of $n$."
    );
    // The last two convergents, each as [numerator, denominator].
    let (mut before, mut last) = ([BigInt::ZERO, BigInt::one()], [BigInt::one(), BigInt::ZERO]);
    let (_, quotients) = euclid::divisions(e.clone(), n.clone(), false, &mut ());
    for (index, quotient) in quotients.into_iter().enumerate() {
        let stopped = || Search::stopped(format!("Wiener's attack had tried {index} convergents"));
        let [k, d]: [BigInt; 2] = std::array::from_fn(|i| &quotient * &last[i] + &before[i]);
        row!(observer, &["quotient", "k", "d"], quotient, k, d);
        // If d was computed modulo λ, then e·d = g + k·φ for this convergent, with a small g. So φ may
        // be a little below (e·d − 1)/k, and a few candidates are tried.
        let candidates = if k.is_zero() {
            0
        } else if d.pow(2) < *n {
            1 + (256u16 / &k).to_u64().unwrap_or(0)
        } else {
            (e * &d - 1u8).is_multiple_of(&k).into()
        };
        for phi in (0..candidates).map(|offset| (e * &d - 1u8) / &k - offset) {
            if deadline.has_passed() {
                return stopped();
            } else if from_totient(n, &phi, &mut ()).is_some() {
                if e * &d - 1u8 == &k * &phi {
                    equation!(observer, "φ = (e·d − 1)/k = ({}·{} − 1)/{} = {}", e, d, k, phi; "from the last row")
                } else {
                    equation!(observer, "φ = {}", phi; "just below e·d/k, from the last row")
                }
                return from_totient(n, &phi, observer).map_or(Search::Exhausted, Search::Found);
            }
        }
        if deadline.has_passed() {
            return stopped();
        }
        before = last;
        last = [k, d];
    }
    Search::Exhausted
}

/// The smaller of p and q, if n = p·q and φ = (p − 1)(q − 1): they are the roots of a quadratic.
pub(crate) fn from_totient(
    n: &BigInt,
    phi: &BigInt,
    observer: &mut dyn Observer,
) -> Option<BigInt> {
    let sum = n + 1u8 - phi;
    let gap = exact_root(&(&sum * &sum - n * 4u8))?;
    let q = Some((&sum - &gap) / 2u8).filter(|q| *q > BigInt::one())?;
    note!(
        observer,
        "Since $φ = (p − 1)·(q − 1) = n − (p + q) + 1$, we know the sum of the primes. Their \
         difference follows from it, and then the primes themselves."
    );
    equation!(observer, "p + q = n + 1 − φ = {} + 1 − {} = {}", n, phi, sum);
    equation!(observer, "(p − q)^2 = (p + q)^2 − 4·n = {}^2 − 4·{} = {}^2", sum, n, gap);
    equation!(observer, "q = ((p + q) − (p − q))/2 = ({} − {})/2 = {}", sum, gap, q);
    equation!(observer, "p = n/q = {}/{} = {}", n, q, (n / &q));
    Some(q)
}

/// A factor of n from any multiple 2ˢ·t of λ(n), with t odd. For at least half of all a, repeatedly
/// squaring aᵗ passes through a square root x of 1 other than ±1, and gcd(x − 1, n) is a factor.
/// Needs an odd n.
pub(crate) fn from_exponent(
    n: &BigInt,
    multiple: &BigInt,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Option<BigInt> {
    let twos = multiple.trailing_zeros()?;
    for a in (2..200).filter(|&a| is_prime64(a)).map(BigInt::from) {
        let mut x = quick_pow(&a, &(multiple >> twos), n, deadline).ok()?;
        for done in 0..twos {
            if deadline.has_passed() {
                return None;
            }
            let square = &x * &x % n;
            if square.is_one() && !x.is_one() && x != n - 1u8 {
                note!(
                    observer,
                    "By Euler's theorem, $a^{} ≡ 1 (mod n)$ for every $a$ that shares no \
                     factor with $n$. Halve that exponent until the power is a number $x$ \
                     other than 1. If $x$ is not $−1$, then $n$ divides $x^2 − 1 = (x − 1)·(x \
                     + 1)$ but neither bracket, so $gcd(x − 1, n)$ is a factor.",
                    multiple
                );
                equation!(observer, "{}^{} ≡ {} (mod {})", a, (multiple >> (twos - done)), x, n);
                equation!(observer, "{}^2 ≡ 1 (mod {})", x, n);
                equation!(observer, "gcd({} − 1, {}) = {}", x, n, (&x - 1u8).gcd(n));
                return Some((x - 1u8).gcd(n));
            }
            x = square;
        }
    }
    None
}
