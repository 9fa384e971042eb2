//! The extended Euclidean algorithm. Its time depends on its input, so it is never given a secret.

use num_bigint::BigInt;

/// A remainder and its coefficients: [r, x, y], with r = a·x + b·y.
pub(crate) type Row = [BigInt; 3];

/// The row [g, x, y] with g = gcd(a, b). Needs a, b ≥ 0.
///
/// The table starts with the rows [a, 1, 0] and [b, 0, 1]. `on_row` is shown each row after those,
/// with the quotient that led to it. The last one has r = 0.
pub(crate) fn extended_vartime(a: BigInt, b: BigInt, mut on_row: impl FnMut(&BigInt, &Row)) -> Row {
    let mut above = [a, 1.into(), 0.into()];
    let mut last = [b, 0.into(), 1.into()];
    while last[0] != BigInt::ZERO {
        let quotient = &above[0] / &last[0];
        let next = std::array::from_fn(|column| &above[column] - &quotient * &last[column]);
        on_row(&quotient, &next);
        above = last;
        last = next;
    }
    above
}

/// a⁻¹ mod m, from 0 to m − 1. Needs a ≥ 0 and m > 1. None if gcd(a, m) ≠ 1.
pub(super) fn inverse_vartime(a: BigInt, m: BigInt) -> Option<BigInt> {
    let [gcd, x, _] = extended_vartime(a, m.clone(), |_, _| {});
    // |x| < m, so x + m is positive.
    (gcd == 1.into()).then(|| (x + &m) % m)
}
