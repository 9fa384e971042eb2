//! One key, in the files that other programs and careless copying leave behind.

use crate::sandbox::Sandbox;

/// Runs each script, which prints a file, and expects Alice's key in it.
fn assert_all_hold_the_key(lab: &Sandbox, scripts: &[&str]) {
    for script in scripts {
        lab.shell(&format!("({script}) > file; rsakit key public file | cmp - alice.pub.pem"))
            .succeeds();
    }
}

#[test]
fn a_key_survives_editors_and_pasting() {
    let scripts = [
        r"sed 's/$/\r/' alice.pem",
        r"printf '\357\273\277'; cat alice.pem",
        r"tr '\n' ' ' < alice.pem",
        r#"printf '"'; awk '{ printf "%s\\n", $0 }' alice.pem; printf '"'"#,
        r"echo; sed 's/^/      /' alice.pem",
        r"head -1 alice.pem; grep -v -- ----- alice.pem | tr -d '\n'; echo; tail -1 alice.pem",
        r"grep -v -- ----- alice.pem",
        r"sed 's/PRIVATE KEY/RSA &/' alice.pem",
    ];
    assert_all_hold_the_key(&Sandbox::with_keys(), &scripts);
}

#[test]
#[ignore = "needs openssl and ssh-keygen"]
fn a_key_is_read_from_what_openssl_and_openssh_print() {
    let lab = Sandbox::with_keys();
    lab.shell("openssl req -x509 -key alice.pem -subj /CN=Alice -out alice.crt").succeeds();
    let scripts = [
        "openssl pkcs8 -topk8 -nocrypt -in alice.pem -outform DER",
        "openssl rsa -in alice.pem -traditional -outform DER",
        "openssl rsa -in alice.pem -RSAPublicKey_out -outform DER",
        "openssl pkey -in alice.pem -pubout -outform DER",
        "openssl pkey -in alice.pem -text",
        "openssl x509 -in alice.crt -outform DER",
        "openssl req -new -key alice.pem -subj /CN=Alice",
        "openssl pkcs12 -export -inkey alice.pem -in alice.crt -passout pass:a | openssl pkcs12 -passin pass:a -nodes",
        "ssh-keygen -y -f alice.pem | sed 's/$/ Zoë at work/'",
        "ssh-keygen -e -f alice.pem",
    ];
    assert_all_hold_the_key(&lab, &scripts);

    lab.write("pass", "mot de passe\r\n");
    lab.shell(
        "openssl pkcs8 -topk8 -scrypt -in alice.pem -passout 'pass:mot de passe' -out scrypt.pem
         rsakit key public scrypt.pem --passphrase-file pass | cmp - alice.pub.pem",
    )
    .succeeds();
}

#[test]
fn a_comment_keeps_what_looks_like_an_escape() {
    let lab = Sandbox::with_keys();
    let key = lab.run("key public alice.pem --format openssh").succeeds().text();
    let line = format!("{} campus\\nina Q&amp;A 100%25\n", key.trim_end());
    lab.write("id.pub", &line);
    assert_eq!(lab.run("key public id.pub --format openssh").succeeds().text(), line);
}

#[test]
fn a_file_without_a_usable_key_says_why() {
    let lab = Sandbox::with_keys();
    lab.write("first", "");
    lab.write("second", &lab.read("alice.pem")[..900]);
    lab.refuses("key public first", 2, "empty");
    lab.refuses("key public second", 2, "truncated");
    lab.refuses("sign -k alice.pub.pem note.txt", 2, "private");
}

#[test]
fn explaining_a_key_shows_its_structure_and_no_secret() {
    let lab = Sandbox::with_keys();
    let ran = lab.run("lab explain alice.pem").succeeds().prints("SEQUENCE");
    let shown = ran.prints("1.2.840.113549.1.1.1").text().to_lowercase().replace([' ', '\n'], "");
    for base in ["", "--hex"] {
        let numbers = lab.run(&format!("key show alice.pem --secrets {base}")).succeeds().text();
        let prime = numbers.lines().find_map(|line| line.strip_prefix("p ")).unwrap().trim();
        assert!(!shown.contains(&prime[..16].to_lowercase()));
    }
}
