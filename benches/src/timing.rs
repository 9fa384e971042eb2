//! Does the time of a private operation depend on its secrets? Welch's t-test on two classes of
//! input in random order, after Reparaz, Balasch and Verbauwhede's "dudect".
//!
//! Unlike Valgrind, this sees the CPU itself, and runs the AVX-512 back end.

use crate::Result;
use rand::RngExt;
use rsakit::lab::{Given, Key};
use rsakit::math::{self, BigInt, BigUint, Deadline, Primality};
use rsakit::signature::{self, Scheme, SignOptions};
use rsakit::{PrivateKey, keygen, stream::blocks};
use std::hint::black_box;
use std::time::Instant;

const SAMPLES: usize = 1_000_000;
/// Every size runs the same kernels, and a short key gives a million samples in a minute or two.
const BITS: usize = 1024;
/// Each class has this many objects, so that neither is warmer in the cache.
const POOL: usize = 64;
const THRESHOLD: f64 = 4.5;

/// The largest |t| over several cuts of the slow tail, where interruptions would drown a small leak.
fn largest_t(mut work: impl FnMut(bool, usize) -> Result) -> Result<f64> {
    let (mut random, mut samples) = (rand::rng(), Vec::with_capacity(SAMPLES));
    for _ in 0..SAMPLES {
        let (class, index) = (random.random(), random.random_range(0..POOL));
        let start = Instant::now();
        work(black_box(class), index)?;
        samples.push((start.elapsed().as_nanos() as f64, class));
    }
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok([50, 75, 90, 99, 100]
        .map(|percent| welch(&samples[..SAMPLES / 100 * percent]).abs())
        .into_iter()
        .fold(0.0, f64::max))
}

/// t = (mean₁ − mean₂) / √(variance₁/n₁ + variance₂/n₂).
fn welch(samples: &[(f64, bool)]) -> f64 {
    let [(mean_1, error_1), (mean_2, error_2)] = [true, false].map(|class| {
        let times = || samples.iter().filter(|it| it.1 == class).map(|it| it.0);
        let count = times().count() as f64;
        let mean = times().sum::<f64>() / count;
        (mean, times().map(|time| (time - mean).powi(2)).sum::<f64>() / (count - 1.0) / count)
    });
    (mean_1 - mean_2) / (error_1 + error_2).sqrt()
}

/// A key whose primes are nearly all zero bits, as unlike a random one as can be.
fn sparse_key() -> Result<Key> {
    let is_prime = |x: &BigInt| {
        math::is_prime(x, Default::default(), &Default::default(), Deadline::never(), &mut ())
    };
    let prime_above = |top: u8| {
        (1u32..)
            .map(|offset| (BigInt::from(top) << (BITS / 2 - 3)) + offset)
            .find(|x| is_prime(x).ok() == Some(Primality::ProbablyPrime))
    };
    let mut given = Given::default();
    (given.p, given.q) = (prime_above(7), prime_above(6));
    Ok(Key::derive(&given, Deadline::never(), &mut ())?)
}

pub fn run() -> Result {
    rsakit::set_threads(1);
    let (sparse, mut size) = (sparse_key()?, keygen::Options::default());
    (size.bits, size.insecure) = (BITS, true);
    // Both classes are built in the same way and in turns, so that they lie alike in memory.
    let others = (0..POOL).map(|_| {
        Ok(Key::derive(&(&keygen::generate_with(&size)?).into(), Deadline::never(), &mut ())?)
    });
    let others = others.collect::<Result<Vec<_>>>()?;
    let keys = others
        .iter()
        .map(|other| Ok([other.to_private_key()?, sparse.to_private_key()?]))
        .collect::<Result<Vec<[PrivateKey; 2]>>>()?;
    let mut signing = SignOptions::default();
    (signing.scheme, signing.insecure) = (Scheme::Pkcs1, true);
    let sign = |key, count| {
        Ok(signature::sign_many(key, &[&b"fixed"[..]; 4][..count], |&it| Ok(it), &signing)
            .map(drop)?)
    };

    let key = &keys[0][0];
    let mut pkcs1 = blocks::Options::default();
    (pkcs1.scheme, pkcs1.insecure, pkcs1.encoding) =
        (blocks::Scheme::Pkcs1, true, Some(rsakit::Encoding::Raw));
    let ciphertexts = (0..POOL).map(|_| bad_and_good(key, &pkcs1)).collect::<Result<Vec<_>>>()?;
    let decrypt = |class: bool, index: usize| {
        Ok(blocks::decrypt(
            key,
            &ciphertexts[index][usize::from(class)][..],
            std::io::sink(),
            &pkcs1,
        )
        .map(drop)?)
    };
    // The control does one more step for each set bit of p, as a careless exponentiation would.
    let primes: Vec<_> = others
        .iter()
        .map(|other| [other.p.magnitude().count_ones(), sparse.p.magnitude().count_ones()])
        .collect();
    let leaky = |class: bool, index: usize| {
        (0..primes[index][usize::from(class)]).for_each(|step| _ = black_box(step));
        sign(&keys[index][usize::from(class)], 1)
    };

    println!("Welch's t over {SAMPLES} samples at {BITS} bits; above {THRESHOLD} is a leak");
    let verdicts = [
        report(
            "fixed against random keys",
            largest_t(|class, index| sign(&keys[index][usize::from(class)], 1))?,
            false,
        ),
        report(
            "the same, in a batch",
            largest_t(|class, index| sign(&keys[index][usize::from(class)], 4))?,
            false,
        ),
        report("good against bad padding", largest_t(decrypt)?, false),
        report("the leaky control", largest_t(leaky)?, true),
    ];
    if verdicts.contains(&false) { Err("a verdict is not the expected one".into()) } else { Ok(()) }
}

fn report(title: &str, t: f64, should_leak: bool) -> bool {
    println!(
        "{title:<28} |t| = {t:>6.2}   {}",
        if t > THRESHOLD { "leaks" } else { "no leak seen" }
    );
    (t > THRESHOLD) == should_leak
}

/// A random block, and a well-padded one whose message is as long as the first one's substitute.
fn bad_and_good(key: &PrivateKey, options: &blocks::Options) -> Result<[Vec<u8>; 2]> {
    let mut bad = vec![0; BITS / 8];
    while BigUint::from_bytes_be(&bad).bits() < 8
        || BigUint::from_bytes_be(&bad) >= key.public_key().n()
    {
        rand::rng().fill(&mut bad[..]);
    }
    let (mut message, mut good) = (Vec::new(), Vec::new());
    blocks::decrypt(key, &bad[..], &mut message, options)?;
    blocks::encrypt(key.public_key(), &message[..], &mut good, options)?;
    Ok([bad.clone(), good.clone()])
}
