//! Pollard's rho, on machine words where n allows.

use crate::math::search::Search;
use crate::math::{BigInt, BigUint, Deadline, Observer, QuickGcd};
use crate::working::steps::{note, row};
use num_integer::Integer;
use num_traits::One;

/// When the working is shown, this many steps get a gcd each, as in a textbook. After that, the
/// differences of a batch of steps are multiplied together and share one gcd.
const SINGLE_STEPS: u64 = 100;

/// Floyd's cycle finding, for up to `steps` steps. A factor p takes about √p. Needs an odd composite.
pub(crate) fn rho(
    n: &BigInt,
    steps: u64,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    match n.bits().div_ceil(64) {
        1 => walk(&Words::<1>::new(n), n, steps, deadline, observer),
        2 => walk(&Words::<2>::new(n), n, steps, deadline, observer),
        3 | 4 => walk(&Words::<4>::new(n), n, steps, deadline, observer),
        5..=8 => walk(&Words::<8>::new(n), n, steps, deadline, observer),
        _ => walk(n, n, steps, deadline, observer),
    }
}

fn walk<R: Residues>(
    ring: &R,
    n: &BigInt,
    steps: u64,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    let (mut total, longest_batch) = (0u64, ((1 << 20) / n.bits()).max(16));
    for c in 1u64.. {
        note!(
            observer,
            "Pollard's rho method uses $f(x) = (x^2 + {}) mod n$, with $n = {}$. Start with $x \
             = y = 2$. In each step, replace $x$ by $f(x)$, and $y$ by $f(f(y))$. Soon $x$ and \
             $y$ are equal modulo a prime factor of $n$, and that factor shows up in $gcd(x − \
             y, n)$.",
            BigInt::from(c),
            n
        );
        let [one, two, minus_c] =
            [1.into(), 2.into(), -BigInt::from(c)].map(|x| ring.residue(&x.mod_floor(n)));
        let next = |x: &R::Residue| ring.difference(&ring.product(x, x), &minus_c);
        // x and y at the start of the batch.
        let mut checkpoint = (two.clone(), two);
        let mut step = 0;
        let mut batch_limit = longest_batch;
        loop {
            if deadline.has_passed() {
                return Search::stopped(format!("rho found no factor in {total} steps"));
            } else if total >= steps {
                return Search::Exhausted;
            }
            let is_single = observer.is_listening() && step < SINGLE_STEPS;
            let count =
                if is_single { 1 } else { batch_limit.min(step.max(64)).min(steps - total) };
            let (mut x, mut y) = checkpoint.clone();
            let mut product = one.clone();
            for _ in 0..count {
                x = next(&x);
                y = next(&next(&y));
                product = ring.product(&product, &ring.difference(&x, &y));
            }
            let g = ring.number(&product).quick_gcd(n);
            if count > 1 && !g.is_one() {
                // Repeat this batch in smaller ones, to find the very step that reveals a factor.
                batch_limit = count.div_ceil(8);
                continue;
            }
            step += count;
            total += count;
            row!(
                observer,
                &["step", "x", "y", "gcd(x − y, n)"],
                BigInt::from(step),
                ring.number(&x),
                ring.number(&y),
                g
            );
            match g {
                g if g.is_one() => {
                    checkpoint = (x, y);
                    if step == SINGLE_STEPS {
                        note!(observer, "From here on, one row may stand for many steps.");
                    }
                }
                // x and y met modulo all factors at once, so try the next c.
                g if g == *n => {
                    note!(
                        observer,
                        "The gcd is $n$ itself, which does not help. Start again with another $f$."
                    );
                    break;
                }
                g => return Search::Found(g),
            }
        }
    }
    Search::Exhausted
}

/// Arithmetic modulo n.
trait Residues {
    type Residue: Clone;
    /// Needs 0 ≤ x < n.
    fn residue(&self, x: &BigInt) -> Self::Residue;
    fn number(&self, x: &Self::Residue) -> BigInt;
    fn product(&self, x: &Self::Residue, y: &Self::Residue) -> Self::Residue;
    fn difference(&self, x: &Self::Residue, y: &Self::Residue) -> Self::Residue;
}

impl Residues for BigInt {
    type Residue = BigInt;

