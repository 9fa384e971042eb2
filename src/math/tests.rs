//! Every method against the other methods and against `num-bigint` or `num-prime`, with each step checked.

use super::checker::{Checker, number};
use super::integers::euclid;
use super::primality::aks;
use super::*;
use crate::ErrorKind;
use crate::secret::Random;
use num_integer::Integer;
use num_prime::nt_funcs::{factorize64, is_prime64};
use num_traits::{One, Signed, Zero};

fn signed(random: &mut Random, most_bits: usize) -> BigInt {
    let bits = random.pick(most_bits + 1);
    BigInt::from(random.awkward(bits)) * [1, 1, -1][random.pick(3)]
}

fn never() -> Deadline {
    Deadline::never()
}

#[test]
fn arithmetic_by_hand_is_arithmetic() {
    let (mut random, checker) = (Random::seeded(1), &mut Checker::default());
    for bits in [4, 20, 300].repeat(100) {
        let (a, b) = (signed(&mut random, bits), signed(&mut random, bits));
        assert_eq!(add(&a, &b, checker), &a + &b);
        for method in [MultiplyMethod::School, MultiplyMethod::Halving, MultiplyMethod::Karatsuba] {
            assert_eq!(multiply(&a, &b, method, checker), &a * &b);
        }
        for method in [DivmodMethod::Floor, DivmodMethod::Binary] {
            checker.rows.clear();
            assert_eq!(
                divmod(&a, &b, method, checker).ok(),
                b.is_positive().then(|| a.div_mod_floor(&b))
            );
            assert!(
                checker
                    .rows
                    .iter()
                    .all(|row| number(&row[0]).div_mod_floor(&b)
                        == (number(&row[1]), number(&row[2])))
            );
        }
        let radix = 2 + random.pick(35) as u32;
        assert_eq!(base(&a, radix, None, checker).unwrap(), a.to_str_radix(radix).to_uppercase());
    }
    for n in -130..130 {
        assert_eq!(
            base(&n.into(), 2, Some(8), checker).ok(),
            i8::try_from(n).ok().map(|n| format!("{n:08b}"))
        );
    }
    assert!(checker.checked > 5000);
}

#[test]
fn gcds_and_bezout_coefficients_agree() {
    let (mut random, checker) = (Random::seeded(2), &mut Checker::default());
    for bits in [3, 24, 200].repeat(100) {
        let (a, b) = (signed(&mut random, bits), signed(&mut random, bits));
        let methods =
            [GcdMethod::Euclid, GcdMethod::Nearest, GcdMethod::Factors, GcdMethod::Divisors];
        for &method in &methods[..if bits < 64 { 4 } else { 2 }] {
            assert_eq!(gcd(&a, &b, method, never(), checker).unwrap(), a.gcd(&b));
        }
        assert_eq!(lcm(&a, &b, checker), a.lcm(&b));
        checker.rows.clear();
        let bezout = egcd(&a, &b, EgcdMethod::Table, checker);
        assert!(checker.rows.iter().all(|row| number(&row[1]) == a.abs() * number(&row[2]) + b.abs() * number(&row[3])));
        assert!(bezout.g == a.gcd(&b) && &a * &bezout.x + &b * &bezout.y == bezout.g);
        checker.rows.clear();
        for method in [EgcdMethod::Recursive, EgcdMethod::Substitution] {
            assert_eq!(egcd(&a, &b, method, checker), bezout);
        }
        assert!(
            checker
                .rows
                .iter()
                .all(|row| number(&row[0]) * number(&row[3]) + number(&row[1]) * number(&row[4])
                    == bezout.g)
        );
    }
    assert!(checker.checked > 5000);
}

#[test]
fn the_fibonacci_bound_is_reached_and_never_passed() {
    for b in 1..150u32 {
        let most = (b + 1..=2 * b + 1)
            .map(|a| euclid::divisions(a.into(), b.into(), false, &mut ()))
            .map(|(_, quotients)| quotients.len())
            .max()
            .unwrap();
        let is_fibonacci = [1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144].contains(&b);
        let bound = euclid::fibonacci_bound(&b.into());
        assert!(most <= bound && (most == bound || !is_fibonacci), "{b}");
    }
}

