//! Both stages on Montgomery curves B·y² = x³ + A·x² + x, with one curve in each lane.
//!
//! A point is (X : Z) with x = X/Z. That needs no y and no inverse, but P + Q can be found only if
//! P − Q is known. Z is a multiple of a prime p when the point is at infinity modulo p.

use super::bounds::{Bounds, GIANTS_AT_ONCE};
use crate::math::{BigUint, QuickGcd, inverse};
use crate::montgomery::{Register, Registers};
use num_traits::One;

/// What one curve found: a divisor of n above 1, which may be n itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hit {
    pub sigma: u64,
    pub stage: Stage,
    pub divisor: BigUint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// A denominator of the curve has no inverse.
    Setup,
    One,
    Two,
}

/// Runs the curves from σ = `first` on, one in each lane, and returns their hits in order.
/// None if `must_stop` ends the work.
pub fn run(
    mut registers: Box<dyn Registers>,
    n: &BigUint,
    first: u64,
    bounds: &Bounds,
    must_stop: &dyn Fn() -> bool,
) -> Option<Vec<Hit>> {
    let lanes = registers.lanes();
    let setups: Vec<_> = (first..).take(lanes).map(|sigma| suyama(sigma, n)).collect();
    // A lane with no curve computes on zeros.
    let (xs, a24s): (Vec<_>, Vec<_>) =
        setups.iter().map(|setup| setup.clone().unwrap_or_default()).unzip();
    let [x, a24, one] = [xs, a24s, vec![BigUint::one(); lanes]].map(|x| registers.load(&x));
    let work = [(); 4].map(|()| registers.allocate());
    let mut curves = Curves { registers, a24, one, work, must_stop };

    let q = curves.stage_one(x, &bounds.multiplier)?;
    let product = curves.stage_two(q, bounds)?;
    let [zs, products] = [q.z, product].map(|x| curves.registers.values(x));

    // Nearly always no lane has a hit, and one gcd shows that.
    let all = products.iter().fold(BigUint::one(), |all, product| all * product % n);
    if all.quick_gcd(n).is_one() && setups.iter().all(Result::is_ok) {
        return Some(Vec::new());
    }
    let hit = |(lane, sigma): (usize, u64)| {
        let multiples = match &setups[lane] {
            Ok(_) => vec![(Stage::One, &zs[lane]), (Stage::Two, &products[lane])],
            Err(denominator) => vec![(Stage::Setup, denominator)],
        };
        let mut hits =
            multiples.into_iter().map(|(stage, x)| Hit { sigma, stage, divisor: x.quick_gcd(n) });
        hits.find(|hit| !hit.divisor.is_one())
    };
    Some((0..lanes).zip(first..).filter_map(hit).collect())
}

/// Suyama's curve for σ ≥ 6, whose number of points is a multiple of 12. With u = σ² − 5 and v = 4σ,
/// it has a point with x = u³/v³, and (A + 2)/4 = (v − u)³·(3u + v)/(16·u³·v).
///
/// Returns those two numbers, or else a denominator that has no inverse.
fn suyama(sigma: u64, n: &BigUint) -> Result<(BigUint, BigUint), BigUint> {
    let (u, v) = (BigUint::from(sigma).pow(2) - 5u8, BigUint::from(sigma) * 4u8);
    let divide = |a: BigUint, b: BigUint| {
        let inverse = inverse(&b.clone().into(), &n.clone().into(), &mut ()).map_err(|_| b)?;
        Ok::<_, BigUint>(a * inverse.magnitude() % n)
    };
    let negated = divide((&u - &v).pow(3) * (&u * 3u8 + &v), u.pow(3) * &v * 16u8)?;
    Ok((divide(u.pow(3), v.pow(3))?, (n - negated) % n))
}

#[derive(Clone, Copy)]
struct Point {
    x: Register,
    z: Register,
}

/// Points that are each `step` further than the one before.
struct Progression {
    current: Point,
    next: Point,
    step: Point,
    spare: Point,
}

struct Curves<'a> {
    registers: Box<dyn Registers>,
    /// (A + 2)/4.
    a24: Register,
    one: Register,
    work: [Register; 4],
    must_stop: &'a dyn Fn() -> bool,
}

