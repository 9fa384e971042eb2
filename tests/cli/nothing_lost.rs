//! After any failure the old files are intact, and there is no partial output.

use crate::sandbox::{Ran, Sandbox, sample};
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::{fs::PermissionsExt, fs::symlink, net::UnixStream};
use std::process::{Child, Command, Stdio};

const LENGTH: usize = 3_000_000;

/// With `data`, its encryption `data.age`, and an `old` file to replace.
fn prepared() -> Sandbox {
    let lab = Sandbox::with_keys();
    lab.write("data", sample(LENGTH));
    lab.write("old", "precious");
    lab.run("encrypt -k alice.pem data -o data.age").succeeds();
    lab
}

/// A decryption that has written most of its output, and waits for its last byte.
fn nearly_done(lab: &Sandbox, flags: &str) -> Child {
    let mut child = lab
        .command(&format!("decrypt -k alice.pem {flags}"))
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let sealed = lab.read("data.age");
    child.stdin.as_mut().unwrap().write_all(&sealed[..sealed.len() - 1]).unwrap();
    child
}

fn signal(child: &Child, name: &str) {
    let script = format!("kill -{name} {}", child.id());
    assert!(Command::new("bash").args(["-c", &script]).status().unwrap().success());
}

#[test]
fn a_full_disk() {
    let lab = prepared();
    let before = lab.snapshot();
    for command in [
        "encrypt -k alice.pem data",
        "decrypt -k alice.pem data.age",
        "sign -k alice.pem data",
        "key public alice.pem",
    ] {
        lab.refuses(&format!("{command} -o /dev/full"), 2, "No space left");
    }
    lab.shell("rsakit key show alice.pem > /dev/full").fails(2, "No space left");
    // A limit on the file's size makes a real file fill up midway, with no need to mount a disk.
    for output in ["new", "old --force"] {
        lab.shell(&format!(
            "trap '' XFSZ; ulimit -f 1000; rsakit decrypt -k alice.pem data.age -o {output}"
        ))
        .fails(2, "free some space");
    }
    assert!(lab.snapshot() == before);
}

#[test]
fn a_closed_pipe() {
    let lab = prepared();
    for (command, code) in [
        ("encrypt -k alice.pem /dev/zero", 141),
        ("decrypt -k alice.pem data.age", 141),
        ("man", 0),
    ] {
        assert_eq!(lab.shell(&format!("rsakit {command} | true")).exits(code).stderr, "");
    }
}

