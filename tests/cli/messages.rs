//! Text, CMS and JOSE, alone and against other programs.

use crate::containers::in_lab;
use crate::sandbox::{Sandbox, in_project};

#[test]
fn text_needs_no_file() {
    let lab = Sandbox::with_keys();
    lab.write("sealed", lab.run("encrypt -k bob.pub.pem --text 'señal -1'").succeeds().stdout);
    assert_eq!(lab.run("decrypt -k bob.pem sealed").succeeds().text(), "señal -1");
    let signature = lab.run("sign -k alice.pem --text -1 --encoding base64").succeeds().text();
    lab.run(&format!("verify -k alice.pub.pem --text -1 -s '{signature}'")).succeeds();
    lab.refuses(&format!("verify -k alice.pub.pem --text -2 -s '{signature}'"), 1, "changed");
    lab.refuses("verify -k alice.pub.pem --text -1 -s missing.sig", 2, "missing.sig");
}

#[test]
fn nothing_is_released_unless_it_is_verified() {
    let lab = Sandbox::with_keys();
    lab.run("sign -k alice.pem --attached note.txt").succeeds();
    lab.run("verify -k alice.pub.pem --attached note.txt.p7m -o copy").succeeds();
    assert_eq!(lab.read("copy"), lab.read("note.txt"));
    lab.refuses("verify -k bob.pub.pem --attached note.txt.p7m -o out", 1, "another key");

    let mut changed = lab.read("note.txt.p7m");
    let place = changed.windows(6).position(|word| word == b"Friday").unwrap();
    changed[place] = b'f';
    lab.write("changed", changed);
    assert!(
        lab.refuses("verify -k alice.pub.pem --attached changed", 1, "changed").stdout.is_empty()
    );

    let mut envelope = lab.run("encrypt --scheme cms -k bob.pub.pem note.txt").succeeds().stdout;
    *envelope.last_mut().unwrap() ^= 1;
    lab.write("altered", envelope);
    assert!(lab.refuses("decrypt -k bob.pem altered", 1, "does not open").stdout.is_empty());
}

#[test]
fn a_file_over_the_limit_is_refused_at_once() {
    let lab = Sandbox::with_keys();
    std::fs::File::create(lab.path("huge")).unwrap().set_len(2 << 30).unwrap();
    for command in [
        "sign -k alice.pem --attached huge -o out",
        "encrypt -k alice.pem --scheme cms huge -o out",
    ] {
        lab.run(command).fails(2, "1 GiB").says("age");
        assert!(!lab.path("out").exists());
    }
}

