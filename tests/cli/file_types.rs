//! Every command gives the same answer to "what is this file?".

use crate::forms;
use crate::sandbox::{Sandbox, sample};

#[test]
fn a_file_has_one_name_in_every_command() {
    let lab = Sandbox::with_keys();
    let alice = lab.key("alice");
    let token = |header: &str, rest: &str| forms::base64url(header.as_bytes()) + rest;
    let signed_xml = "<Order><ds:Signature><ds:SignedInfo/><ds:SignatureValue>AAAA</ds:SignatureValue></ds:Signature></Order>";
    let files: [(&str, Vec<u8>); 10] = [
        ("keys", forms::jwk(alice.public_key(), "").into()),
        ("certificate", forms::certificate_der(&forms::ec_spki(), "erin", "ca", &[])),
        ("certificate-request", forms::request(alice.public_key(), "alice").into()),
        ("revocation-list", b"SSHKRL\n\0\0\0\0\x01".into()),
        ("revocation-list", forms::pem("X509 CRL", &[0x30, 0]).into()),
        ("jws", token(r#"{"alg":"RS256"}"#, ".e30.AAAA").into()),
        ("jwe", token(r#"{"alg":"RSA-OAEP","enc":"A256GCM"}"#, ".AAAA.AAAA.AAAA.AAAA").into()),
        ("jwe", r#"{"protected": "e30", "iv": "AAAA", "ciphertext": "AAAA"}"#.into()),
        ("signed-xml", signed_xml.into()),
        ("foreign", b"Salted__0123456789abcdef".into()),
    ];
    for (kind, content) in files {
        lab.write("file", content);
        let report = lab.run("inspect file --json").succeeds().json();
        assert_eq!(report[0]["type"], kind);
        for command in [
            "decrypt -k alice.pem file",
            "decrypt -k alice.pem --scheme oaep file",
            "verify -k alice.pem -s file note.txt",
        ] {
            // Plain `decrypt` opens a JWE.
            if kind != "jwe" || command != "decrypt -k alice.pem file" {
                lab.refuses(command, 2, report[0]["what"].as_str().unwrap());
            }
        }
    }
}

#[test]
fn what_is_not_known_is_called_unknown() {
    let lab = Sandbox::new();
    let random = &sample(4000)[1000..];
    let starts_like_der = [&[0x30, 0x11][..], random].concat();
    let files = [
        forms::wrapped(&forms::base64(random), 76).into(),
        forms::base64(random).into(),
        forms::hex(random).into(),
        starts_like_der,
        Vec::new(),
    ];
    for content in files {
        lab.write("file", content);
        let report = lab.run("inspect file --json").succeeds().json();
        assert!(report[0]["kind"] == "unknown" && report[0]["type"] == "unknown", "{report}");
    }
}

#[test]
fn what_powershell_redirected_is_read_if_text_and_named_if_binary() {
    let lab = Sandbox::with_keys();
    let redirect = |arguments: &str, name: &str| {
        let text =
            format!("\u{feff}{}\r\n", lab.run(arguments).text().trim_end().replace('\n', "\r\n"));
        lab.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    };
    redirect("key convert alice.pem --format jwk", "key");
    redirect("encrypt -k key --armor note.txt", "armored");
    redirect("sign -k key note.txt -o - --encoding base64", "note.txt.sig");
    lab.run("decrypt -k key armored").succeeds().prints("Friday");
    lab.run("verify -k key note.txt").succeeds();
    for (making, using, fix) in [
        ("encrypt -k key note.txt", "decrypt -k key binary", "`-o NEW`"),
        ("sign -k key note.txt -o -", "verify -k key note.txt -s binary", "`-o NEW`"),
        ("key public key --der", "key show binary", "output option"),
    ] {
        redirect(making, "binary");
        assert_ne!(lab.run(using).says("PowerShell").says(fix).code, Some(0));
    }
}
