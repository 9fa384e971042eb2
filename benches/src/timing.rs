//! Does the time of a private operation depend on its secrets? A paired t-test on two classes of
//! input in random order, after Reparaz, Balasch and Verbauwhede's "dudect".
//!
//! Unlike Valgrind, this sees the CPU itself, and runs the AVX-512 back end.

use crate::{Result, race};
use rand::RngExt;
use rsakit::internal::lab::{Key, KeyNumbers};
use rsakit::internal::math::{self, BigInt, BigUint, Deadline, Primality};
use rsakit::internal::probe::{Checks, Halves};
use rsakit::internal::signature::{self, Scheme, SignOptions};
use rsakit::{PrivateKey, keygen, stream::blocks};
use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 32_000;
/// Timings of each class in a round.
const TURNS: usize = 15;
/// Every size runs the same kernels, and a short key gives a million timings in a few minutes.
const BITS: usize = 1024;
/// How many random keys there are to draw from.
const POOL: usize = 64;
/// This many operations fill the lanes of every back end.
const BATCH: usize = 4;
const THRESHOLD: f64 = 4.5;

/// How much longer the second class takes than the first.
struct Gap {
    nanoseconds: f64,
    t: f64,
}

/// Times `work` on what `build` makes of the two classes of input that `draw` gives.
///
/// An object's place in memory and an input's public bytes shift all its timings alike, which would pass for
/// a leak if they counted as independent. So each round builds a new pair, in random order, and gives one sample.
fn compare<Input, T>(
    draw: impl Fn() -> Result<[Input; 2]>,
    build: impl Fn(&Input) -> Result<T>,
    work: impl Fn(&T) -> Result,
) -> Result<Gap> {
    // All are drawn beforehand, since drawing may train the branch predictor on one class.
    let drawn = (0..ROUNDS).map(|_| draw()).collect::<Result<Vec<_>>>()?;
    let mut gaps = Vec::with_capacity(ROUNDS);
    for inputs in &drawn {
        let first = rand::rng().random_range(0..2);
        let pair = [build(&inputs[first])?, build(&inputs[1 - first])?];
        let mut times = [Vec::with_capacity(TURNS), Vec::with_capacity(TURNS)];
        for _ in 0..TURNS {
            for (object, times) in pair.iter().zip(&mut times) {
                let start = Instant::now();
                work(black_box(object))?;
                times.push(start.elapsed().as_nanos() as f64);
            }
        }
        let times = times.map(race::median);
        gaps.push(times[1 - first] - times[first]);
    }
    // Interruptions would drown a small leak, so the widest gaps are cut at several depths.
    gaps.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    let cuts = [50, 75, 90, 99, 100].map(|percent| student(&gaps[..ROUNDS / 100 * percent]));
    Ok(cuts.into_iter().max_by(|a, b| a.t.abs().total_cmp(&b.t.abs())).ok_or("no cuts")?)
}

/// t = mean / √(variance/n).
fn student(gaps: &[f64]) -> Gap {
    let count = gaps.len() as f64;
    let mean = race::mean(gaps.to_vec());
    let variance = gaps.iter().map(|gap| (gap - mean).powi(2)).sum::<f64>() / (count - 1.0);
    Gap { nanoseconds: mean, t: mean / (variance / count).sqrt() }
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
    let mut given = KeyNumbers::default();
    given.p = prime_above(7);
    given.q = prime_above(6);
    Ok(Key::derive(&given, Deadline::never(), &mut ())?)
}

