//! Ways to find one proper factor. `math factor`, `key check` and `lab recover` all use these.

use super::{BigInt, Deadline, Observer, euclid, quick_pow};
use crate::working::steps::{equation, note, row};
use num_integer::Integer;
use num_prime::nt_funcs::is_prime64;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Bounds at which the methods take moments, even on a real key.
pub(crate) const TRIAL_BOUND: u64 = 1 << 20;
pub(crate) const SMOOTH_BOUND: u64 = 100_000;
pub(crate) const FERMAT_STEPS: u64 = 1 << 20;
pub(crate) const MOST_RATIO: u64 = 2500;

pub(crate) enum Search {
    /// A factor strictly between 1 and n.
    Found(BigInt),
    /// The method reached its bound, or can do no more.
    Exhausted,
    /// Time ran out, after the progress described.
    Stopped(String),
}

/// Divides by 2 and the odd numbers, from `first` up to `last` or √n inclusive.
pub(crate) fn trial(
    n: &BigInt,
    first: u64,
    last: u64,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Search {
    let (root, small) = (n.sqrt(), n.to_u128());
    let end = root.to_u64().unwrap_or(u64::MAX).min(last);
    let divisors = (first <= 2).then_some(2).into_iter().chain((first.max(3) | 1..=end).step_by(2));
    for (count, d) in divisors.take_while(|&d| d <= end).enumerate() {
        if count % 1024 == 1023 && deadline.has_passed() {
            return Search::Stopped(format!("there is no factor below {d}"));
        }
        equation!(observer, "{} = {}·{} + {}", n, (n / d), BigInt::from(d), (n % d));
        if small.map_or_else(|| (n % d).is_zero(), |n| n.is_multiple_of(d.into())) {
            return Search::Found(d.into());
        }
    }
    if root <= last.into() {
        note!(
            observer,
            "A composite has a factor up to its square root. ${}$ has none up to ${}$, so it is prime.",
            n,
            root
        );
    }
    Search::Exhausted
}

/// (b, k) with n = bᵏ, for a prime k up to 61. Needs n ≥ 2.
pub(crate) fn perfect_power(n: &BigInt, observer: &mut impl Observer) -> Option<(BigInt, u32)> {
    let exponents = (2..62.min(n.bits() as u32)).filter(|&k| is_prime64(k.into()));
    let (root, k) = exponents.map(|k| (n.nth_root(k), k)).find(|(root, k)| root.pow(*k) == *n)?;
    equation!(observer, "{} = {}^{}", n, root, BigInt::from(k); "a perfect power");
    Some((root, k))
}

pub(crate) fn exact_root(x: &BigInt) -> Option<BigInt> {
    Some(x).filter(|x| !x.is_negative()).map(BigInt::sqrt).filter(|root| root * root == *x)
}

/// Fermat: n = a² − b² = (a − b)(a + b). Quick when the two factors are close. Needs an odd n.
pub(crate) fn fermat(
    n: &BigInt,
    steps: u64,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Search {
    note!(
        observer,
        "Fermat's method looks for $n = a^2 − b^2 = (a − b)·(a + b)$, with $a$ from the square root of $n = {}$ up.",
        n
    );
    match difference_of_squares(n, steps, deadline, observer) {
        Search::Found(factor) if factor.is_one() => Search::Exhausted,
        search => search,
    }
}

/// If q/p is near i/j, then 2ip and 2jq are close, and their product is 4ij·n. Tries each k = ij
/// up to `most`, the smaller ones for longer.
pub(crate) fn near_ratio(
    n: &BigInt,
    most: u64,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Search {
    for k in (2..=most).take_while(|_| !deadline.has_passed()) {
        let (multiple, steps) = (n * 4u8 * k, 100 * most / k);
        let Search::Found(part) = difference_of_squares(&multiple, steps, deadline, &mut ()) else {
            continue;
        };
        let g = part.gcd(n);
        if !g.is_one() && g != *n {
            note!(
                observer,
                "If $i·p$ is close to $j·q$, then $4·k·n$ with $k = i·j$ has two close factors, and Fermat's method writes it as $a^2 − b^2$. The first $k$ that works is {}.",
                k
            );
            equation!(observer, "4·k·n = 4·{}·{} = {}", k, n, multiple);
            difference_of_squares(&multiple, steps, Deadline::never(), observer);
            equation!(observer, "gcd(a − b, n) = gcd({}, {}) = {}", part, n, g);
            return Search::Found(g);
        }
    }
    Search::Exhausted
}

/// a − b for the least a with a² − b² = n.
fn difference_of_squares(
    n: &BigInt,
    steps: u64,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Search {
    // Fewer than one number in a thousand is a square modulo all of these, and the rest need no root.
    const MODULI: [u64; 7] = [64, 63, 65, 11, 17, 19, 23];
    let squares = MODULI.map(|m| (0..m).fold(0u128, |set, x| set | 1 << (x * x % m)));
    let start = (n - 1u8).sqrt() + 1u8;
    let [start_residues, n_residues] =
        [&start, n].map(|x| MODULI.map(|m| (x % m).to_u64().unwrap_or(0)));

    for step in 0..steps {
        if step % 4096 == 4095 && deadline.has_passed() {
            return Search::Stopped(format!("Fermat's method found no square in {step} steps"));
        }
        let may_be_square = MODULI.iter().enumerate().all(|(i, m)| {
            squares[i] >> (((start_residues[i] + step % m).pow(2) + m - n_residues[i]) % m) & 1 == 1
        });
        let a = || &start + step;
        let Some(b) = may_be_square.then(|| exact_root(&(a().pow(2) - n))).flatten() else {
            equation!(observer, "{}^2 − {} = {}", a(), n, (a().pow(2) - n); "no square");
            continue;
        };
        equation!(observer, "{}^2 − {} = {} = {}^2", a(), n, b.pow(2), b);
        equation!(observer, "{} = ({} − {})·({} + {})", n, a(), b, a(), b);
        return Search::Found(a() - b);
    }
    Search::Exhausted
}

/// So many steps of p − 1 get a gcd each, as on a board. After that one gcd serves a batch.
const SINGLE_STEPS: u64 = 100;

/// The factors of the exponent in Pollard's p − 1: those of k! as in textbooks up to 1024, and from
/// there only the primes, the smaller ones three times.
pub(crate) fn smooth_multipliers(bound: u64) -> impl Iterator<Item = u64> + Clone {
    let copies = |k: u64| match k {
        ..=1024 => 1,
        _ if !is_prime64(k) => 0,
        1025..4096 => 3,
        _ => 1,
    };
    (2..=bound).flat_map(move |k| std::iter::repeat_n(k, copies(k)))
}

/// Pollard's p − 1: finds p when p − 1 has only factors up to `bound`. Needs an odd n.
pub(crate) fn p_minus_one(
    n: &BigInt,
    bound: u64,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Search {
    // Both primes may fall at the same step. With another base they may not.
    'bases: for base in (2..30).map(BigInt::from) {
        note!(
            observer,
            "Pollard's $p − 1$ raises $x = {}$ to each power $k$ in turn. Once $p − 1$ divides their product, $p$ divides $x − 1$.",
            base
        );
        let (mut x, mut multipliers, mut may_batch) = (base, smooth_multipliers(bound), true);
        let mut reached = 1;
        loop {
            let (before, count) =
                (multipliers.clone(), if may_batch && reached >= SINGLE_STEPS { 256 } else { 1 });
            let batch: Vec<_> = multipliers.by_ref().take(count).collect();
            let Some(&k) = batch.last() else { return Search::Exhausted };
            let power = quick_pow(&x, &batch.iter().product(), n, deadline)
                .ok()
                .filter(|_| !deadline.has_passed());
            let Some(power) = power else {
                return Search::Stopped(format!(
                    "no prime p has a p − 1 made of factors up to {reached}"
                ));
            };
            let g = (&power - 1u8).gcd(n);
            if count > 1 && g == *n {
                (multipliers, may_batch) = (before, false);
                continue;
            }
            row!(observer, &["k", "x", "gcd(x − 1, n)"], k, power, g);
            match g {
                g if g.is_one() => (x, reached) = (power, k),
                g if g == *n => continue 'bases,
                g => return Search::Found(g),
            }
        }
    }
    Search::Exhausted
}

/// Wiener: e·d = 1 + k·φ and φ ≈ n, so for d < n^¼/3 the fraction k/d is a convergent of e/n.
pub(crate) fn wiener(n: &BigInt, e: &BigInt, observer: &mut impl Observer) -> Search {
    note!(
        observer,
        "Since $e·d = 1 + k·φ$ for some $k$, and $φ$ is near $n$, a small $d$ makes $k/d$ a convergent of the continued fraction of $e/n = {}/{}$.",
        e,
        n
    );
    let (mut before, mut last) = ([BigInt::ZERO, BigInt::one()], [BigInt::one(), BigInt::ZERO]);
    for quotient in euclid::divisions(e.clone(), n.clone(), false, &mut ()).1 {
        let [k, d]: [BigInt; 2] = std::array::from_fn(|i| &quotient * &last[i] + &before[i]);
        row!(observer, &["quotient", "k", "d"], quotient, k, d);
        // When d was taken modulo λ, the 1 is a small multiple of 1, and φ a little lower.
        let spread = match () {
            () if k.is_zero() => 0,
            () if d.pow(2) < *n => 1 + (256u16 / &k).to_u64().unwrap_or(0),
            () => (e * &d - 1u8).is_multiple_of(&k).into(),
        };
        for phi in (0..spread).map(|offset| (e * &d - 1u8) / &k - offset) {
            if from_totient(n, &phi, &mut ()).is_some() {
                match e * &d - 1u8 == &k * &phi {
                    true => {
                        equation!(observer, "φ = (e·d − 1)/k = ({}·{} − 1)/{} = {}", e, d, k, phi; "from the last row")
                    }
                    false => {
                        equation!(observer, "φ = {}", phi; "just below e·d/k, from the last row")
                    }
                }
                return from_totient(n, &phi, observer).map_or(Search::Exhausted, Search::Found);
            }
        }
        (before, last) = (last, [k, d]);
    }
    Search::Exhausted
}

/// The smaller of p and q, if n = p·q and φ = (p − 1)(q − 1): they are the roots of a quadratic.
pub(crate) fn from_totient(
    n: &BigInt,
    phi: &BigInt,
    observer: &mut impl Observer,
) -> Option<BigInt> {
    let sum = n + 1u8 - phi;
    let gap = exact_root(&(&sum * &sum - n * 4u8))?;
    let q = Some((&sum - &gap) / 2u8).filter(|q| *q > BigInt::one())?;
    equation!(observer, "p + q = n + 1 − φ = {} + 1 − {} = {}", n, phi, sum);
    equation!(observer, "(p − q)^2 = (p + q)^2 − 4·n = {}^2 − 4·{} = {}^2", sum, n, gap);
    equation!(observer, "q = ((p + q) − (p − q))/2 = ({} − {})/2 = {}", sum, gap, q);
    Some(q)
}

/// Any multiple of λ(n) splits n: on the way from a^odd up to 1, half of all a pass a square root
/// of 1 other than ±1. Needs an odd n.
pub(crate) fn from_exponent(
    n: &BigInt,
    multiple: &BigInt,
    deadline: Deadline,
    observer: &mut impl Observer,
) -> Option<BigInt> {
    let twos = multiple.trailing_zeros()?;
    for a in (2..200).filter(|&a| is_prime64(a)).map(BigInt::from) {
        let mut x = quick_pow(&a, &(multiple >> twos), n, deadline).ok()?;
        for done in 0..twos {
            let square = &x * &x % n;
            if square.is_one() && !x.is_one() && x != n - 1u8 {
                note!(
                    observer,
                    "The exponent ${}$ takes every unit to 1. Halving it leads to a square root of 1 other than $±1$.",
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
