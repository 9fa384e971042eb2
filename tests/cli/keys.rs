use crate::sandbox::{Ran, Sandbox};

#[test]
fn keygen_writes_a_pair_of_3072_bits() {
    let lab = Sandbox::new();
    lab.run("keygen alice").succeeds();
    let private = lab.run("key show alice.pem --json").json();
    let public = lab.run("key show alice.pub.pem --json").json();
    assert_eq!(
        [&private["kind"], &private["format"], &private["e"]],
        ["private", "pkcs8", "65537"]
    );
    assert_eq!([&public["kind"], &public["format"]], ["public", "spki"]);
    assert!(private["bits"] == 3072 && private["n"] == public["n"] && private["d"].is_null());
    assert!(lab.run("key show alice.pem --json --secrets").json()["qinv"].is_string());
    assert_eq!(lab.run("key public alice.pem").stdout, lab.read("alice.pub.pem"));
}

#[test]
fn keygen_names_its_files_by_format() {
    let lab = Sandbox::new();
    let cases = [
        ("a --der", "a.der", "a.pub.der"),
        ("b.pem --format pkcs1", "b.pem", "b.pub.pem"),
        ("c --format openssh", "c", "c.pub"),
        ("d.1 --format jwk", "d.1.jwk", "d.1.pub.jwk"),
    ];
    for (arguments, private, public) in cases {
        lab.run(&format!("keygen {arguments} --bits 2049 --exponent 3")).succeeds();
        assert_eq!(
            lab.run(&format!("key public {private}")).succeeds().stdout,
            lab.run(&format!("key public {public}")).stdout
        );
    }
}

#[test]
fn the_exponent_may_be_spelled_as_any_number() {
    let lab = Sandbox::new();
    for (spelling, e) in [("0x10001", "65537"), ("2^4+1", "17")] {
        lab.run(&format!("keygen key --force --bits 2048 --exponent {spelling}")).succeeds();
        assert_eq!(lab.run("key show key.pem --json").json()["e"], e);
    }
}

#[test]
fn a_folder_is_no_key_signature_or_passphrase() {
    let lab = Sandbox::with_keys();
    lab.refuses("key show .", 2, "folder").says("the key file");
    lab.refuses("verify -k alice.pem -s . note.txt", 2, "folder").says("the signature file");
    lab.refuses("keygen carol --new-passphrase-file .", 2, "folder").says("the passphrase file");
}

#[test]
fn keygen_refuses_before_it_writes() {
    let lab = Sandbox::with_keys();
    lab.refuses("keygen carol alice", 2, "--force");
    lab.refuses("keygen carol ./carol", 2, "two of the names");
    lab.refuses("keygen carol --bits 1024", 2, "--insecure");
    lab.refuses("keygen carol --bits 16385", 2, "16,384");
    lab.refuses("keygen carol --exponent 4", 2, "odd");
    lab.refuses("keygen carol --format jwk --der", 2, "DER");
    lab.refuses("keygen nowhere/carol", 2, "nowhere/carol.pem: cannot be written")
        .says("create the folder");
    lab.refuses("keygen carol --exponent 2^64+1", 2, "below 2^64");
    lab.refuses("keygen carol --threads 0", 2, "1 or more");
    lab.refuses("keygen carol --new-passphrase", 2, "--new-passphrase-file");
}

#[test]
fn a_key_returns_unchanged_through_every_format() {
    let lab = Sandbox::with_keys();
    lab.run("key convert alice.pem --format pkcs1 --der -o 1").succeeds();
    lab.run("key convert 1 --format jwk -o 2").succeeds();
    lab.run("key convert 2 --format openssh -o 3").succeeds();
    assert_eq!(lab.run("key convert 3 --format pkcs8").stdout, lab.read("alice.pem"));
    assert_eq!(lab.run("key convert 3 --format spki").stdout, lab.read("alice.pub.pem"));
    lab.refuses("key convert alice.pub.pem --format pkcs8", 2, "public key");
}

#[test]
fn a_protected_key_needs_its_passphrase_and_a_decision() {
    let lab = Sandbox::with_keys();
    lab.write("right", "señal 42\r\n");
    lab.write("wrong", "something else\n");
    lab.write("empty", "\n");
    for format in ["pkcs8", "openssh"] {
        lab.run(&format!(
            "key convert alice.pem --format {format} --new-passphrase-file right -o locked --force"
        ))
        .succeeds();
        lab.refuses("sign -k locked note.txt", 2, "--passphrase-env");
        lab.refuses("sign -k locked note.txt --passphrase-file wrong", 1, "wrong passphrase");
        lab.refuses(
            "key convert locked --format pkcs8 --passphrase-file right",
            2,
            "--no-passphrase",
        );
        let mut command = lab
            .command("--passphrase-env SECRET key convert locked --format pkcs8 --no-passphrase");
        assert_eq!(
            Ran::new(format, command.env("SECRET", "señal 42").output().unwrap()).succeeds().stdout,
            lab.read("alice.pem")
        );
    }
    lab.refuses(
        "key convert alice.pem --format jwk --new-passphrase-file right",
        2,
        "pkcs8 or openssh",
    );
    lab.refuses("key convert alice.pem --format pkcs8 --new-passphrase-file empty", 2, "empty");
}

#[test]
fn mistakes_with_keys_point_to_the_fix() {
    let lab = Sandbox::with_keys();
    lab.refuses("sign -k bob.pub.pem note.txt", 2, "try `-k bob.pem`");
    lab.refuses("sign -k bob note.txt", 2, "bob.pem, or bob.pub.pem for the public key");
    lab.refuses("encrypt -k bob.pub note.txt", 2, "whole file name: bob.pub.pem\n");
    lab.refuses("sign -k note.txt bob.pem", 2, "note.txt: no key was found");
    let pasted = lab.text("bob.pem");
    let ran = lab.refuses(&format!("sign '--key={pasted}' note.txt"), 2, "in place of a file name");
    assert!(!ran.stderr.contains(&pasted[40..60]));
    let ran =
        Ran::new("usage", lab.command("sign note.txt -k").arg(&pasted).output().unwrap()).exits(2);
    assert!(!ran.stderr.contains(&pasted[40..60]), "{ran:?}");
}

#[test]
fn a_short_key_makes_nothing_without_insecure_and_still_opens_things() {
    let lab = Sandbox::with_keys();
    lab.run("keygen old --bits 1024 --insecure").succeeds();
    for command in ["encrypt -k old.pub.pem note.txt -o note.age", "sign -k old.pem note.txt"] {
        lab.refuses(command, 2, "--insecure");
        lab.run(&format!("--insecure {command}")).succeeds();
    }
    lab.run("decrypt -k old.pem note.age")
        .succeeds()
        .says("warning: old.pem: line 1: a 1024-bit key");
    lab.run("verify -k old.pem note.txt --insecure").succeeds();
}

#[test]
fn a_back_end_that_the_cpu_lacks_is_an_error() {
    let output = Sandbox::new().command("keygen alice").env("RSAKIT_BACKEND", "abacus").output();
    Ran::new("keygen", output.unwrap()).fails(2, "portable");
}

#[test]
fn an_exponent_outside_fips_gets_a_warning_and_zero_a_whole_hint() {
    let lab = Sandbox::new();
    lab.run("keygen three --bits 2048 --exponent 3").succeeds().says("warning: ").says("FIPS");
    assert_eq!(lab.run("keygen usual --bits 2048").succeeds().stderr, "");
    lab.refuses("key build --n 3233 --e 0", 2, "positive whole numbers");
}
