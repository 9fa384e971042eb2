//! The transcripts in the docs are real: each command gives the output and the exit code that is shown.

use crate::sandbox::{Sandbox, in_project};

const SHOW_CODE: &str = "echo $?";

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

/// A command of a transcript, and the output that is shown after it.
struct Exchange<'a> {
    command: &'a str,
    output: &'a str,
}

fn exchanges(transcript: &str) -> Vec<Exchange<'_>> {
    let parts = transcript.split("\n$ ").skip(1);
    parts
        .map(|part| part.split_once('\n').unwrap_or((part, "")))
        .map(|(command, output)| Exchange { command, output: output.trim_end() })
        .collect()
}

/// The exit codes that agree with the page: the one that a following `echo $?` shows, or else 1 and
/// 2 if an error is shown, or else 0.
fn allowed_codes(exchange: &Exchange, next: Option<&Exchange>) -> Vec<i32> {
    match next {
        Some(Exchange { command: SHOW_CODE, output }) => vec![output.parse().unwrap()],
        _ if exchange.output.lines().any(|line| line.starts_with("error: ")) => vec![1, 2],
        _ => vec![0],
    }
}

/// Runs a transcript in an empty folder, and describes each command that does not do what is shown.
fn faults(transcript: &str) -> Vec<String> {
    let (lab, transcript) = (Sandbox::new(), format!("\n{transcript}"));
    let exchanges = exchanges(&transcript);
    let mut faults = Vec::new();
    for (index, exchange) in exchanges.iter().enumerate() {
        if exchange.command == SHOW_CODE {
            continue;
        }
        let ran = lab.shell(&format!("exec 2>&1; {}", exchange.command));
        let codes = allowed_codes(exchange, exchanges.get(index + 1));
        if !ran.code.is_some_and(|code| codes.contains(&code)) {
            faults.push(format!("the page implies an exit code in {codes:?}, but {ran:?}"));
        } else if !matches(exchange.output, ran.text().trim_end()) {
            faults.push(format!("the page shows other output than {ran:?}"));
        }
    }
    faults
}

#[test]
fn every_transcript_gives_what_it_shows() {
    let manual = std::fs::read_dir(in_project("docs")).unwrap();
    let pages = manual
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()))
        .filter(|page| page.ends_with(".md"))
        .chain(["README.md".into()]);
    let (mut commands, mut report) = (0, String::new());
    for page in pages {
        let transcript = blocks(&page, "console").concat();
        commands += transcript.lines().filter(|line| line.starts_with("$ ")).count();
        report.extend(faults(&transcript).iter().map(|fault| format!("{page}: {fault}\n")));
    }
    assert!(report.is_empty(), "{report}");
    assert!(commands > 50, "only {commands} commands were found");
}

#[test]
fn a_transcript_must_show_each_failure() {
    for (transcript, is_true) in [
        ("$ rsakit math inverse 3 7\n...\n", true),
        ("$ rsakit math inverse 7 14\n...\n", false),
        ("$ rsakit math inverse 7 14 | cat\n...\n", false),
        ("$ rsakit math inverse 7 14\nerror: ...\n", true),
        ("$ rsakit math inverse 7 14\n...\n$ echo $?\n1\n", true),
        ("$ rsakit math inverse 7 14\nerror: ...\n$ echo $?\n2\n", false),
        ("$ rsakit math inverse 3 7\n4\n", false),
    ] {
        assert_eq!(faults(transcript).is_empty(), is_true, "{transcript}");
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
