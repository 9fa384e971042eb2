use crate::sandbox::Sandbox;

#[test]
fn verify_says_what_it_verified() {
    let lab = Sandbox::with_keys();
    lab.run("sign -k alice.pem note.txt").succeeds();
    assert_eq!(lab.read("note.txt.sig").len(), 256);
    lab.run("verify -k alice.pub.pem note.txt")
        .succeeds()
        .prints("PSS with SHA-256 and a 32-byte salt");
    lab.run("sign -k alice.pem --scheme pkcs1 --hash sha512 --encoding base64 note.txt -o other")
        .succeeds();
    let report = lab.run("verify -k alice.pub.pem -s other note.txt --json").succeeds().json();
    assert_eq!(
        [&report[0]["scheme"], &report[0]["hash"], &report[0]["encoding"]],
        ["pkcs1", "sha512", "base64"]
    );
    lab.refuses("verify -k bob.pub.pem note.txt", 1, "another key");
    lab.refuses("verify -k alice.pub.pem other", 2, "-s");
    lab.refuses("sign -k alice.pem note.txt", 2, "--force");
    lab.refuses("sign -k alice.pem note.txt -o x --hash sha1", 2, "--insecure");
    lab.refuses(
        "sign -k alice.pem note.txt -o x --salt-length 99999999999",
        2,
        "--salt-length 222",
    );
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let lab = Sandbox::with_keys();
    (1..=9).for_each(|number| lab.write(&number.to_string(), number.to_string()));
    lab.run("sign -k alice.pem 1 2 3 4 missing 5 6 7 8 9").fails(2, "missing: cannot be read");
    assert_eq!(
        lab.run("verify -k alice.pem 1 2 3 4 5 6 7 8 9").succeeds().text().lines().count(),
        9
    );
    lab.write("2", "changed");
    lab.run("verify -k alice.pem 1 2 3").fails(1, "2: the message has changed").prints("3: good");
    lab.run("sign -k alice.pem 1 ./1.sig --force").fails(2, "never replaced");
}

#[test]
fn a_digest_keeps_the_name_of_its_hash() {
    let lab = Sandbox::with_keys();
    let hex = "ab".repeat(32);
    let lines = [
        (format!("SHA3-256(m)= {hex}"), "SHA3-256"),
        (format!("SHA2-512/256(a = b)= {hex}"), "SHA-512/256"),
        (format!("SHA3-256 (m) = {hex}"), "SHA3-256"),
        (format!("sha3-256:{hex}"), "SHA3-256"),
        (format!("(stdin)= {hex}"), "SHA-256"),
        (format!("{hex}  a = b.txt"), "SHA-256"),
    ];
    for (line, hash) in lines {
        lab.run(&format!("sign -k alice.pem --digest '{line}' -o sig --force")).succeeds();
        lab.run(&format!("verify -k alice.pem --digest '{line}' -s sig"))
            .succeeds()
            .prints(&format!("with {hash} "));
    }
    lab.refuses(
        &format!("sign -k alice.pem --hash sha256 --digest 'SHA3-256(m)= {hex}'"),
        2,
        "SHA3-256",
    );
    lab.refuses(&format!("sign -k alice.pem --digest 'BLAKE2S-256(m)= {hex}'"), 2, "BLAKE2S");
}

#[test]
fn a_token_gets_no_advice_that_cannot_be_followed() {
    let lab = Sandbox::with_keys();
    let signed = crate::forms::base64url(br#"{"alg":"RS256"}"#) + ".e30";
    lab.write("signed", &signed);
    for flags in ["--scheme pss", "--scheme pkcs1 --hash sha512"] {
        let signature =
            lab.run(&format!("sign -k alice.pem {flags} --encoding base64url -o - signed")).text();
        lab.write("token", format!("{signed}.{signature}"));
        assert!(
            !lab.refuses("verify -k alice.pem --jws token", 1, "do not trust")
                .stderr
                .contains("`--")
        );
    }
}

#[test]
fn mistakes_with_the_message_point_to_the_fix() {
    let lab = Sandbox::with_keys();
    for command in ["sign", "verify", "encrypt"] {
        lab.refuses(&format!("{command} -k alice.pem hello"), 2, "`--text`");
        lab.refuses(&format!("{command} -k alice.pem hello.txt"), 2, "you are in\n");
    }
    lab.run("sign -k alice.pem note.txt").succeeds();
    lab.refuses("verify -k alice.pem --attached note.txt.sig", 2, "-s note.txt.sig MESSAGE");
    lab.run("verify -k alice.pem -s note.txt note.txt.sig").fails(1, "the signature is text");
}
