//! From relations to two squares, and the working that shows it.

use super::base::Base;
use super::matrix::Matrix;
use crate::math::factoring::notation::{as_product, show_list};
use crate::math::{BigInt, Line, Observer};
use crate::working::steps::{equation, note, row, show, subheading, text};
use num_integer::Integer;
use num_traits::One;
use std::collections::{HashMap, HashSet, hash_map::Entry};

/// The working shows the matrix of exponents modulo 2 only if it has at most this many columns.
const MAX_COLUMNS_SHOWN: usize = 48;

/// u² ≡ large·∏ columns (mod n). Where two with the same large prime were joined, it is squared.
pub struct Relation {
    pub u: BigInt,
    /// The factors that are in the base, with repeats.
    pub columns: Vec<u32>,
    /// The one prime factor outside the base, or 1.
    pub large: u64,
}

pub struct Relations<'a> {
    n: &'a BigInt,
    base: &'a Base,
    seen: HashSet<BigInt>,
    /// The first relation with each large prime.
    waiting: HashMap<u64, Relation>,
    rows: Vec<Relation>,
    matrix: Matrix,
    /// The latest rows whose product was a square, and how many such sets there were.
    dependency: Vec<usize>,
    dependencies: usize,
}

impl<'a> Relations<'a> {
    pub fn new(n: &'a BigInt, base: &'a Base) -> Self {
        Self {
            n,
            base,
            seen: HashSet::new(),
            waiting: HashMap::new(),
            rows: Vec::new(),
            matrix: Matrix::new(base.columns()),
            dependency: Vec::new(),
            dependencies: 0,
        }
    }

    pub fn seen(&self) -> usize {
        self.seen.len()
    }

    /// The fraction t of the total time that has passed. About half of the rows are single relations,
    /// which grow as t, and half are pairs with the same large prime, which grow as t².
    /// So this solves (t + t²)/2 = rows/columns.
    pub fn share_done(&self) -> f64 {
        let share = self.rows.len().max(1) as f64 / self.base.columns() as f64;
        (((1.0 + 8.0 * share).sqrt() - 1.0) / 2.0).min(0.99)
    }

    /// A proper factor of n, if this relation completes one.
    pub fn add(&mut self, mut relation: Relation) -> Option<BigInt> {
        if !self.seen.insert(relation.u.clone()) {
            return None;
        }
        if relation.large > 1 {
            let partner = match self.waiting.entry(relation.large) {
                Entry::Occupied(partner) => partner.into_mut(),
                Entry::Vacant(free) => {
                    free.insert(relation);
                    return None;
                }
            };
            relation.u = relation.u * &partner.u % self.n;
            relation.columns.extend(&partner.columns);
        }
        let dependency = self.matrix.push(&relation.columns);
        self.rows.push(relation);
        self.dependency = dependency?;
        self.dependencies += 1;
        let (x, y) = self.square_roots();
        Some((x - y).gcd(self.n)).filter(|g| !g.is_one() && g != self.n)
    }

