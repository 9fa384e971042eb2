//! Euclid's algorithm, plain and extended.

use crate::math::{BigInt, Observer};
use crate::working::steps::{equation, heading, note, row};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

/// How [`egcd`] finds the coefficients. All three find the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EgcdMethod {
    /// Carries each remainder's coefficients forward in a table.
    #[default]
    Table,
    /// Descends to gcd(g, 0), and builds the coefficients on the way back up.
    Recursive,
    /// Runs Euclid's algorithm, then substitutes each line into the one below it.
    Substitution,
}

/// Bézout's identity a·x + b·y = g, where g = gcd(a, b).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bezout {
    /// The greatest common divisor, never negative.
    pub g: BigInt,
    /// The coefficient of a.
    pub x: BigInt,
    /// The coefficient of b.
    pub y: BigInt,
}

/// Divides until the remainder is 0, and returns the gcd and the quotients. Needs a, b ≥ 0.
///
/// With `nearest`, a remainder above b/2 is taken as negative, which at least halves b every step.
pub(crate) fn divisions(
    mut a: BigInt,
    mut b: BigInt,
    nearest: bool,
    observer: &mut impl Observer,
) -> (BigInt, Vec<BigInt>) {
    let mut quotients = Vec::new();
    while !b.is_zero() {
        let (mut q, mut r) = a.div_rem(&b);
        if nearest && &r * 2 > b {
            q += 1u8;
            r = &b - r;
            equation!(observer, "{} = {}·{} − {}", a, q, b, r);
        } else {
            equation!(observer, "{} = {}·{} + {}", a, q, b, r);
        }
        quotients.push(q);
        a = b;
        b = r;
    }
    (a, quotients)
}

/// Lamé's theorem: k steps on a > b need b ≥ F(k + 1). Returns the most steps that b allows.
pub(crate) fn fibonacci_bound(smaller: &BigInt) -> usize {
    let (mut steps, mut low, mut high) = (0, BigInt::one(), BigInt::one());
    while high <= *smaller {
        let next = low + &high;
        low = high;
        high = next;
        steps += 1;
    }
    steps
}

/// How many steps Euclid's algorithm takes on a and b, and how many the Fibonacci bound allows.
pub fn euclid_steps(a: &BigInt, b: &BigInt) -> (usize, usize) {
    let (larger, smaller) = (a.abs().max(b.abs()), a.abs().min(b.abs()));
    let bound = fibonacci_bound(&smaller);
    let (_, quotients) = divisions(larger, smaller, false, &mut ());
    (quotients.len(), bound)
}

/// gcd(a, b) for a, b ≥ 0, with the count of steps beside its bound.
pub(crate) fn gcd(a: &BigInt, b: &BigInt, nearest: bool, observer: &mut impl Observer) -> BigInt {
    let (larger, smaller) = (a.max(b), a.min(b));
    let (g, quotients) = divisions(larger.clone(), smaller.clone(), nearest, observer);
    if smaller.is_zero() {
        note!(observer, "Every number divides 0, so there is nothing to do.");
    } else {
        note!(
            observer,
            "Steps taken: {}. The Fibonacci bound allows {}, since $k$ steps need the smaller \
             number, here ${}$, to be at least $F_(k+1)$.",
            quotients.len(),
            fibonacci_bound(smaller),
            smaller
        );
    }
    g
}

