//! Signing and checking a folder.

use crate::sandbox::{Sandbox, native, sample};
use rsakit::{ErrorKind, folder};
use serde_json::json;
use std::fs;

/// The SHA-256 of no bytes.
const EMPTY: &str = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";
const VERIFY: &str = "verify -k alice.pub.pem data";

fn with_empty_files(names: &[&str]) -> Sandbox {
    let lab = Sandbox::with_keys();
    fs::create_dir_all(lab.path("data/a")).unwrap();
    for name in names {
        lab.write(&format!("data/{name}"), "");
    }
    lab
}

#[test]
fn the_list_is_sorted_and_beside_the_folder_however_that_is_named() {
    let lab = with_empty_files(&["a/b", "a.b", ".hidden", "-"]);
    let expected = format!("{EMPTY}  ./-\n{EMPTY}  .hidden\n{EMPTY}  a.b\n{EMPTY}  a/b\n");
    for (name, scheme) in
        [("data", "pss"), ("data/", "pkcs1"), ("data/.", "ssh"), ("data/a/..", "pss")]
    {
        lab.run(&format!("sign -k alice.pem --force --scheme {scheme} {name}")).succeeds();
        assert_eq!(lab.text("data.sha256"), expected);
        lab.run(&format!("verify -k alice.pub.pem {name}")).succeeds().says("4 good, 0 bad");
    }
    lab.run("sign -k alice.pem --force data data.sha256 data.sha256.sig").succeeds();
    lab.run(VERIFY).succeeds();
}

#[test]
fn each_difference_is_named_once_the_signature_is_good() {
    let lab = with_empty_files(&["a/changed", "gone", "same"]);
    let report = lab.run("sign -k alice.pem data --json").succeeds().json();
    assert_eq!(report["files"][0], json!({"input": "data", "output": "data.sha256"}));
    assert_eq!(report["files"][1]["output"], "data.sha256.sig");
    lab.write("data/a/changed", "x");
    fs::rename(lab.path("data/gone"), lab.path("data/new")).unwrap();
    lab.run(VERIFY).fails(1, &native("data/gone: missing")).says("1 good, 3 bad");
    let report = &lab.run(&format!("{VERIFY} --json")).exits(1).json()[0];
    assert_eq!(
        json!([report["valid"], report["changed"], report["missing"], report["added"]]),
        json!([false, ["a/changed"], ["gone"], ["new"]])
    );
    let ran = lab.run("verify -k bob.pub.pem data").fails(1, "data.sha256");
    assert!(!ran.stderr.contains("gone"));
}

#[test]
fn a_list_from_another_tool_is_read_unless_its_meaning_is_unclear() {
    let lab = with_empty_files(&["a/b", "c"]);
    let verify = |list: String| {
        lab.write("data.sha256", list);
        lab.run("sign -k alice.pem --force data.sha256").succeeds();
        lab.run(VERIFY)
    };
    verify(format!("{EMPTY} *./c\r\nSHA256 (./a/b) = {EMPTY}\n")).succeeds();
    for path in ["../note.txt", "/note.txt", "a/../../note.txt"] {
        verify(format!("{EMPTY}  {path}\n")).fails(2, "leads out of the folder");
    }
    verify(format!("{EMPTY}  c\n{EMPTY}  ./c\n")).fails(2, "listed twice");
    verify(format!("{}  c\n", &EMPTY[..40])).fails(2, "not a line");
}

#[test]
fn a_refusal_leaves_neither_list_nor_signature() {
    let lab = with_empty_files(&["b"]);
    lab.refuses("sign -k alice.pem data -o data/a/sig", 2, "inside the folder");
    lab.refuses("sign -k alice.pem data -o nowhere/sig", 2, "create the folder");
    lab.refuses("sign -k alice.pem data --recoverable", 2, "cannot be put inside");
    lab.refuses(VERIFY, 2, "rsakit sign FOLDER");
    for arguments in ["data -o -", "--text hello", "--jws note.txt"] {
        lab.run(&format!("sign -k alice.pem --json {arguments}")).fails(2, "both go to stdout");
    }
    assert!(!lab.path("data.sha256").exists());
}

#[cfg(unix)]
#[test]
fn odd_names_are_escaped_and_links_are_never_followed() {
    let lab = with_empty_files(&["b\\c", "d\ne\r"]);
    lab.run("sign -k alice.pem data").succeeds();
    let list = format!("\\{EMPTY}  b\\\\c\n\\{EMPTY}  d\\ne\\r\n");
    assert_eq!(lab.text("data.sha256"), list);
    lab.run(VERIFY).succeeds();
    fs::rename(lab.path("data/b\\c"), lab.path("outside")).unwrap();
    std::os::unix::fs::symlink("../outside", lab.path("data/b\\c")).unwrap();
    lab.run(VERIFY).fails(1, "changed");
    lab.run("sign -k alice.pem data --force").fails(2, "this is a link");
    assert_eq!(lab.text("data.sha256"), list);
}

#[test]
fn a_batch_keeps_its_order_and_ends_with_a_count() {
    let lab = with_empty_files(&["3", "1", "2"]);
    lab.run("sign -k alice.pem data/3 data/1 data/2").succeeds().says("3 good, 0 bad");
    lab.write("data/1", "x");
    let ran = lab.run("verify -k alice.pub.pem data/3 data/1 data/none data/2").exits(2);
    assert!(ran.stderr.ends_with("2 good, 2 bad\n"));
    let text = ran.text();
    assert_eq!(text.lines().map(|line| &line[..6]).collect::<Vec<_>>(), ["data/3", "data/2"]);
}

#[test]
fn the_library_notices_a_change_in_the_last_byte_at_any_size() {
    let lab = with_empty_files(&[]);
    let (key, data) = (lab.key("alice"), lab.path("data"));
    for length in [1, (1 << 17) - 1, 1 << 17, (1 << 17) + 1, 1 << 18] {
        let mut content = sample(length);
        lab.write("data/file", &content);
        let signed = folder::sign(&key, &data).unwrap();
        folder::verify(key.public_key(), &data, &signed).unwrap();
        content[length - 1] ^= 1;
        lab.write("data/file", &content);
        let error = folder::verify(key.public_key(), &data, &signed).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadSignature);
    }
}
