//! Each limit refuses by name, within 2 GB of address space.

use crate::sandbox::{Ran, Sandbox};
use der::{Encode, Tag, asn1::AnyRef, asn1::ObjectIdentifier};
use rsakit::{Encoding, PublicKey, keyfile};

fn confined(lab: &Sandbox, script: &str) -> Ran {
    lab.shell(&format!("set +o pipefail; ulimit -v 2000000; {script}"))
}

fn base64(bytes: &[u8]) -> String {
    String::from_utf8(Encoding::Base64.encode(bytes)).unwrap()
}

#[test]
fn endless_and_oversized_input() {
    let lab = Sandbox::with_keys();
    lab.write(
        "huge.jwk",
        format!(r#"{{"kty": "RSA", "e": "AQAB", "n": "{}"}}"#, "_".repeat(1_000_000)),
    );
    lab.write("nested.json", "{\"a\":".repeat(200_000));
    let cases = [
        ("rsakit key show /dev/zero", "1 MiB"),
        ("rsakit verify -k alice.pem -s /dev/zero note.txt", "1 MiB"),
        ("rsakit key show huge.jwk", "16,384"),
        ("rsakit key show nested.json", "nested"),
        ("(echo age-encryption.org/v1; cat /dev/zero) | rsakit decrypt -k alice.pem", "4 MiB"),
        (
            "(echo age-encryption.org/v1; echo '-> x'; yes $(printf A%.0s {1..64})) | rsakit decrypt -k alice.pem",
            "4 MiB",
        ),
        (
            "(echo age-encryption.org/v1; yes -- $'-> x-grease\\n') | rsakit decrypt -k alice.pem",
            "1,024",
        ),
        ("rsakit decrypt -k alice.pem /dev/zero", "not an age file"),
    ];
    cases.into_iter().for_each(|(script, limit)| drop(confined(&lab, script).fails(2, limit)));
}

#[test]
fn recipients_up_to_the_limit() {
    let lab = Sandbox::with_keys();
    let line = |index: u16| {
        let key =
            PublicKey::from_numbers(&[&[0xff; 253][..], &index.to_be_bytes(), &[1]].concat(), &[3])
                .unwrap();
        keyfile::write_public(&key, &keyfile::WriteOptions::new(keyfile::Format::OpenSsh)).unwrap()
    };
    lab.write("others", (0..1023).flat_map(line).collect::<Vec<_>>());
    confined(&lab, "rsakit encrypt -k others -k alice.pem note.txt | rsakit decrypt -k alice.pem")
        .prints("Friday");
    confined(&lab, "rsakit encrypt -k others -k alice.pem -k bob.pem note.txt").fails(2, "1,024");
}

#[test]
fn absurd_work_factors() {
    let sequence =
        |parts: &[&[u8]]| AnyRef::new(Tag::Sequence, &parts.concat()).unwrap().to_der().unwrap();
    let named = |oid, parameters: &[u8]| {
        sequence(&[&ObjectIdentifier::new_unwrap(oid).to_der().unwrap(), parameters])
    };
    let (bytes, number) = ([&[4, 16][..], &[0; 16]].concat(), |x: u64| x.to_der().unwrap());
    let pkcs8 = |kdf, costs: &[u8]| {
        let parts = sequence(&[
            &named(kdf, &sequence(&[&bytes, costs])),
            &named("2.16.840.1.101.3.4.1.42", &bytes),
        ]);
        sequence(&[&named("1.2.840.113549.1.5.13", &parts), &bytes])
    };
    let string = |bytes: &[u8]| [&(bytes.len() as u32).to_be_bytes(), bytes].concat();
    let blob = [string(b"ssh-rsa"), string(&[3]), string(&[35])].concat();
    let bcrypt = [
        string(b"aes256-ctr"),
        string(b"bcrypt"),
        string(&[string(b"salt"), vec![0x7f; 4]].concat()),
    ]
    .concat();
    let putty = "PuTTY-User-Key-File-3: ssh-rsa\nEncryption: aes256-cbc\nArgon2-Memory: 4000000000\nArgon2-Passes: 1\n";
    let files = [
        pkcs8("1.2.840.113549.1.5.12", &number(1 << 40)),
        pkcs8("1.3.6.1.4.1.11591.4.11", &[number(1 << 30), number(8), number(1)].concat()),
        pkcs8("1.3.6.1.4.1.11591.4.11", &[number(1 << 14), number(8), number(60_000)].concat()),
        [&b"openssh-key-v1\0"[..], &bcrypt, &[0, 0, 0, 1], &string(&blob)].concat(),
        putty.into(),
    ];
    let lab = Sandbox::new();
    for file in files {
        lab.write("key", file);
        confined(&lab, "P=x rsakit key show key --passphrase-env P").fails(2, "work factor");
    }
}

#[test]
#[ignore = "takes half a minute, and a smaller file could hide quadratic work"]
fn a_megabyte_of_almost_keys_is_read_in_one_pass() {
    let lab = Sandbox::new();
    for unit in [
        "-----BEGIN A-----",
        "-BEGIN ",
        "ssh-rsa AAAA ",
        "ssh-rsa AAAAB3NzaC1yc2E x x x x x\n",
        "<RSAKeyValue>",
        "\\\\",
        "=",
        "v=",
        "p=MI ",
        "\"",
        "{}",
        &base64(b"AAAAAAAAA"),
    ] {
        lab.write("key", unit.repeat((1 << 20) / unit.len()));
        // Quadratic work on a megabyte would take many minutes, and be killed.
        confined(&lab, "ulimit -t 20; rsakit key show key").exits(2);
    }
}

#[test]
fn a_stream_needs_no_more_memory_than_32_mib() {
    let lab = Sandbox::with_keys();
    let capped = |command| format!("(ulimit -d 32768; rsakit {command} -k alice.pem --threads 2)");
    for flags in ["encrypt", "encrypt --armor"] {
        let script = format!(
            "head -c 100000000 /dev/zero | {} | {} | wc -c",
            capped(flags),
            capped("decrypt")
        );
        lab.shell(&script).succeeds().prints("100000000");
    }
}

#[test]
fn names_and_comments_cannot_drive_the_terminal() {
    let lab = Sandbox::with_keys();
    let hostile = "\x1b[2J\x07\u{9b}\u{202e}";
    lab.write(
        "key",
        format!("{} a{hostile}", lab.run("key public alice.pem --format openssh").text().trim()),
    );
    lab.write(hostile, "text");
    lab.run(&format!("sign -k alice.pem {hostile}")).succeeds();
    let commands = [
        "key show key",
        "key show key --json",
        "key show x?",
        "verify -k key ?",
        "verify -k key ? --json",
        "keygen k? --bits 2048",
        "key show --?",
        "key check key ?",
    ];
    for command in commands {
        let ran = lab.run(&command.replace('?', hostile));
        let shown = ran.text() + &ran.stderr;
        assert!(
            !shown.is_empty() && !shown.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
            "{ran:?}"
        );
    }
}

#[test]
fn many_files_stay_within_the_limit_on_open_files() {
    let lab = Sandbox::with_keys();
    for index in 0..40 {
        lab.write(&format!("{index}.data"), vec![index; 300_000]);
    }
    // The inherited descriptors count against the limit too.
    lab.shell(
        "exec 3< note.txt 4< note.txt 5< note.txt
        limited() { (ulimit -n 16; rsakit \"$@\" -k alice.pem --threads 64); }
        limited encrypt --output-dir sealed *.data
        limited rewrap --to alice.pem --output-dir rewrapped sealed/*
        limited decrypt --output-dir opened rewrapped/*
        limited sign opened/*
        for file in *.data; do cmp $file opened/$file; done",
    )
    .succeeds();
}

#[test]
fn a_limit_on_open_files_that_is_too_low_is_named() {
    // Which limit is met at the output depends on how many files the test inherits.
    let script = "exec 2>&1; set +e; for n in $(seq 4 20); do
        (ulimit -n $n; rsakit encrypt -k alice.pem --output-dir $n note.txt bob.pem); done";
    let ran = Sandbox::with_keys().shell(script).prints("Too many open files").prints("ulimit -n");
    assert!(!ran.text().contains("device"), "{ran:?}");
}
