//! The faster ways that are taken with no working, against the plain ones and `num-bigint`.

use super::*;
use crate::runtime::threads;
use crate::secret::Random;
use num_integer::Integer;
use num_traits::{One, Signed};

/// Listens, so that the plain way is taken, and keeps nothing.
struct Listener;

impl Observer for Listener {
    fn step(&mut self, _: Step) {}
}

fn up_to(random: &mut Random, most_bits: usize) -> BigInt {
    let bits = random.pick(most_bits + 1);
    random.awkward(bits).into()
}

/// Two numbers for which Euclid's algorithm has quotients of every length.
fn pair_with_awkward_quotients(random: &mut Random) -> (BigInt, BigInt) {
    let (mut a, mut b) = (up_to(random, 70) + 1u8, BigInt::ZERO);
    for _ in 0..random.pick(60) {
        let most_bits = [0, 0, 3, 32, 64, 66, 200][random.pick(7)];
        (a, b) = ((up_to(random, most_bits) + 1u8) * &a + b, a);
    }
    (a, b)
}

#[test]
fn lehmer_gives_what_euclid_gives() {
    let mut random = Random::seeded(1);
    for bits in [3, 64, 130, 260, 1500].repeat(300) {
        let (a, b) = match random.pick(4) {
            0 => pair_with_awkward_quotients(&mut random),
            1 => (random.awkward(bits).into(), random.awkward(bits).into()),
            _ => (up_to(&mut random, bits), up_to(&mut random, bits)),
        };
        for (a, b) in [(&a, &b), (&b, &a), (&-&a, &b), (&a, &-&a)] {
            let plain = egcd(a, b, EgcdMethod::Table, &mut Listener);
            assert_eq!(egcd(a, b, EgcdMethod::Table, &mut ()), plain, "{a} {b}");
            assert_eq!(a.quick_gcd(b), plain.g, "{a} {b}");
            assert_eq!(inverse(a, b, &mut ()).ok(), inverse(a, b, &mut Listener).ok(), "{a} {b}");
            let n = b.abs() | BigInt::one();
            assert_eq!(jacobi(a, &n, &mut ()).unwrap(), jacobi(a, &n, &mut Listener).unwrap());
        }
    }
}

#[test]
fn powers_are_right_for_every_shape_of_modulus() {
    let mut random = Random::seeded(2);
    for bits in [5, 64, 65, 255, 256, 700].repeat(60).into_iter().chain([3600, 16_400]) {
        let twos = [0, 0, 1, random.pick(bits), bits - 1][random.pick(5)];
        let n = BigInt::from(random.awkward_modulus(bits - twos)) << twos;
        let most_bits = [3, 20, 70, 300, if bits < 1000 { 1500 } else { 100 }][random.pick(5)];
        let e = up_to(&mut random, most_bits);
        let base = |_| up_to(&mut random, bits + 9) - 3u8;
        let bases: Vec<_> = (0..[1, 7, 19][bits % 3]).map(base).collect();
        let expected: Vec<_> = bases.iter().map(|a| a.modpow(&e, &n)).collect();
        assert_eq!(quick_pows(&bases, &e, &n, Deadline::never()).unwrap(), expected, "{e} {n}");
    }
}

#[test]
fn miller_rabin_gives_the_same_verdict_for_the_same_bases() {
    let mut random = Random::seeded(3);
    let prime_from = |start: BigInt, step: &BigInt| {
        let mut numbers = std::iter::successors(Some(start), |x| Some(x + step));
        numbers.find(|x| num_prime::nt_funcs::is_prime(x.magnitude(), None).probably()).unwrap()
    };
    // With many twos in n − 1, squarings are skipped. The composites have many bases that lie.
    let mut numbers =
        vec![(BigInt::one() << 128) + 1u8, "318665857834031151167461".parse().unwrap()];
    for twos in [1, 15, 17, 40, 300] {
        let step = BigInt::one() << twos;
        let p = prime_from((&step << 70) + 1u8, &step);
        numbers.extend([&p * prime_from(&p + &step, &step), p]);
    }
    let mut verdicts = Vec::new();
    for n in numbers.iter().flat_map(|n| [n; 12]) {
        // Such a power has a low order, so its squares reach 1 early.
        let a = up_to(&mut random, 60).modpow(&(BigInt::one() << random.pick(50)), n) + n;
        let liars = [BigInt::one(), n - 1u8].into_iter().cycle().take(random.pick(30));
        let bases = Bases::Given(liars.chain([2.into(), a]).collect());
        let [quick, plain] = [&mut () as &mut dyn Observer, &mut Listener].map(|observer| {
            is_prime(n, PrimalityMethod::MillerRabin, &bases, Deadline::never(), observer).unwrap()
        });
        assert_eq!(quick, plain, "{n} {bases:?}");
        verdicts.push(quick);
    }
    assert!(
        verdicts.contains(&Primality::Composite) && verdicts.contains(&Primality::ProbablyPrime)
    );
}

#[test]
fn a_screened_search_finds_the_same_prime() {
    let (mut random, never) = (Random::seeded(4), Deadline::never());
    for (bits, threads) in [(256, 1), (300, 1), (521, 1), (1024, 1), (1025, 5), (1030, 5)] {
        let (start, seed) = (random.awkward_modulus(bits).into(), Some("seed"));
        let [quick, plain] = [&mut () as &mut dyn Observer, &mut Listener].map(|observer| {
            threads::at_most(threads, || {
                let drawn = random_prime(&bits.into(), seed, never, observer).unwrap();
                [drawn, next_prime(&start, never, observer).unwrap()]
            })
        });
        assert_eq!(quick, plain);
    }
}

#[test]
fn fermat_finds_close_factors_at_the_very_step() {
    let mut random = Random::seeded(5);
    for bits in (100..=110).flat_map(|bits| [bits; 10]) {
        let a = BigInt::from(random.awkward_modulus(200));
        let b = BigInt::from(random.awkward_modulus(bits)) + 1u8;
        let n = &a * &a - &b * &b;
        let steps = u64::try_from(&a - (&n - 1u8).sqrt()).unwrap();
        let search = |steps| split::fermat(&n, steps, Deadline::never(), &mut ());
        assert!(matches!(search(steps), split::Search::Found(factor) if factor == &a - &b));
        assert!(matches!(search(steps - 1), split::Search::Exhausted));
    }
}

#[test]
fn arithmetic_needs_no_working() {
    let mut random = Random::seeded(6);
    for radix in [2, 10, 36, 37, 256, 257].repeat(20) {
        let (a, b) = (up_to(&mut random, 200) - 9u8, up_to(&mut random, 100) + 1u8);
        assert_eq!(
            base(&a, radix, None, &mut ()).unwrap(),
            base(&a, radix, None, &mut Listener).unwrap()
        );
        assert_eq!(multiply(&a, &b, MultiplyMethod::School, &mut ()), &a * &b);
        assert_eq!(divmod(&a, &b, DivmodMethod::Binary, &mut ()).unwrap(), a.div_mod_floor(&b));
    }
}
