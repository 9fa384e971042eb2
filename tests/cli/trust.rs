//! Who can read a file, whose signature counts, and whether a key is protected, as the program says it.

use crate::forms;
use crate::sandbox::{Ran, Sandbox};
use rsakit::keyfile::Format;

#[test]
fn a_mixed_list_is_read_by_all_who_are_on_it_and_no_other() {
    let lab = Sandbox::with_keys();
    lab.add_keys(&["carol", "ca"]);
    std::fs::rename(lab.path("ca.pem"), lab.path("dave.pem")).unwrap();
    let [alice, bob, carol, dave] = ["alice", "bob", "carol", "dave"].map(|name| lab.key(name));
    let hidden = format!("# {}", forms::jwk(dave.public_key(), ""));
    let parts = [
        forms::jwk(alice.public_key(), ""),
        hidden,
        forms::putty(&bob, "b", None),
        forms::ssh(carol.public_key(), "c"),
    ];
    lab.write("list", parts.concat());
    lab.run("encrypt --strict -k list note.txt -o note.age").succeeds().says("all 3 keys");
    for (name, code) in [("alice", 0), ("bob", 0), ("carol", 0), ("dave", 1)] {
        lab.run(&format!("decrypt -k {name}.pem note.age")).exits(code);
    }
    lab.refuses("key public list", 2, "3 different keys").says("\"b\" on line 3");
    lab.write("one", parts[..2].concat());
    lab.run("sign -k dave.pem note.txt").succeeds();
    lab.refuses("verify -k one note.txt", 1, "another key");
}

#[test]
fn a_warning_is_hidden_by_quiet_stops_strict_and_is_in_json() {
    let lab = Sandbox::with_keys();
    let n = lab.key("alice").public_key().n();
    lab.write("hex", format!(r#"{{"kty": "RSA", "n": "{n:x}", "e": "AQAB"}}"#));
    assert_eq!(lab.run("key public hex").succeeds().says("hex").stdout, lab.read("alice.pub.pem"));
    assert_eq!(lab.run("key public hex --quiet").succeeds().stderr, "");
    assert_eq!(lab.refuses("key public hex --strict -o out", 2, "hex").stdout, b"");
    for command in ["show", "check"] {
        let report = lab.run(&format!("key {command} hex --json")).json();
        assert_eq!(report["diagnostics"][0]["level"], "warning");
    }
}

#[test]
fn the_flag_that_opens_a_key_protects_a_new_one_or_is_refused() {
    let lab = Sandbox::with_keys();
    lab.write("pass", "correct horse\n");
    lab.run("keygen one --bits 2048 --passphrase-file pass").succeeds();
    Ran::new(
        "keygen",
        lab.command("keygen two --bits 2048 --passphrase-env P")
            .env("P", "correct horse")
            .output()
            .unwrap(),
    )
    .succeeds();
    for name in ["one.pem", "two.pem"] {
        assert!(lab.text(name).contains("ENCRYPTED"));
        lab.run(&format!("key public {name} --passphrase-file pass")).succeeds();
    }
    for command in [
        "key convert alice.pem --format pkcs8 -o out",
        "keygen three --bits 2048 --format jwk",
        "lab key --p 61 --q 53 --e 17 -o toy",
    ] {
        lab.refuses(&format!("{command} --passphrase-file pass"), 2, "protect");
    }
}

#[test]
fn what_was_plainly_meant_otherwise_is_named() {
    let lab = Sandbox::with_keys();
    let cases = [
        ("key public alice.pem -o 1.der", "`--der`"),
        ("key public alice.pem --der -o 2.pem", "leave out `--der`"),
        ("key public alice.pem -o 3.jwk", "`--format jwk`"),
        ("encrypt -k alice.pem note.txt -o 5.asc", "`--armor`"),
        ("decrypt -k alice.pem 5.asc -o 6.age", "the decrypted data"),
        ("sign -k alice.pem note.txt -o 7.b64", "`--encoding base64`"),
        ("lab report -o 8.pdf", "HTML"),
        ("math gcd 4 6 --json --steps=latex", "`--steps` has no effect"),
    ];
    cases.into_iter().for_each(|(command, said)| drop(lab.run(command).succeeds().says(said)));
    lab.refuses("encrypt -k alice.pub.pem bob.pub.pem", 2, "`-k bob.pub.pem`");
    lab.refuses("key public alice.pem -out", 2, "`-o FILE`");
    lab.refuses("sign -key alice.pem note.txt", 2, "`--key`");
    lab.refuses("verify -k alice.pem -sha256 note.txt", 2, "`--hash");
    lab.refuses("decrypt -k alice.pem bob.pem", 2, "`-k bob.pem`");
    assert_eq!(lab.run("encrypt -k alice.pub.pem bob.pem -obackup.age").succeeds().stderr, "");
    assert_eq!(lab.run("keygen 1001 --bits 2048").succeeds().stderr, "");
}

#[test]
fn one_key_in_several_roles_is_one_key() {
    let lab = Sandbox::with_keys();
    let alice = lab.key("alice");
    let bob = lab.key("bob");
    let leaf = forms::certificate(alice.public_key(), "alice", "ca", &[]);
    std::fs::create_dir(lab.path("site")).unwrap();
    lab.write("site/privkey.pem", forms::private(&alice, Format::Pkcs8));
    lab.write("site/cert.pem", &leaf);
    lab.write("site/example.test.csr", forms::request(alice.public_key(), "alice"));
    lab.write("site/fullchain.pem", leaf + &forms::certificate(bob.public_key(), "ca", "ca", &[]));
    lab.run("key check site").succeeds().prints("5 ok");
    lab.write("site/other.pem", forms::certificate(alice.public_key(), "mallory", "ca", &[]));
    lab.run("key check site").exits(1).prints("repeated modulus");
    lab.write("class", forms::ssh(bob.public_key(), "bob") + &forms::ssh(bob.public_key(), "eve"));
    lab.run("key check class").exits(1).prints("repeated modulus");
}
