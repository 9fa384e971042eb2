//! The users' cases, read from the folder that `RSAKIT_CASES` names. They are not public, so these
//! tests run only with `--ignored`, and then fail if a file is missing.

use crate::sandbox::{Sandbox, in_project};
use std::path::PathBuf;

const DEFAULT_FOLDER: &str = "../shared";

/// A relative folder starts at the top of the checkout.
fn case_path(name: &str) -> PathBuf {
    let setting = std::env::var("RSAKIT_CASES").ok().filter(|value| !value.is_empty());
    let path = in_project(setting.as_deref().unwrap_or(DEFAULT_FOLDER)).join(name);
    assert!(
        path.exists(),
        "{} is missing. Set RSAKIT_CASES to the folder of the users' cases, \
         or leave these tests out with `--skip shared::`",
        path.display()
    );
    path
}

/// The patterns are alternatives of plain text, with `?` after an optional character and `\b` before a word.
fn matches(pattern: &str, text: &str) -> bool {
    fn spellings(pattern: &str) -> Vec<String> {
        let Some((before, after)) = pattern.split_once('?') else {
            return vec![pattern.replace("\\b", " ")];
        };
        [before, &before[..before.len() - 1]]
            .iter()
            .flat_map(|start| spellings(&format!("{start}{after}")))
            .collect()
    }
    pattern
        .to_lowercase()
        .split('|')
        .flat_map(spellings)
        .any(|spelling| text.to_lowercase().contains(&spelling))
}

#[test]
#[ignore = "needs the users' cases, python3, openssl, ssh-keygen and puttygen"]
fn every_case_of_make_samples() {
    let lab = Sandbox::new();
    lab.shell(&format!("command -v puttygen; python3 '{}' .", case_path("make-samples").display()))
        .succeeds();
    let cases = lab.text("cases.tsv");
    for case in cases.lines() {
        let [arguments, code, expected] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        // This case expects a failure, but without `--hash` an SHA-1 mask is now tried too.
        let is_outdated = arguments.ends_with("--scheme oaep c2.bin");
        let (code, expected) = if is_outdated { ("0", "=message.txt") } else { (code, expected) };
        let ran = lab.run(arguments).exits(code.parse().unwrap());
        match expected.split_at_checked(1) {
            Some(("=", file)) => assert!(ran.stdout == lab.read(file), "{ran:?}"),
            Some((_, pattern)) => assert!(matches(pattern, &ran.stderr), "{pattern}: {ran:?}"),
            None => {}
        }
    }
    assert!(cases.lines().count() >= 60);
}

#[test]
#[ignore = "needs the users' cases"]
fn every_worked_example() {
    let lab = Sandbox::new();
    let table = std::fs::read_to_string(case_path("worked-examples.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [arguments, code, answer] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        for flag in ["", "--steps"] {
            let ran = lab.run(&format!("{arguments} {flag}")).exits(code.parse().unwrap());
            match (code, flag) {
                ("0", "") => assert_eq!(ran.text(), format!("{answer}\n"), "{ran:?}"),
                ("0", _) => assert!(ran.text().ends_with(&format!("\n\n{answer}\n")), "{ran:?}"),
                _ => drop(ran.says("hint: ")),
            }
        }
    }
    assert!(table.lines().count() > 80);
}

/// The titles of the cases in `file` that fail.
fn failing_cases(file: &str) -> Vec<String> {
    let folder = case_path("cases").display().to_string();
    let ran = Sandbox::new()
        .shell(&format!("bash '{folder}/run' \"$(command -v rsakit)\" '{folder}/{file}'"))
        .prints(" hold");
    ran.text()
        .lines()
        .filter_map(|line| Some(line.strip_prefix("failed: ")?.split(" [").next()?.into()))
        .collect()
}

#[test]
#[ignore = "needs the users' cases, python3, openssl, ssh-keygen, puttygen and age"]
fn every_case_of_trust() {
    assert_eq!(failing_cases("trust.sh"), [""; 0]);
}

#[test]
#[ignore = "needs the users' cases"]
fn every_case_of_labs() {
    assert_eq!(failing_cases("labs.sh"), [""; 0]);
}

#[test]
#[ignore = "needs the users' cases, python3, openssl, ssh-keygen and age"]
fn every_case_of_jobs() {
    // The first ends in `tail | head | cmp` under `pipefail`, so it fails by SIGPIPE whatever the
    // program wrote. `jobs::a_range_and_a_bare_block` checks the same range. The second expects
    // `decrypt` to refuse a CMS envelope, which it opens.
    let wrong_cases = ["part of a file", "decrypt names CMS"];
    let failing = failing_cases("jobs.sh");
    assert!(failing.iter().all(|title| wrong_cases.contains(&title.as_str())), "{failing:?}");
}

#[test]
#[ignore = "needs the users' cases, python3, openssl, ssh-keygen and age"]
fn every_case_of_keyring() {
    assert_eq!(failing_cases("keyring.sh"), [""; 0]);
}

#[test]
#[ignore = "needs the users' cases, python3, openssl and ssh-keygen"]
fn every_case_of_certificates() {
    assert_eq!(failing_cases("certificates.sh"), [""; 0]);
}

#[test]
#[ignore = "needs the users' cases, python3, openssl and age"]
fn every_case_of_working() {
    assert_eq!(failing_cases("working.sh"), [""; 0]);
}

#[test]
#[ignore = "needs the users' cases, python3, openssl, age and puttygen"]
fn every_case_of_messages() {
    assert_eq!(failing_cases("messages.sh"), [""; 0]);
}

#[test]
#[ignore = "needs the users' cases, python3, openssl and age"]
fn every_case_of_class() {
    assert_eq!(failing_cases("class.sh"), [""; 0]);
}
