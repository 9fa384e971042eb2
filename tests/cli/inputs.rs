//! Inputs that can be read only once, and inputs that change while they are read.

use crate::sandbox::{Ran, Sandbox, sample};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::fs::symlink;
use std::process::Child;

#[test]
fn stdin_serves_one_purpose_under_any_name() {
    let lab = Sandbox::with_keys();
    symlink("/dev/stdin", lab.path("link")).unwrap();
    let before = lab.snapshot();
    for name in ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0", "link"] {
        for script in [
            format!("cat alice.pem | rsakit sign -k {name} -o out"),
            format!("rsakit sign -k {name} -o out < alice.pem"),
            format!("cat alice.pem | rsakit encrypt -k - {name} -o out"),
            format!("cat alice.pem | rsakit encrypt -k {name} --output-dir out note.txt link"),
            format!("cat alice.pem | rsakit sign -k {name} note.txt link"),
        ] {
            lab.shell(&script).fails(2, "stdin").says("two inputs");
            assert!(lab.snapshot() == before, "{script}");
        }
        lab.shell(&format!("cat alice.pem | rsakit sign -k {name} note.txt -o -")).succeeds();
    }
    lab.shell("cat alice.pem | rsakit sign -k /dev/fd/3 -o out 3<&0").fails(2, "stdin");
}

#[test]
fn a_pipe_or_descriptor_serves_one_purpose() {
    let lab = Sandbox::with_keys();
    for script in [
        "rsakit sign -k /dev/fd/3 /dev/fd/3 -o out 3< alice.pem",
        "rsakit sign -k /dev/fd/3 /dev/fd/4 -o out 3< <(cat alice.pem) 4<&3",
        "mkfifo pipe; cat alice.pem > pipe & timeout 60 rsakit sign -k pipe ./pipe -o out",
    ] {
        lab.shell(script).fails(2, "can be read only once");
    }
    lab.shell("rsakit sign -k <(cat alice.pem) <(cat note.txt) -o note.txt.sig").succeeds();
    lab.run("verify -k alice.pem note.txt").succeeds();
    lab.run("sign -k alice.pem alice.pem").succeeds();
}

fn resize(lab: &Sandbox, name: &str, length: u64) {
    File::options().write(true).open(lab.path(name)).unwrap().set_len(length).unwrap();
}

fn finish(child: Child) -> Ran {
    Ran::new("a run on a changing file", child.wait_with_output().unwrap())
}

#[test]
fn a_file_that_changes_size_while_it_is_transformed() {
    const LENGTH: u64 = 10_000_000;
    let lab = Sandbox::with_keys();
    lab.write("data", sample(LENGTH as usize));
    lab.run("encrypt -k alice.pem data -o data.age").succeeds();
    lab.shell("mkdir out; mkfifo out/input out/input.age").succeeds();
    for (command, source, pipe) in [
        ("encrypt", "data", "out/input.age"),
        ("decrypt", "data.age", "out/input"),
        ("rewrap --to bob.pem", "data.age", "out/input"),
    ] {
        for (output, length) in
            [(format!("-o {pipe}"), 2 * LENGTH), ("--output-dir out".into(), LENGTH / 2)]
        {
            fs::copy(lab.path(source), lab.path("input")).unwrap();
            let arguments = format!("{command} -k alice.pem --threads 2 input {output}");
            let child = lab.command(&arguments).spawn().unwrap();
            // The command opens its input first, and gets no further than a full pipe lets it.
            let mut pipe = File::open(lab.path(pipe)).unwrap();
            resize(&lab, "input", length);
            pipe.read_to_end(&mut Vec::new()).unwrap();
            finish(child)
                .fails(2, "input: cannot be read: the file changed size")
                .says(&format!("to {length} bytes"));
        }
    }
}

#[test]
fn a_file_that_changes_size_while_it_is_signed() {
    let lab = Sandbox::with_keys();
    for files in ["endless", "note.txt endless"] {
        // A sparse file that is too long to finish, so the command is still reading when it is cut.
        lab.write("endless", "");
        resize(&lab, "endless", 1 << 40);
        let mut child = lab.command(&format!("sign -k alice.pem --force {files}")).spawn().unwrap();
        while bytes_read(&child) < 1 << 20 {
            assert!(child.try_wait().unwrap().is_none(), "{:?}", finish(child));
            std::thread::yield_now();
        }
        resize(&lab, "endless", 0);
        finish(child).fails(2, "endless: cannot be read: the file changed size");
        assert!(!lab.path("endless.sig").exists());
    }
}

fn bytes_read(child: &Child) -> u64 {
    let counters = fs::read_to_string(format!("/proc/{}/io", child.id())).unwrap();
    counters.lines().find_map(|line| line.strip_prefix("rchar: ")).unwrap().parse().unwrap()
}

#[test]
fn a_file_that_changes_size_while_it_is_verified() {
    let lab = Sandbox::with_keys();
    let signature = lab.run("sign -k alice.pem note.txt -o -").succeeds().stdout;
    lab.shell("mkfifo note.txt.sig").succeeds();
    let child = lab.command("verify -k alice.pem note.txt").spawn().unwrap();
    // The command opens the message before the signature.
    let mut pipe = File::options().write(true).open(lab.path("note.txt.sig")).unwrap();
    resize(&lab, "note.txt", 3);
    pipe.write_all(&signature).unwrap();
    drop(pipe);
    finish(child).fails(2, "note.txt: cannot be read: the file changed size");
}

#[test]
fn a_file_on_stdin_may_grow_while_it_is_read() {
    let lab = Sandbox::with_keys();
    lab.write("log", sample(10_000_000));
    // The command has opened its input once it writes, and gets no further than a full pipe lets it.
    lab.shell(
        "rsakit encrypt -k alice.pem --threads 1 < log |
             { dd bs=1 count=1 status=none; echo more >> log; cat; } > log.age
         rsakit decrypt -k alice.pem log.age | cmp - log",
    )
    .succeeds();
}

#[test]
fn a_file_with_no_true_size_is_read_whole() {
    let ran = Sandbox::with_keys().run("encrypt -k alice.pem /proc/version").succeeds();
    assert_eq!(ran.stderr, "");
}