pub fn run() -> Result {
    rsakit::set_threads(1);
    let sparse = sparse_key()?;
    let mut size = keygen::Options::default();
    size.bits = BITS;
    size.insecure = true;
    let others = (0..POOL).map(|_| {
        Ok(Key::derive(&(&keygen::generate_with(&size)?).into(), Deadline::never(), &mut ())?)
    });
    let others = others.collect::<Result<Vec<_>>>()?;
    let any = || &others[rand::rng().random_range(0..POOL)];
    let (keys, twins) = (|| Ok([any(), &sparse]), || Ok([any(); 2]));
    let load = |numbers: &&Key| Ok(numbers.to_private_key()?);
    let mut signing = SignOptions::default();
    signing.scheme = Scheme::Pkcs1;
    signing.insecure = true;
    let sign = |key: &PrivateKey, count| {
        Ok(signature::sign_many(
            key,
            &[&b"fixed"[..]; BATCH][..count],
            |&message| Ok(message),
            &signing,
        )
        .map(drop)?)
    };

    let reader = any().to_private_key()?;
    let mut pkcs1 = blocks::Options::default();
    pkcs1.scheme = blocks::Scheme::Pkcs1;
    pkcs1.insecure = true;
    pkcs1.encoding = Some(rsakit::Encoding::Raw);
    let ciphertexts = || bad_and_good(&reader, &pkcs1);
    let copy = |block: &Vec<u8>| Ok(block.clone());
    let decrypt =
        |block: &Vec<u8>| Ok(rsakit::encryption::decrypt_with(&reader, block, &pkcs1).map(drop)?);

    // The control does one more step for each set bit of p, as a careless exponentiation would.
    let weigh = |numbers: &&Key| Ok((load(numbers)?, numbers.p.magnitude().count_ones()));
    let leaky = |(key, weight): &(PrivateKey, u64)| {
        (0..*weight).for_each(|step| _ = black_box(step));
        sign(key, 1)
    };

    // A pair shares one random key, and its second member takes one part from the sparse key.
    let one_part = || {
        let shared = any();
        Ok([[shared, any()], [shared, &sparse]])
    };
    let modulus = |[_, varied]: &[&Key; 2]| Ok(Checks::new(load(varied)?.public_key(), BATCH)?);
    let exponents =
        |[shared, varied]: &[&Key; 2]| Ok(Halves::new(&load(shared)?, &load(varied)?, BATCH)?);
    let primes = |count| {
        move |[shared, varied]: &[&Key; 2]| Ok(Halves::new(&load(varied)?, &load(shared)?, count)?)
    };
    let (checks, halves) = (run_alone(Checks::run), run_alone(Halves::run));

    println!("Student's t over {ROUNDS} rounds at {BITS} bits; above {THRESHOLD} the times differ");
    // The modulus is public, so this row only shows how much of a difference is harmless.
    differs("only the public modulus", compare(one_part, modulus, checks)?);
    let leaks = [
        differs("only the primes", compare(one_part, primes(1), &halves)?),
        differs("only the primes, in a batch", compare(one_part, primes(BATCH), &halves)?),
        differs("only the exponents", compare(one_part, exponents, &halves)?),
        differs("fixed against random keys", compare(keys, load, |key| sign(key, 1))?),
        differs("the same, in a batch", compare(keys, load, |key| sign(key, BATCH))?),
        differs("good against bad padding", compare(ciphertexts, copy, decrypt)?),
        differs("a key against itself", compare(twins, load, |key| sign(key, 1))?),
    ];
    if !differs("the leaky control", compare(keys, weigh, leaky)?) {
        return Err("the deliberate leak was not seen, so this machine is too noisy".into());
    }
    if leaks.contains(&true) { Err("a time depends on a secret".into()) } else { Ok(()) }
}

fn run_alone<T>(part: fn(&T)) -> impl Fn(&T) -> Result {
    move |object| {
        part(object);
        Ok(())
    }
}

/// Prints a row, and says whether its two classes take different times.
fn differs(title: &str, Gap { nanoseconds, t }: Gap) -> bool {
    let is_significant = t.abs() > THRESHOLD;
    let verdict = if is_significant { "differs" } else { "no difference seen" };
    println!("{title:<28} |t| = {:>6.2} {nanoseconds:>+8.1} ns   {verdict}", t.abs());
    is_significant
}

/// A random block, and a well-padded one whose message is as long as the first one's substitute.
fn bad_and_good(key: &PrivateKey, options: &blocks::Options) -> Result<[Vec<u8>; 2]> {
    let mut bad = vec![0; BITS / 8];
    while BigUint::from_bytes_be(&bad).bits() < 8
        || BigUint::from_bytes_be(&bad) >= key.public_key().n()
    {
        rand::rng().fill(&mut bad[..]);
    }
    let mut good = Vec::new();
    let message = rsakit::encryption::decrypt_with(key, &bad, options)?;
    blocks::encrypt(key.public_key(), &message[..], &mut good, options)?;
    Ok([bad, good])
}
