//! Every back end of this CPU against `num-bigint`.

use super::*;
use crate::secret::{Random, Reducer};
use num_bigint::BigUint;
use num_integer::Integer;

/// Both sides of each change of kernel, and lengths that fill no whole word.
const SIZES: [usize; 31] = [
    2, 4, 52, 63, 64, 65, 511, 512, 513, 576, 577, 1023, 1024, 1025, 1216, 1217, 1536, 1537, 1600,
    2047, 2048, 2049, 3072, 3073, 4096, 4097, 8192, 8193, 8257, 16_383, 16_384,
];

fn nats(values: &[BigUint]) -> Vec<Nat> {
    values.iter().map(Nat::from_big_vartime).collect()
}

fn bigs(values: Vec<Nat>) -> Vec<BigUint> {
    values.iter().map(Nat::to_big_vartime).collect()
}

fn residue(random: &mut Random, n: &BigUint) -> BigUint {
    match random.pick(8) {
        0 => n - 1u8,
        1 => BigUint::from(random.pick(2)),
        _ => random.awkward(n.bits() as usize) % n,
    }
}

fn check_powers(random: &mut Random, moduli: &[BigUint], exponent_bits: usize) {
    let bases: Vec<_> = moduli.iter().map(|n| residue(random, n)).collect();
    let exponents: Vec<_> = moduli.iter().map(|_| random.awkward(exponent_bits)).collect();
    let raise = |base: &dyn Fn(usize) -> BigUint| -> Vec<_> {
        (0..moduli.len()).map(|i| base(i).modpow(&exponents[i], &moduli[i])).collect()
    };
    let (powers, powers_of_two) = (raise(&|i| bases[i].clone()), raise(&|_| 2u8.into()));
    let (ns, es) = (nats(moduli), nats(&exponents));
    let (ns, es): (Vec<_>, Vec<_>) = (ns.iter().collect(), es.iter().collect());
    for backend in Backend::available() {
        let rings = Rings::new(backend, &ns);
        let case = format!("{} mod {moduli:x?}", backend.name());
        assert_eq!(bigs(rings.pow(&nats(&bases), &es)), powers, "{case}");
        let blinded = BlindedRings::new(backend, &ns, random);
        assert_eq!(bigs(blinded.pow(&nats(&bases), &es)), powers, "blinded, {case}");
        assert_eq!(bigs(rings.pow_of_two(&es)), powers_of_two, "{case}");
        assert_eq!(bigs(rings.pow(&nats(&bases[..1]), &es[..1])), powers[..1], "{case}");
    }
}

#[test]
fn powers_match_at_every_size_and_width() {
    let mut random = Random::seeded(1);
    for bits in SIZES {
        for count in [1, 2, 3, 8] {
            let moduli: Vec<_> = (0..count).map(|_| random.awkward_modulus(bits)).collect();
            check_powers(&mut random, &moduli, if bits <= 1025 { bits } else { 70 });
        }
    }
}

/// Every length gives the kernels another last strip, and the longest fill their columns most.
#[test]
fn extreme_values_match_at_every_length_in_words() {
    let mut random = Random::seeded(6);
    for bits in (64..=66 * 64).step_by(64) {
        let ones: BigUint = (BigUint::from(1u8) << bits) - 1u8;
        let moduli =
            [ones.clone(), &ones - 2u8, (&ones >> 1u8) + 2u8, random.awkward_modulus(bits)];
        for count in [1, 2, 4] {
            (0..2).for_each(|_| check_powers(&mut random, &moduli[..count], 12));
        }
    }
}

#[test]
fn moduli_of_different_lengths_share_a_batch() {
    let mut random = Random::seeded(2);
    for count in 1..=19 {
        let sizes: Vec<_> = (0..count).map(|_| 2 + random.pick(2200)).collect();
        let moduli: Vec<_> = sizes.into_iter().map(|bits| random.awkward_modulus(bits)).collect();
        check_powers(&mut random, &moduli, 130);
    }
}

#[test]
fn all_ones_moduli_ripple_carries_through_every_limb() {
    let mut random = Random::seeded(3);
    for bits in [104, 1024, 1040, 1536, 2048, 4096] {
        for count in [1, 2, 3, 8] {
            let moduli = vec![(BigUint::from(1u8) << bits) - 1u8; count];
            (0..6).for_each(|_| check_powers(&mut random, &moduli, 20));
        }
    }
}

/// A blinded back end draws a small odd number, and these moduli share a factor with each of them.
#[test]
fn moduli_with_small_factors_match_when_blinded() {
    let mut random = Random::seeded(7);
    let smooth: BigUint = (33..64u8).step_by(2).map(BigUint::from).product();
    let with_factors = |_| &smooth * random.awkward_modulus(512 - smooth.bits() as usize);
    let moduli: Vec<_> = (0..8).map(with_factors).collect();
    check_powers(&mut random, &moduli, 512);
}

