//! The prompt for a passphrase, on a terminal that `script` provides.

use crate::sandbox::{Sandbox, program};
use std::io::{Read, Write};
use std::process::Stdio;

/// Runs `rsakit`, presses each answer's keys once its cue is shown, and returns all that was shown.
fn typed(lab: &Sandbox, arguments: &str, answers: &[(&str, &str)]) -> String {
    let command = format!("'{}' {arguments}; echo status $?; stty -a", program().display());
    let mut script = lab.in_here("timeout");
    script.args(["120", "script", "-qc", &command, "/dev/null"]).env("SHELL", "/bin/sh");
    let mut child = script.stdin(Stdio::piped()).spawn().unwrap();
    let mut keyboard = child.stdin.take().unwrap();
    let mut screen = child.stdout.take().unwrap();
    let mut shown = Vec::new();
    for (cue, keys) in answers {
        while !shown.ends_with(cue.as_bytes()) {
            let count = (&mut screen).take(1).read_to_end(&mut shown).unwrap();
            assert_eq!(count, 1, "no {cue:?} in {}", String::from_utf8_lossy(&shown));
        }
        keyboard.write_all(keys.as_bytes()).unwrap();
    }
    screen.read_to_end(&mut shown).unwrap();
    child.wait().unwrap();
    let shown = String::from_utf8(shown).unwrap();
    assert!(shown.contains(" icanon ") && shown.contains(" echo "), "not restored: {shown}");
    shown
}

fn protect(lab: &Sandbox, first: &str, second: &str) -> String {
    let answers = [("New passphrase: ", first), ("Repeat the passphrase: ", second)];
    typed(lab, "key passphrase alice.pem --new-passphrase", &answers)
}

fn sign(lab: &Sandbox, keys: &str) -> String {
    typed(lab, "sign -k alice.pem note.txt --force", &[("Passphrase for alice.pem: ", keys)])
}

#[track_caller]
fn assert_shows(screen: &str, parts: &[&str]) {
    for part in parts {
        assert!(screen.contains(part), "no {part:?} in {screen}");
    }
}

#[test]
#[ignore = "needs script"]
fn a_typed_tab_is_part_of_the_passphrase() {
    let lab = Sandbox::with_keys();
    assert_shows(&protect(&lab, "señal\tzwei\r", "señalzwei\r"), &["differ", "status 2"]);
    let screen = protect(&lab, "señal\tzwei\r", "oops\x15señal\t\t\x7fzwei\r");
    assert_shows(&screen, &["status 0"]);
    assert!(!screen.contains("zwei") && !screen.contains("warning"), "{screen}");
    lab.write("passphrase", "señal\tzwei");
    lab.run("sign -k alice.pem note.txt --passphrase-file passphrase").succeeds();
    assert_shows(&sign(&lab, "señal\tzwei\r"), &["status 0"]);
    assert_shows(&sign(&lab, "señalzwei\r"), &["status 1"]);
}

#[test]
#[ignore = "needs script"]
fn an_arrow_key_is_left_out_of_the_passphrase_and_a_tab_is_not() {
    let lab = Sandbox::with_keys();
    lab.shell("P=onetwo rsakit key passphrase alice.pem --new-passphrase-env P").succeeds();
    assert_shows(&sign(&lab, "one\ttwo\r"), &["status 1"]);
    assert_shows(&sign(&lab, "one\x1b[Dtwo\r"), &["not part of the passphrase", "status 0"]);
}

#[test]
#[ignore = "needs script"]
fn a_prompt_can_be_cancelled() {
    let lab = Sandbox::with_keys();
    let before = lab.snapshot();
    assert_shows(&protect(&lab, "secret\r", "\x04"), &["cancelled", "status 2"]);
    assert_shows(&protect(&lab, "secret\r", "sec\x03"), &["status 130"]);
    assert!(lab.snapshot() == before);
    protect(&lab, "secret\r", "secret\r");
    assert_shows(&sign(&lab, "\x04"), &["cancelled", "status 2"]);
    lab.run("sign -k alice.pem note.txt").fails(2, "no terminal");
}
