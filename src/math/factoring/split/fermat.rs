//! Fermat's method, which finds two factors that are close together or near a simple ratio.

use crate::math::integers::root::exact_root;
use crate::math::search::Search;
use crate::math::{BigInt, Deadline, Observer};
use crate::working::steps::{equation, note};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

/// Fermat: n = a² − b² = (a − b)(a + b). Quick when the two factors are close. Needs an odd n.
pub(crate) fn fermat(
    n: &BigInt,
    steps: u64,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    note!(
        observer,
        "Fermat's method writes $n = {}$ as a difference of two squares, because $a^2 − b^2 = \
         (a − b)·(a + b)$. Try each $a$ from the square root of $n$ up, until $a^2 − n$ is a \
         square $b^2$.",
        n
    );
    match difference_of_squares(n, steps, deadline, observer) {
        Search::Found(factor) if factor.is_one() => Search::Exhausted,
        search => search,
    }
}

/// If q/p is near i/j, then 2ip and 2jq are close, and their product is 4ij·n. Tries each k = ij
/// up to `most`, with more steps for a smaller k.
pub(crate) fn near_ratio(
    n: &BigInt,
    most: u64,
    deadline: Deadline,
    observer: &mut dyn Observer,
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
                "Suppose that the primes of $n$ are near a simple ratio, so that $i·p$ is \
                 close to $j·q$ for small $i$ and $j$. With $k = i·j$, the number $4·k·n$ then \
                 has two close factors, and Fermat's method writes it as $a^2 − b^2$. The \
                 first $k$ that works is ${}$.",
                BigInt::from(k)
            );
            equation!(observer, "4·k·n = 4·{}·{} = {}", BigInt::from(k), n, multiple);
            difference_of_squares(&multiple, steps, deadline, observer);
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
    observer: &mut dyn Observer,
) -> Search {
    // Fewer than one number in a thousand is a square modulo all of these. The others are rejected
    // without taking a square root.
    const MODULI: [u64; 7] = [64, 63, 65, 11, 17, 19, 23];
    // For each modulus, bit r is set if r is a square.
    let squares = MODULI.map(|m| (0..m).fold(0u128, |set, x| set | 1 << (x * x % m)));
    let start = (n - 1u8).sqrt() + 1u8;
    let [start_residues, n_residues] =
        [&start, n].map(|x| MODULI.map(|m| (x % m).to_u64().unwrap_or(0)));

    let is_listening = observer.is_listening();
    for step in 0..steps {
        if step % 512 == 511 && deadline.has_passed() {
            return Search::stopped(format!("Fermat's method found no square in {step} steps"));
        }
        let may_be_square = MODULI.iter().enumerate().all(|(i, m)| {
            let residue = ((start_residues[i] + step % m).pow(2) + m - n_residues[i]) % m;
            squares[i] >> residue & 1 == 1
        });
        if !may_be_square && !is_listening {
            continue;
        }
        let a = || &start + step;
        let Some(b) = may_be_square.then(|| exact_root(&(a().pow(2) - n))).flatten() else {
            equation!(observer, "{}^2 − {} = {}", a(), n, (a().pow(2) - n); "not a square");
            continue;
        };
        equation!(observer, "{}^2 − {} = {} = {}^2", a(), n, b.pow(2), b);
        equation!(observer, "{} = ({} − {})·({} + {})", n, a(), b, a(), b);
        return Search::Found(a() - b);
    }
    Search::Exhausted
}