#[test]
fn products_and_public_powers_match() {
    let mut random = Random::seeded(4);
    for bits in SIZES.into_iter().cycle().take(6 * SIZES.len()) {
        let n = random.awkward_modulus(bits);
        let (a, b) = (residue(&mut random, &n), residue(&mut random, &n));
        let e = [3u8.into(), 65_537u32.into(), random.awkward_modulus(70)][random.pick(3)].clone();
        let expected = [&a * &b % &n, &a * &b * &b % &n, a.modpow(&e, &n)];
        let [n, a, b, e] = [&n, &a, &b, &e].map(Nat::from_big_vartime);
        for backend in Backend::available() {
            let ring = Ring::new(backend, &n);
            let factor = ring.factor(&b);
            let results = vec![
                ring.scale(&a, &factor),
                ring.scale(&a, &ring.square(&factor)),
                ring.pow_exponent_vartime(&a, &e),
            ];
            assert_eq!(bigs(results), expected, "{} at {bits} bits", backend.name());
        }
    }
}

#[test]
fn plain_arithmetic_matches() {
    let mut random = Random::seeded(5);
    for _ in 0..1500 {
        let (x_bits, m_bits) = (1 + random.pick(900), 2 + random.pick(500));
        let (x, m) = (random.awkward(x_bits), random.awkward_modulus(m_bits));
        let [a, b] = [&x, &m].map(Nat::from_big_vartime);
        let (quotient, remainder) = a.div_rem(&b);
        let (slow_quotient, slow_remainder) = a.div_rem_bitwise(&b);
        assert_eq!(bigs(vec![slow_quotient, slow_remainder]), [&x / &m, &x % &m]);
        let barrett = Reducer::new(&b, a.len().max(b.len())).reduce(&a);
        let results = vec![a.plus(&b), a.mul(&b), quotient, remainder, barrett, a.gcd(&b)];
        assert_eq!(bigs(results), [&x + &m, &x * &m, &x / &m, &x % &m, &x % &m, x.gcd(&m)]);
        assert_eq!(a.bit_length() as u64, x.bits());
        if let Some(zeros) = x.trailing_zeros() {
            assert_eq!(
                bigs(vec![a.odd_part(), b.rem(&a.resized(a.len() + 1))]),
                [&x >> zeros, &m % &x]
            );
        }

        let (inverse, exists) = a.rem(&b).inverse(&b);
        let exists = exists.reveal(crate::secret::Public::Output);
        assert_eq!(exists.then(|| inverse.to_big_vartime()), x.modinv(&m));
    }
}

/// The estimate of a digit is worst where the divisor's top word is smallest and the rest is largest.
#[test]
fn division_is_exact_at_the_extremes_of_each_word() {
    const EXTREMES: [u64; 6] = [0, 1, (1 << 63) - 1, 1 << 63, u64::MAX - 1, u64::MAX];
    let mut random = Random::seeded(8);
    let mut draw = |most_words: usize| {
        let words: Vec<_> =
            (0..1 + random.pick(most_words)).map(|_| EXTREMES[random.pick(6)]).collect();
        Nat::from_words(&words)
    };
    for _ in 0..20_000 {
        let (a, b) = (draw(7), draw(4));
        let (x, m) = (a.to_big_vartime(), b.to_big_vartime());
        if m.bits() > 0 {
            let (quotient, remainder) = a.div_rem(&b);
            assert_eq!(bigs(vec![quotient, remainder]), [&x / &m, &x % &m]);
        }
    }
}

/// Each result feeds the next round, so that the operands are as unreduced as products can be.
#[test]
#[cfg(feature = "lab")]
fn sums_and_differences_in_lanes_match() {
    let mut random = Random::seeded(35);
    for bits in SIZES.into_iter().chain([3456, 3520, MAX_BITS + 1]) {
        let n = &random.awkward_modulus(bits);
        for backend in Backend::available() {
            let mut registers = backend.registers(n);
            let mut draw = || (0..registers.lanes()).map(|_| residue(&mut random, n)).collect();
            let (mut xs, mut ys): (Vec<_>, Vec<_>) = (draw(), draw());
            let [x, y] = [&xs, &ys].map(|values| registers.load(values));
            let [sum, difference] = [(); 2].map(|()| registers.allocate());
            for _ in 0..4 {
                registers.add(sum, x, y);
                registers.subtract(difference, x, y);
                registers.copy(x, sum);
                registers.multiply(x, difference);
                registers.square(difference);
                registers.swap(y, difference);
                for (x, y) in xs.iter_mut().zip(&mut ys) {
                    let (sum, difference) = (&*x + &*y, &*x + n - &*y);
                    (*x, *y) = (sum * &difference % n, difference.pow(2) % n);
                }
                assert_eq!(registers.values(x), xs, "{} mod {n:x}", backend.name());
                assert_eq!(registers.values(y), ys, "{} mod {n:x}", backend.name());
            }
        }
    }
}
