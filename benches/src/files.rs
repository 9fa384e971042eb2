//! Whole processes on files in memory, against the `age` and `openssl` programs.

use crate::Result;
use crate::race::{Contender, contender, finish, mean, median, race};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

const ROUNDS: usize = 9;

pub struct Folder {
    pub temporary: tempfile::TempDir,
    pub rsakit: PathBuf,
}

/// A fresh release build of the program.
pub fn program() -> Result<PathBuf> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let arguments = ["build", "--release", "--quiet", "--target-dir", "target"];
    finish(Command::new("cargo").args(arguments).current_dir(&project))?;
    Ok(project.join("target/release/rsakit"))
}

impl Folder {
    /// On tmpfs.
    pub fn new() -> Result<Self> {
        Ok(Self { temporary: tempfile::tempdir_in("/dev/shm")?, rsakit: program()? })
    }

    pub fn run(&self, line: &str) -> Result {
        let (program, arguments) = line.split_once(' ').unwrap_or((line, ""));
        let mut command =
            Command::new(if program == "rsakit" { &self.rsakit } else { Path::new(program) });
        finish(
            command.args(arguments.split(' ')).current_dir(&self.temporary).stdout(Stdio::null()),
        )
    }

    /// A go that is this command. Removing its output file counts towards every contender alike.
    fn contender(&self, name: &'static str, line: String) -> Contender<'_> {
        contender(name, move || {
            self.run(&line)?;
            Ok(fs::remove_file(self.temporary.path().join("out")).is_ok())
        })
    }

    pub fn fill(&self, name: &str, length: u64) -> Result {
        io::copy(
            &mut File::open("/dev/urandom")?.take(length),
            &mut File::create(self.temporary.path().join(name))?,
        )?;
        Ok(())
    }
}

pub fn run() -> Result {
    let folder = Folder::new()?;
    let race_once =
        |title: &str, contenders| race(title, ROUNDS, Duration::ZERO, median, contenders);
    println!("Whole processes, on all cores; medians of {ROUNDS} turns");
    folder.fill("small", 1000)?;
    for bits in [2048, 3072, 4096] {
        folder.run(&format!("rsakit keygen {bits} --bits {bits}"))?;
        let contenders = vec![
            folder.contender("rsakit", format!("rsakit sign -k {bits}.pem -o out small")),
            folder.contender(
                "openssl",
                format!("openssl dgst -sha256 -sign {bits}.pem -out out small"),
            ),
        ];
        race(
            &format!("{bits} sign a small file"),
            ROUNDS,
            Duration::from_millis(100),
            median,
            contenders,
        )?;
    }

    folder.run("rsakit key public 3072.pem --format openssh -o key.pub")?;
    folder.fill("data", 1 << 30)?;
    folder.fill("tenth", (1 << 30) / 10)?;
    let lengths = [("a tenth", "tenth"), ("1 GiB", "data")];
    race_once(
        "ten times the input",
        lengths
            .map(|(name, file)| folder.contender(name, format!("rsakit encrypt -k key.pub {file}")))
            .into(),
    )?;
    for (verb, key, age_flags, input) in
        [("encrypt", "key.pub", "-R", "data"), ("decrypt", "3072.pem", "-d -i", "data.age")]
    {
        let ours =
            |output| folder.contender("rsakit", format!("rsakit {verb} -k {key} {output}{input}"));
        let age =
            |output| folder.contender("age", format!("age {age_flags} {key} {output}{input}"));
        race_once(&format!("{verb} 1 GiB, discarded"), vec![ours(""), age("")])?;
        race_once(&format!("{verb} 1 GiB, to a file"), vec![ours("-o out "), age("-o out ")])?;
        race_once(
            "  the same against cp",
            vec![ours("-o out "), folder.contender("cp", format!("cp {input} out"))],
        )?;
        if verb == "encrypt" {
            folder.run("rsakit encrypt -k key.pub data -o data.age")?;
            fs::remove_file(folder.temporary.path().join("data"))?;
        }
    }
    Ok(())
}

/// A job so small that nearly all of it is starting the process.
pub fn few_bytes() -> Result {
    let folder = Folder::new()?;
    folder.run("rsakit keygen key --format openssh")?;
    folder.fill("data", 16)?;
    let contenders = vec![
        contender("rsakit", || folder.run("rsakit encrypt -k key.pub data")),
        contender("age", || folder.run("age -R key.pub data")),
    ];
    race("encrypt 16 bytes", ROUNDS, Duration::from_millis(200), median, contenders)
}

/// The whole command, with its start-up and its two files, against OpenSSL as a library call.
pub fn keygen() -> Result {
    let folder = Folder::new()?;
    println!("`rsakit keygen` as a process, against a call of OpenSSL; means");
    for (bits, count) in [(2048, 300), (3072, 60), (4096, 30)] {
        let mut name = 0;
        let ours = contender("rsakit", || {
            name += 1;
            folder.run(&format!("rsakit keygen key-{bits}-{name} --bits {bits}"))
        });
        let theirs = contender("openssl", || Ok(openssl::rsa::Rsa::generate(bits)?));
        race(
            &format!("{bits} keygen, {count} keys"),
            count,
            Duration::ZERO,
            mean,
            vec![ours, theirs],
        )?;
    }
    Ok(())
}

pub fn signatures() -> Result {
    let folder = Folder::new()?;
    folder.run("rsakit keygen key --bits 2048")?;
    folder.fill("data", 1 << 30)?;
    for hash in ["sha256", "sha512"] {
        let contenders = vec![
            folder.contender("rsakit", format!("rsakit sign -k key.pem --hash {hash} -o out data")),
            folder
                .contender("openssl", format!("openssl dgst -{hash} -sign key.pem -out out data")),
        ];
        race(&format!("sign 1 GiB with {hash}"), ROUNDS, Duration::ZERO, median, contenders)?;
    }
    Ok(())
}

/// The output is discarded.
pub fn armor() -> Result {
    let folder = Folder::new()?;
    folder.run("rsakit keygen key --bits 2048 --format openssh")?;
    folder.fill("data", 1 << 29)?;
    folder.run("rsakit encrypt -k key.pub --armor data -o data.age")?;
    for (verb, ours, theirs) in [
        ("encrypt", "key.pub --armor data", "-a -R key.pub data"),
        ("decrypt", "key data.age", "-d -i key data.age"),
    ] {
        let contenders = vec![
            folder.contender("rsakit", format!("rsakit {verb} -k {ours}")),
            folder.contender("age", format!("age {theirs}")),
        ];
        race(&format!("{verb} 512 MiB of armor"), ROUNDS, Duration::ZERO, median, contenders)?;
    }
    Ok(())
}
