//! Schoolbook products with nothing crossing lanes, in the strips of [`crate::montgomery::words`].
//! No carry moves until a column is done.

use super::Vector;
use super::register::{
    Factor, Register, UNROLLS, add, and, carry_of, equal, factor, limb_of, or, reload, times, zero,
};
use std::hint::black_box;

pub use super::register::STRIP;

/// Calls a function for a strip at every `$stride` limbs, out of `$count`. The strip's width is
/// passed as a const generic.
macro_rules! each_strip {
    ($start:ident in $count:expr, by $stride:expr => $function:ident $arguments:tt) => {
        for $start in (0..$count).step_by($stride) {
            match ($count - $start).min(STRIP) {
                1 => $function::<1> $arguments,
                2 => $function::<2> $arguments,
                3 => $function::<3> $arguments,
                4 => $function::<4> $arguments,
                5 => $function::<5> $arguments,
                6 => $function::<6> $arguments,
                _ => $function::<STRIP> $arguments,
            }
        }
    };
}

/// Repeats the body for each limb of a strip. Columns stay in registers only if every index is a constant.
macro_rules! each_limb {
    ($i:ident < $width:ident => $body:block) => { each_limb!($i, $width, $body, 0 1 2 3 4 5 6) };
    ($i:ident, $width:ident, $body:block, $($value:literal)*) => { $({ let $i: usize = $value; if $i < $width $body })* };
}

pub(super) use {each_limb, each_strip};

#[inline]
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
pub fn first<const K: usize>(x: &[Vector]) -> [Register; K] {
    let x = &x[..K];
    std::array::from_fn(|j| x[j].get())
}

#[inline]
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
pub fn factors<const K: usize>(limbs: [Register; K]) -> [Factor; K] {
    std::array::from_fn(|j| factor(limbs[j]))
}

/// Moves the columns down by one, and adds a·b. Returns a₀·b, which belongs to the column that left.
/// The highest column is 0 before and after.
#[inline]
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
pub fn step<const K: usize>(columns: &mut [Register; K], a: &[Factor; K], b: Factor) -> Register {
    let lowest = times(reload(&a[0]), b);
    for j in 1..K {
        let product = times(reload(&a[j]), b);
        columns[j - 1] = if j + 1 < K { add(columns[j], product) } else { product };
    }
    lowest
}

/// t += columns + a·b.
#[inline]
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
pub fn strip<const K: usize>(
    mut columns: [Register; K],
    t: &mut [Vector],
    a: &[Factor; K],
    b: &[Vector],
) {
    let (t, above) = t.split_at_mut(b.len());
    // In so many steps, each column passes through every register once, so none has to be moved.
    let whole_turns = if UNROLLS && K == STRIP { b.len() - b.len() % (STRIP - 1) } else { 0 };
    let ((t_turns, t), (b_turns, b)) = (t.split_at_mut(whole_turns), b.split_at(whole_turns));
    for (t, b) in t_turns.chunks_exact_mut(STRIP - 1).zip(b_turns.chunks_exact(STRIP - 1)) {
        each_limb!(i < K => {
            if i + 1 < K {
                t[i] = Vector::of(add(add(t[i].get(), columns[0]), step(&mut columns, a, factor(b[i].get()))));
            }
        });
    }
    for (t, b) in t.iter_mut().zip(b) {
        t.set(add(add(t.get(), columns[0]), step(&mut columns, a, factor(b.get()))));
    }
    above[..K - 1].iter_mut().zip(columns).for_each(|(t, column)| t.set(add(t.get(), column)));
}

/// t ← a·b.
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
pub fn product(t: &mut [Vector], a: &[Vector], b: &[Vector]) {
    #[inline]
    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
    fn part<const K: usize>(t: &mut [Vector], a: &[Vector], b: &[Vector]) {
        strip([zero(); K], t, &factors(first(a)), b);
    }
    t.fill(Vector::default());
    each_strip!(start in a.len(), by STRIP => part(&mut t[start..], &a[start..], b));
}

/// t ← Σ aᵢ·(aᵢ + 2·(the limbs above i)), over the strips that start every `stride` limbs. If that
/// is all of them, the sum is a².
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
pub fn square(t: &mut [Vector], a: &[Vector], stride: usize) {
    #[inline]
    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
    fn part<const K: usize>(t: &mut [Vector], a: &[Vector]) {
        let (own, (low, above)) = (first::<K>(a), t.split_at_mut(K));
        let (own, doubled) = (factors(own), factors(own.map(|limb| add(limb, limb))));
        let mut triangle = [[zero(); K]; 2];
        each_limb!(i < K => {
            each_limb!(j < K => {
                if i <= j {
                    let column = &mut triangle[(i + j) / K][(i + j) % K];
                    *column = add(*column, times(if i < j { doubled[i] } else { own[i] }, own[j]));
                }
            });
        });
        let [done, columns] = triangle;
        low.iter_mut().zip(done).for_each(|(t, column)| t.set(add(t.get(), column)));
        strip(columns, above, &doubled, &a[K..]);
    }
    t.fill(Vector::default());
    each_strip!(start in a.len(), by stride => part(&mut t[2 * start..], &a[start..]));
}

/// x ← the columns, with every carry propagated.
#[inline]
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
pub fn normalise(x: &mut [Vector], columns: impl Iterator<Item = Register>) {
    let mut carry = zero();
    for (limb, column) in x.iter_mut().zip(columns) {
        let sum = add(column, carry);
        limb.set(limb_of(sum));
        carry = carry_of(sum);
    }
}

#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
pub fn double_if(x: &mut [Vector], bits: &Vector) {
    let (wanted, mut carry) = (black_box(equal(bits.get(), 1)), zero());
    for limb in x {
        let sum = add(limb.get(), and(limb.get(), wanted));
        limb.set(add(limb_of(sum), carry));
        carry = carry_of(sum);
    }
}

/// x ← table\[index\] in each lane, reading every entry.
///
/// `black_box` hides that the masks come from comparisons, so that the compiler cannot turn them
/// into branches.
#[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
pub fn select(x: &mut [Vector], table: &[Vector], indices: &Vector) {
    #[inline]
    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
    fn part<const K: usize>(x: &mut [Vector], table: &[Vector], start: usize, masks: &[Register]) {
        let mut chosen = [zero(); K];
        for (entry, &mask) in table.chunks_exact(x.len()).zip(masks) {
            for (sum, limb) in chosen.iter_mut().zip(first::<K>(&entry[start..])) {
                *sum = or(*sum, and(limb, mask));
            }
        }
        x[start..].iter_mut().zip(chosen).for_each(|(limb, value)| limb.set(value));
    }
    let masks: [Register; 16] = std::array::from_fn(|index| equal(indices.get(), index as u64));
    let masks = black_box(&masks);
    each_strip!(start in x.len(), by STRIP => part(x, table, start, masks));
}
