//! What differs on Windows.

use crate::sandbox::{Ran, Sandbox, program, sample};
use std::fs::{self, File};
use std::io::Write;
use std::os::windows::{fs::OpenOptionsExt, process::CommandExt};
use std::process::{Child, Stdio};

/// With `data`, its encryption `data.age`, and an `old` file to replace.
fn prepared() -> Sandbox {
    let lab = Sandbox::with_keys();
    lab.write("data", sample(3_000_000));
    lab.write("old", "precious");
    lab.run("encrypt -k alice.pem data -o data.age").succeeds();
    lab
}

/// A command that has been given `input`, but not yet its end.
fn fed(lab: &Sandbox, arguments: &str, input: &[u8]) -> Child {
    let mut child = lab.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(input).unwrap();
    child
}

fn in_cmd(lab: &Sandbox, line: &str) -> Ran {
    let line = line
        .replace("rsakit ", &format!("\"{}\" ", std::path::absolute(program()).unwrap().display()));
    Ran::new(&line, lab.in_here("cmd").raw_arg(format!("/s /c \"{line}\"")).output().unwrap())
}

#[test]
fn patterns_are_expanded_for_files_to_read_and_nothing_else() {
    let lab = Sandbox::with_keys();
    ["B [1].TXT", "-c.txt", "2x3"].into_iter().for_each(|name| lab.write(name, name));
    lab.run("encrypt -k *.pub.pem --output-dir out *.txt").succeeds();
    lab.run("decrypt --key=b?b.pem --output-dir back out/*.*").succeeds();
    assert_eq!(
        ["back/B [1].TXT", "back/-c.txt"].map(|name| lab.text(name)),
        ["B [1].TXT", "-c.txt"]
    );
    lab.run("decrypt -k alice.pem 'out/B [1]*'").succeeds().prints("B [1]");
    assert_eq!(lab.run("math gcd 2*3 9").succeeds().text(), "3\n");
    lab.run("lab encrypt --n 3233 --e 17 --text *").succeeds().prints("2557");
    lab.refuses("sign -k alice.pem *.pdf", 2, "*.pdf: no file matches");
    lab.refuses("sign -k *.pem note.txt", 2, "matches 4 files");
    lab.refuses("sign -k alice.pem note.txt --force -o 2*3", 2, "cannot be written");
}

#[test]
fn an_output_that_is_an_input_by_any_name() {
    let lab = prepared();
    for target in ["data", "alice.pem"] {
        fs::hard_link(lab.path(target), lab.path(&format!("hard-{target}"))).unwrap();
        let long = lab.path(target).canonicalize().unwrap().display().to_string();
        for name in [
            format!("hard-{target}"),
            target.to_uppercase(),
            format!(r"x\..\{target}"),
            format!("{target}."),
            long,
        ] {
            lab.refuses(
                &format!("encrypt -k alice.pem data --force -o '{name}'"),
                2,
                "never replaced",
            );
        }
    }
    in_cmd(&lab, "rsakit encrypt -k alice.pem --force -o DATA < data").fails(2, "never replaced");
}

#[test]
fn a_file_that_is_held_open_stays_whole() {
    let lab = prepared();
    let before = lab.snapshot();
    for sharing in [0, 1, 3] {
        let _held = File::options().read(true).share_mode(sharing).open(lab.path("old")).unwrap();
        lab.run("decrypt -k alice.pem data.age -o old --force").fails(2, "another program");
    }
    let held = File::options().read(true).share_mode(0).open(lab.path("bob.pem")).unwrap();
    lab.run("keygen bob --bits 2048 --force")
        .fails(2, "bob.pem: cannot be written: another program");
    lab.run("key show bob.pem").fails(2, "another program");
    drop(held);
    assert!(lab.snapshot() == before);
    lab.run("decrypt -k alice.pem data.age -o old --force").succeeds();
    assert!(lab.read("old") == lab.read("data"));
}

