//! The method as textbooks give it: add points with a slope, until an inverse does not exist.

use crate::math::search::Search;
use crate::math::{BigInt, Deadline, Observer};
use crate::working::steps::{equation, note, row};
use num_integer::Integer;

/// The curves are y² = x³ + a·x − a for these a. The first is that of Trappe and Washington's example.
const CURVES: std::ops::Range<u64> = 5..2005;
/// The last k on each curve, if the caller gives none.
const DEFAULT_BOUND: u64 = 100;

type Point = (BigInt, BigInt);

/// Two points whose sum does not exist modulo n, since the slope's denominator has no inverse.
struct Failure {
    /// The multiples of the current point that were being added.
    multiples: [u64; 2],
    points: [Point; 2],
    denominator: BigInt,
}

struct Curve<'a> {
    a: BigInt,
    n: &'a BigInt,
}

/// Tries one curve after another, with k up to `bound`, and shows the one that works.
pub fn search(
    n: &BigInt,
    bound: Option<u64>,
    deadline: Deadline,
    observer: &mut dyn Observer,
) -> Search {
    let bound = bound.unwrap_or(DEFAULT_BOUND);
    for a in CURVES {
        if deadline.has_passed() {
            return super::stopped(a - CURVES.start);
        }
        let curve = Curve { a: a.into(), n };
        let Some((k, failure)) = curve.walk(bound, &mut ()) else { continue };
        let factor = failure.denominator.gcd(n);
        if factor != *n {
            curve.show(k, &failure, &factor, observer);
            return Search::Found(factor);
        }
    }
    Search::Exhausted
}

impl Curve<'_> {
    /// The numerator and the denominator of the slope of the line through two points.
    fn slope(&self, (x1, y1): &Point, (x2, y2): &Point) -> (BigInt, BigInt) {
        if (x1, y1) == (x2, y2) { (x1 * x1 * 3 + &self.a, y1 * 2) } else { (y2 - y1, x2 - x1) }
    }

    fn add(&self, p: &Point, q: &Point, multiples: [u64; 2]) -> Result<Point, Box<Failure>> {
        let (numerator, denominator) = self.slope(p, q);
        let Some(inverse) = denominator.mod_floor(self.n).modinv(self.n) else {
            return Err(Failure { multiples, points: [p.clone(), q.clone()], denominator }.into());
        };
        let slope = numerator * inverse;
        let x = (&slope * &slope - &p.0 - &q.0).mod_floor(self.n);
        let y = (slope * (&p.0 - &x) - &p.1).mod_floor(self.n);
        Ok((x, y))
    }

    /// k·P, by doubling and adding.
    fn multiply(&self, p: &Point, k: u64) -> Result<Point, Box<Failure>> {
        let mut sum = p.clone();
        for position in (0..k.ilog2()).rev() {
            let done = k >> (position + 1);
            sum = self.add(&sum, &sum, [done, done])?;
            if k >> position & 1 == 1 {
                sum = self.add(&sum, p, [2 * done, 1])?;
            }
        }
        Ok(sum)
    }

    /// Computes k!·(1, 1) for each k up to `bound`. Returns the k at which that fails, and how.
    fn walk(&self, bound: u64, observer: &mut dyn Observer) -> Option<(u64, Box<Failure>)> {
        let mut point = (1.into(), 1.into());
        for k in 2..=bound {
            point = match self.multiply(&point, k) {
                Ok(multiple) => multiple,
                Err(failure) => return Some((k, failure)),
            };
            row!(observer, &["k", "x", "y"], BigInt::from(k), point.0, point.1);
        }
        None
    }

    fn show(&self, k: u64, failure: &Failure, factor: &BigInt, observer: &mut dyn Observer) {
        let Self { a, n } = self;
        note!(
            observer,
            "Lenstra's elliptic-curve method adds points on a curve $y^2 = x^3 + a·x − a$ modulo \
             $n = {}$. It starts at $P = (1, 1)$, and replaces $P$ by $k·P$ for $k = 2, 3, 4$ and \
             so on, by doubling and adding. Each addition needs an inverse modulo $n$. When a sum \
             is the point at infinity modulo a prime factor of $n$, that inverse does not exist.",
            n
        );
        if *a > CURVES.start.into() {
            let first = BigInt::from(CURVES.start);
            note!(observer, "From $a = {}$ on, the first curve that works has $a = {}$.", first, a);
        }
        note!(
            observer,
            "The curve is $y^2 = x^3 + {}·x − {}$. The line through two points has the slope $s = \
             (y_2 − y_1)/(x_2 − x_1)$, or $s = (3·x_1^2 + a)/(2·y_1)$ if they are the same point. \
             Their sum has $x = s^2 − x_1 − x_2$ and $y = s·(x_1 − x) − y_1$. For $2·P$:",
            a,
            a
        );
        // n is odd, so this first doubling never fails.
        let half: BigInt = (*n + 1) / 2;
        let s = ((a + 3u8) * &half).mod_floor(n);
        let x = (&s * &s - 2u8).mod_floor(n);
        let y = (&s * (1u8 - &x) - 1u8).mod_floor(n);
        equation!(observer, "s ≡ (3 + {})·{} ≡ {} (mod {})", a, half, s, n; "multiply by the inverse of 2");
        equation!(observer, "x ≡ {}·{} − 1 − 1 ≡ {} (mod {})", s, s, x, n);
        equation!(observer, "y ≡ {}·(1 − {}) − 1 ≡ {} (mod {})", s, x, y, n);
        self.walk(k, observer);

        let Failure { multiples, points: [p, q], denominator } = failure;
        let [k, i, j] = [k, multiples[0], multiples[1]].map(BigInt::from);
        note!(observer, "Now $P$ is the point in the last row, and the next is ${}·P$.", k);
        if p == q {
            note!(observer, "That needs the double of ${}·P = ({}, {})$.", i, p.0, p.1);
            equation!(observer, "2·{} = {}", p.1, denominator; "the denominator of the slope");
        } else {
            note!(
                observer,
                "That needs the sum of ${}·P = ({}, {})$ and ${}·P = ({}, {})$.",
                i,
                p.0,
                p.1,
                j,
                q.0,
                q.1
            );
            equation!(observer, "{} − {} = {}", q.0, p.0, denominator; "the denominator of the slope");
        }
        equation!(observer, "gcd({}, {}) = {}", denominator, n, factor; "so it has no inverse");
    }
}