/// The extended Euclidean algorithm.
///
/// ```
/// use rsakit::math::{EgcdMethod, egcd};
///
/// let bezout = egcd(&1547.into(), &560.into(), EgcdMethod::Table, &mut ());
/// assert_eq!([bezout.g, bezout.x, bezout.y], [7.into(), 21.into(), (-58).into()]);
/// ```
pub fn egcd(a: &BigInt, b: &BigInt, method: EgcdMethod, observer: &mut impl Observer) -> Bezout {
    heading!(observer, "Extended Euclid on ${}$ and ${}$", a, b);
    if a.is_negative() || b.is_negative() {
        note!(observer, "Work without the signs, and give them to the coefficients at the end.");
    }
    let Bezout { g, x, y } = match method {
        EgcdMethod::Table => table(a.abs(), b.abs(), observer),
        EgcdMethod::Recursive => recursive(a.abs(), b.abs(), observer),
        EgcdMethod::Substitution => substitution(a.abs(), b.abs(), observer),
    };
    let signed = |coefficient: BigInt, of: &BigInt| {
        if of.is_negative() { -coefficient } else { coefficient }
    };
    let (x, y) = (signed(x, a), signed(y, b));
    equation!(observer, "{} = {}·{} + {}·{}", g, a, x, b, y; "Bézout's identity");
    Bezout { g, x, y }
}

fn table(a: BigInt, b: BigInt, observer: &mut impl Observer) -> Bezout {
    const COLUMNS: &[&str] = &["q", "r", "x", "y"];
    note!(
        observer,
        "Each row is the one two above it less the quotient $q$ times the one above it, so every row \
         keeps $r = {}·x + {}·y$.",
        a,
        b
    );
    // Each row is [r, x, y], with r = a·x + b·y.
    let mut above = [a, BigInt::one(), BigInt::zero()];
    let mut last = [b, BigInt::zero(), BigInt::one()];
    for [r, x, y] in [&above, &last] {
        row!(observer, COLUMNS, "", r, x, y);
    }
    while !last[0].is_zero() {
        let q = &above[0] / &last[0];
        let next: [_; 3] = std::array::from_fn(|column| &above[column] - &q * &last[column]);
        row!(observer, COLUMNS, q, next[0], next[1], next[2]);
        above = last;
        last = next;
    }
    let [g, x, y] = above;
    Bezout { g, x, y }
}

/// The recursive algorithm, with the list of quotients in place of the call stack, which would
/// overflow on long numbers.
fn recursive(a: BigInt, b: BigInt, observer: &mut impl Observer) -> Bezout {
    note!(observer, "Going down, $(a, b)$ calls $(b, r)$, where $a = q·b + r$.");
    let (g, quotients) = divisions(a, b, false, observer);
    note!(
        observer,
        "The call with $b = 0$ returns $(x, y) = (1, 0)$. Coming back up, each call turns $(x, y)$ \
         into $(y, x − q·y)$."
    );
    const COLUMNS: &[&str] = &["a", "b", "q", "x", "y"];
    let (mut a, mut b, mut x, mut y) = (g.clone(), BigInt::zero(), BigInt::one(), BigInt::zero());
    row!(observer, COLUMNS, a, b, "", x, y);
    for q in quotients.iter().rev() {
        let dividend = q * &a + b;
        b = a;
        a = dividend;
        let next_y = x - q * &y;
        x = y;
        y = next_y;
        row!(observer, COLUMNS, a, b, q, x, y);
    }
    Bezout { g, x, y }
}

fn substitution(a: BigInt, b: BigInt, observer: &mut impl Observer) -> Bezout {
    let (g, quotients) = divisions(a, b, false, observer);
    note!(observer, "Start from the gcd, and replace each remainder by the line that gave it.");
    // Throughout, g = x·a + y·b for two neighbouring remainders a and b.
    let (mut a, mut b, mut x, mut y) = (g.clone(), BigInt::zero(), BigInt::one(), BigInt::zero());
    for (level, q) in quotients.iter().rev().enumerate() {
        let (above, next_y) = (q * &a + b, &x - q * &y);
        match level {
            0 => {}
            1 => equation!(observer, "{} = {} − {}·{}", g, above, q, a),
            _ => equation!(
                observer,
                "{} = {}·{} + {}·({} − {}·{}) = {}·{} + {}·{}",
                g,
                x,
                a,
                y,
                above,
                q,
                a,
                y,
                above,
                next_y,
                a
            ),
        }
        b = a;
        a = above;
        x = y;
        y = next_y;
    }
    Bezout { g, x, y }
}
