//! Everyone who was named can read the file and nobody else can, or there is no file.

use crate::forms::{self, Authority, ED25519, X25519};
use crate::keyring::{authority, lab, packagings, readers};
use crate::sandbox::in_project;
use std::fs;

#[test]
fn a_key_that_cannot_be_used_stops_the_job_unless_it_is_skipped() {
    let lab = lab();
    let bob = lab.key("bob");
    lab.add_keys(&["short"]);
    lab.run("encrypt -k alice.pem note.txt -o old.age").succeeds();
    let purposes = forms::named("1.3.6.1.5.5.7.3.3", &[]);
    let code_signing = forms::named("2.5.29.37", &forms::octets(&purposes));
    let cases: [(Vec<u8>, &str); 10] = [
        (authority(&lab).issue(bob.public_key(), "bob", &code_signing).into(), "signatures only"),
        (ED25519.into(), "`age`"),
        (X25519.into(), "`age`"),
        (lab.read("short.pub.pem"), "1024-bit"),
        (lab.text("bob.pub.pem").replacen("MIIB", "", 1).into(), "damaged"),
        (forms::legacy_pem(&bob, "secret").into(), "passphrase"),
        (format!("bob valid-before=\"20200101\" {}", lab.text("bob.ssh")).into(), "expired"),
        (fs::read(in_project("keys/demo-PUBLIC-KNOWLEDGE.pub.pem")).unwrap(), "demonstration"),
        (authority(&lab).issue(bob.public_key(), "bob", &forms::key_usage(0x80)).into(), "only"),
        (b"\xfe\xed\xfe\xed\0\0\0\x02\0\0\0\x01".into(), "Java"),
    ];
    for (content, cause) in cases {
        lab.write("other", content);
        let [_, folder, named] = packagings(&lab, &["alice.ssh", "other"]);
        for keys in [folder, named] {
            lab.refuses(&format!("encrypt {keys} note.txt -o out"), 2, cause);
            let recipients = keys.replace("-k", "--to");
            lab.refuses(&format!("rewrap -k alice.pem {recipients} old.age -o out"), 2, cause);
            let skipping = format!("{keys} --skip-unusable");
            assert_eq!(readers(&lab, &skipping), "alice");
            lab.run(&format!("encrypt {skipping} note.txt")).says("warning: ").says("other: ");
        }
    }
}

#[test]
fn every_unusable_key_is_listed() {
    let lab = lab();
    lab.write("list", [ED25519, &lab.text("alice.ssh"), X25519].concat());
    for command in ["encrypt -k list note.txt", "key public list --format jwks"] {
        lab.refuses(command, 2, "list: line 1").says("list: line 3").says("--skip-unusable");
    }
}

#[test]
fn a_key_in_a_subfolder_or_an_archive_is_not_lost_and_a_revocation_there_counts() {
    let lab = lab();
    packagings(&lab, &["alice.ssh", "note.txt"]);
    fs::create_dir_all(lab.path("folder/a/b")).unwrap();
    lab.write("folder/a/README", "Put your key here.\n");
    lab.write("folder/a/copy.pem", lab.read("alice.pub.pem"));
    assert_eq!(readers(&lab, "-k folder --strict"), "alice");
    lab.write("folder/bob.zip", b"PK\x03\x04\0\0");
    lab.refuses("encrypt -k folder note.txt", 2, "bob.zip: this is an archive");
    fs::remove_file(lab.path("folder/bob.zip")).unwrap();
    lab.write("folder/a/b/bob.pub", lab.read("bob.ssh"));
    lab.refuses("encrypt -k folder note.txt", 2, "folder/a/b/bob.pub");
    assert_eq!(readers(&lab, "-k folder --skip-unusable"), "alice");
    assert_eq!(readers(&lab, "-k folder -k folder/a/b"), "alice bob");
    lab.write("folder/a/revoked", format!("@revoked * {}", lab.text("alice.ssh")));
    assert_eq!(readers(&lab, "-k folder -k folder/a/b"), "bob");
}

#[test]
fn a_doubt_is_never_skipped() {
    let lab = lab();
    let (alice, bob) = (lab.key("alice"), lab.key("bob"));
    let middle = Authority { key: lab.key("bob"), name: "middle" };
    lab.write("leaf", middle.issue(alice.public_key(), "alice", &[]));
    for (name, key) in [("first", &alice), ("second", &bob)] {
        lab.write(name, forms::jwk(key.public_key(), "\"kid\": \"2026\", "));
    }
    for (files, cause) in [(["leaf", "ca.crt"], "may be the root"), (["first", "second"], "2026")] {
        for keys in packagings(&lab, &files) {
            lab.refuses(&format!("encrypt {keys} note.txt --skip-unusable --insecure"), 2, cause);
            let files = keys.replace("-k ", "");
            lab.refuses(&format!("key public {files} --format jwks"), 2, cause);
            let wanted = alice.public_key().fingerprint();
            assert_eq!(readers(&lab, &format!("{keys} --select {wanted}")), "alice");
        }
    }
    let commented: String =
        lab.text("bob.pub.pem").lines().map(|line| format!("// {line}\n")).collect();
    lab.write("off", commented);
    for keys in ["-k off", "-k alice.ssh -k off --skip-unusable"] {
        lab.refuses(&format!("encrypt {keys} note.txt"), 2, "commented out");
    }
}

#[test]
fn picking_from_a_list_does_not_hide_an_unusable_file_beside_it() {
    let lab = lab();
    lab.write("list", lab.text("alice.ssh") + &lab.text("ca.ssh") + ED25519);
    lab.write("ed.pub", ED25519);
    assert_eq!(readers(&lab, "-k list -k bob.ssh --select alice"), "alice bob");
    lab.refuses("encrypt -k list -k ed.pub --select alice note.txt", 2, "ed.pub");
}
