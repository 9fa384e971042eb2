//! Key sets, .NET XML, PuTTY files, one-line keys and comments.

use crate::forms;
use crate::sandbox::{Sandbox, in_project};
use rsakit::keyfile::{self, Format};
use rsakit::math::BigUint;
use serde_json::Value;
use std::fs;

fn thumbprint(lab: &Sandbox, file: &str) -> String {
    let report = lab.run(&format!("key show {file} --fingerprints --json")).succeeds().json();
    report["fingerprints"]["jwk-thumbprint"]["value"].as_str().unwrap().into()
}

fn ids(set: &Value) -> Vec<&str> {
    set["keys"].as_array().unwrap().iter().map(|key| key["kid"].as_str().unwrap()).collect()
}

fn write_jwk(lab: &Sandbox, file: &str, owner: &str, members: &str) {
    lab.write(file, forms::jwk(lab.key(owner).public_key(), members));
}

#[test]
fn a_set_has_each_public_key_once_with_its_id_or_thumbprint() {
    let lab = Sandbox::with_keys();
    fs::create_dir(lab.path("team")).unwrap();
    lab.run("key convert alice.pem --format jwk --comment 2026 -o team/a.jwk").succeeds();
    lab.run("key public bob.pem --format openssh --comment bob@host -o team/b.pub").succeeds();
    let set = lab.run("key public team alice.pem bob.pem --format jwks --strict").succeeds().json();
    assert_eq!(ids(&set), ["2026", &thumbprint(&lab, "bob.pem")]);
    for key in set["keys"].as_array().unwrap() {
        assert!(key.as_object().unwrap().keys().eq(["kty", "kid", "n", "e"]), "{key}");
    }

    lab.run("key public team --format jwks -o set.json").succeeds();
    assert_eq!(lab.run("key public set.json --format jwks").stdout, lab.read("set.json"));
    assert_eq!(lab.run("key public set.json --select 2026").stdout, lab.read("alice.pub.pem"));

    lab.write("revoked", format!("@revoked * {}", lab.text("team/b.pub")));
    assert_eq!(ids(&lab.run("key public team revoked --format jwks").succeeds().json()), ["2026"]);
}

