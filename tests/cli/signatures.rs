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
