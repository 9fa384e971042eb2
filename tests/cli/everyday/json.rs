//! Reports for scripts.

use crate::sandbox::Sandbox;
use serde_json::{Value, json};

/// The codes of the errors in a report, or in the items of one that is a list.
fn errors(report: &Value) -> Vec<&str> {
    if let Some(items) = report.as_array() {
        return items.iter().flat_map(errors).collect();
    }
    let diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let errors = diagnostics.filter(|diagnostic| diagnostic["level"] == "error");
    errors.map(|error| error["code"].as_str().unwrap()).collect()
}

#[test]
fn keygen_reports_its_keys_and_files() {
    let lab = Sandbox::new();
    let report = lab.run("keygen one two --bits 2048 --json").succeeds().json();
    let shown = lab.run("key show two.pub.pem --json").json();
    assert_eq!(report["keys"][1]["fingerprint"], shown["fingerprint"]);
    assert_eq!(report["keys"][1]["file"], "two.pem");
    assert_eq!(report["files"][3], json!({"input": null, "output": "two.pub.pem"}));
    assert_eq!(report["diagnostics"], json!([]));
}

#[test]
fn a_failure_halfway_keeps_what_was_done() {
    let lab = Sandbox::new();
    let report = lab.run("keygen one nowhere/two --bits 2048 --json").exits(2).json();
    assert_eq!(report["files"].as_array().unwrap().len(), 2);
    assert_eq!(report["keys"][0]["file"], "one.pem");
    assert_eq!(errors(&report).len(), 1);
}

#[test]
fn every_failure_is_reported_once() {
    let lab = Sandbox::with_keys();
    for command in [
        "keygen alice",
        "keygen small --bits 1024",
        "keygen small --exponent 3 --insecure --strict",
        "encrypt -k absent note.txt -o out",
        "encrypt -k alice.pem absent -o out",
        "decrypt -k alice.pem absent -o out",
        "rewrap -k alice.pem --to bob.pem absent -o out",
        "sign -k alice.pub.pem note.txt",
        "verify -k absent note.txt",
        "verify -k alice.pem absent",
        "inspect absent",
        "inspect note.txt -k absent",
        "key show absent",
        "key match alice.pem absent",
        "key check absent",
        "cert show absent",
        "cert verify absent --root absent",
        "math gcd 4 four",
        "lab explain absent",
        "lab mark absent absent",
        "speed --bits 3",
        // These are refused before a command starts.
        "keygen",
        "keygen one --bits many",
        "keygen one --select two",
        "sign -inkey alice.pem",
        "no-such-command",
    ] {
        let report = lab.run(&format!("{command} --json")).exits(2).json();
        assert_eq!(errors(&report).len(), 1, "{command}: {report}");
    }
}

#[test]
fn a_usage_error_has_its_cause_and_never_a_key() {
    let lab = Sandbox::with_keys();
    let report = lab.run("keygen one --bist 4096 --json").exits(2).json();
    assert_eq!(report["diagnostics"][0]["message"], "unexpected argument '--bist' found");
    let ran = lab.shell(r#"rsakit key show --json "$(cat alice.pem)""#).exits(2);
    assert_eq!(errors(&ran.json()), ["usage"]);
    assert!(!ran.text().contains(lab.text("alice.pem").lines().nth(1).unwrap()));
}

#[test]
fn a_file_named_like_the_flag_asks_for_no_report() {
    assert_eq!(Sandbox::new().run("key show -- --json").exits(2).text(), "");
}

#[test]
fn data_never_shares_stdout_with_the_report() {
    let lab = Sandbox::with_keys();
    for command in ["encrypt -k alice.pem note.txt", "lab mark set in --summary -"] {
        let ran = lab.run(&format!("{command} --json")).exits(2).says("cannot both go to stdout");
        assert_eq!(errors(&ran.json()), ["usage"]);
    }
}
