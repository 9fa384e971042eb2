//! CMS as whole processes: long messages against `openssl cms`, and many envelopes with many keys.

use crate::Result;
use crate::files::Folder;
use crate::race::{Contender, contender, median, race};
use std::fs;
use std::time::Duration;

const ROUNDS: usize = 5;

/// A go that is this command. Removing its file or folder `out` counts towards every contender alike.
fn command<'a>(folder: &'a Folder, name: &'static str, line: &str) -> Contender<'a> {
    let (line, out) = (line.to_owned(), folder.temporary.path().join("out"));
    contender(name, move || {
        folder.run(&line)?;
        Ok(fs::remove_file(&out).or_else(|_| fs::remove_dir_all(&out)).is_ok())
    })
}

fn with_certificate() -> Result<Folder> {
    let folder = Folder::new()?;
    folder.run("rsakit keygen k --bits 2048 --quiet")?;
    folder.run("rsakit cert create -k k.pem --subject K -o k.crt --quiet")?;
    Ok(folder)
}

pub fn cms() -> Result {
    let folder = with_certificate()?;
    println!("CMS with 128 MiB, as whole processes; medians of {ROUNDS} turns");
    folder.fill("data", 128 << 20)?;
    folder.run("rsakit encrypt --scheme cms -k k.crt data -o sealed")?;
    folder.run("rsakit sign --attached -k k.pem --cert k.crt data -o signed")?;
    let written = "-binary -stream -outform DER -in data -out out";
    for (title, ours, theirs) in [
        (
            "write an envelope",
            "encrypt --scheme cms -k k.crt data",
            format!("-encrypt -aes-256-gcm {written} k.crt"),
        ),
        (
            "write an attached signature",
            "sign --attached -k k.pem --cert k.crt data",
            format!("-sign -nodetach -signer k.crt -inkey k.pem {written}"),
        ),
        (
            "open an envelope",
            "decrypt -k k.pem sealed",
            "-decrypt -inkey k.pem -binary -inform DER -in sealed -out out".into(),
        ),
        (
            "verify an attached signature",
            "verify -k k.crt --attached signed",
            "-verify -noverify -binary -inform DER -in signed -out out".into(),
        ),
    ] {
        let contenders = vec![
            command(&folder, "rsakit", &format!("rsakit {ours} -o out --quiet")),
            command(&folder, "openssl", &format!("openssl cms {theirs}")),
        ];
        race(title, ROUNDS, Duration::ZERO, median, contenders)?;
    }
    Ok(())
}

pub fn many_keys() -> Result {
    let folder = with_certificate()?;
    let path = |name: &str| folder.temporary.path().join(name);
    println!(
        "1,000 messages with a folder of 101 keys, against one key; medians of {ROUNDS} turns"
    );
    fs::create_dir(path("keys"))?;
    fs::create_dir(path("plain"))?;
    let others: Vec<_> = (0..100).map(|number| format!("keys/{number}")).collect();
    folder.run(&format!("rsakit keygen --bits 2048 --quiet {}", others.join(" ")))?;
    for name in others {
        fs::remove_file(path(&format!("{name}.pub.pem")))?;
    }
    fs::copy(path("k.pem"), path("keys/last.pem"))?;
    for number in 0..1000 {
        folder.fill(&format!("plain/{number}"), 1000)?;
    }
    for (title, name, flags) in [
        ("envelopes, by key identifier", "by-key", "--scheme cms -k k.pub.pem"),
        ("envelopes, by serial number", "by-serial", "--scheme cms -k k.crt"),
        ("age files", "age", "-k k.pub.pem"),
    ] {
        folder.run(&format!("rsakit encrypt {flags} plain --output-dir {name} --quiet"))?;
        let contenders = [("101 keys", "keys"), ("one key", "k.pem")].map(|(label, keys)| {
            let line = format!("rsakit decrypt -k {keys} {name} --output-dir out --quiet");
            command(&folder, label, &line)
        });
        race(title, ROUNDS, Duration::ZERO, median, contenders.into())?;
    }
    Ok(())
}