#[test]
fn congruences_match_a_search_of_all_residues() {
    let checker = &mut Checker::default();
    for (a, b, n) in
        (1..20).flat_map(|n| (-n..n + 2).flat_map(move |a| (-2..n).map(move |b| (a, b, n))))
    {
        let solutions: Vec<_> = (0..n).filter(|x| (a * x - b) % n == 0).map(BigInt::from).collect();
        let [a, b, n] = [a, b, n].map(BigInt::from);
        assert_eq!(solve(&a, &b, &n, checker).unwrap_or_default(), solutions);
        assert_eq!(
            divide(&b, &a, &n, checker).ok(),
            a.gcd(&n).is_one().then(|| solutions[0].clone())
        );
    }
    let mut random = Random::seeded(3);
    for count in [1, 2, 3, 4].repeat(300) {
        let system: Vec<_> =
            (0..count).map(|_| (random.pick(40) as i64 - 10, 1 + random.pick(24) as i64)).collect();
        let modulus = system.iter().fold(1, |lcm, (_, m)| m.lcm(&lcm));
        let x = (0..modulus).find(|x| system.iter().all(|(r, m)| (x - r) % m == 0));
        let system: Vec<_> = system.into_iter().map(|(r, m)| (r.into(), m.into())).collect();
        for method in [CrtMethod::Gauss, CrtMethod::Garner] {
            let solved = crt(&system, method, never(), checker).map_err(|error| error.kind());
            assert_eq!(solved, x.map(|x| (x.into(), modulus.into())).ok_or(ErrorKind::NoAnswer));
        }
    }
}

#[test]
fn powers_agree() {
    let (mut random, checker) = (Random::seeded(4), &mut Checker::default());
    for bits in [4, 30, 400].repeat(60) {
        let (a, e, n) = (
            signed(&mut random, bits),
            signed(&mut random, bits.min(90)),
            signed(&mut random, bits).abs() + 1,
        );
        let base = if e.is_negative() { a.modinv(&n) } else { Some(a.clone()) };
        for method in [PowMethod::LeftToRight, PowMethod::RightToLeft] {
            checker.rows.clear();
            assert_eq!(
                pow(&a, &e, &n, method, never(), checker).ok(),
                base.as_ref().map(|base| base.modpow(&e.abs(), &n))
            );
        }
        let table = checker.rows.iter().filter(|_| !e.is_negative());
        assert!(table.into_iter().all(|row| a.modpow(&number(&row[1]), &n) == number(&row[2])));
        assert_eq!(quick_pow(&a, &e.abs(), &n, never()).unwrap(), a.modpow(&e.abs(), &n));
    }
    assert!(checker.checked > 2000);
}

#[test]
fn powers_by_theorem_are_right_for_every_base() {
    let checker = &mut Checker::default();
    for (a, n) in (1..=36).chain([72, 125]).flat_map(|n| (-2..=n).map(move |a| (a, n))) {
        for e in [-3, 0, 1, 2, 3, 12, 100] {
            let [a, e, n] = [a, e, n].map(BigInt::from);
            let expected = pow(&a, &e, &n, PowMethod::LeftToRight, never(), &mut ()).ok();
            for method in [PowMethod::Euler, PowMethod::Crt] {
                assert_eq!(pow(&a, &e, &n, method, never(), checker).ok(), expected, "{a}^{e} {n}");
            }
        }
    }
    assert!(checker.checked > 10_000);
}

#[test]
fn arithmetic_in_hex_uses_hex_digits() {
    let (a, b, checker) = (BigInt::from(0x1f3c), BigInt::from(0x2b), &mut Checker::default());
    for method in [MultiplyMethod::School, MultiplyMethod::Karatsuba] {
        assert_eq!(Radix::Hex.scope(|| multiply(&a, &b, method, checker)), &a * &b);
    }
    let digits_and_places: Vec<_> =
        checker.rows.iter().flat_map(|row| &row[..2]).map(number).collect();
    assert_eq!(digits_and_places, [0xb, 1, 2, 0x10].map(BigInt::from));
    assert_eq!(Radix::current(), Radix::Decimal);
}

