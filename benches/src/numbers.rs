//! Number theory and the key health check. Only factoring has a peer to race.

use crate::Result;
use crate::race::{duration, median};
use rsakit::audit::{Audit, Verdict};
use rsakit::internal::lab::{self, Key, KeyNumbers};
use rsakit::internal::math::{self, BigInt, Deadline};
use rsakit::{PublicKey, keygen};
use std::process::Command;
use std::time::Instant;

fn timed<T>(work: impl FnOnce() -> rsakit::Result<T>) -> Result<(f64, T)> {
    let start = Instant::now();
    let result = work()?;
    Ok((start.elapsed().as_secs_f64(), result))
}

pub fn math() -> Result {
    const CASES: usize = 15;
    println!("Number theory without steps; medians and maxima of {CASES} problems");
    let never = Deadline::never();
    let long = (0..CASES + 2)
        .map(|_| Ok(keygen::generate(4096)?.public_key().n().into()))
        .collect::<Result<Vec<BigInt>>>()?;
    let short = (0..CASES).map(|seed| {
        Key::generate(80, Some(&seed.to_string()), &KeyNumbers::default(), never, &mut ())
    });
    let short = short.collect::<rsakit::Result<Vec<_>>>()?;
    let public =
        |key: &Key| Ok::<_, rsakit::Error>(KeyNumbers::from(key.to_private_key()?.public_key()));
    type Problem<'a> = &'a dyn Fn(usize) -> rsakit::Result<()>;
    let problems: [(&str, Problem); 5] = [
        ("gcd, 4096 bits", &|i| {
            math::gcd(&long[i], &long[i + 1], Default::default(), never, &mut ()).map(drop)
        }),
        ("inverse, 4096 bits", &|i| math::inverse(&long[i], &long[i + 1], &mut ()).map(drop)),
        ("pow, 4096 bits", &|i| {
            math::pow(&long[i], &long[i + 1], &long[i + 2], Default::default(), never, &mut ())
                .map(drop)
        }),
        ("factor, two 40-bit primes", &|i| {
            math::factor(&short[i].n, Default::default(), never, &mut ()).map(drop)
        }),
        ("recover, 80 bits", &|i| {
            lab::break_key(&public(&short[i])?, &Default::default(), never, &mut ()).map(drop)
        }),
    ];
    for (title, solve) in problems {
        let times = (0..CASES).map(|i| Ok(timed(|| solve(i))?.0)).collect::<Result<Vec<_>>>()?;
        let longest = times.iter().copied().fold(0.0, f64::max);
        println!("{title:<28} {}, at most {}", duration(median(times)), duration(longest));
    }
    Ok(())
}

/// Whole processes, on the same fresh numbers. gp factors on one core.
pub fn sieve() -> Result {
    println!("Factoring balanced semiprimes: gp's time over ours, on all cores and on one");
    let rsakit = crate::files::program()?;
    let never = Deadline::never();
    for (bits, count) in [(128, 20), (160, 10), (200, 5)] {
        let mut times = [0.0; 3];
        for _ in 0..count {
            let Key { n, p, .. } =
                Key::generate(bits, None, &KeyNumbers::default(), never, &mut ())?;
            let ours = format!("'{}' math factor {n} --seconds 1000", rsakit.display());
            let commands = [
                format!("echo 'factor({n})' | gp -q -s 256M"),
                ours.clone(),
                ours + " --threads 1",
            ];
            for (command, time) in commands.iter().zip(&mut times) {
                *time +=
                    time_to_find(&p, command, "gp is in the package pari-gp")? / f64::from(count);
            }
        }
        let [gp, all, one] = times.map(duration);
        println!(
            "{bits} bits: {:.2}× and {:.2}×   gp {gp}, rsakit {all} and {one}",
            times[0] / times[1],
            times[0] / times[2]
        );
    }
    Ok(())
}

/// Whole processes, on the same fresh numbers. GMP-ECM uses one core, and is told the B1 that suits
/// the prime. The time of one search is largely luck, so only a mean over many says anything.
pub fn ecm() -> Result {
    println!("Finding one small prime: GMP-ECM's time over ours, on all cores and on one");
    let rsakit = crate::files::program()?;
    let prime = |bits: u64| {
        Key::generate(2 * bits, None, &KeyNumbers::default(), Deadline::never(), &mut ())
            .map(|key| key.p)
    };
    for (prime_bits, b1, count) in [(50, 2000, 40), (60, 6000, 20), (70, 15_000, 10)] {
        for bits in [256, 512, 1024, 2048] {
            let mut times = [0.0; 3];
            for _ in 0..count {
                let p = prime(prime_bits)?;
                let n = &p * prime(bits - prime_bits)?;
                let ours =
                    format!("'{}' math factor {n} --method ecm --seconds 1000", rsakit.display());
                let commands = [
                    format!("echo {n} | ecm -q -one -c 100000 {b1}"),
                    ours.clone(),
                    ours + " --threads 1",
                ];
                for (command, time) in commands.iter().zip(&mut times) {
                    *time += time_to_find(&p, command, "ecm is in the package gmp-ecm")?
                        / f64::from(count);
                }
            }
            let [gmp, all, one] = times.map(duration);
            println!(
                "{prime_bits} bits in {bits}: {:.2}× and {:.2}×   GMP-ECM {gmp}, rsakit {all} and {one}",
                times[0] / times[1],
                times[0] / times[2]
            );
        }
    }
    Ok(())
}

/// The seconds that a shell command takes, which must print the factor p.
fn time_to_find(p: &BigInt, command: &str, hint: &str) -> Result<f64> {
    let start = Instant::now();
    let output = Command::new("sh").args(["-c", command]).output()?;
    let seconds = start.elapsed().as_secs_f64();
    if !String::from_utf8_lossy(&output.stdout).contains(&p.to_string()) {
        return Err(format!("`{command}` gave no factor; {hint}").into());
    }
    Ok(seconds)
}

pub fn audit() -> Result {
    println!("Checking 2048-bit public keys, on all cores");
    let keys = (0..10_000)
        .map(|_| Ok(keygen::generate(2048)?.public_key().clone()))
        .collect::<Result<Vec<PublicKey>>>()?;
    for count in [200, 1000, 10_000] {
        let mut audit = Audit::new();
        keys[..count]
            .iter()
            .enumerate()
            .for_each(|(index, key)| audit.add_key(&index.to_string(), key));
        let (time, reports) = timed(|| audit.run())?;
        let alarms = reports.iter().filter(|report| report.verdict() != Verdict::Sound).count();
        println!(
            "{count:>6} keys: {}, {} a key, {alarms} alarms",
            duration(time),
            duration(time / count as f64)
        );
    }
    Ok(())
}
