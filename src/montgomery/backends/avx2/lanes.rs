//! Four independent numbers, one in each lane. Vector j holds limb j of all four.

use super::strips::{self, STRIP, each_limb, each_strip, first, normalise, step, strip};
use super::vector::{Vector, add, carry_of, limb_of, settled, times, zero};
use super::{Layout, Moduli};

pub struct Lanes;

impl Layout for Lanes {
    const WAYS: usize = 4;

    #[target_feature(enable = "avx2")]
    unsafe fn multiply(moduli: &Moduli, x: &mut [Vector], y: &[Vector], t: &mut [Vector]) {
        strips::product(t, x, y);
        reduce(moduli, x, t);
    }

    #[target_feature(enable = "avx2")]
    unsafe fn square(moduli: &Moduli, x: &mut [Vector], t: &mut [Vector]) {
        strips::square(t, x, STRIP);
        reduce(moduli, x, t);
    }
}

/// x ← t·R⁻¹.
#[target_feature(enable = "avx2")]
fn reduce(Moduli { n, n_prime }: &Moduli, x: &mut [Vector], t: &mut [Vector]) {
    /// Finds the K quotients that clear the lowest columns of t, and adds their multiple of n.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn part<const K: usize>(t: &mut [Vector], n: &[Vector], n_prime: &Vector) {
        let ((low, above), (mut columns, mut carry)) = (t.split_at_mut(K), ([zero(); K], zero()));
        each_limb!(i < K => {
            let sum = settled(add(settled(add(low[i].get(), columns[0])), carry));
            let quotient = limb_of(times(sum, n_prime.get()));
            low[i].set(quotient);
            carry = carry_of(add(sum, step(&mut columns, &first(n), quotient)));
        });
        let sum = add(above[0].get(), carry);
        above[0].set(sum);
        strip(columns, above, &first(low), &n[K..]);
    }
    each_strip!(start in n.len(), by STRIP => part(&mut t[start..], n, &n_prime[0]));
    normalise(x, t[n.len()..].iter().map(Vector::get));
}