#[test]
fn long_lists_stop_at_the_deadline() {
    let passed = Deadline::after(std::time::Duration::ZERO);
    for name in ["primes", "units"] {
        let problem = Problem::new(Operation::named(name).unwrap(), vec![100_000.into()]);
        assert_eq!(problem.solve(passed, &mut ()).unwrap_err().kind(), ErrorKind::Limit);
    }
    let list = |length| Answer::List(vec![7.into(); length]).text_within(Radix::Decimal, passed);
    assert_eq!(list(100_000).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(list(2).unwrap(), "7 7");
}

const CARMICHAEL: [u64; 6] = [561, 1105, 1729, 41_041, 252_601, 9_746_347_772_161];
/// The least that pass to the first 1, 2, 3, 4, 5, 7 and 9 prime bases.
const STRONG_PSEUDOPRIMES: [u64; 7] = [
    2047,
    1_373_653,
    25_326_001,
    3_215_031_751,
    2_152_302_898_747,
    341_550_071_728_321,
    3_825_123_056_546_413_051,
];

#[test]
fn primality_tests_agree() {
    use {Primality::*, PrimalityMethod::*};
    let (mut random, checker) = (Random::seeded(5), &mut Checker::default());
    let mut verdict =
        |n: &BigInt, method, bases: &Bases| is_prime(n, method, bases, never(), checker).unwrap();
    let squares_of_primes = [49, 10_201, 994_009];
    let others: Vec<_> = (0..300).map(|_| random.pick(1 << 30) as u64).collect();
    for n in
        (2..700).chain(squares_of_primes).chain(others).chain(CARMICHAEL).chain(STRONG_PSEUDOPRIMES)
    {
        let expected = if is_prime64(n) { Prime } else { Composite };
        for (method, limit) in [(MillerRabin, u64::MAX), (Trial, 1 << 24), (Aks, 1 << 21)] {
            assert!(
                n > limit || verdict(&n.into(), method, &Bases::Usual) == expected,
                "{n}, {method:?}"
            );
        }
        assert!(
            expected == Composite || verdict(&n.into(), Fermat, &Bases::Random(3)) != Composite
        );
    }
    let base_two = Bases::Given(vec![2.into()]);
    assert!(CARMICHAEL.iter().all(|&n| verdict(&n.into(), Fermat, &base_two) == ProbablyPrime));
    assert!(
        STRONG_PSEUDOPRIMES
            .iter()
            .all(|&n| verdict(&n.into(), MillerRabin, &base_two) == ProbablyPrime)
    );
    // Above 2⁶⁴, this one passes to all twelve fixed bases.
    assert_eq!(
        verdict(&"318665857834031151167461".parse().unwrap(), MillerRabin, &Bases::Usual),
        Composite
    );
    assert_eq!(verdict(&((BigInt::one() << 521) - 1), MillerRabin, &Bases::Usual), ProbablyPrime);
    assert_eq!(verdict(&(-7).into(), MillerRabin, &Bases::Usual), Neither);
}

#[test]
fn aks_needs_its_polynomials_for_a_product_of_two_large_primes() {
    let mut steps = Vec::new();
    let verdict =
        is_prime(&(1009 * 1013).into(), PrimalityMethod::Aks, &Bases::Usual, never(), &mut steps);
    assert_eq!(verdict.unwrap(), Primality::Composite);
    assert!(
        matches!(steps.iter().nth_back(1), Some(Step::Note(line)) if line.template.contains("(X + {})"))
    );
    // (X + 1)⁶ = 1 + 6X + 15X² + 20X³ + 15X⁴ + 6X⁵ + X⁶, with X⁴ = 1, modulo 6.
    assert_eq!(aks::binomial_power(1, 6, 4), [4, 0, 4, 2]);
}

#[test]
fn factoring_methods_agree() {
    use FactorMethod::*;
    let (mut random, checker) = (Random::seeded(6), &mut Checker::default());
    let others: Vec<_> = (0..100).map(|_| 1 + random.pick(1 << 17) as u64).collect();
    for n in (1..500).chain(others).chain(CARMICHAEL) {
        let expected: Vec<_> =
            factorize64(n).into_iter().flat_map(|(p, k)| vec![BigInt::from(p); k]).collect();
        for method in [Auto, Trial, Fermat, Rho, PMinusOne] {
            assert_eq!(
                factor(&n.into(), method, never(), checker).unwrap(),
                expected,
                "{n}, {method:?}"
            );
        }
    }
    let [p, q] = [36, 300].map(|bits| BigInt::from(random.prime(bits)));
    assert_eq!(
        factor(&(&p * &q * &q * -4), Auto, never(), &mut ()).unwrap(),
        [(-1).into(), 2.into(), 2.into(), p, q.clone(), q]
    );
}

#[test]
fn lists_and_totients_match_their_definitions() {
    let checker = &mut Checker::default();
    let big = |list: &mut dyn Iterator<Item = u64>| list.map(BigInt::from).collect::<Vec<_>>();
    for n in 1..300u64 {
        let (coprime, x) = (big(&mut (0..n).filter(|a| a.gcd(&n) == 1)), BigInt::from(n));
        let least_exponent = (1u32..)
            .find(|&k| coprime.iter().all(|a| ((a.modpow(&k.into(), &x) - 1u8) % n).is_zero()));
        assert_eq!(units(&x, Deadline::never(), checker).unwrap(), coprime);
        assert_eq!(totient(&x, never(), checker).unwrap(), coprime.len().into());
        assert_eq!(lambda(&x, never(), checker).unwrap(), least_exponent.unwrap().into());
        assert_eq!(
            divisors(&x, never(), checker).unwrap(),
            big(&mut (1..=n).filter(|d| n % d == 0))
        );
        assert_eq!(
            primes(&x, Deadline::never(), checker).unwrap(),
            big(&mut (0..=n).filter(|&p| is_prime64(p)))
        );
    }
}

#[test]
fn numbers_are_read_as_people_write_them() {
    let same = [
        "1000003",
        " 001000003\r\n",
        "1_000_003",
        "1,000,003",
        "1\u{202f}000\u{202f}003",
        "0xF4243",
        "0f:42:\n    43",
        "10⁶ + 3",
        "10^{6}+3",
        "1000\\\n003",
        "1000\n003",
        "−(−10**6 − 3)",
        "2^2^0*500000+6/2",
        "0b1111_0100 0010 0100 0011",
    ];
    for text in same {
        assert_eq!(parse(text, Radix::Decimal).unwrap(), 1_000_003.into(), "{text}");
    }
    assert_eq!(parse("0B11", Radix::Hex).unwrap(), 0xb11.into());
    assert_eq!(parse("-2^2", Radix::Decimal).unwrap(), (-4).into());
    assert_eq!(parse("2^65536-1", Radix::Decimal).unwrap().bits(), 65_536);
    for text in
        ["", "FF", "12,5", "12 34", "1.5", "1e6", "2^-1", "7/2", "1/0", "(1", "1)", "0x", ":"]
    {
        assert_eq!(
            parse(text, Radix::Decimal).unwrap_err().kind(),
            ErrorKind::InvalidInput,
            "{text}"
        );
    }
    for text in ["9^9^9^9", "2^65536", &"9".repeat(1 << 20), &"(".repeat(100_000)] {
        assert_eq!(parse(text, Radix::Decimal).unwrap_err().kind(), ErrorKind::Limit);
    }
    for text in [
        "12 3456",
        "[12, 3456]",
        "12,3456",
        "12\r\n3456\r\n",
        "0xC;3_456",
        "(12, 3456)",
        "(12,3456,)",
        "{12 3456}",
        "[(12), (3*(1150+2))]",
    ] {
        assert_eq!(parse_list(text, Radix::Decimal).unwrap(), [12.into(), 3456.into()], "{text}");
    }
    for text in ["2^5 - 1", "(2^5 - 1)", "(30) + (1)", "(60 + 2)/2"] {
        assert_eq!(parse_list(text, Radix::Decimal).unwrap(), [31.into()], "{text}");
    }
}

#[test]
fn a_mutated_expression_is_refused_or_prints_back_to_itself() {
    let mut random = Random::seeded(7);
    for radix in [Radix::Decimal, Radix::Hex].repeat(3000) {
        if let Ok(x) = parse(random.mutated("(2⁶¹ − 1)*0x1F^3 + 1,000/(4-2)".as_bytes()), radix)
        {
            assert!(x.bits() <= 65_536 && parse(radix.format(&x), radix).unwrap() == x);
        }
    }
}

#[test]
fn the_sieve_splits_every_small_composite_and_larger_ones_of_any_shape() {
    let (mut random, checker) = (Random::seeded(12), &mut Checker::default());
    let mut prime = |bits: usize| {
        let start = BigInt::from(random.awkward(bits)) | BigInt::one() << (bits - 1);
        next_prime(&start, never(), &mut ()).unwrap()
    };
    for n in 2..3000u64 {
        let primes = factor(&n.into(), FactorMethod::Sieve, never(), checker).unwrap();
        assert_eq!(primes, factor(&n.into(), FactorMethod::Trial, never(), &mut ()).unwrap());
    }
    for bits in (12..=132).step_by(3) {
        let [p, q, third] = [bits / 2, bits - bits / 2, bits / 3].map(&mut prime);
        for mut primes in [
            vec![p, q.clone()],
            vec![3.into(), prime(bits)],
            vec![third.clone(), third, prime(bits / 3 + 1)],
        ] {
            primes.sort();
            assert_eq!(
                factor(&primes.iter().product(), FactorMethod::Sieve, never(), checker).unwrap(),
                primes
            );
        }
    }
    assert!(checker.checked > 20_000);
}

#[test]
fn the_sieve_reports_progress_and_works_alike_on_any_number_of_threads() {
    #[derive(Default)]
    struct Watcher(Vec<Step>, Vec<f64>);
    impl Observer for Watcher {
        fn step(&mut self, step: Step) {
            self.0.push(step);
        }
        fn progress(&mut self, done: f64, _: std::time::Duration) {
            self.1.push(done);
        }
    }
    let n = parse("13234517922770227327*16349840026084838993", Radix::Decimal).unwrap();
    let [one, all] = [1, 64].map(|threads| {
        let mut watcher = Watcher::default();
        crate::runtime::threads::at_most(threads, || {
            factor(&n, FactorMethod::Sieve, never(), &mut watcher)
        })
        .unwrap();
        watcher
    });
    assert!(one.0 == all.0 && one.1.len() > 3 && one.1.is_sorted());
}

#[test]
fn primes_near_a_simple_ratio_are_found_at_any_size() {
    let checker = &mut Checker::default();
    for (i, j) in [(2u8, 3u8), (1, 2), (5, 7), (3, 17), (40, 41)] {
        let base = BigInt::from(3).pow(200);
        let [p, q] = [i, j].map(|term| {
            next_prime(&(&base * term + (BigInt::from(term).pow(2) << 140)), never(), &mut ())
                .unwrap()
        });
        // The working of `Auto` starts with 32,768 trial divisions, so the method's own is checked.
        let n = &p * &q;
        let search = split::near_ratio(&n, split::MAX_RATIO, never(), checker);
        assert!(matches!(search, split::Search::Found(factor) if factor == p || factor == q));
        assert_eq!(factor(&n, FactorMethod::Auto, never(), &mut ()).unwrap(), [p, q]);
    }
    assert!(checker.checked >= 20);
}

#[test]
fn roots_orders_symbols_and_next_primes_meet_their_definitions() {
    use num_modular::ModularSymbols;
    let (mut random, checker) = (Random::seeded(13), &mut Checker::default());
    for bits in [3, 20, 700].repeat(200) {
        let (n, k) = (signed(&mut random, bits), 1 + random.pick(bits + 2) as u32);
        match root(&n, &k.into(), checker) {
            Ok((r, s)) => {
                assert!(r.pow(k) + &s == n && !s.is_negative() && (r + 1u8).pow(k) > n, "{n} {k}")
            }
            Err(_) => assert!(n.is_negative() && k.is_even()),
        }
    }
    assert_eq!(root(&5.into(), &BigInt::from(10).pow(30), checker).unwrap(), (1.into(), 4.into()));
    for (a, n) in (1..60i64).flat_map(|n| (-9..70i64).map(move |a| (a, n))) {
        let (big_a, big_n) = (BigInt::from(a), BigInt::from(n));
        let least = (1..=n)
            .map(BigInt::from)
            .find(|k| (big_a.modpow(k, &big_n) - 1u8).is_multiple_of(&big_n));
        assert_eq!(order(&big_a, &big_n, never(), checker).ok(), least);
        let symbol = n.is_odd().then(|| (a.rem_euclid(n) as u64).jacobi(&(n as u64)));
        assert_eq!(jacobi(&big_a, &big_n, checker).ok(), symbol, "{a} {n}");
        let next = (a * n + 1..).find(|&x| x > 0 && is_prime64(x as u64)).map(BigInt::from);
        assert_eq!(next_prime(&(a * n).into(), never(), checker).ok(), next);
    }
}
