//! Number theory and the key health check. The peers are PARI/GP, GMP-ECM and OpenSSL.

use crate::Result;
use crate::files::Folder;
use crate::race::{contender, duration, median, race};
use rsakit::audit::{Audit, Verdict};
use rsakit::internal::lab::{self, Key, KeyNumbers};
use rsakit::internal::math::{self, BigInt, Deadline};
use rsakit::{PublicKey, keygen};
use std::fs;
use std::process::Command;
use std::time::{Duration, Instant};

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

/// Races two commands, as whole processes.
fn race_commands(folder: &Folder, title: &str, ours: &str, peer: (&'static str, &str)) -> Result {
    let contenders =
        vec![contender("rsakit", || folder.run(ours)), contender(peer.0, || folder.run(peer.1))];
    race(title, 9, Duration::from_millis(50), median, contenders)
}

/// Whole processes, which read the same numbers from files and print the answer.
pub fn long_numbers() -> Result {
    println!("Number theory without steps, as whole processes; medians of 9 turns");
    let folder = Folder::new()?;
    let write = |name: &str, text: String| fs::write(folder.temporary.path().join(name), text);
    let prime = |bits: u64| math::random_prime(&bits.into(), None, Deadline::never(), &mut ());
    // Products of different primes have no special form, and are coprime.
    for name in ["a", "b"] {
        let factors = (0..65).map(|_| prime(1000)).collect::<rsakit::Result<Vec<_>>>()?;
        write(name, factors.into_iter().product::<BigInt>().to_string())?;
    }
    for name in ["x", "e", "p"] {
        write(name, prime(4096)?.to_string())?;
    }
    write("even", (prime(4096)? - 1u8).to_string())?;
    let rows = [
        ("gcd, 65,000 bits", "gcd @a @b", r#"gcd(read("a"), read("b"))"#),
        ("inverse, 65,000 bits", "inverse @a @b", r#"lift(1/Mod(read("a"), read("b")))"#),
        ("pow, 4096 bits, odd", "pow @x @e @p", r#"lift(Mod(read("x"), read("p"))^read("e"))"#),
        (
            "pow, 4096 bits, even",
            "pow @x @e @even",
            r#"lift(Mod(read("x"), read("even"))^read("e"))"#,
        ),
        ("isprime, 2^4423-1", "isprime 2^4423-1", "ispseudoprime(2^4423-1)"),
        ("isprime, 4096 bits", "isprime @p", r#"ispseudoprime(read("p"))"#),
    ];
    for (title, ours, theirs) in rows {
        write("problem.gp", format!("print({theirs})\nquit\n"))?;
        let ours = format!("rsakit math {ours}");
        race_commands(&folder, title, &ours, ("gp", "gp -q -f problem.gp"))?;
    }
    Ok(())
}

/// Whole processes, on a fresh key of each size.
pub fn private_key_check() -> Result {
    println!("Checking one private key, as whole processes; medians of 9 turns");
    let folder = Folder::new()?;
    for bits in [2048, 3072, 4096] {
        folder.run(&format!("rsakit keygen -q key{bits} --bits {bits}"))?;
        let ours = format!("rsakit key check key{bits}.pem");
        let theirs = format!("openssl pkey -check -noout -in key{bits}.pem");
        race_commands(&folder, &format!("{bits} key check"), &ours, ("openssl", &theirs))?;
    }
    Ok(())
}

/// Whole processes, each timed once.
pub fn class() -> Result {
    let folder = Folder::new()?;
    let time = |title: &str, line: &str| -> Result {
        let start = Instant::now();
        folder.run(line)?;
        println!("{title:<28} {}", duration(start.elapsed().as_secs_f64()));
        Ok(())
    };
    for count in [100, 1000] {
        let ids: Vec<_> = (0..count).map(|index| format!("s{index}")).collect();
        fs::write(folder.temporary.path().join(format!("roster-{count}")), ids.join("\n"))?;
    }
    let exercises = "rsakit lab exercises -q --seed week4-k7Qz --output-dir";
    time("exercises, 1,000 students", &format!("{exercises} numbers roster-1000"))?;
    folder.run("rsakit keygen -q instructor")?;
    let tasks = "--tasks keygen,encrypt-file,sign-file -k instructor.pub.pem";
    folder.run(&format!("{exercises} set roster-100 {tasks}"))?;
    for id in (0..100).map(|index| format!("s{index}")) {
        let (own, challenge) = (format!("handed/{id}"), format!("set/challenges/{id}.txt"));
        let path = |name: &str| folder.temporary.path().join(name);
        fs::create_dir_all(path(&own))?;
        folder.run(&format!("rsakit keygen -q {id} --bits 2048"))?;
        fs::rename(path(&format!("{id}.pub.pem")), path(&format!("{own}/key.pub.pem")))?;
        folder
            .run(&format!("rsakit encrypt -q -k instructor.pub.pem {challenge} -o {own}/c.age"))?;
        folder.run(&format!("rsakit sign -q -k {id}.pem {challenge} -o {own}/c.sig"))?;
    }
    time("mark, 100 students", "rsakit lab mark -q set handed -k instructor.pem")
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
    let keys = (0..1000)
        .map(|_| Ok(keygen::generate(2048)?.public_key().clone()))
        .collect::<Result<Vec<PublicKey>>>()?;
    for count in [200, 1000] {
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
