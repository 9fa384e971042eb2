//! `lab explain`, on files from rsakit and from other programs.

use crate::containers::in_lab;
use crate::sandbox::{Sandbox, in_project};

#[test]
fn it_says_what_it_needs() {
    let lab = Sandbox::with_keys();
    lab.run("sign -k alice.pem note.txt").succeeds();
    lab.run("encrypt -k alice.pub.pem note.txt -o note.age").succeeds();
    lab.refuses("lab explain note.txt.sig", 2, "-k");
    lab.refuses("lab explain note.age --message note.txt", 2, "--message");
    lab.refuses("encrypt -k alice.pem note.txt --steps=latex", 2, "lab explain");
    lab.run("lab explain note.age").succeeds().prints("Nothing was decrypted or checked");
    lab.run("lab explain note.age -k bob.pem").fails(1, "wrong key").prints("WRONG");
    lab.run("lab explain note.txt.sig -k bob.pub.pem --message note.txt").exits(1).prints("WRONG");
    lab.write("copy", lab.text("note.txt").replace('\n', "\r\n"));
    lab.run("lab explain note.txt.sig -k alice.pub.pem --message copy").fails(1, "line ends");
}

#[test]
fn a_changed_message_is_blamed_on_a_key_only_if_that_key_signed() {
    let lab = Sandbox::with_keys();
    lab.run("cert create -k alice.pem --subject CN=Alice -o alice.crt").succeeds();
    lab.run("sign -k alice.pem --scheme cms --cert alice.crt note.txt -o note.p7s").succeeds();
    lab.write("changed", "Lab 4 is due on Monday.\n");
    let explain = |rest: &str| lab.run(&format!("lab explain note.p7s {rest}"));
    explain("--message note.txt -k alice.pub.pem").succeeds().prints("The signature is valid.");
    explain("--message note.txt").succeeds().prints("was not checked");
    explain("--message changed -k alice.pub.pem").fails(1, "this key made the signature");
    for (key, cause) in [("", "does not match the digest"), ("-k bob.pub.pem", "signature")] {
        let ran = explain(&format!("--message changed {key}")).fails(1, cause).prints("WRONG");
        assert!(!ran.stderr.contains("this key made"), "{ran:?}");
    }

    lab.run("sign -k alice.pem --scheme cms --cert alice.crt --attached note.txt -o note.p7m")
        .succeeds();
    let refused = lab.run("lab explain note.p7m --message changed").fails(2, "its own message");
    assert!(!refused.text().contains("WRONG"), "{refused:?}");
}

#[test]
#[ignore = "needs openssl"]
fn a_certificate_that_cannot_be_checked_is_not_called_invalid() {
    let lab = Sandbox::with_keys();
    lab.shell("openssl req -x509 -newkey ed25519 -nodes -keyout ed.key -subj /CN=Ed -out ed.crt
               openssl req -new -key bob.pem -subj /CN=Bob | openssl x509 -req -CA ed.crt -CAkey ed.key -out bob.crt")
        .succeeds();
    let ran = lab.run("lab certificate bob.crt -k alice.pub.pem --steps").exits(2);
    assert!(!ran.text().contains("WRONG") && !ran.text().contains("invalid"));
    ran.prints("The working stops here");
}

#[test]
fn a_protected_key_is_opened_only_with_its_passphrase() {
    let lab = Sandbox::with_keys();
    lab.write("pass", "señal 42");
    lab.run("key passphrase alice.pem --new-passphrase-file pass").succeeds();
    lab.run("lab explain alice.pem --passphrase-file pass")
        .succeeds()
        .prints("EncryptedPrivateKeyInfo")
        .prints("prime1: secret");
    lab.run("lab explain alice.pem --passphrase-file note.txt").fails(1, "wrong passphrase");
}

#[test]
#[ignore = "needs openssl, age, ssh-keygen and python3"]
fn python_reproduces_each_value() {
    let script = in_project("tests/cli/scripts/reproduce.py");
    in_lab(&format!(
        r#"
        check() {{ rsakit lab explain --secrets --json -k k.pem "${{@:3}}" | python3 '{}' $2 | grep -x "$1 formulas"; }}
        openssl dgst -sha384 -sign k.pem -out f note.txt; check 2 note.txt f --message note.txt
        openssl dgst -sign k.pem -sigopt rsa_padding_mode:pss -sigopt rsa_mgf1_md:sha1 note.txt | base64 > f; check 4 note.txt f --message note.txt
        openssl pkeyutl -encrypt -inkey k.pem -in note.txt -out f; check 4 '' f
        openssl pkeyutl -encrypt -inkey k.pem -pkeyopt rsa_padding_mode:oaep -in note.txt -out f; check 9 '' f
        rsakit key public k.pem --format openssh > k.pub; age -a -R k.pub note.txt > f; check 11 '' f
        openssl cms -encrypt -aes256 -in note.txt -out f k.crt; check 4 '' f
        openssl cms -sign -in note.txt -signer k.crt -inkey k.pem -out f; check 2 '' f
        rsakit key convert k.pem --format openssh -o ssh; ssh-keygen -Y sign -f ssh -n file < note.txt > f; check 2 '' f --message note.txt
        echo '{{}}' | rsakit sign -k k.pem --jws - --scheme pss > f; rsakit lab explain f -k k.pub | grep 'signature is valid'
        rsakit lab explain k.crt -k ca.crt | grep 'valid under the given key'
        cat k.crt ca.crt | rsakit lab explain - -k k.pub > said && exit 1
        openssl pkeyutl -encrypt -inkey k.pem -pkeyopt rsa_padding_mode:oaep -pkeyopt rsa_oaep_label:aa -in note.txt -out f
        rsakit lab explain f -k k.pem > said && exit 1
        grep 'must be lHash' said; grep SHA-1 said; rsakit lab explain f -k k.pem --label aa
        cat k.crt ca.crt | rsakit lab explain - | grep tbsCertificate
        openssl req -new -key k.pem -subj /CN=k | rsakit lab explain - | grep 'its own key'
        openssl pkcs12 -export -inkey k.pem -in k.crt -passout file:ascii | rsakit lab explain - --passphrase-file ascii | grep RSAPrivateKey
        "#,
        script.display()
    ));
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_compiles_within_the_margins() {
    let script = r#"
        rsakit encrypt -k alice.pem note.txt -o note.age; rsakit sign -k alice.pem note.txt
        rsakit cert create -k alice.pem --subject 'CN=Zoë_{$}' -o alice.crt
        for file in alice.pem alice.crt note.age 'note.txt.sig --message note.txt'; do
            rsakit lab explain $file -k alice.pem --secrets --steps=latex > working.tex
            pdflatex -halt-on-error -interaction=nonstopmode working.tex > said || { tail -20 said; exit 1; }
            grep -A2 Overfull said && exit 1
        done
        test -s working.pdf
    "#;
    Sandbox::with_keys().shell(script).succeeds();
}
