//! Fermat's method, which finds two factors that are close together or near a simple ratio.

use crate::math::integers::root::exact_root;
use crate::math::search::Search;
use crate::math::{BigInt, Deadline, Observer, QuickGcd};
use crate::working::steps::{equation, note};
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
        let g = part.quick_gcd(n);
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
    let start = (n - 1u8).sqrt() + 1u8;
    // A short search does not repay the making of every wheel.
    let moduli = MODULI.iter().take(steps.max(1).ilog2() as usize * 2 / 3);
    let mut wheels: Vec<_> = moduli.map(|&m| Wheel::new(&start, n, m)).collect();
    let is_listening = observer.is_listening();
    for first in (0..steps).step_by(64) {
        if first % 512 == 448 && deadline.has_passed() {
            return Search::stopped(format!("Fermat's method found no square in {first} steps"));
        }
        let possible = wheels.iter_mut().fold(u64::MAX, |possible, wheel| possible & wheel.turn());
        if possible == 0 && !is_listening {
            continue;
        }
        for step in first..steps.min(first.saturating_add(64)) {
            let (a, may_be_square) = (|| &start + step, possible >> (step - first) & 1 == 1);
            let Some(b) = may_be_square.then(|| exact_root(&(a().pow(2) - n))).flatten() else {
                equation!(observer, "{}^2 − {} = {}", a(), n, (a().pow(2) - n); "not a square");
                continue;
            };
            equation!(observer, "{}^2 − {} = {} = {}^2", a(), n, b.pow(2), b);
            equation!(observer, "{} = ({} − {})·({} + {})", n, a(), b, a(), b);
            return Search::Found(a() - b);
        }
    }
    Search::Exhausted
}

/// About one a in 100,000 makes a² − n a square modulo all of these. The others need no square root.
const MODULI: [u32; 14] = [64, 63, 55, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];

/// The steps at which a² − n is a square modulo one number up to 64.
struct Wheel {
    /// Bit i is set if a = start + i passes. The bits repeat after `modulus` of them.
    passes: u128,
    modulus: u32,
    /// 64 modulo `modulus`.
    stride: u32,
    /// The next step, modulo `modulus`.
    position: u32,
}

impl Wheel {
    fn new(start: &BigInt, n: &BigInt, modulus: u32) -> Self {
        let [start, n] = [start, n].map(|x| (x % modulus).to_u32().unwrap_or(0));
        let squares = (0..=modulus / 2).fold(0u64, |set, x| set | 1 << (x * x % modulus));
        let bit = |i: u32| squares >> (((start + i).pow(2) + modulus - n) % modulus) & 1;
        let period = (0..modulus).fold(0, |set, i| set | u128::from(bit(i)) << i);
        let passes = (0..128).step_by(modulus as usize).fold(0, |set, i| set | period << i);
        Self { passes, modulus, stride: 64 % modulus, position: 0 }
    }

    /// A bit for each of the next 64 steps.
    fn turn(&mut self) -> u64 {
        let (bits, next) = ((self.passes >> self.position) as u64, self.position + self.stride);
        self.position = if next < self.modulus { next } else { next - self.modulus };
        bits
    }
}
