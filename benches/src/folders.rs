//! Whole folders in memory, against `age` in a shell loop and `sha256sum`. GNU `time` measures memory.

use crate::Result;
use crate::files::Folder;
use crate::race::{duration, finish, median};
use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::Instant;

/// A folder of equal files. The peers take one file after another, so they are timed on a sample.
struct Tree {
    name: &'static str,
    files: usize,
    rounds: usize,
    for_age: Sample,
    for_hashing: Sample,
}

struct Sample {
    folder: &'static str,
    files: usize,
}

const FIRST_SMALL: Sample = Sample { folder: "small/0", files: 1000 };
const FIRST_LARGE: Sample = Sample { folder: "large/0", files: 1 };

const SMALL: Tree = Tree {
    name: "small",
    files: 100_000,
    rounds: 3,
    for_age: FIRST_SMALL,
    // In a sample, starting the program would count for too much.
    for_hashing: Sample { folder: "small", files: 100_000 },
};
const LARGE: Tree =
    Tree { name: "large", files: 10, rounds: 1, for_age: FIRST_LARGE, for_hashing: FIRST_LARGE };

/// What one run of a command took.
struct Cost {
    seconds: f64,
    peak_kib: u64,
}

pub fn run() -> Result {
    let folder = Folder::new()?;
    let root = folder.temporary.path();
    folder.run("rsakit keygen key --bits 3072 --format openssh")?;

    println!("100,000 files of 1,000 bytes, on all cores; medians of {} turns", SMALL.rounds);
    for index in 0..SMALL.files {
        let subfolder = format!("small/{}", index / FIRST_SMALL.files);
        fs::create_dir_all(root.join(&subfolder))?;
        folder.fill(&format!("{subfolder}/{index}"), 1000)?;
    }
    rows(&folder, &SMALL)?;
    own_signatures(&folder)?;

    println!("Ten sparse files of 1 GiB, so that the output fits in memory; one turn");
    for index in 0..LARGE.files {
        fs::create_dir_all(root.join(format!("large/{index}")))?;
        File::create(root.join(format!("large/{index}/data")))?.set_len(1 << 30)?;
    }
    rows(&folder, &LARGE)
}

fn rows(folder: &Folder, tree: &Tree) -> Result {
    let name = tree.name;
    let (for_age, for_hashing) = (tree.for_age.folder, tree.for_hashing.folder);
    let ours = format!("rsakit encrypt -k key.pub --output-dir out {name}");
    let age = format!(
        "mkdir out; for file in {for_age}/*; do age -R key.pub -o out/${{file##*/}}.age $file; done"
    );
    row(folder, tree, "encrypt", &ours, ("age", &age, &tree.for_age))?;

    let ours = format!("rsakit sign -k key --force {name}");
    let list = format!("find {for_hashing} -type f -exec sha256sum {{}} + > sums");
    row(folder, tree, "sign", &ours, ("sha256sum", &list, &tree.for_hashing))?;

    let ours = format!("rsakit verify -k key.pub {name}");
    row(
        folder,
        tree,
        "verify",
        &ours,
        ("sha256sum", "sha256sum --quiet -c sums", &tree.for_hashing),
    )
}

/// Prints both times for the whole tree, the peer's over ours, and our peak memory.
fn row(
    folder: &Folder,
    tree: &Tree,
    verb: &str,
    ours: &str,
    peer: (&str, &str, &Sample),
) -> Result {
    let (peer_name, peer_script, sample) = peer;
    let (mut our_times, mut peer_times, mut peak_kib) = (Vec::new(), Vec::new(), 0);
    for _ in 0..tree.rounds {
        let cost = measure(folder, ours)?;
        our_times.push(cost.seconds);
        peak_kib = peak_kib.max(cost.peak_kib);
        peer_times.push(measure(folder, peer_script)?.seconds);
    }
    let our_time = median(our_times);
    let peer_time = median(peer_times) * (tree.files / sample.files) as f64;
    let scaled = match sample.files < tree.files {
        true => format!(" (scaled from {} of the files)", sample.files),
        false => String::new(),
    };
    println!(
        "{:<28} {:>6.2}×   rsakit {} in {} MiB, {peer_name} {}{scaled}",
        format!("{verb} {} {} files", tree.files, tree.name),
        peer_time / our_time,
        duration(our_time),
        peak_kib.div_ceil(1024),
        duration(peer_time),
    );
    Ok(())
}

/// Small files that each have a signature beside them.
fn own_signatures(folder: &Folder) -> Result {
    measure(folder, "rsakit sign -k key small/0/*")?;
    let verify = || Ok(measure(folder, "rsakit verify -k key.pub small/0/*[0-9]")?.seconds);
    let time = median((0..9).map(|_| verify()).collect::<Result<_>>()?);
    let title = format!("verify {} signatures", FIRST_SMALL.files);
    println!("{title:<38} rsakit {} for each", duration(time / FIRST_SMALL.files as f64));
    Ok(())
}

/// Runs a shell script. Its folder `out` is removed afterwards, which is not timed.
fn measure(folder: &Folder, script: &str) -> Result<Cost> {
    let root = folder.temporary.path();
    let script = match script.strip_prefix("rsakit ") {
        Some(arguments) => format!("exec \"$RSAKIT\" --quiet {arguments}"),
        None => script.into(),
    };
    let mut command = Command::new("time");
    command.args(["--format=%M", "--output=peak", "sh", "-ec", &script]);
    command.env("RSAKIT", &folder.rsakit).current_dir(root).stdout(Stdio::null());
    let start = Instant::now();
    finish(&mut command)?;
    let seconds = start.elapsed().as_secs_f64();
    if root.join("out").exists() {
        fs::remove_dir_all(root.join("out"))?;
    }
    Ok(Cost { seconds, peak_kib: fs::read_to_string(root.join("peak"))?.trim().parse()? })
}