    fn residue(&self, x: &BigInt) -> BigInt {
        x.clone()
    }

    fn number(&self, x: &BigInt) -> BigInt {
        x.clone()
    }

    fn product(&self, x: &BigInt, y: &BigInt) -> BigInt {
        x * y % self
    }

    fn difference(&self, x: &BigInt, y: &BigInt) -> BigInt {
        if x < y { x + self - y } else { x - y }
    }
}

/// Montgomery arithmetic on N words, where x is held as x·2^(64N) mod n. The numbers are short
/// enough to stay in registers, which makes this faster here than the `montgomery` module.
struct Words<const N: usize> {
    n: BigInt,
    words: [u64; N],
    /// −n⁻¹ mod 2⁶⁴.
    inverse: u64,
}

fn words<const N: usize>(x: &BigInt) -> [u64; N] {
    let mut digits = x.iter_u64_digits();
    std::array::from_fn(|_| digits.next().unwrap_or(0))
}

impl<const N: usize> Words<N> {
    fn new(n: &BigInt) -> Self {
        let inverse = (-n).modinv(&(BigInt::one() << 64)).unwrap_or_default();
        Self { n: n.clone(), words: words(n), inverse: words::<1>(&inverse)[0] }
    }

    /// x + top·2^(64N) − y, with n added if that is negative.
    #[inline(always)]
    fn subtract(&self, mut x: [u64; N], top: bool, y: &[u64; N]) -> [u64; N] {
        let (mut borrow, mut carry) = (false, false);
        for (x, &y) in x.iter_mut().zip(y) {
            (*x, borrow) = x.borrowing_sub(y, borrow);
        }
        let mask = u64::from(borrow & !top).wrapping_neg();
        for (x, n) in x.iter_mut().zip(self.words) {
            (*x, carry) = x.carrying_add(n & mask, carry);
        }
        x
    }
}

impl<const N: usize> Residues for Words<N> {
    type Residue = [u64; N];

    fn residue(&self, x: &BigInt) -> [u64; N] {
        words(&((x << (64 * N)) % &self.n))
    }

    fn number(&self, x: &[u64; N]) -> BigInt {
        let plain = self.product(x, &words(&BigInt::one()));
        BigUint::from_bytes_le(plain.map(u64::to_le_bytes).as_flattened()).into()
    }

    /// Each round adds x·yᵢ and the multiple of n that clears the lowest word. The sum stays below 2n.
    #[inline(always)]
    fn product(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        let (mut sum, mut top) = ([0; N], false);
        for &y in y {
            let (low, mut carry) = x[0].carrying_mul(y, sum[0]);
            let m = low.wrapping_mul(self.inverse);
            let (_, mut reduction_carry) = m.carrying_mul(self.words[0], low);
            for j in 1..N {
                let word;
                (word, carry) = x[j].carrying_mul_add(y, sum[j], carry);
                (sum[j - 1], reduction_carry) =
                    m.carrying_mul_add(self.words[j], word, reduction_carry);
            }
            (sum[N - 1], top) = carry.carrying_add(reduction_carry, top);
        }
        self.subtract(sum, top, &self.words)
    }

    #[inline(always)]
    fn difference(&self, x: &[u64; N], y: &[u64; N]) -> [u64; N] {
        self.subtract(*x, false, y)
    }
}

#[test]
fn words_compute_as_big_numbers_do() {
    fn check<const N: usize>(random: &mut crate::secret::Random) {
        for _ in 0..300 {
            let [n, x, y] = [(); 3].map(|()| BigInt::from(random.awkward(64 * N)));
            let n: BigInt = n | BigInt::from(3);
            let (ring, x, y) = (Words::<N>::new(&n), x % &n, y % &n);
            let [a, b] = [&x, &y].map(|value| ring.residue(value));
            assert_eq!(ring.number(&ring.product(&a, &b)), n.product(&x, &y));
            assert_eq!(ring.number(&ring.difference(&a, &b)), n.difference(&x, &y));
        }
    }
    let random = &mut crate::secret::Random::seeded(1);
    [check::<1>, check::<2>, check::<4>, check::<8>].iter().for_each(|check| check(random));
}