#[test]
fn short_reads_and_writes() {
    let lab = prepared();
    let mut child = lab.command("decrypt -k alice.pem").stdin(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut stdout = child.stdout.take().unwrap();
    let file = lab.read("data.age");
    let feeder = std::thread::spawn(move || {
        file.chunks(997).for_each(|piece| stdin.write_all(piece).unwrap())
    });
    let mut plain = Vec::new();
    // Stopping a process that is blocked on a full pipe makes its write return early.
    while plain.len() < LENGTH / 2
        && (&mut stdout).take(100_000).read_to_end(&mut plain).unwrap() > 0
    {
        ["STOP", "CONT"].into_iter().for_each(|name| signal(&child, name));
    }
    stdout.read_to_end(&mut plain).unwrap();
    feeder.join().unwrap();
    assert!(child.wait().unwrap().success() && plain == sample(LENGTH));
}

#[test]
fn a_read_error_midway() {
    let lab = prepared();
    let before = lab.snapshot();
    for command in
        ["encrypt -o new", "decrypt -o old --force", "sign -o new", "rewrap --to bob.pem -o new"]
    {
        // A socket that is closed with data unread gives its peer an error in place of the end.
        let (mut theirs, mut ours) = UnixStream::pair().unwrap();
        theirs.write_all(b"never read").unwrap();
        let child = lab
            .command(&format!("{command} -k alice.pem"))
            .stdin(OwnedFd::from(theirs))
            .spawn()
            .unwrap();
        ours.write_all(&lab.read("data.age")[..LENGTH / 2]).unwrap();
        drop(ours);
        Ran::new(command, child.wait_with_output().unwrap()).fails(2, "stdin: cannot be read");
    }
    assert!(lab.snapshot() == before);
}

#[test]
fn an_output_that_is_an_input_by_any_name() {
    let lab = prepared();
    for target in ["data", "alice.pem"] {
        std::fs::hard_link(lab.path(target), lab.path(&format!("hard-{target}"))).unwrap();
        symlink(target, lab.path(&format!("soft-{target}"))).unwrap();
        for (command, way) in ["encrypt", "sign"]
            .into_iter()
            .flat_map(|name| ["./", "hard-", "soft-"].map(|way| (name, way)))
        {
            lab.refuses(
                &format!("{command} -k alice.pem data --force -o {way}{target}"),
                2,
                "never replaced",
            );
        }
    }
    lab.refuses("key public alice.pem --force -o alice.pem", 2, "never replaced");
    lab.shell("rsakit encrypt -k alice.pem --force -o data < data").fails(2, "never replaced");
    lab.shell("rsakit encrypt -k alice.pem data >> data").fails(2, "never replaced");
    assert!(lab.read("data") == sample(LENGTH));
}

#[test]
fn two_runs_that_race_for_one_output() {
    let lab = prepared();
    let finish = |mut child: Child| {
        child.stdin.take().unwrap().write_all(&[*lab.read("data.age").last().unwrap()]).unwrap();
        Ran::new("race", child.wait_with_output().unwrap())
    };
    let first = nearly_done(&lab, "-o new");
    let second = nearly_done(&lab, "-o new");
    finish(first).succeeds();
    finish(second).fails(2, "already exists");
    assert!(lab.read("new") == sample(LENGTH));
}

#[test]
fn a_keygen_that_can_write_only_one_file() {
    let lab = Sandbox::with_keys();
    symlink("/dev/full", lab.path("carol.pub.pem")).unwrap();
    symlink("/dev/full", lab.path("dave.pem")).unwrap();
    std::fs::remove_file(lab.path("bob.pub.pem")).unwrap();
    std::fs::create_dir(lab.path("bob.pub.pem")).unwrap();
    for name in ["carol", "dave", "bob", &"n".repeat(250)] {
        lab.refuses(&format!("keygen {name} --bits 2048 --force"), 2, ".pem");
    }
}

#[test]
fn a_file_that_cannot_be_created_gets_the_reason() {
    // Which limit is met at the output depends on how many files the test inherits.
    let script = "for n in $(seq 4 20); do (ulimit -n $n; rsakit sign -k alice.pem note.txt -o $n.sig); done";
    Sandbox::with_keys()
        .shell(&format!("exec 2>&1; set +e; {script}"))
        .prints("cannot be written: Too many open files");
}

#[test]
fn a_signal_leaves_no_plaintext_behind() {
    let lab = prepared();
    let before = lab.snapshot();
    for (name, output) in ["INT", "TERM", "KILL"]
        .into_iter()
        .flat_map(|name| ["new", "old --force"].map(|output| (name, output)))
    {
        let mut child = nearly_done(&lab, &format!("-o {output}"));
        assert!(lab.snapshot() == before, "a partial file is visible");
        signal(&child, name);
        assert!(!child.wait().unwrap().success() && lab.snapshot() == before, "{name}");
    }
}

#[test]
fn secrets_are_for_their_owner_alone() {
    let lab = prepared();
    lab.shell("umask 0; rsakit keygen carol; rsakit decrypt -k alice.pem data.age -o old --force; rsakit key convert bob.pem --format jwk -o jwk").succeeds();
    let mode = |name| lab.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(
        ["carol.pem", "old", "jwk", "carol.pub.pem"].map(mode),
        [0o600, 0o600, 0o600, 0o666]
    );
}

#[test]
fn a_descriptor_is_written_through_and_never_replaced() {
    let lab = Sandbox::with_keys();
    symlink("/dev/fd/3", lab.path("link")).unwrap();
    for path in ["/dev/fd/3", "/proc/self/fd/3", "link", "/dev/stderr"] {
        lab.shell(&format!(
            "echo first > log; rsakit key public alice.pem -q --force -o {path} 3>> log 2>&3"
        ))
        .succeeds();
        assert_eq!(lab.text("log"), format!("first\n{}", lab.text("alice.pub.pem")), "{path}");
    }
    lab.shell("rsakit encrypt -k alice.pem note.txt -o /dev/fd/3 3>> note.txt")
        .fails(2, "never replaced");
    lab.shell("rsakit encrypt -k alice.pem note.txt -o /dev/fd/3 3>&-")
        .fails(2, "Bad file descriptor");
}

#[test]
#[ignore = "needs cc"]
fn an_error_at_close_fails_the_command_and_publishes_nothing() {
    let lab = prepared();
    let over_quota = "#include <errno.h>\n#include <fcntl.h>\n#include <sys/stat.h>\n#include <sys/syscall.h>\n#include <unistd.h>\n\
        int close(int fd) {
            struct stat status;
            int was_written = !fstat(fd, &status) && S_ISREG(status.st_mode) && (fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY;
            int outcome = syscall(SYS_close, fd);
            return was_written ? (errno = EDQUOT, -1) : outcome;
        }";
    lab.write("quota.c", over_quota);
    lab.shell("cc -shared -fPIC quota.c -o quota.so").succeeds();
    let before = lab.snapshot();
    let run = |command: &str| lab.shell(&format!("LD_PRELOAD=./quota.so rsakit {command}"));
    for command in [
        "decrypt -k alice.pem data.age -o new",
        "encrypt -k alice.pem data -o old --force",
        "sign -k alice.pem data",
        "keygen carol --bits 2048",
    ] {
        run(command).fails(2, "quota");
        assert!(lab.snapshot() == before, "{command}");
    }
    run("encrypt -k alice.pem data > redirected").fails(2, "quota");
    run("key show alice.pem > redirected").fails(2, "quota");
}

#[test]
fn a_key_that_is_rewritten_in_place_is_whole_before_and_after() {
    let lab = Sandbox::with_keys();
    lab.shell("chmod 640 alice.pem; ln -s alice.pem link").succeeds();
    let before = lab.snapshot();
    let command = "P=secret rsakit key passphrase link --new-passphrase-env P";
    lab.shell(&format!("trap '' XFSZ; ulimit -f 1; {command}")).fails(2, "free some space");
    assert_eq!(lab.shell(&format!("ulimit -f 1; {command}; true")).code, Some(128 + 25));
    assert!(lab.snapshot() == before);
    lab.shell(command).succeeds();
    assert!(lab.text("alice.pem").contains("ENCRYPTED") && lab.path("link").is_symlink());
    assert_eq!(lab.path("alice.pem").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
