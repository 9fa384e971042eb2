//! The paths that macOS and plainer file systems take, on Linux with its own calls taken away.

use crate::sandbox::{Sandbox, sample};
use std::os::unix::fs::PermissionsExt;

/// No `/proc`, and so no unnamed files, and no full sync. With FAT, no exclusive rename or hard link either.
const PLAIN_SYSTEM: &str = r#"
#define _GNU_SOURCE
#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

int statx(int folder, const char *path, int flags, unsigned mask, struct statx *out) {
    const char *volatile name = path;
    if (name && !strncmp(name, "/proc/", 6)) return errno = ENOENT, -1;
    return syscall(SYS_statx, folder, path, flags, mask, out);
}

static void refuse(int call, int error) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {4, rules};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter)) abort();
}

__attribute__((constructor)) static void start(void) {
    refuse(SYS_fsync, ENOTSUP);
    if (getenv("FAT")) refuse(SYS_renameat2, ENOTSUP), refuse(SYS_linkat, ENOTSUP);
}
"#;

#[test]
#[ignore = "needs cc"]
fn files_appear_whole_without_the_calls_that_only_linux_has() {
    for system in ["", "FAT=1"] {
        let lab = Sandbox::new();
        lab.write("plain.c", PLAIN_SYSTEM);
        lab.write("data", sample(3_000_000));
        lab.shell("cc -shared -fPIC plain.c -o plain.so").succeeds();
        let rsakit = format!("{system} LD_PRELOAD=./plain.so rsakit");
        let run = |arguments: &str| lab.shell(&format!("{rsakit} {arguments}"));
        run("keygen alice --bits 2048").succeeds();
        run("keygen alice --bits 2048 --force").succeeds();
        run("encrypt -k alice.pub.pem data -o data.age").succeeds();
        // The hidden name, seen while the input stalls, shows that this is the other path.
        let stalled = "(cat data.age; stat -c %a .rsakit-* > seen)";
        lab.shell(&format!("{stalled} | {rsakit} decrypt -k alice.pem -o back")).succeeds();
        assert!(lab.read("back") == lab.read("data") && lab.text("seen") == "600\n");
        assert_eq!(lab.path("back").metadata().unwrap().permissions().mode() & 0o777, 0o600);

        lab.write("cut.age", &lab.read("data.age")[..2_000_000]);
        let before = lab.snapshot();
        run("decrypt -k alice.pem cut.age -o back --force").fails(1, "cut off");
        assert!(lab.snapshot() == before);
        lab.shell(&format!(
            "(cat data.age; echo first > raced) | {rsakit} decrypt -k alice.pem -o raced"
        ))
        .fails(2, "already exists");
        assert_eq!(
            (lab.text("raced").as_str(), lab.snapshot().len()),
            ("first\n", before.len() + 1)
        );
    }
}