#[test]
fn clashing_ids_are_refused() {
    let lab = Sandbox::with_keys();
    let of_alice = thumbprint(&lab, "alice.pem");
    write_jwk(&lab, "a", "alice", r#""kid": "1", "#);
    write_jwk(&lab, "b", "bob", r#""kid": "1", "#);
    write_jwk(&lab, "copied", "bob", &format!(r#""kid": "{of_alice}", "#));
    for files in ["a b", "alice.pem copied"] {
        lab.refuses(&format!("key public {files} --format jwks -o set.json"), 2, "have the ID");
    }
}

#[test]
fn a_set_keeps_the_use_on_which_the_copies_of_a_key_agree() {
    let lab = Sandbox::with_keys();
    write_jwk(&lab, "signs", "alice", r#""kid": "s", "use": "sig", "alg": "RS256", "#);
    write_jwk(&lab, "pss", "alice", r#""kid": "s", "use": "sig", "alg": "PS256", "#);
    write_jwk(&lab, "encrypts", "alice", r#""kid": "e", "use": "enc", "#);
    let stated = |files: &str| {
        let set = lab.run(&format!("key public {files} --format jwks")).succeeds().json();
        ["use", "alg"].map(|name| set["keys"][0][name].as_str().unwrap_or("none").to_owned())
    };
    assert_eq!(stated("signs alice.pem"), ["sig", "RS256"]);
    assert_eq!(stated("signs pss"), ["sig", "none"]);
    assert_eq!(stated("signs encrypts"), ["none", "none"]);
    assert_eq!(
        ids(&lab.run("key public signs encrypts --format jwks").succeeds().json()),
        ["s", "e"]
    );
}

/// The key with the primes 2⁸⁹ − 1 and 2⁸⁹ − 21 has a modulus of odd length, and numbers that need padding.
#[test]
fn xml_has_each_number_at_its_fixed_length() {
    let lab = Sandbox::with_keys();
    lab.run("key build --p 0x1ffffffffffffffffffffff --q 0x1ffffffffffffffffffffeb -o small.pem")
        .succeeds();
    let mut was_padded = false;
    for name in ["alice", "small"] {
        let key = lab.key(name);
        let [n, e, d, p, q, dp, dq, qinv] = forms::numbers(&key);
        let whole = n.to_bytes_be().len();
        let half = whole.div_ceil(2);
        let mut element = |tag: &str, number: &BigUint, length: usize| {
            let bytes = number.to_bytes_be();
            was_padded |= bytes.len() < length;
            let padded = [vec![0; length - bytes.len()], bytes].concat();
            format!("<{tag}>{}</{tag}>", forms::base64(&padded))
        };
        let public = element("Modulus", &n, whole) + &element("Exponent", &e, 3);
        let halves = [("P", p), ("Q", q), ("DP", dp), ("DQ", dq), ("InverseQ", qinv)];
        let private = halves.map(|(tag, number)| element(tag, &number, half)).concat()
            + &element("D", &d, whole);

        let written = lab.run(&format!("key public {name}.pem --format xml")).succeeds();
        assert_eq!(written.text(), format!("<RSAKeyValue>{public}</RSAKeyValue>\n"));
        let written = lab.run(&format!("key convert {name}.pem --format xml")).succeeds();
        assert_eq!(written.text(), format!("<RSAKeyValue>{public}{private}</RSAKeyValue>\n"));
        let read = keyfile::read_private(&written.stdout).unwrap();
        assert_eq!(forms::numbers(&read), forms::numbers(&key));
    }
    assert!(was_padded);
    lab.refuses(
        "key build --p 0x1ffffffffffffffffffffff --q 1019 --format xml -o k.xml",
        2,
        "that .NET allows",
    );
}

#[test]
fn one_line_is_the_der_in_base64() {
    let lab = Sandbox::with_keys();
    for (arguments, format) in [
        ("public alice.pem", "spki"),
        ("public alice.pem --format pkcs1", "pkcs1"),
        ("convert alice.pem", "pkcs8"),
        ("convert alice.pub.pem", "spki"),
        ("convert alice.pem --format pkcs1", "pkcs1"),
    ] {
        let command = arguments.split(" --format").next().unwrap();
        let der = lab.run(&format!("key {command} --format {format} --der")).succeeds().stdout;
        let line = lab.run(&format!("key {arguments} --one-line")).succeeds().text();
        assert_eq!(line, forms::base64(&der) + "\n", "{arguments}");
    }
    lab.write("pass", "secret");
    for format in ["pkcs8", "pkcs12"] {
        lab.run(&format!("key convert alice.pem --format {format} --one-line --new-passphrase-file pass -o {format}.txt")).succeeds();
        assert_eq!(lab.text(&format!("{format}.txt")).lines().count(), 1);
        lab.run(&format!("key show {format}.txt --passphrase-file pass")).prints("protected");
    }
}

#[test]
fn a_comment_is_written_or_said_to_have_no_room() {
    let lab = Sandbox::with_keys();
    let comment_of =
        |file: &str| lab.run(&format!("key show {file} --json")).json()["comment"].clone();
    lab.run("keygen id --bits 2048 --format openssh --comment 'José at home'").succeeds();
    assert_eq!([comment_of("id"), comment_of("id.pub")], ["José at home"; 2]);
    for format in ["openssh", "ppk", "jwk", "pkcs12"] {
        let ran = lab.run(&format!(
            "key convert id --format {format} --comment new --no-passphrase -o {format}"
        ));
        assert!(!ran.succeeds().stderr.contains("no room"));
        assert_eq!(comment_of(format), "new", "{format}");
    }
    assert_eq!(ids(&lab.run("key public id --format jwks --comment new").json()), ["new"]);
    assert!(
        !lab.run("key public id --format openssh --comment ''").succeeds().text().contains("home")
    );
    lab.run("key public id --format openssh --comment 'a\nb'").says("control").prints(" ab\n");
    for command in ["keygen c --bits 2048", "key public id", "key convert id --format xml"] {
        lab.run(&format!("{command} --comment x")).succeeds().says("no room for a comment");
    }
}

#[test]
fn a_putty_key_matches_the_specification_whatever_its_comment() {
    let lab = Sandbox::with_keys();
    let key = lab.key("alice");
    for comment in ["", "José", "a Public-Lines: 2", "Private-MAC: 00", "Encryption: none"] {
        lab.run(&format!(
            "key convert alice.pem --format ppk --comment '{comment}' --force -o a.ppk"
        ))
        .succeeds();
        // The two differ after that, since only the sample pads a key that is not encrypted.
        let start = |file: &str| file.split("\nPrivate-Lines").next().unwrap().to_owned();
        assert_eq!(start(&lab.text("a.ppk")), start(&forms::putty(&key, comment, None)));
        let back = lab.run("key convert a.ppk --format pkcs8").succeeds();
        assert_eq!(back.stdout, lab.read("alice.pem"), "{comment}");
    }
}

#[test]
fn the_passphrase_of_a_putty_key_changes_in_place() {
    let lab = Sandbox::with_keys();
    lab.write("pass", "señal 42");
    let key = lab.run("key convert alice.pem --format putty --comment 'José 鍵'").succeeds().text();
    let text = format!("# The build server\n{key}# End\n");
    let windows = text.replace('\n', "\r\n");
    let wide = format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for original in [text.into_bytes(), windows.into_bytes(), wide] {
        lab.write("a.ppk", &original);
        lab.run("key passphrase a.ppk --new-passphrase-file pass").succeeds();
        lab.refuses("key show a.ppk --passphrase-file note.txt", 1, "wrong passphrase");
        lab.run("key passphrase a.ppk --passphrase-file pass --no-passphrase").succeeds();
        assert_eq!(lab.read("a.ppk"), original);
    }
    lab.write("flat", key.replace('\n', " "));
    lab.refuses("key passphrase flat --new-passphrase-file pass", 2, "embedded in other data");
}

#[test]
#[cfg(unix)]
#[ignore = "needs puttygen"]
fn puttygen_and_rsakit_read_each_other() {
    let lab = Sandbox::with_keys();
    lab.write("pass", "señal 42");
    lab.write("empty", "");
    lab.shell(
        r#"
        rsakit keygen odd --bits 2049
        for name in alice odd; do
            rsakit key convert $name.pem --format pkcs1 -o $name.1
            puttygen $name.1 -C 'José 1' -o theirs.ppk
            rsakit key convert theirs.ppk --format ppk | cmp - theirs.ppk

            rsakit key convert $name.pem --format ppk --comment 'José 1' --new-passphrase-file pass -o $name.ppk
            grep -q Argon2id $name.ppk
            puttygen $name.ppk --old-passphrase pass -P --new-passphrase empty -o opened.ppk
            cmp opened.ppk theirs.ppk
        done
        puttygen odd.1 -C 'José 1' --ppk-param version=2 --new-passphrase pass -o old.ppk
        rsakit key passphrase old.ppk --passphrase-file pass --new-passphrase-file note.txt
        puttygen old.ppk --old-passphrase note.txt -P --new-passphrase empty -o opened.ppk
        cmp opened.ppk theirs.ppk
        "#,
    )
    .succeeds()
    .says("PuTTY 0.75");
}

#[test]
fn choices_that_do_not_go_together_are_refused() {
    let lab = Sandbox::with_keys();
    for (arguments, cause) in [
        ("public alice.pem bob.pem", "2 files were given"),
        ("public .", "is a folder"),
        ("public alice.pem bob.pem --format jwks --comment x", "each needs its own"),
        ("public alice.pem --format jwks --der", "no DER form"),
        ("public alice.pem --format xml --one-line", "no DER form"),
        ("convert alice.pem --format ppk --der", "no DER form"),
        ("convert alice.pub.pem --format ppk", "holds a private key"),
        ("convert alice.pem --format xml --new-passphrase-file note.txt", "no safe way"),
    ] {
        lab.refuses(&format!("key {arguments} -o out"), 2, cause);
    }
}

#[test]
fn only_a_misleading_name_gets_a_warning() {
    let lab = Sandbox::with_keys();
    for (arguments, fitting, misleading) in [
        ("public alice.pem --format jwks", "a.json", "a.pem"),
        ("public alice.pem --format jwks", "b.jwks", "b.xml"),
        ("public alice.pem --format xml", "c.xml", "c.jwks"),
        ("convert alice.pem --format ppk", "d.ppk", "d.pem"),
        ("convert alice.pem --one-line", "e.txt", "e.pem"),
        ("convert alice.pem --format openssh", "f", "f.ppk"),
    ] {
        let ran = lab.run(&format!("key {arguments} -o {fitting}")).succeeds();
        assert!(!ran.stderr.contains("despite"), "{ran:?}");
        lab.run(&format!("key {arguments} -o {misleading}")).succeeds().says("despite its name");
    }
}

#[test]
fn numbers_are_shown_in_hex() {
    let lab = Sandbox::with_keys();
    let report = lab.run("key show alice.pem --hex --secrets --json").succeeds().json();
    let names = ["n", "e", "d", "p", "q", "dp", "dq", "qinv"];
    for (name, number) in names.into_iter().zip(forms::numbers(&lab.key("alice"))) {
        assert_eq!(report[name], format!("{number:x}"));
    }
    lab.run("key show alice.pub.pem --hex").succeeds().prints("e            10001\n");
}

#[test]
fn the_key_forms_that_version_0_3_0_added_open() {
    let lab = Sandbox::new();
    lab.write("passphrase", "señal 42");
    let demo = fs::read(in_project("keys/demo-PUBLIC-KNOWLEDGE.pem")).unwrap();
    let demo = keyfile::read_private(&demo).unwrap();
    let open = |name: &str, command: &str| {
        lab.write(name, fs::read(in_project("tests/stored/0.3.0").join(name)).unwrap());
        lab.run(&format!("key {command} {name} --passphrase-file passphrase")).succeeds().text()
    };
    for name in ["private-ppk", "private-ppk-protected", "private-xml", "private-one-line"] {
        let pem = open(name, "convert --format pkcs8 --no-passphrase");
        assert_eq!(pem, forms::private(&demo, Format::Pkcs8), "{name}");
    }
    for name in ["public-jwks", "public-xml", "public-one-line"] {
        assert_eq!(open(name, "public"), forms::public(demo.public_key(), Format::Spki), "{name}");
    }
    assert_eq!(forms::public(demo.public_key(), Format::JwkSet), lab.text("public-jwks"));
}
