//! What an earlier version wrote still opens. The files in `tests/stored` are never regenerated.

use crate::sandbox::{Sandbox, in_project};
use std::fs;

#[test]
fn everything_that_version_0_1_0_wrote_opens() {
    let lab = Sandbox::new();
    let mut names = Vec::new();
    for entry in fs::read_dir(in_project("tests/stored/0.1.0")).unwrap().map(Result::unwrap) {
        names.push(entry.file_name().into_string().unwrap());
        lab.write(names.last().unwrap(), fs::read(entry.path()).unwrap());
    }
    lab.write("passphrase", "señal 42");
    for name in &names {
        let (arguments, expected) = match name.split_once('-') {
            Some(("private", _)) => (
                "sign --passphrase-file passphrase --scheme pkcs1 -o - message.txt -k".into(),
                lab.read("signature-pkcs1"),
            ),
            Some(("public", _)) => ("key public".into(), lab.read("public-spki")),
            Some(("age", "two-chunks-of-zeros")) => {
                ("decrypt -k private-pkcs8".into(), vec![0; 65_537])
            }
            Some(("age", _)) => ("decrypt -k private-pkcs8".into(), lab.read("message.txt")),
            Some(("block", "pkcs1")) => (
                "decrypt -k private-pkcs8 --scheme pkcs1 --insecure".into(),
                lab.read("message.txt"),
            ),
            Some(("block", scheme)) => {
                (format!("decrypt -k private-pkcs8 --scheme {scheme}"), lab.read("message.txt"))
            }
            Some(("signature", scheme)) => (
                format!("verify -k public-spki message.txt --scheme {scheme} -s"),
                b"message.txt: good".to_vec(),
            ),
            _ => continue,
        };
        let stdout = lab.run(&format!("{arguments} {name}")).succeeds().stdout;
        assert!(
            stdout == expected || (name.starts_with("signature") && stdout.starts_with(&expected)),
            "{name}"
        );
    }
    assert_eq!(names.len(), 22);
}

/// These are made with the key and the message of version 0.1.0.
#[test]
fn everything_that_version_0_2_0_added_opens() {
    let lab = with_stored(&["0.1.0", "0.2.0"]);
    for name in ["ssh", "base64url", "sha3-256", "sha512-256-mgf1-sha1"] {
        lab.run(&format!("verify -k public-spki message.txt -s signature-{name}")).succeeds();
    }
    for name in ["built", "bundle-reprotected", "jwk-with-id"] {
        let signed = lab.run(&format!(
            "sign -k private-{name} --passphrase-file passphrase --scheme pkcs1 -o - message.txt"
        ));
        assert!(signed.succeeds().stdout == lab.read("signature-pkcs1"), "{name}");
    }
    lab.run("key public private-jwk-with-id --select 2026 --format jwk")
        .succeeds()
        .prints("\"use\": \"sig\"");
    assert!(
        lab.run("decrypt -k private-pkcs8 --scheme none block-none")
            .succeeds()
            .stdout
            .ends_with(&lab.read("message.txt"))
    );
    assert!(
        lab.run("decrypt -k private-pkcs8 --scheme oaep --hash sha3-256 block-oaep-sha3-base64url")
            .stdout
            == lab.read("message.txt")
    );
}

/// These too are made with the key and the message of version 0.1.0.
#[test]
fn the_certificates_and_messages_of_version_0_3_0_open() {
    let lab = with_stored(&["0.1.0", "0.3.0"]);
    lab.run(
        "cert verify certificate-leaf --root certificate-root --name stored.test --at 2027-01-01",
    )
    .succeeds();
    lab.run("cert show certificate-request").succeeds().prints("stored.test");
    lab.run("key match private-pkcs12 public-spki --passphrase-file passphrase").succeeds();
    for name in ["one-line", "xml", "ppk", "ppk-protected"] {
        let unlock = if name.ends_with("protected") { "--passphrase-file passphrase" } else { "" };
        let sign = format!("sign -k private-{name} {unlock} --scheme pkcs1 -o - message.txt");
        assert!(lab.run(&sign).succeeds().stdout == lab.read("signature-pkcs1"), "{name}");
    }
    for name in ["one-line", "xml", "jwks"] {
        lab.run(&format!("key match public-{name} public-spki")).succeeds();
    }
    lab.run("verify -k public-spki -s cms-detached message.txt").succeeds();
    lab.run("verify -k certificate-leaf -s cms-detached message.txt --at 2027-01-01").succeeds();
    for command in [
        "verify -k public-spki --attached cms-attached",
        "verify -k public-spki --jws token",
        "verify -k public-spki --recover -s signature-recoverable",
        "decrypt -k private-pkcs8 cms-envelope",
        "decrypt -k private-pkcs8 cms-envelope-armored",
    ] {
        let stdout = lab.run(command).succeeds().stdout;
        assert!(stdout.trim_ascii_end() == lab.read("message.txt").trim_ascii_end(), "{command}");
    }
}

/// Each is checked as of the moment when the CRL was made.
#[test]
fn the_crl_and_the_certificates_of_version_0_4_0_open() {
    let lab = with_stored(&["0.1.0", "0.4.0"]);
    for crl in ["crl", "crl-der"] {
        let made =
            lab.run(&format!("cert show --json {crl}")).succeeds().json()[0]["this_update_unix"]
                .as_i64();
        let at = rsakit::cert::Time::from_unix_seconds(made.unwrap());
        let verify =
            format!("cert verify certificate-code --root certificate-crl-issuer --at '{at}'");
        lab.run(&verify).succeeds();
        lab.run(&format!("{verify} --crl {crl}")).fails(1, "revoked");
    }
    lab.run("cert show request-renewal").succeeds().prints("codeSigning").prints(", good");
    let unlock = "private-pkcs12-legacy --passphrase-file passphrase";
    assert!(
        lab.run(&format!("cert convert {unlock}")).stdout == lab.read("certificate-crl-issuer")
    );
    let copy = lab.run(&format!("key convert {unlock} --format pkcs8 --no-passphrase"));
    assert!(copy.succeeds().stdout == lab.read("private-pkcs8"));
}

#[test]
fn the_signed_folder_of_version_0_4_0_verifies() {
    let lab = with_stored(&["0.1.0", "0.4.0"]);
    fs::create_dir_all(lab.path("folder/inner")).unwrap();
    lab.write("folder/inner/señal.txt", "one\n");
    lab.write("folder/.empty", "");
    lab.run("verify -k private-pkcs8 folder").succeeds().says("2 good, 0 bad");
}

fn with_stored(versions: &[&str]) -> Sandbox {
    let lab = Sandbox::new();
    for version in versions {
        for entry in
            fs::read_dir(in_project("tests/stored").join(version)).unwrap().map(Result::unwrap)
        {
            if entry.path().is_file() {
                lab.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
            }
        }
    }
    lab.write("passphrase", "señal 42");
    lab
}
