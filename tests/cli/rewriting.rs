//! `key passphrase` keeps a file's access rights, and loses nobody else's change.

use crate::sandbox::{Ran, Sandbox};
use rustix::fs::{XattrFlags, getxattr, setxattr};
use std::fs::File;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::process::Child;

const ACCESS_LIST: &str = "system.posix_acl_access";

/// In the kernel's form: the owner may read and write, user 4242 may read, and the group may not.
fn access_list() -> Vec<u8> {
    let entry = |tag: u16, rights: u16, id: u32| {
        [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
    };
    let version = 2u32.to_le_bytes().to_vec();
    let owner = entry(0x01, 6, u32::MAX);
    let guest = entry(0x02, 4, 4242);
    let group = entry(0x04, 0, u32::MAX);
    let mask = entry(0x10, 4, u32::MAX);
    let others = entry(0x20, 0, u32::MAX);
    [version, owner, guest, group, mask, others].concat()
}

#[test]
#[ignore = "needs a file system with ACLs and extended attributes"]
fn a_key_keeps_its_own_access_list_and_gains_none() {
    let lab = Sandbox::with_keys();
    let set = |file: &str, name: &str, value: &[u8]| {
        setxattr(lab.path(file), name, value, XattrFlags::empty()).unwrap();
    };
    let get = |file: &str, name: &str| {
        let mut value = [0; 256];
        getxattr(lab.path(file), name, &mut value).ok().map(|length| value[..length].to_vec())
    };
    let protect = |file: &str| {
        lab.shell(&format!("P=secret rsakit key passphrase {file} --new-passphrase-env P"))
            .succeeds();
        assert_eq!(lab.path(file).metadata().unwrap().permissions().mode() & 0o777, 0o640);
    };
    set("alice.pem", ACCESS_LIST, &access_list());
    set("alice.pem", "user.origin", b"lab 4");
    protect("alice.pem");
    assert_eq!(get("alice.pem", ACCESS_LIST), Some(access_list()));
    assert_eq!(get("alice.pem", "user.origin").unwrap(), b"lab 4");

    lab.shell("chmod 640 bob.pem").succeeds();
    set(".", "system.posix_acl_default", &access_list());
    protect("bob.pem");
    assert_eq!(get("bob.pem", ACCESS_LIST), None);
}

/// A run that has read `alice.pem`, and waits for its new passphrase on a pipe.
struct Waiting {
    child: Child,
    pipe: File,
}

impl Waiting {
    fn start(lab: &Sandbox, pipe_name: &str) -> Self {
        lab.shell(&format!("mkfifo {pipe_name}")).succeeds();
        let arguments = format!("key passphrase alice.pem --new-passphrase-file {pipe_name}");
        let child = lab.command(&arguments).spawn().unwrap();
        Self { child, pipe: File::options().write(true).open(lab.path(pipe_name)).unwrap() }
    }

    fn release(mut self, passphrase: &str) -> Child {
        self.pipe.write_all(passphrase.as_bytes()).unwrap();
        self.child
    }
}

fn finish(child: Child) -> Ran {
    Ran::new("key passphrase", child.wait_with_output().unwrap())
}

#[test]
fn of_runs_that_race_exactly_one_wins() {
    let lab = Sandbox::with_keys();
    let names = ["first", "second", "third", "fourth"];
    let runs = names.map(|name| (name, Waiting::start(&lab, name)));
    let runs = runs.map(|(name, run)| (name, run.release(name)));
    let mut winners = Vec::new();
    for (name, child) in runs {
        let ran = finish(child);
        match ran.code {
            Some(0) => winners.push(name),
            _ => drop(ran.fails(2, "the file changed")),
        }
    }
    assert_eq!(winners.len(), 1, "{winners:?}");
    lab.shell(&format!("P={} rsakit sign -k alice.pem --passphrase-env P note.txt", winners[0]))
        .succeeds();
}

#[test]
fn a_change_by_another_program_is_not_undone() {
    for change in ["echo '# mine' >> alice.pem", "mv bob.pem alice.pem", "rm alice.pem"] {
        let lab = Sandbox::with_keys();
        let run = Waiting::start(&lab, "pipe");
        lab.shell(change).succeeds();
        let before = lab.snapshot();
        finish(run.release("secret")).fails(2, "the file changed");
        assert!(lab.snapshot() == before, "{change}");
    }
}

#[test]
fn a_lock_that_is_never_released_is_an_error() {
    let lab = Sandbox::with_keys();
    let holder = File::open(lab.path("alice.pem")).unwrap();
    holder.lock().unwrap();
    lab.refuses(
        "key passphrase alice.pem --new-passphrase-file note.txt",
        2,
        "has locked the file",
    );
}
