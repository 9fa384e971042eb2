//! The transcripts in the docs are real.

use crate::sandbox::{Sandbox, in_project};

fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(in_project(page)).unwrap();
    text.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().into())
        .collect()
}

/// `...` in the transcript stands for any text.
fn matches(expected: &str, actual: &str) -> bool {
    let Some((start, rest)) = expected.split_once("...") else { return expected == actual };
    let Some(actual) = actual.strip_prefix(start) else { return false };
    (0..=actual.len()).any(|skipped| actual.get(skipped..).is_some_and(|tail| matches(rest, tail)))
}

#[test]
fn every_transcript_gives_what_it_shows() {
    for page in [
        "README.md",
        "docs/tutorial.md",
        "docs/commands.md",
        "docs/labs.md",
        "docs/certificates.md",
        "docs/messages.md",
        "docs/class.md",
        "docs/explain.md",
    ] {
        let lab = Sandbox::new();
        let transcript = format!("\n{}", blocks(page, "console").concat());
        assert!(transcript.contains("\n$ "), "{page}");
        for exchange in transcript.split("\n$ ").skip(1) {
            let (command, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
            let actual = lab.shell(&format!("exec 2>&1; {command}")).text();
            assert!(matches(expected.trim_end(), actual.trim_end()), "{page}: {command}\n{actual}");
        }
    }
}

#[test]
#[ignore = "needs openssl, ssh-keygen, age, node, java and python3 with cryptography"]
fn every_call_in_the_interop_page_works() {
    let lab = Sandbox::new();
    let page = "docs/interop.md";
    for (language, file) in [("python", "peer.py"), ("js", "peer.js"), ("java", "Peer.java")] {
        lab.write(file, blocks(page, language).concat());
    }
    let ran = lab.shell(&blocks(page, "sh").concat()).succeeds();
    assert_eq!(
        (ran.text().matches("good signature").count(), ran.text().matches("Lab 4 is due").count()),
        (4, 10),
        "{ran:?}"
    );
}