#[test]
fn a_token_names_its_key_as_the_key_set_does() {
    let lab = Sandbox::with_keys();
    lab.write("claims", r#"{"iss":"lab"}"#);
    lab.run("key public alice.pem bob.pem --format jwks -o set.json").succeeds();
    lab.write("token", lab.run("sign -k bob.pem --jws claims").succeeds().stdout);
    lab.run("verify -k set.json --jws token").succeeds().prints(r#"{"iss":"lab"}"#);
    lab.refuses("sign -k bob.pem --kid a note.txt", 2, "--jws");
    let token = lab.text("token");
    let parts: Vec<_> = token.split('.').collect();
    lab.write("detached", format!("{}..{}", parts[0], parts[2]));
    lab.refuses("verify -k set.json --jws detached", 1, "detached");
}

#[test]
#[ignore = "needs openssl"]
fn signed_messages_from_openssl() {
    let lab = in_lab(
        r#"
        sign() { openssl cms -sign -binary -in note.txt -signer k.crt -inkey k.pem -out m "$@"; }
        for form in DER PEM SMIME; do
            for flags in '' -noattr -stream '-md sha512' '-keyopt rsa_padding_mode:pss' '-noattr -keyopt rsa_padding_mode:pss' -nocerts; do
                sign -nodetach -outform $form $flags; rsakit verify -k k.pub.pem --attached m | cmp - note.txt
            done
        done
        for form in DER PEM; do for flags in '' -noattr '-keyopt rsa_padding_mode:pss'; do
            sign -outform $form $flags; rsakit verify -k k.pub.pem -s m note.txt; rsakit verify --root ca.crt -s m note.txt
            rsakit verify -k k.pub.pem -s m pass && exit 1
        done; done
        sign; rsakit verify --root ca.crt --attached m | cmp - note.txt
        openssl smime -sign -in note.txt -signer k.crt -inkey k.pem -out m; rsakit verify -k k.crt --attached m | grep Friday
        rsakit verify -k k.crt -s m note.txt && exit 1
        iconv -t UTF-16 m | rsakit verify -k k.crt --attached - | grep Friday
        rsakit encrypt -k k.pem --armor note.txt > sealed
        for body in k.pub.pem sealed; do
            sign -in $body; rsakit verify -k k.crt --attached m | cmp - $body
        done
        openssl cms -encrypt -aes256 -in note.txt -subject multipart/signed k.crt | rsakit decrypt --insecure -k k.pem | grep Friday
        sign -nodetach -outform DER -md sha1; mv m sha1
        sign -nodetach -outform DER -signer ca.crt -inkey ca.pem
        "#,
    );
    for signer in ["k", "ca"] {
        lab.run(&format!("verify -k {signer}.pub.pem --attached m"))
            .succeeds()
            .prints("Friday")
            .says("another signature");
    }
    lab.refuses("verify -k k.pub.pem --attached sha1", 1, "SHA-1");
    lab.run("verify -k k.pub.pem --attached sha1 --hash sha1").succeeds();
}

#[test]
#[ignore = "needs openssl"]
fn envelopes_from_openssl() {
    let lab = in_lab(
        r#"
        seq 30000 > long; rsakit keygen other --bits 2048
        seal() { openssl cms -encrypt -binary -in long -out m -recip ca.crt -recip k.crt "$@"; }
        for form in DER PEM SMIME; do for cipher in -des3 -aes128 -aes192 -aes256 -aes-128-gcm -aes-256-gcm; do
            for flags in '' -stream '-keyopt rsa_padding_mode:oaep' '-keyopt rsa_padding_mode:oaep -keyopt rsa_oaep_md:sha384 -keyopt rsa_mgf1_md:sha1 -keyopt rsa_oaep_label:abcd'; do
                seal -outform $form $cipher $flags; rsakit decrypt --insecure -k k.pem m | cmp - long
            done
        done; done
        seal -outform DER -aes256
        "#,
    );
    lab.refuses("decrypt -k k.pem m", 2, "no integrity check").says("--insecure");
    lab.run("decrypt --insecure -k k.pem m").succeeds().says("no integrity check");
    // The last byte of the block before the last one changes the length of the padding.
    let mut bad_padding = lab.read("m");
    let place = bad_padding.len() - 17;
    bad_padding[place] ^= 0x80;
    let wrong_key = lab.refuses("decrypt --insecure -k other.pem m", 1, "does not open");
    lab.write("m", bad_padding);
    assert_eq!(
        lab.refuses("decrypt --insecure -k k.pem m", 1, "does not open").stderr,
        wrong_key.stderr
    );
}

#[test]
#[ignore = "needs openssl"]
fn openssl_opens_what_we_write() {
    in_lab(
        r#"
        check() { openssl cms -verify -binary -in m "$@" | cmp - note.txt; }
        for flags in '' '--scheme pss' '--hash sha384'; do
            rsakit sign -k k.pem --cert k.crt --attached $flags note.txt -o m --force; check -inform DER -CAfile ca.crt
        done
        for scheme in cms cms-pss; do
            rsakit sign -k k.pem --cert k.crt --scheme $scheme note.txt -o m --force; check -inform DER -CAfile ca.crt -content note.txt
        done
        rsakit sign -k ca.pem --attached note.txt -o m --force; check -inform DER -certfile ca.crt -noverify
        rsakit encrypt --scheme cms -k k.crt --armor note.txt | openssl cms -decrypt -inform PEM -inkey k.pem | cmp - note.txt
        rsakit encrypt --scheme cms -k ca.pub.pem note.txt | openssl cms -decrypt -inform DER -inkey ca.pem -recip ca.crt | cmp - note.txt
        "#,
    );
}

#[test]
#[ignore = "needs python3 with jwcrypto and PyJWT"]
fn tokens_cross_with_pyjwt_and_jwcrypto() {
    let script = in_project("tests/cli/scripts/tokens.py");
    Sandbox::with_keys()
        .shell(&format!("python3 '{}'", script.display()))
        .succeeds()
        .prints("72 encrypted tokens");
}
