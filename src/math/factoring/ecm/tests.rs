//! The curves against a count of their points, and the search on every back end.

use super::*;
use crate::math::checker::Checker;
use crate::math::{FactorMethod, factor};
use num_prime::nt_funcs::{factorize64, is_prime64};

fn mersenne(exponent: usize) -> BigUint {
    (BigUint::from(1u8) << exponent) - 1u8
}

/// The number of points modulo p on the curve that holds Suyama's point, by trying every x.
fn count_points(sigma: u64, p: u64, is_square: &[bool]) -> u64 {
    let divide = |a: u64, b: u64| {
        a % p * u64::try_from(BigUint::from(b).modinv(&p.into()).unwrap()).unwrap() % p
    };
    let (u, v) = (sigma * sigma - 5, 4 * sigma);
    let a = (divide((v + p - u).pow(3) % p * (3 * u + v), 4 * u.pow(3) * v) + p - 2) % p;
    let cubic = |x: u64| ((x * x + a * x + 1) % p * x % p) as usize;
    let wanted = is_square[cubic(divide(u.pow(3), v.pow(3)))];
    let points = |x| if cubic(x) == 0 { 1 } else { 2 * u64::from(is_square[cubic(x)] == wanted) };
    1 + (0..p).map(points).sum::<u64>()
}

#[test]
fn a_curve_finds_a_prime_if_its_number_of_points_is_smooth() {
    let p = 1_000_003u64;
    let mut is_square = vec![false; p as usize];
    (0..p).for_each(|x| is_square[(x * x % p) as usize] = true);
    let counts: Vec<_> = (6..38).map(|sigma| count_points(sigma, p, &is_square)).collect();
    let n = mersenne(127) * p;
    let mut stages = Vec::new();
    for (b1, backend) in [100, 800]
        .into_iter()
        .flat_map(|b1| Backend::available().into_iter().map(move |backend| (b1, backend)))
    {
        let bounds = Bounds::new(b1, Deadline::never()).unwrap();
        let run =
            |first| curves::run(backend.registers(&n), &n, first, &bounds, &|| false).unwrap();
        let hits: Vec<_> = (6..38).step_by(backend.registers(&n).lanes()).flat_map(run).collect();
        for (sigma, &count) in (6..).zip(&counts) {
            let large: Vec<_> =
                factorize64(count).into_iter().filter(|&(q, k)| q.pow(k as u32) > b1).collect();
            let stage = hits.iter().find(|hit| hit.sigma == sigma).map(|hit| hit.stage);
            match large[..] {
                [] => assert_eq!(stage, Some(Stage::One), "{sigma}"),
                [(q, 1)] if q <= bounds.b2 => assert!(stage.is_some(), "{sigma}"),
                _ => {}
            }
            stages.push(stage);
        }
        assert!(hits.iter().all(|hit| hit.divisor == p.into()));
    }
    assert!([None, Some(Stage::One), Some(Stage::Two)].iter().all(|stage| stages.contains(stage)));
}

#[test]
fn stage_two_pairs_up_every_prime() {
    for b1 in [150, 1200, 11_000] {
        let Bounds { b2, stride, babies, pairs, .. } = Bounds::new(b1, Deadline::never()).unwrap();
        let primes: Vec<_> = (b1 + 1..=b2).filter(|&x| is_prime64(x)).collect();
        for prime in &primes {
            let m = (prime + stride / 2) / stride;
            let covers = |&index: &u8| babies[usize::from(index)] == prime.abs_diff(m * stride);
            assert!(pairs[m as usize - 1].iter().any(covers), "{prime}");
        }
        assert!(pairs.iter().map(Vec::len).sum::<usize>() < primes.len());
    }
}

#[test]
fn every_back_end_and_number_of_threads_finds_the_same_curve() {
    let (n, schedule) = (mersenne(61) * mersenne(127), Effort::Rising(u64::MAX).schedule());
    let find = |backend| search(backend, &n, &schedule, Deadline::never()).unwrap();
    let expected = threads::at_most(1, || find(Backend::available()[0]));
    assert_eq!(expected.hit.divisor, mersenne(61));
    Backend::available().into_iter().for_each(|backend| assert_eq!(find(backend), expected));
}

#[test]
fn numbers_of_every_shape_are_factored_with_true_steps() {
    let many_primes =
        [3 * 5 * 7 * 11 * 13 * 17 * 19 * 23 * 29 * 31 * 37 * 41, 1009 * 1013 * 1019 * 1021 * 1031];
    let near_the_change = (1u64 << 40) - 100..(1 << 40) + 100;
    let checker = &mut Checker::default();
    for n in (2..3000).chain(near_the_change).chain(many_primes).chain([1_048_583 * 1_048_589]) {
        let expected: Vec<_> =
            factorize64(n).into_iter().flat_map(|(p, k)| vec![BigInt::from(p); k]).collect();
        let primes = factor(&n.into(), FactorMethod::Ecm, Deadline::never(), checker);
        assert_eq!(primes.unwrap(), expected);
    }
    assert!(checker.checked > 3000);
}

#[test]
fn the_quick_attempt_finds_only_a_small_prime() {
    for backend in Backend::available() {
        assert!(splits_quickly(backend, &(mersenne(521) * 16_777_259u32)));
        assert!(!splits_quickly(backend, &(mersenne(521) * mersenne(127))));
    }
}
