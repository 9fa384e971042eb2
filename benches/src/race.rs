//! Contenders take turns, so that a noisy machine slows them all alike.

use crate::Result;
use std::process::Command;
use std::time::{Duration, Instant};

/// A name, and one go at the work, which returns how many operations it did.
pub type Contender<'a> = (&'static str, Box<dyn FnMut() -> Result<usize> + 'a>);

pub fn contender<'a, T>(
    name: &'static str,
    mut once: impl FnMut() -> Result<T> + 'a,
) -> Contender<'a> {
    (name, Box::new(move || once().map(|result| [std::hint::black_box(result)].len())))
}

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

pub fn mean(times: Vec<f64>) -> f64 {
    times.iter().sum::<f64>() / times.len() as f64
}

/// Prints each contender's time for one operation, and the fastest peer's over the first's.
///
/// A turn lasts for at least one go, and at least `turn`.
pub fn race(
    title: &str,
    rounds: usize,
    turn: Duration,
    summary: fn(Vec<f64>) -> f64,
    mut contenders: Vec<Contender>,
) -> Result {
    let mut times = vec![Vec::new(); contenders.len()];
    for _ in 0..rounds {
        for ((_, go), times) in contenders.iter_mut().zip(&mut times) {
            let start = Instant::now();
            let mut count = go()?;
            while start.elapsed() < turn {
                count += go()?;
            }
            times.push(start.elapsed().as_secs_f64() / count as f64);
        }
    }
    let times: Vec<_> = times.into_iter().map(summary).collect();
    let ratio = times[1..].iter().copied().fold(f64::INFINITY, f64::min) / times[0];
    let each: Vec<_> = contenders
        .iter()
        .zip(&times)
        .map(|((name, _), &time)| format!("{name} {}", duration(time)))
        .collect();
    println!("{title:<28} {ratio:>6.2}×   {}", each.join(", "));
    Ok(())
}

pub fn duration(seconds: f64) -> String {
    format!("{:.3?}", Duration::from_secs_f64(seconds))
}

pub fn finish(command: &mut Command) -> Result {
    let status = command.status().map_err(|cause| format!("{command:?}: {cause}"))?;
    if status.success() { Ok(()) } else { Err(format!("{command:?}: {status}").into()) }
}
