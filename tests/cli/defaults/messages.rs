//! Tokens, signers and ciphertexts: what is accepted with no flags is what the user meant.

use crate::containers::in_lab;
use crate::sandbox::Sandbox;
use rsakit::Encoding;
use rsakit::signature::{self, Scheme, SignOptions};

const VERIFY_TOKEN: &str = "verify -k alice.pub.pem --jws token";

/// Writes `token`, which alice signs whatever its header and payload are.
fn write_token(lab: &Sandbox, header: &str, payload: &[u8]) {
    let encode = |part: &[u8]| {
        String::from_utf8(Encoding::Base64Url.encode(part)).unwrap().trim_end().to_owned()
    };
    let signed = format!("{}.{}", encode(header.as_bytes()), encode(payload));
    let mut options = SignOptions::default();
    options.scheme = Scheme::Pkcs1;
    let signature = signature::sign_with(&lab.key("alice"), signed.as_bytes(), &options).unwrap();
    lab.write("token", format!("{signed}.{}\n", encode(&signature)));
}

fn write_claims(lab: &Sandbox, claims: impl AsRef<[u8]>) {
    write_token(lab, r#"{"alg":"RS256"}"#, claims.as_ref());
}

#[test]
fn a_token_is_valid_between_its_dates_with_a_minute_of_leeway() {
    let lab = Sandbox::with_keys();
    // From 2001-09-09 01:46:40 to 02:46:40.
    write_claims(&lab, r#"{"nbf":1000000000,"exp":1000003600}"#);
    let at = |time: &str| format!("{VERIFY_TOKEN} --at 2001-09-09T{time}Z");
    lab.refuses(&at("01:45:39"), 1, "not valid before 2001-09-09 01:46:40");
    lab.run(&at("01:45:40")).succeeds();
    lab.run(&at("02:47:39")).succeeds();
    lab.refuses(&at("02:47:40"), 1, "expired on 2001-09-09 02:46:40");

    assert!(lab.refuses(VERIFY_TOKEN, 1, "expired").says("--at").stdout.is_empty());
    lab.refuses(&format!("{VERIFY_TOKEN} -o payload"), 1, "expired");
    assert_eq!(lab.run(&format!("{VERIFY_TOKEN} --json")).exits(1).json()[0]["valid"], false);
    lab.run(&format!("{VERIFY_TOKEN} --signature-only")).succeeds().says("no claim was checked");
}

#[test]
fn no_spelling_of_a_claim_escapes_the_check() {
    let lab = Sandbox::with_keys();
    let utf16: Vec<_> = "\u{feff}{\"exp\":1}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (claims, cause) in [
        (&br#"{"exp":"4102444800"}"#[..], "not a number"),
        (br#"{"exp":null}"#, "not a number"),
        (br#"{"nbf":[0]}"#, "not a number"),
        (br#"{"exp":1.5e9}"#, "expired"),
        (br#"{"exp":-1e300}"#, "expired"),
        (br#"{"nbf":1e300}"#, "not valid before"),
        (br#" {"\u0065xp":1}"#, "expired"),
        (b"\xef\xbb\xbf{\"exp\":1}", "expired"),
        (b"{\"exp\":1,\"name\":\"\xe9\"}", "expired"),
        (&utf16, "expired"),
        (br#"{"exp":1,"size":1e999}"#, "not valid JSON"),
        (br#"{"aud":7}"#, "neither text nor"),
        (br#"{"aud":[]}"#, "an empty list of audiences"),
    ] {
        write_claims(&lab, claims);
        lab.refuses(VERIFY_TOKEN, 1, cause);
    }
}

#[test]
fn a_token_must_be_for_this_audience_and_from_this_issuer() {
    let lab = Sandbox::with_keys();
    let with = |flags: &str| format!("{VERIFY_TOKEN} {flags}");
    for audience in [r#""shop""#, r#"["bank","shop"]"#] {
        write_claims(&lab, format!(r#"{{"aud":{audience},"iss":"lab"}}"#));
        lab.refuses(VERIFY_TOKEN, 1, "--audience");
        lab.refuses(&with("--audience sho"), 1, "not for \"sho\"");
        lab.refuses(&with("--audience shop --issuer Lab"), 1, "issuer is \"lab\"");
        lab.run(&with("--audience shop --issuer lab")).succeeds();
    }
    for claims in ["{}", "not JSON"] {
        write_claims(&lab, claims);
        lab.run(VERIFY_TOKEN).succeeds();
        lab.refuses(&with("--audience shop"), 1, "no `aud`");
        lab.refuses(&with("--issuer lab"), 1, "no `iss`");
    }
    lab.run(&with("--issuer lab --signature-only")).exits(2);
}

#[test]
fn a_token_is_read_from_its_first_character() {
    let lab = Sandbox::with_keys();
    for header in [r#"{ "alg": "RS256" }"#, "{\n  \"alg\":\"RS256\",\"x\":{\"y\":1}}"] {
        write_token(&lab, header, b"{}");
        let token = lab.text("token");
        for before in ["", "Bearer ", "authorization: bearer ", "\n\""] {
            lab.write("token", format!("{before}{token}"));
            lab.run(VERIFY_TOKEN).succeeds();
        }
        for before in ["junk", "junk\n", "admin=true&t=", "AAAA"] {
            lab.write("token", format!("{before}{token}"));
            lab.refuses(VERIFY_TOKEN, 1, "not a compact JWS");
        }
    }
}

#[test]
fn a_payload_is_signed_byte_for_byte() {
    let lab = Sandbox::with_keys();
    for payload in [&b"\xef\xbb\xbf{\"a\":1}\r\n"[..], b"{\"a\":\"\xe9\"}", b"\xff\xfe{\0}\0"] {
        lab.write("payload", payload);
        lab.write("token", lab.run("sign -k alice.pem --jws payload").succeeds().stdout);
        assert_eq!(lab.run(VERIFY_TOKEN).succeeds().stdout, payload);
    }
}

#[test]
#[cfg(unix)]
fn a_token_and_a_signature_that_shows_a_private_message_are_private() {
    let lab = Sandbox::with_keys();
    let script = "umask 022; chmod 644 note.txt; cp note.txt secret; chmod 600 secret
        rsakit sign -k alice.pem --jws note.txt -o token
        rsakit sign -k alice.pem --attached note.txt secret
        rsakit sign -k alice.pem --recoverable secret -o block
        rsakit sign -k alice.pem secret";
    lab.shell(script).succeeds();
    for (name, mode) in [
        ("token", 0o600),
        ("secret.p7m", 0o600),
        ("block", 0o600),
        ("note.txt.p7m", 0o644),
        ("secret.sig", 0o644),
    ] {
        let permissions = lab.path(name).metadata().unwrap().permissions();
        assert_eq!(std::os::unix::fs::PermissionsExt::mode(&permissions) & 0o777, mode, "{name}");
    }
}

#[test]
fn a_short_key_signs_nothing_in_any_format() {
    let lab = Sandbox::with_keys();
    lab.run("keygen short --bits 1024 --insecure").succeeds();
    let short = lab.key("short");
    for (sign, verify) in [
        ("note.txt", "-s signed note.txt"),
        ("--scheme ssh note.txt", "-s signed note.txt"),
        ("--scheme cms note.txt", "-s signed note.txt"),
        ("--attached note.txt", "--attached signed"),
        ("--jws note.txt", "--jws signed"),
        ("--recoverable note.txt", "--recover -s signed"),
    ] {
        lab.run(&format!("sign -k short.pem --insecure --force -o signed {sign}")).succeeds();
        let verify = format!("verify -k short.pub.pem {verify}");
        assert!(lab.refuses(&verify, 2, "1024-bit").says("--insecure").stdout.is_empty());
        lab.run(&format!("{verify} --insecure")).succeeds();
    }

    // A program gets the same refusal, with no keyring in between.
    let mut options = SignOptions::default();
    options.insecure = true;
    let signed = signature::sign_with(&short, &b"hello"[..], &options).unwrap();
    let error = signature::verify(short.public_key(), &b"hello"[..], &signed).unwrap_err();
    assert_eq!(error.kind(), rsakit::ErrorKind::Insecure);
}

#[test]
fn a_signature_must_have_the_algorithm_that_its_key_states() {
    let lab = Sandbox::with_keys();
    let mut jwk = lab.run("key public alice.pem --format jwk").succeeds().json();
    jwk["alg"] = "PS512".into();
    lab.write("alice.jwk", jwk.to_string());
    for (sign, verify, code) in [
        ("note.txt", "-s signed note.txt", 2),
        ("--attached note.txt", "--attached signed", 2),
        ("--recoverable note.txt", "--recover -s signed", 2),
        ("--jws note.txt", "--jws signed", 1),
    ] {
        lab.run(&format!("sign -k alice.pem --force -o signed {sign}")).succeeds();
        let verify = format!("verify -k alice.jwk {verify}");
        assert!(lab.refuses(&verify, code, "PS512").says("--insecure").stdout.is_empty());
        lab.run(&format!("{verify} --insecure")).succeeds();
    }
}

/// With the root `ca.crt`, and `note.txt.p7m`, which alice signed with her certificate `alice.crt`.
fn with_signed_message() -> Sandbox {
    let lab = Sandbox::with_keys();
    for command in [
        "cert create -k bob.pem --subject CA --ca -o ca.crt",
        "cert request -k alice.pem --subject Alice -o alice.csr",
        "cert issue alice.csr -k bob.pem --issuer ca.crt -o alice.crt",
        "sign -k alice.pem --cert alice.crt --attached note.txt",
    ] {
        lab.run(command).succeeds();
    }
    lab
}

#[test]
fn a_flag_that_narrows_trust_is_never_ignored() {
    let lab = with_signed_message();
    lab.run("sign -k alice.pem note.txt").succeeds();
    let by_root = "verify --root ca.crt --attached note.txt.p7m";
    lab.run(by_root).succeeds();
    for flag in ["--select Bob", "--namespace git", "--audience shop", "--issuer CA"] {
        let name = flag.split(' ').next().unwrap();
        assert!(lab.refuses(&format!("{by_root} {flag}"), 2, name).stdout.is_empty());
    }
    for flag in ["--audience shop", "--issuer CA", "--signature-only", "--chain ca.crt"] {
        lab.run(&format!("verify -k alice.pub.pem note.txt {flag}")).exits(2);
    }
    lab.refuses(&format!("{by_root} --hash sha512"), 1, "was asked for");
    lab.refuses(&format!("{by_root} --at 2001-01-01"), 1, "not valid before");
    lab.refuses(&format!("{by_root} --at 2999-01-01"), 1, "expired").says("--at");
}

#[test]
#[ignore = "needs openssl"]
fn a_cms_signature_counts_only_as_its_certificate_and_content_type_allow() {
    let lab = in_lab(
        r#"
        : > index; echo 01 > serial
        printf '%s\n' '[ca]' default_ca=c '[c]' database=index new_certs_dir=. serial=serial unique_subject=no \
            default_md=sha256 policy=p '[p]' commonName=supplied > ca.cnf
        openssl req -new -key k.pem -subj /CN=k -out k.csr
        issue() { openssl ca -config ca.cnf -batch -notext -cert ca.crt -keyfile ca.pem -in k.csr "$@"; }
        issue -startdate 20010101000000Z -enddate 20020101000000Z -out old.crt
        issue -days 30 -extfile <(echo keyUsage=keyEncipherment) -out sealing.crt
        openssl cms -sign -binary -nodetach -in note.txt -signer k.crt -inkey k.pem -econtent_type 1.2.3.4 -outform DER -out typed
        "#,
    );
    lab.refuses("verify -k k.crt --attached typed", 1, "1.2.3.4");
    lab.refuses("verify --root ca.crt --attached typed --insecure", 1, "1.2.3.4");
    for (certificate, cause) in [("old.crt", "expired"), ("sealing.crt", "key usage")] {
        let sign = format!("sign -k k.pem --cert {certificate} --attached note.txt --force -o m");
        lab.refuses(&sign, 2, cause).says("--insecure");
        lab.run(&format!("{sign} --insecure")).succeeds();
        lab.refuses("verify --root ca.crt --attached m", 1, cause);
    }
    lab.run("verify --root ca.crt --attached m --insecure").succeeds();
}

#[test]
fn pkcs1_blocks_need_a_flag_and_never_give_garbage() {
    let lab = Sandbox::with_keys();
    lab.run("encrypt -k alice.pub.pem --scheme pkcs1 note.txt -o block").succeeds();
    lab.refuses("decrypt -k alice.pem --scheme pkcs1 block -o out", 2, "--insecure");
    let opened = lab.run("decrypt -k alice.pem --scheme pkcs1 --insecure block").succeeds();
    assert_eq!(opened.stdout, lab.read("note.txt"));

    lab.write("unpadded", [&[0, 3][..], &[7; 254]].concat());
    lab.run("encrypt -k alice.pub.pem --scheme none --insecure unpadded -o bad").succeeds();
    let refused = lab.refuses("decrypt -k alice.pem --scheme pkcs1 --insecure bad", 1, "failed");
    assert!(refused.stdout.is_empty());
}

#[test]
fn a_second_message_is_never_dropped() {
    let lab = with_signed_message();
    lab.write("long.txt", "All work and no play.\n".repeat(10_000));
    let made_by = |command: &str| lab.run(command).succeeds().stdout;
    let in_mail = |der: Vec<u8>| {
        let lines = der.chunks(48).flat_map(|line| Encoding::Base64.encode(line));
        b"Content-Type: application/pkcs7-mime\n\n".iter().copied().chain(lines).collect::<Vec<_>>()
    };
    for text in ["note.txt", "long.txt"] {
        let encrypt = |flags: &str| made_by(&format!("encrypt -k alice.pub.pem {flags} {text}"));
        let sign = |flags: &str| made_by(&format!("sign -k alice.pem -o - {flags} {text}"));
        let messages = [
            (encrypt(""), "decrypt -k alice.pem"),
            (encrypt("--armor"), "decrypt -k alice.pem"),
            (encrypt("--scheme cms"), "decrypt -k alice.pem"),
            (encrypt("--scheme cms --armor"), "decrypt -k alice.pem"),
            (in_mail(encrypt("--scheme cms")), "decrypt -k alice.pem"),
            (sign("--attached"), "verify -k alice.pub.pem --attached"),
            (sign("--attached --armor"), "verify -k alice.pub.pem --attached"),
            (sign("--jws"), "verify -k alice.pub.pem --jws"),
        ];
        for (index, (first, command)) in messages.iter().enumerate() {
            lab.write("one", first);
            assert!(made_by(&format!("{command} one")) == lab.read(text));
            for (other, (second, _)) in messages.iter().enumerate() {
                lab.write("two", [&first[..], second].concat());
                // Whichever of the two the command would take, it must not take one alone.
                for command in [command, &messages[other].1] {
                    let ran = lab.run(&format!("{command} two -o out"));
                    let is_refused = matches!(ran.code, Some(1 | 2)) && !lab.path("out").exists();
                    assert!(is_refused, "{text}, {index} then {other}: {ran:?}");
                }
            }
        }
    }
}

#[test]
fn a_greeting_after_armor_is_harmless_but_strict_then_writes_nothing() {
    let lab = Sandbox::with_keys();
    let armor = lab.run("encrypt -k alice.pub.pem --armor note.txt").succeeds().text();
    lab.write("mail", format!("Dear Alice,\n{armor}Bob\n{}", lab.text("bob.pub.pem")));
    lab.run("decrypt -k alice.pem mail").succeeds().says("ignored").prints("Friday");
    lab.refuses("decrypt -k alice.pem mail --strict -o out", 2, "ignored");
    lab.run("decrypt -k alice.pem mail --strict --output-dir opened").fails(2, "ignored");
    assert!(!lab.path("opened/mail").exists());
}

#[test]
fn a_public_key_is_encrypted_only_from_stdin() {
    let lab = with_signed_message();
    lab.write(
        "ed.pub",
        "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIAcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcHBwcH eve\n",
    );
    lab.run("key public bob.pem --der -o bob.der").succeeds();
    lab.write("essay", "All work and no play.\n".repeat(500) + &lab.text("bob.pub.pem"));
    lab.write("mixed", lab.text("ed.pub") + &lab.text("bob.pub.pem"));
    for file in ["bob.pub.pem", "alice.crt", "ed.pub", "mixed", "bob.der"] {
        let hint = format!("-k {file}");
        lab.refuses(&format!("encrypt -k alice.pub.pem {file} -o out"), 2, &hint).says("stdin");
        lab.refuses(
            &format!("encrypt -k alice.pub.pem note.txt {file} --output-dir out"),
            2,
            &hint,
        );
    }
    // A private key is a backup, and the others only carry a key.
    for file in ["bob.pem", "note.txt.p7m", "essay"] {
        lab.run(&format!("encrypt -k alice.pub.pem {file}")).succeeds();
    }
    let with_stdin = |arguments: &str| {
        let stdin = std::fs::File::open(lab.path("bob.pub.pem")).unwrap();
        lab.command(arguments).stdin(stdin).output().unwrap().status.code()
    };
    assert_eq!(with_stdin("encrypt -k alice.pub.pem"), Some(0));
    assert_eq!(with_stdin("encrypt -k alice.pub.pem bob.pem"), Some(2));
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs script"]
fn the_hint_for_binary_output_on_a_terminal_works() {
    let lab = Sandbox::with_keys();
    let on_terminal =
        |arguments: &str| lab.shell(&format!("script -qec 'rsakit {arguments}' /dev/null"));
    for command in [
        "encrypt -k alice.pub.pem note.txt",
        "encrypt -k alice.pub.pem --scheme cms note.txt",
        "encrypt -k alice.pub.pem --scheme oaep note.txt",
        "sign -k alice.pem -o - note.txt",
        "sign -k alice.pem -o - --attached note.txt",
        "sign -k alice.pem -o - --recoverable note.txt",
    ] {
        let refusal = on_terminal(command).exits(2).text();
        let flags: Vec<_> = refusal.split('`').filter(|part| part.starts_with("--")).collect();
        assert_eq!(flags.len(), 1, "{refusal}");
        on_terminal(&format!("{command} {}", flags[0])).succeeds();
    }
}

#[test]
fn armor_gives_text_wherever_binary_is_written() {
    let lab = Sandbox::with_keys();
    lab.write("short", "hello");
    for (make, open, says) in [
        ("sign -k alice.pem", "verify -k alice.pub.pem short -s", "good signature"),
        ("sign -k alice.pem --scheme ssh", "verify -k alice.pub.pem short -s", "good signature"),
        ("sign -k alice.pem --recoverable", "verify -k alice.pub.pem --recover -s", "hello"),
        ("encrypt -k alice.pub.pem --scheme oaep", "decrypt -k alice.pem --scheme oaep", "hello"),
    ] {
        lab.run(&format!("{make} --armor short -o out --force")).succeeds();
        assert!(lab.read("out").is_ascii(), "{make}");
        lab.run(&format!("{open} out")).succeeds().prints(says);
        lab.refuses(&format!("{make} --armor --encoding raw short -o new"), 2, "asks for binary");
    }
}

#[test]
fn short_help_starts_with_the_main_job() {
    let lab = Sandbox::new();
    for (command, main_option) in [("sign", "--output"), ("verify", "--signature ")] {
        let help = lab.run(&format!("{command} -h")).succeeds().text();
        let places = [main_option, "CMS message", "--jws"].map(|text| help.find(text).expect(text));
        assert!(places.is_sorted(), "{help}");
    }
}