impl Curves<'_> {
    fn check(&self) -> Option<()> {
        (!(self.must_stop)()).then_some(())
    }

    fn point(&mut self) -> Point {
        Point { x: self.registers.allocate(), z: self.registers.allocate() }
    }

    fn copy(&mut self, out: Point, p: Point) -> Point {
        self.registers.copy(out.x, p.x);
        self.registers.copy(out.z, p.z);
        out
    }

    fn duplicate(&mut self, p: Point) -> Point {
        let out = self.point();
        self.copy(out, p)
    }

    /// Makes p the point that [`Self::add_selected`] and [`Self::double_selected`] work on, by
    /// computing the X + Z and X − Z that they share.
    fn select(&mut self, p: Point) {
        let [sum, difference, ..] = self.work;
        self.registers.add(sum, p.x, p.z);
        self.registers.subtract(difference, p.x, p.z);
    }

    /// out ← P + Q, where P − Q = (x : 1). For P − Q = (x : z), multiply out.x by z afterwards.
    fn add_selected(&mut self, out: Point, q: Point, x: Register) {
        let (registers, [sum, difference, u, v]) = (&mut self.registers, self.work);
        registers.subtract(u, q.x, q.z);
        registers.add(v, q.x, q.z);
        registers.multiply(u, sum);
        registers.multiply(v, difference);
        registers.add(out.x, u, v);
        registers.subtract(out.z, u, v);
        registers.square(out.z);
        registers.square(out.x);
        registers.multiply(out.z, x);
    }

    /// out ← 2P = ((X + Z)²·(X − Z)² : 4XZ·((X − Z)² + 4XZ·(A + 2)/4)). This ends the selection.
    fn double_selected(&mut self, out: Point) {
        let (registers, [sum, difference, u, v]) = (&mut self.registers, self.work);
        registers.square(sum);
        registers.square(difference);
        registers.subtract(out.z, sum, difference);
        registers.copy(u, out.z);
        registers.multiply(u, self.a24);
        registers.multiply(sum, difference);
        registers.swap(out.x, sum);
        registers.add(v, u, difference);
        registers.multiply(out.z, v);
    }

    fn doubled(&mut self, p: Point) -> Point {
        let out = self.point();
        self.select(p);
        self.double_selected(out);
        out
    }

    fn advance(&mut self, points: &mut Progression) {
        let Progression { current, next, step, spare } = *points;
        self.select(step);
        self.add_selected(spare, next, current.x);
        self.registers.multiply(spare.x, current.z);
        *points = Progression { current: next, next: spare, step, spare: current };
    }

    /// k·(x : 1) for k ≥ 1, by Montgomery's ladder, whose two points always differ by (x : 1).
    fn stage_one(&mut self, x: Register, k: &BigUint) -> Option<Point> {
        let low = self.duplicate(Point { x, z: self.one });
        let high = self.doubled(low);
        for position in (0..k.bits() - 1).rev() {
            if position % 8 == 0 {
                self.check()?;
            }
            let (doubled, other) = if k.bit(position) { (high, low) } else { (low, high) };
            self.select(doubled);
            self.add_selected(other, other, x);
            self.double_selected(doubled);
        }
        Some(low)
    }

    /// A product that is a multiple of p if, modulo p, the order of Q is 1 or a prime up to B2.
    ///
    /// If (m·D ± j)·Q is at infinity, then m·D·Q and j·Q have the same x. So the factors are the
    /// differences of those x.
    fn stage_two(&mut self, q: Point, bounds: &Bounds) -> Option<Register> {
        // The odd multiples of Q. They start at −Q, which has the same x as Q.
        let (current, next) = (self.duplicate(q), self.duplicate(q));
        let mut odd = Progression { current, next, step: self.doubled(q), spare: self.point() };
        let mut points = Vec::new();
        for j in (1..bounds.stride / 2).step_by(2) {
            self.check()?;
            if bounds.babies.get(points.len()) == Some(&j) {
                points.push(self.duplicate(odd.next));
            }
            self.advance(&mut odd);
        }
        let step = self.doubled(odd.next);
        let (current, next) = (self.duplicate(step), self.doubled(step));
        let mut giants = Progression { current, next, step, spare: self.point() };

        let babies = points.len();
        points.extend((0..bounds.pairs.len().min(GIANTS_AT_ONCE)).map(|_| self.point()));
        let xs: Vec<_> = points.iter().map(|_| self.registers.allocate()).collect();
        let (product, difference) = (self.registers.allocate(), self.registers.allocate());
        self.registers.copy(product, q.z);
        for pairs in bounds.pairs.chunks(GIANTS_AT_ONCE) {
            let points = &points[..babies + pairs.len()];
            for &point in &points[babies..] {
                self.check()?;
                self.copy(point, giants.current);
                self.advance(&mut giants);
            }
            self.over_common_denominator(&xs, points)?;
            for (&giant, indices) in xs[babies..].iter().zip(pairs) {
                self.check()?;
                for &index in indices {
                    self.registers.subtract(difference, giant, xs[usize::from(index)]);
                    self.registers.multiply(product, difference);
                }
            }
        }
        Some(product)
    }

    /// xs\[i\] ← Xᵢ times every Z but Zᵢ. Then comparing two points takes only a subtraction.
    fn over_common_denominator(&mut self, xs: &[Register], points: &[Point]) -> Option<()> {
        let [before, after, ..] = self.work;
        self.registers.copy(before, self.one);
        self.registers.copy(after, self.one);
        for (&x, point) in xs.iter().zip(points) {
            self.check()?;
            self.registers.copy(x, point.x);
            self.registers.multiply(x, before);
            self.registers.multiply(before, point.z);
        }
        for (&x, point) in xs.iter().zip(points).rev() {
            self.check()?;
            self.registers.multiply(x, after);
            self.registers.multiply(after, point.z);
        }
        Some(())
    }
}