/// Ctrl-C and a closed console end the process as abruptly, since it has no handler for them.
#[test]
fn a_killed_process_leaves_no_plaintext_behind() {
    let lab = prepared();
    let before = lab.snapshot();
    for output in ["new", "old --force"] {
        let mut child =
            fed(&lab, &format!("decrypt -k alice.pem -o {output}"), &lab.read("data.age"));
        assert_eq!(fs::read_dir(lab.path("")).unwrap().count(), before.len() + 1);
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success() && lab.snapshot() == before);
    }
}

#[test]
fn of_two_runs_that_race_for_one_output_one_wins() {
    let lab = prepared();
    let files = lab.snapshot().len();
    let [first, second] =
        [(); 2].map(|()| fed(&lab, "decrypt -k alice.pem -o new", &lab.read("data.age")));
    Ran::new("first", first.wait_with_output().unwrap()).succeeds();
    Ran::new("second", second.wait_with_output().unwrap()).fails(2, "already exists");
    assert!(lab.read("new") == lab.read("data") && lab.snapshot().len() == files + 1);
}

#[test]
fn binary_data_passes_through_pipes_unchanged() {
    let lab = Sandbox::with_keys();
    let data = [b"\r\n\n\x1a\0\xff", &sample(200_000)[..]].concat();
    let through = |arguments: &str, input: &[u8]| {
        let mut child = lab.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            Ran::new(arguments, child.wait_with_output().unwrap()).succeeds().stdout
        })
    };
    let sealed = through("encrypt -k alice.pem", &data);
    assert!(through("decrypt -k alice.pem", &sealed) == data);
    assert_eq!(through("decrypt -k alice.pem --range 150000:9", &sealed), data[150_000..][..9]);
    lab.run("encrypt -k alice.pem note.txt -o NUL").succeeds();
}

#[test]
fn long_and_non_ascii_paths() {
    let (lab, folder) = (Sandbox::with_keys(), vec!["ключи 鍵 é".repeat(6); 6].join("/"));
    lab.run(&format!("encrypt -k alice.pem note.txt --output-dir '{folder}'")).succeeds();
    for _ in 0..2 {
        lab.run(&format!("keygen '{folder}/zoë' --bits 2048 --force")).succeeds().prints("zoë.pem");
    }
    lab.run(&format!("decrypt -k alice.pem '{folder}/*.age' -o '{folder}/🔑'")).succeeds();
    assert_eq!(lab.read(&format!("{folder}/🔑")), lab.read("note.txt"));
}

#[test]
fn names_that_are_made_up_avoid_devices_and_clashes_of_case() {
    let lab = Sandbox::with_keys();
    lab.run("encrypt -k alice.pem note.txt -o dot..age").succeeds();
    fs::copy(lab.path("dot..age"), lab.path("").canonicalize().unwrap().join("con.age")).unwrap();
    let con = lab.path("").canonicalize().unwrap().join("con.age").display().to_string();
    lab.run(&format!("decrypt -k alice.pem --output-dir out dot..age '{con}'")).succeeds();
    assert!(["out/dot._", "out/_con"].iter().all(|name| lab.read(name) == lab.read("note.txt")));
    fs::remove_file(con).unwrap();
    lab.write("out/NOTE.txt", "another");
    lab.refuses(
        "encrypt -k alice.pem --force --output-dir new note.txt out/NOTE.txt",
        2,
        "would both",
    );
    lab.refuses("keygen carol CAROL --bits 2048 --force", 2, "two of the names");
    lab.refuses("keygen CON", 2, "reserves");
    lab.write("roster", "CON\nnul.x\n");
    lab.run("lab exercises roster --seed s --output-dir set").succeeds();
    assert!(lab.path("set/sheets/%43ON.html").is_file());
}

#[test]
fn a_hint_can_be_pasted_into_cmd() {
    let lab = Sandbox::with_keys();
    fs::rename(lab.path("alice.pem"), lab.path("a & b's.pem")).unwrap();
    let told = lab.run("inspect \"a & b's.pem\"").text();
    in_cmd(&lab, told.split('`').find(|part| part.starts_with("rsakit ")).unwrap())
        .succeeds()
        .prints("2048");
}