    /// The product of these rows as powers of primes, after the power of −1.
    fn powers<'r>(&self, rows: impl Iterator<Item = &'r Relation> + Clone) -> Vec<(BigInt, u32)> {
        let mut columns: Vec<_> = rows.clone().flat_map(|row| &row.columns).copied().collect();
        columns.sort_unstable();
        let small =
            columns.chunk_by(u32::eq).map(|run| (self.base.factor_of(run[0]), run.len() as u32));
        small.chain(rows.filter(|row| row.large > 1).map(|row| (row.large.into(), 2))).collect()
    }

    fn chosen(&self) -> impl Iterator<Item = &Relation> + Clone {
        self.dependency.iter().map(|&row| &self.rows[row])
    }

    fn halved_powers(&self) -> Vec<(BigInt, u32)> {
        let powers = self.powers(self.chosen()).into_iter();
        powers.filter(|(p, _)| *p > BigInt::ZERO).map(|(p, k)| (p, k / 2)).collect()
    }

    /// X and Y with X² ≡ Y² (mod n), from the latest dependency.
    fn square_roots(&self) -> (BigInt, BigInt) {
        let times = |product: BigInt, factor: BigInt| product * factor % self.n;
        (
            self.chosen().map(|row| row.u.clone()).fold(BigInt::one(), times),
            self.halved_powers().iter().map(|(p, k)| p.pow(*k)).fold(BigInt::one(), times),
        )
    }

    /// Needs a dependency that gave a factor.
    pub fn show(&self, observer: &mut dyn Observer) {
        if observer.is_listening() {
            self.show_base(observer);
            self.show_rows(observer);
            self.show_dependency(observer);
            self.show_squares(observer);
        }
    }

    fn show_base(&self, observer: &mut dyn Observer) {
        subheading!(observer, "The quadratic sieve on $n = {}$: the factor base", self.n);
        note!(
            observer,
            "The sieve looks for $X$ and $Y$ with $X^2 ≡ Y^2 (mod n)$, because $gcd(X − Y, n)$ \
             is then often a factor. It builds them from numbers $u$ whose squares modulo $n$ \
             have only small prime factors."
        );
        if self.base.multiplier > 1 {
            note!(
                observer,
                "The sieve works on ${}·n$, for which small primes divide more often.",
                BigInt::from(self.base.multiplier)
            );
        }
        let factors: Vec<_> =
            (0..self.base.columns() as u32).map(|column| self.base.factor_of(column)).collect();
        show_list(
            observer,
            text!(
                "The small primes that can occur are those modulo which the number is a \
                 square. With $−1$ for the sign, they are the factor base: "
            ),
            &factors,
        );
    }

    fn show_rows(&self, observer: &mut dyn Observer) {
        subheading!(observer, "The relations");
        let pairs = self.rows.iter().filter(|row| row.large > 1).count();
        note!(
            observer,
            "A relation is a $u$ whose square modulo $n$ is a product of numbers from the \
             factor base. The number of relations that were needed is ${}$.",
            BigInt::from(self.rows.len())
        );
        if pairs > 0 {
            note!(
                observer,
                "Some of them, ${}$ in all, are products of two that share one prime outside \
                 the base.",
                BigInt::from(pairs)
            );
        }
        for row in &self.rows {
            let powers = self.powers([row].into_iter());
            let value: BigInt = powers.iter().map(|(p, k)| p.pow(*k)).product();
            let line = match row.u.pow(2) - self.n == value {
                true if powers.len() < 2 && powers.iter().all(|&(_, exponent)| exponent == 1) => {
                    text!("{}^2 − {} = {}", row.u, self.n, value)
                }
                true => text!("{}^2 − {} = {} = ", row.u, self.n, value).then(as_product(&powers)),
                false => text!("{}^2 ≡ ", row.u)
                    .then(as_product(&powers))
                    .then(text!(" (mod {})", self.n)),
            };
            show!(observer, Equation(line, ""));
        }
    }

    fn show_dependency(&self, observer: &mut dyn Observer) {
        subheading!(observer, "A product that is a square");
        note!(
            observer,
            "A product of relations is a square if every exponent in it is even. Gaussian \
             elimination modulo 2 finds such a set."
        );
        if self.dependencies > 1 {
            note!(
                observer,
                "A set is of no use if it gives $X ≡ ±Y$. The number of such sets before this \
                 one was ${}$.",
                BigInt::from(self.dependencies - 1)
            );
        }
        if self.base.columns() > MAX_COLUMNS_SHOWN {
            return note!(
                observer,
                "The set that works has {} relations.",
                BigInt::from(self.dependency.len())
            );
        }
        note!(
            observer,
            "Each row has a digit for each number in the factor base: 1 if its exponent is \
             odd, and 0 if it is even. In the rows below, every column has an even sum."
        );
        for relation in self.chosen() {
            let parity =
                |column| relation.columns.iter().filter(|&&other| other == column).count() % 2;
            let digits: String =
                (0..self.base.columns() as u32).map(|column| ["0", "1"][parity(column)]).collect();
            row!(observer, &["u", "exponents mod 2"], relation.u, digits);
        }
    }

    fn show_squares(&self, observer: &mut dyn Observer) {
        let ((x, y), n) = (self.square_roots(), self.n);
        subheading!(observer, "The two squares");
        note!(
            observer,
            "$X$ is the product of those $u$, and $Y$ the product of their primes with each \
             exponent halved."
        );
        let written = |name: Line, product: Line, value: &BigInt| match product.values.len() {
            2..=40 => name.then(product).then(text!(" ≡ {} (mod {})", value, n)),
            _ => name.then(text!("{} (mod {})", value, n)),
        };
        let product = text!("").then_each("{}", "·", self.chosen().map(|row| [&row.u]));
        show!(observer, Equation(written(text!("X ≡ "), product, &x), ""));
        show!(
            observer,
            Equation(written(text!("Y ≡ "), as_product(&self.halved_powers()), &y), "")
        );
        equation!(observer, "{}^2 ≡ {}^2 ≡ {} (mod {})", x, y, (&x * &x % n), n; "so n divides (X − Y)·(X + Y)");
        equation!(observer, "gcd(X − Y, n) = gcd({}, {}) = {}", (&x - &y), n, (&x - &y).gcd(n));
    }
}
