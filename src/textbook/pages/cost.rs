//! What the algorithms cost on this machine, as charts.

use super::chart::{self, Chart, Series};
use crate::math::{self, Bases, BigInt, Deadline, FactorMethod, PrimalityMethod};
use crate::runtime::host::Instant;
use crate::textbook::{
    Key, KeyNumbers,
    speed::{self, Operation},
};
use crate::{ErrorKind, Result};
use std::time::Duration;

/// A curve ends when one point takes longer than this, or all its points longer than twice this.
const TIME_LIMIT: Duration = Duration::from_millis(1000);

/// How much is measured.
#[derive(Clone, Copy)]
struct Budget {
    /// The most points on a curve.
    points: usize,
    /// The work of a point is repeated for this long, and done at least once.
    time_per_point: Duration,
}

/// Measures Euclid, primality, factoring and decryption for several seconds, and draws them as one SVG.
///
/// # Errors
///
/// If the system's random source fails, or if the chart cannot be drawn.
pub fn cost_charts() -> Result<String> {
    charts(Budget { points: usize::MAX, time_per_point: TIME_LIMIT / 30 })
}

fn charts(budget: Budget) -> Result<String> {
    chart::svg(&[euclid()?, primality(budget)?, factoring(budget)?, decryption(budget)?])
}

fn key_of(bits: u64, seed: u64) -> Result<Key> {
    Key::generate(bits, Some(&seed.to_string()), &KeyNumbers::default(), Deadline::never(), &mut ())
}

/// The mean time of `work` at each size, until the time limit. `prepare` is not timed.
fn curve<T>(
    budget: Budget,
    name: &'static str,
    sizes: impl IntoIterator<Item = u64>,
    prepare: impl Fn(u64) -> Result<T>,
    work: impl Fn(&T, u64, Deadline) -> Result<()>,
) -> Result<Series> {
    let begun = Instant::now();
    let mut points = Vec::new();
    for size in
        sizes.into_iter().take(budget.points).take_while(|_| begun.elapsed() < 2 * TIME_LIMIT)
    {
        let input = prepare(size)?;
        let start = Instant::now();
        let mut count = 0;
        while count == 0 || start.elapsed() < budget.time_per_point {
            match work(&input, count, Deadline::after(TIME_LIMIT)) {
                Err(error) if error.kind() == ErrorKind::Limit => {
                    return Ok(Series { name, points, is_joined: true });
                }
                outcome => outcome?,
            }
            count += 1;
        }
        points.push((size as f64, start.elapsed().as_secs_f64() / count as f64));
    }
    Ok(Series { name, points, is_joined: true })
}

fn timed(title: &str, x_label: &'static str, series: Vec<Series>) -> Chart {
    Chart { title: title.into(), x_label, y_label: "time (logarithmic)", is_time: true, series }
}

fn euclid() -> Result<Chart> {
    let mut bound = Vec::new();
    let mut typical = Vec::new();
    for digits in (5..=60).step_by(5) {
        let limit = BigInt::from(10).pow(digits);
        let (_, most_steps) = math::euclid_steps(&limit, &(&limit - 1u8));
        bound.push((digits.into(), most_steps as f64));
        for seed in 0..4 {
            // Seeded moduli serve as random numbers that are the same in every run.
            let a = key_of(208, seed)?.n % &limit;
            let b = key_of(208, seed + 4)?.n % &limit;
            let (steps, _) = math::euclid_steps(&a, &b);
            typical.push((digits.into(), steps as f64));
        }
    }
    let series = vec![
        Series { name: "Fibonacci bound", points: bound, is_joined: true },
        Series { name: "random pairs", points: typical, is_joined: false },
    ];
    Ok(Chart {
        title: "Euclid's steps against the Fibonacci bound".into(),
        x_label: "decimal digits",
        y_label: "division steps",
        is_time: false,
        series,
    })
}

fn primality(budget: Budget) -> Result<Chart> {
    // 3.32 bits make a digit, and a key's first prime has half of its bits.
    let prime = |digits: u64| Ok(key_of(2 * (digits * 332 / 100), 0)?.p);
    let test = |method| {
        move |n: &BigInt, _, deadline| {
            math::is_prime(n, method, &Bases::Random(20), deadline, &mut ()).map(drop)
        }
    };
    let series = vec![
        curve(budget, "trial division", (4..=30).step_by(2), prime, test(PrimalityMethod::Trial))?,
        curve(
            budget,
            "Miller–Rabin, 20 rounds",
            (4..=60).step_by(4),
            prime,
            test(PrimalityMethod::MillerRabin),
        )?,
    ];
    Ok(timed("Trial division against Miller–Rabin", "decimal digits of a prime", series))
}

fn factoring(budget: Budget) -> Result<Chart> {
    let factor = |method| {
        move |&bits: &u64, seed, deadline| {
            math::factor(&key_of(bits, seed)?.n, method, deadline, &mut ()).map(drop)
        }
    };
    let series = vec![
        curve(budget, "factoring by rho", (16..=128).step_by(8), Ok, factor(FactorMethod::Rho))?,
        curve(
            budget,
            "factoring by the quadratic sieve",
            (64..=256).step_by(16),
            Ok,
            factor(FactorMethod::Sieve),
        )?,
        curve(budget, "generating a key", (16..=256).step_by(16), Ok, |&bits, seed, _| {
            key_of(bits, seed).map(drop)
        })?,
    ];
    Ok(timed("Factoring against generating a key", "bits of the modulus", series))
}

fn decryption(budget: Budget) -> Result<Chart> {
    let names = [("without CRT", Operation::PrivateNoCrt), ("with CRT", Operation::Private)];
    let mut series = names.map(|(name, _)| Series { name, points: Vec::new(), is_joined: true });
    for bits in [1024, 1536, 2048, 3072, 4096].into_iter().take(budget.points) {
        let key = speed::key(bits)?;
        for (series, (_, operation)) in series.iter_mut().zip(names) {
            series
                .points
                .push((bits as f64, 1.0 / operation.rate(&key, 3 * budget.time_per_point)?));
        }
    }
    Ok(timed("Decryption with and without CRT", "bits of the modulus", series.into()))
}

#[test]
#[cfg(not(feature = "ifma-model"))]
fn the_four_charts_are_labelled() {
    let svg = charts(Budget { points: 1, time_per_point: Duration::ZERO }).unwrap();
    for label in [
        "<svg",
        "Fibonacci bound",
        "trial division",
        "quadratic sieve",
        "generating a key",
        "without CRT",
    ] {
        assert!(svg.contains(label), "{label}");
    }
}
