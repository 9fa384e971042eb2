//! Signatures and encrypted messages that arrive from other people.

use crate::forms::base64url;
use crate::sandbox::Sandbox;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;

#[test]
fn an_ssh_signature_needs_its_key_and_its_namespace() {
    let lab = Sandbox::with_keys();
    lab.run("sign -k bob.pem --scheme ssh note.txt").succeeds();
    lab.run("verify -k bob.pub.pem note.txt").succeeds();
    lab.run("verify -k alice.pub.pem note.txt").exits(1);
    lab.refuses("verify -k bob.pub.pem --namespace email note.txt", 1, "namespace");
}

#[test]
fn a_token_without_a_signature_is_not_valid() {
    let lab = Sandbox::with_keys();
    let [header, claims] = [r#"{"alg":"none"}"#, "{}"].map(|part| base64url(part.as_bytes()));
    lab.write("token", format!("{header}.{claims}."));
    assert_eq!(lab.run("verify -k bob.pub.pem --jws token").exits(1).stdout, b"");
}

#[test]
fn a_token_has_the_key_id_that_was_asked_for() {
    let lab = Sandbox::with_keys();
    lab.write("claims", "{}");
    let token = lab.run("sign -k bob.pem --jws claims --kid spring").succeeds().text();
    let header = URL_SAFE_NO_PAD.decode(token.split('.').next().unwrap()).unwrap();
    let header: serde_json::Value = serde_json::from_slice(&header).unwrap();
    assert_eq!([&header["alg"], &header["kid"]], ["RS256", "spring"]);
}

#[test]
fn a_signed_message_names_its_signer_and_an_envelope_opens_for_each_recipient() {
    let lab = Sandbox::with_keys();
    lab.add_keys(&["ca"]);
    lab.shell(
        "rsakit cert create -k ca.pem --subject Campus --ca -o ca.crt
         rsakit cert request -k bob.pem --subject bob.test -o bob.csr
         rsakit cert issue bob.csr -k ca.pem --issuer ca.crt -o bob.crt
         rsakit sign -k bob.pem --cert bob.crt --attached note.txt
         rsakit encrypt --scheme cms -k alice.pub.pem -k bob.crt note.txt -o envelope",
    )
    .succeeds();
    lab.run("verify --root ca.crt --attached note.txt.p7m")
        .succeeds()
        .prints("Friday")
        .says("bob.test");
    lab.run("inspect envelope").succeeds().prints("CMS");
    for name in ["alice", "bob"] {
        let opened = lab.run(&format!("decrypt -k {name}.pem envelope")).succeeds();
        assert_eq!(opened.stdout, lab.read("note.txt"));
    }
    assert_eq!(lab.run("decrypt -k ca.pem envelope").exits(1).stdout, b"");
}

#[test]
fn explaining_shows_each_stage_and_a_secret_only_on_request() {
    let lab = Sandbox::with_keys();
    lab.shell(
        "rsakit sign -k bob.pem --scheme pkcs1 note.txt -o v15; rsakit sign -k bob.pem note.txt -o pss
         rsakit encrypt -k bob.pem note.txt -o sealed",
    )
    .succeeds();
    let explain = |rest: &str| lab.run(&format!("lab explain -k bob.pem {rest}"));
    explain("v15 --message note.txt").succeeds().prints("DigestInfo");
    explain("pss --message note.txt").succeeds().prints("MGF1").prints("salt");
    explain("pss --message bob.pub.pem").exits(1).prints("salt");
    let hidden = explain("sealed").succeeds().prints("OAEP").prints(": secret").text();
    let shown = explain("sealed --secrets").succeeds().prints("HKDF").prints("nonce").text();
    assert!(!shown.contains(": secret") && !hidden.contains("Friday"));
}

#[test]
#[ignore = "needs openssl"]
fn signatures_from_openssl_verify_however_they_were_saved() {
    let lab = Sandbox::with_keys();
    let pss = "-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen";
    for (flags, filter) in [
        ("-sha512", "cat"),
        ("-sha256 -hex", "cat"),
        ("-sha256", "base64 | iconv -t UTF-16"),
        ("-sha256", "basenc --base64url | tr -d ="),
        ("-sha256", "basenc --base16"),
        (&format!("-sha256 {pss}:max"), "cat"),
        (&format!("-sha512 {pss}:0"), "base64"),
    ] {
        lab.shell(&format!("openssl dgst -sign bob.pem {flags} note.txt | {filter} > sig"))
            .succeeds();
        lab.run("verify -k bob.pub.pem -s sig note.txt").succeeds();
    }
    lab.shell("openssl dgst -sign bob.pem -sha1 -out sig note.txt").succeeds();
    lab.refuses("verify -k bob.pub.pem -s sig note.txt", 1, "SHA-1");
    lab.run("verify -k bob.pub.pem -s sig note.txt --hash sha1").succeeds();
}

#[test]
#[ignore = "needs openssl"]
fn openssl_makes_the_same_bytes() {
    let script = r#"
        same() { cmp <(rsakit sign -k bob.pem -o - $1) <(openssl $2); }
        same '--recoverable note.txt' 'pkeyutl -sign -inkey bob.pem -in note.txt'
        same "--scheme pkcs1 --digest $(sha256sum < note.txt | cut -d' ' -f1)" 'dgst -sign bob.pem note.txt'
        printf Friday > word; same '--scheme pkcs1 --text Friday' 'dgst -sign bob.pem word'
    "#;
    Sandbox::with_keys().shell(script).succeeds();
}
