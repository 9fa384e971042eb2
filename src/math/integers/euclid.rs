//! Euclid's algorithm, plain and extended.

use super::lehmer::{self, QuickGcd};
use crate::key::euclid::extended_vartime;
use crate::math::{BigInt, Observer};
use crate::working::steps::{conclusion, equation, heading, note, row};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use strum::{EnumString, VariantNames};

/// How [`egcd`] finds the coefficients. All three find the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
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
    observer: &mut dyn Observer,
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
pub(crate) fn euclid_steps(a: &BigInt, b: &BigInt) -> (usize, usize) {
    let (larger, smaller) = (a.abs().max(b.abs()), a.abs().min(b.abs()));
    let bound = fibonacci_bound(&smaller);
    let (_, quotients) = divisions(larger, smaller, false, &mut ());
    (quotients.len(), bound)
}

/// gcd(a, b) for a, b ≥ 0, and the number of divisions in its working.
pub(crate) fn gcd(
    a: &BigInt,
    b: &BigInt,
    nearest: bool,
    observer: &mut dyn Observer,
) -> (BigInt, usize) {
    if !observer.is_listening() {
        return (a.quick_gcd(b), 0);
    }
    let (larger, smaller) = (a.max(b), a.min(b));
    if smaller.is_zero() {
        note!(observer, "Every number divides 0, so the gcd is the other number.");
        return (larger.clone(), 0);
    }
    note!(
        observer,
        "Euclid's algorithm divides the larger number by the smaller. Then it divides each \
         divisor by its remainder, until the remainder is 0. The last divisor is the gcd."
    );
    if nearest {
        note!(
            observer,
            "Here each quotient is rounded to the nearest whole number. The remainder may then \
             be subtracted, and is at most half the divisor."
        );
    }
    let (g, quotients) = divisions(larger.clone(), smaller.clone(), nearest, observer);
    (g, quotients.len())
}

/// Compares a number of divisions with the most that Lamé's theorem allows.
pub(crate) fn show_cost(divisions: usize, smaller: &BigInt, observer: &mut dyn Observer) {
    if divisions > 1 {
        note!(
            observer,
            "That took {} divisions. When the smaller number is ${}$, it never takes more than \
             {}: this is the Fibonacci bound, or Lamé's theorem.",
            BigInt::from(divisions),
            smaller,
            BigInt::from(fibonacci_bound(smaller))
        );
    }
}

/// The extended Euclidean algorithm.
///
/// ```
/// use rsakit::math::{EgcdMethod, egcd};
///
/// let bezout = egcd(&1547.into(), &560.into(), EgcdMethod::Table, &mut ());
/// assert_eq!([bezout.g, bezout.x, bezout.y], [7.into(), 21.into(), (-58).into()]);
/// ```
pub fn egcd(a: &BigInt, b: &BigInt, method: EgcdMethod, observer: &mut dyn Observer) -> Bezout {
    heading!(observer, "The extended Euclidean algorithm on ${}$ and ${}$", a, b);
    let bezout = extended(a, b, method, observer);
    let Bezout { g, x, y } = &bezout;
    conclusion!(observer, "The gcd is ${}$, with the coefficients $x = {}$ and $y = {}$.", g, x, y);
    bezout
}

/// The working of [`egcd`] without its heading and its conclusion.
pub(crate) fn extended(
    a: &BigInt,
    b: &BigInt,
    method: EgcdMethod,
    observer: &mut dyn Observer,
) -> Bezout {
    note!(
        observer,
        "The extended Euclidean algorithm finds whole numbers $x$ and $y$ with ${}·x + {}·y = \
         gcd({}, {})$.",
        a,
        b,
        a,
        b
    );
    if a.is_negative() || b.is_negative() {
        note!(observer, "Work without the signs, and give them to the coefficients at the end.");
    }
    let Bezout { g, x, y } = match method {
        _ if !observer.is_listening() => {
            let (g, y) = lehmer::second_coefficient(a.magnitude(), b.magnitude());
            Bezout { x: lehmer::first_coefficient([&a.abs(), &b.abs(), &g, &y]), g, y }
        }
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

/// Only g and y of [`extended`], by the table. Needs a, b ≥ 0.
pub(crate) fn gcd_and_y(a: &BigInt, b: &BigInt, observer: &mut dyn Observer) -> (BigInt, BigInt) {
    if !observer.is_listening() {
        return lehmer::second_coefficient(a.magnitude(), b.magnitude());
    }
    let Bezout { g, y, .. } = extended(a, b, EgcdMethod::Table, observer);
    (g, y)
}

fn table(a: BigInt, b: BigInt, observer: &mut dyn Observer) -> Bezout {
    const COLUMNS: &[&str] = &["quotient", "r", "x", "y"];
    note!(
        observer,
        "In every row of the table, the remainder $r$ is ${}·x + {}·y$. The first two rows are \
         the two numbers themselves.",
        a,
        b
    );
    if !b.is_zero() {
        show_first_new_row(&a, &b, observer);
    }
    row!(observer, COLUMNS, "", a, BigInt::one(), BigInt::zero());
    row!(observer, COLUMNS, "", b, BigInt::zero(), BigInt::one());
    let [g, x, y] = extended_vartime(a, b, |quotient, [r, x, y]| {
        row!(observer, COLUMNS, quotient, r, x, y);
    });
    note!(observer, "The last remainder is 0, so the row before it holds the gcd, $x$ and $y$:");
    Bezout { g, x, y }
}

/// Works out the third row of the table in full. Needs b > 0.
fn show_first_new_row(a: &BigInt, b: &BigInt, observer: &mut dyn Observer) {
    let (quotient, r) = a.div_rem(b);
    note!(
        observer,
        "To get a new row, divide the last two remainders: ${} = {}·{} + {}$. Then subtract \
         ${}$ times the last row from the row before it:",
        a,
        quotient,
        b,
        r,
        quotient
    );
    equation!(observer, "r = {} − {}·{} = {}", a, quotient, b, r);
    equation!(observer, "x = 1 − {}·0 = 1", quotient);
    equation!(observer, "y = 0 − {}·1 = {}", quotient, (-&quotient));
    if !r.is_zero() {
        note!(observer, "Go on in the same way until the remainder is 0.");
    }
}

/// The recursive algorithm, with the list of quotients in place of the call stack, which would
/// overflow on long numbers.
fn recursive(a: BigInt, b: BigInt, observer: &mut dyn Observer) -> Bezout {
    note!(
        observer,
        "To solve this for a pair $(a, b)$, divide: $a = k·b + r$, with the quotient $k$. Then \
         solve it for the smaller pair $(b, r)$ first."
    );
    let (g, quotients) = divisions(a, b, false, observer);
    note!(
        observer,
        "The last pair has $b = 0$, so $x = 1$ and $y = 0$ solve it. Now go back through the \
         pairs. In each row, the new $x$ is the old $y$, and the new $y$ is the old $x − k·y$."
    );
    const COLUMNS: &[&str] = &["a", "b", "k", "x", "y"];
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
    note!(observer, "The last row is the pair that we started with:");
    Bezout { g, x, y }
}

fn substitution(a: BigInt, b: BigInt, observer: &mut dyn Observer) -> Bezout {
    note!(
        observer,
        "First divide each divisor by its remainder, until the remainder is 0. The last \
         divisor is the gcd."
    );
    let (g, quotients) = divisions(a, b, false, observer);
    if quotients.len() > 1 {
        note!(
            observer,
            "Now go back up. Solve the second line from the end for its remainder, the gcd. Then \
             replace each earlier remainder in the same way, and collect the terms."
        );
    }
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
