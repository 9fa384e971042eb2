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
fn long_content_comes_back_whole_or_not_at_all_by_every_route() {
    let lab = Sandbox::with_keys();
    let content = crate::sandbox::sample((17 << 20) + 3);
    lab.write("data", &content);
    for (make, open) in [
        ("sign -k alice.pem --attached", "verify -k alice.pub.pem --attached"),
        ("encrypt -k alice.pub.pem --scheme cms", "decrypt -k alice.pem"),
    ] {
        let mut message = lab.run(&format!("{make} data -o -")).succeeds().stdout;
        assert_eq!(message[..2], [0x30, 0x84], "a file has a known length");
        lab.write("message", &message);
        assert!(lab.run(&format!("{open} message")).succeeds().stdout == content);
        lab.run(&format!("{open} message -o copy --force")).succeeds();
        assert!(lab.read("copy") == content);

        message[16 << 20] ^= 1;
        lab.write("altered", message);
        assert!(lab.run(&format!("{open} altered")).exits(1).stdout.is_empty());
        lab.run(&format!("{open} altered -o out")).exits(1);
        assert!(!lab.path("out").exists());
    }
}

#[test]
fn a_folder_of_bare_keys_opens_envelopes_for_any_of_them() {
    let lab = Sandbox::with_keys();
    for folder in ["keys", "sealed"] {
        std::fs::create_dir(lab.path(folder)).unwrap();
    }
    for name in ["alice", "bob"] {
        lab.write(&format!("keys/{name}.pem"), lab.read(&format!("{name}.pem")));
        lab.run(&format!("cert create -k {name}.pem --subject {name} -o {name}.crt")).succeeds();
    }
    let recipients = ["bob.crt", "alice.crt", "bob.pub.pem", "bob.crt --legacy", "alice.crt"];
    for (number, recipient) in recipients.iter().enumerate() {
        lab.run(&format!("encrypt --scheme cms -k {recipient} note.txt -o sealed/{number}.p7m"))
            .succeeds();
    }
    lab.run("decrypt -k keys --insecure sealed --output-dir out").succeeds();
    for number in 0..recipients.len() {
        assert_eq!(lab.read(&format!("out/sealed/{number}")), lab.read("note.txt"));
    }
}

#[test]
#[ignore = "needs openssl"]
fn long_messages_cross_to_and_from_openssl_in_der_and_ber() {
    in_lab(
        r#"
        head -c 3000001 /dev/urandom > data
        for form in DER PEM; do for input in data -; do
            armor=$([ $form = DER ] || echo --armor)
            for flags in '' --legacy; do
                rsakit encrypt --scheme cms -k k.crt $armor $flags $input < data > m
                openssl cms -decrypt -binary -inform $form -in m -inkey k.pem | cmp - data
                cat m | rsakit decrypt -k k.pem --insecure | cmp - data
            done
            rsakit sign --attached -k k.pem --cert k.crt $armor $input -o - < data > m
            openssl cms -verify -CAfile ca.crt -binary -inform $form -in m | cmp - data
            cat m | rsakit verify -k k.pub.pem --attached - | cmp - data
        done; done
        for form in DER PEM SMIME; do
            cms="openssl cms -binary -stream -outform $form -in data"
            $cms -encrypt -aes-128-gcm k.crt | rsakit decrypt -k k.pem | cmp - data
            $cms -sign -nodetach -signer k.crt -inkey k.pem | rsakit verify -k k.crt --attached - | cmp - data
        done
        "#,
    );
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

/// Alice's certificate from a root, and `note.txt.p7m`, which she signed with it.
fn with_signed_note() -> Sandbox {
    let lab = Sandbox::with_keys();
    for command in [
        "cert create -k bob.pem --subject Root --ca -o root.crt",
        "cert request -k alice.pem --subject 'CN=Alice Smith' --san alice@example.test -o alice.csr",
        "cert issue alice.csr -k bob.pem --issuer root.crt -o alice.crt",
        "sign -k alice.pem --cert alice.crt --attached note.txt",
    ] {
        lab.run(command).succeeds();
    }
    lab
}

#[test]
fn a_name_limits_the_signers_under_a_root() {
    let lab = with_signed_note();
    lab.run("sign -k alice.pem --cert alice.crt --scheme cms note.txt").succeeds();
    for message in ["--attached note.txt.p7m", "note.txt"] {
        let named = |name| format!("verify --root root.crt {message} --name '{name}'");
        for name in ["Alice Smith", "alice@EXAMPLE.test"] {
            lab.run(&named(name)).succeeds();
        }
        for name in ["Alice", "Root", "bob@example.test", "example.test"] {
            assert!(lab.refuses(&named(name), 1, "the signer is").stdout.is_empty());
        }
        for flag in ["--name Alice", "--crl root.crt", "--partial-chain"] {
            lab.refuses(&format!("verify -k alice.crt {message} {flag}"), 2, "--root");
        }
        lab.refuses(&format!("verify {message}"), 2, "--root");
    }
}

#[test]
fn signature_only_checks_the_content_and_trusts_nobody() {
    let lab = with_signed_note();
    let check = "verify --signature-only --attached";
    let ran = lab.run(&format!("{check} note.txt.p7m")).succeeds();
    assert_eq!(ran.says("claims to be signed by \"CN=Alice Smith\"").stdout, lab.read("note.txt"));
    let report = lab.run(&format!("{check} note.txt.p7m --json")).succeeds().json();
    assert_eq!(report[0]["signer"]["trusted"], false);
    for flag in ["-k bob.pem", "--root root.crt", "--name Bob", "--crl root.crt", "--at 2020-01-01"]
    {
        lab.refuses(&format!("{check} note.txt.p7m {flag}"), 2, "--signature-only");
    }
    let mut changed = lab.read("note.txt.p7m");
    let place = changed.windows(6).position(|word| word == b"Friday").unwrap();
    changed[place] = b'f';
    lab.write("changed", changed);
    assert!(lab.refuses(&format!("{check} changed"), 1, "changed").stdout.is_empty());
    lab.run("sign -k alice.pem --attached note.txt -o bare").succeeds();
    lab.refuses(&format!("{check} bare"), 1, "no RSA certificate");
}

#[test]
fn a_legacy_envelope_is_only_for_certificates() {
    let lab = with_signed_note();
    for content in ["", "sixteen bytes ok", "seventeen bytes ok"] {
        let sealed =
            lab.run(&format!("encrypt --scheme cms --legacy -k alice.crt --text '{content}'"));
        lab.write("sealed", sealed.succeeds().stdout);
        assert_eq!(lab.run("decrypt -k alice.pem --insecure sealed").succeeds().text(), content);
    }
    lab.refuses("encrypt --scheme cms --legacy -k alice.pub.pem note.txt -o out", 2, "certificate");
    lab.refuses("encrypt --legacy -k alice.crt note.txt -o out", 2, "--scheme cms");
}

#[test]
fn a_header_cannot_change_how_a_token_is_checked() {
    let lab = with_signed_note();
    lab.write("claims", r#"{"sub":"a\nb","exp":86400}"#);
    let sign = "sign -k alice.pem --jws claims";
    lab.run(&format!("{sign} --cert alice.crt --header typ=a=b --header kid=7 -o token"))
        .succeeds();
    let shown = lab.run("inspect token").succeeds().prints("is not verified");
    let shown = shown.prints(r#""kid":"7","typ":"a=b","x5t":""#).prints(r#"claim sub: "a\nb""#);
    shown.prints("claim exp: 86400 (expires 1970-01-02 00:00:00 UTC)");
    for name in ["alg", "ALG", "crit", "b64", "zip", "jwk"] {
        lab.refuses(&format!("{sign} --header {name}=x"), 2, "cannot be set");
    }
    for flags in
        ["--header a=1 --header a=2", "--kid 1 --header kid=2", "--cert alice.crt --header x5t=1"]
    {
        lab.refuses(&format!("{sign} {flags}"), 2, "twice");
    }
    lab.refuses(&format!("{sign} --cert root.crt"), 2, "does not belong");
    lab.refuses("sign -k alice.pem --header a=1 note.txt", 2, "--jws");
}

#[test]
fn a_token_may_be_in_the_json_form() {
    use serde_json::json;
    let lab = Sandbox::with_keys();
    let [alice, bob] = ["alice", "bob"].map(|name| {
        let token = lab.run(&format!("sign -k {name}.pem --jws note.txt")).succeeds().text();
        let parts: Vec<_> = token.trim().split('.').collect();
        json!({"protected": parts[0], "payload": parts[1], "signature": parts[2]})
    });
    let check = |token: serde_json::Value| {
        lab.write("token", format!("{token:#}"));
        lab.run("verify -k alice.pub.pem --jws token")
    };
    let with = |name: &str, value| {
        let mut token = alice.clone();
        token[name] = value;
        token
    };
    let general = |list| json!({"payload": alice["payload"], "signatures": list});
    for good in [alice.clone(), with("header", json!({"note": 1})), general(json!([bob, alice]))] {
        assert_eq!(check(good).succeeds().stdout, lab.read("note.txt"));
        lab.run("inspect token").succeeds().prints("Friday").prints("--jws");
    }
    for name in ["alg", "crit", "b64", "kid"] {
        check(with("header", json!({name: "RS256"}))).fails(1, "does not cover");
    }
    check(with("payload", json!("eA"))).fails(1, "changed");
    check(general(json!([bob]))).exits(1);
    check(general(json!([]))).exits(1);
    check(with("signatures", json!([alice]))).fails(1, "well-formed");
}

#[test]
fn the_stored_messages_of_version_0_4_0_open() {
    let lab = Sandbox::new();
    lab.write("key", std::fs::read(in_project("keys/demo-PUBLIC-KNOWLEDGE.pem")).unwrap());
    for (name, command) in [
        ("envelope-legacy", "decrypt -k key --insecure"),
        ("envelope-legacy-armored", "decrypt -k key --insecure"),
        ("envelope-ber", "decrypt -k key"),
        ("envelope-legacy-ber", "decrypt -k key --insecure"),
        ("cms-attached-ber", "verify -k key --attached"),
        ("token-with-thumbprints", "verify -k key --jws"),
    ] {
        lab.write(name, std::fs::read(in_project(&format!("tests/stored/0.4.0/{name}"))).unwrap());
        assert_eq!(lab.run(&format!("{command} {name}")).succeeds().text(), "Stored by 0.4.0.\n");
    }
}

#[test]
#[ignore = "needs openssl"]
fn a_cades_signature_counts_only_for_its_own_certificate() {
    in_lab(
        r#"
        for name in own twin; do
            openssl req -new -key k.pem -subj /CN=$name | openssl x509 -req -CA ca.crt -CAkey ca.pem -set_serial 7 -out $name.crt
        done
        for md in sha1 sha256 sha512; do
            openssl cms -sign -cades -binary -nodetach -nocerts -md $md -in note.txt -signer own.crt -inkey k.pem -out m
            check() { rsakit verify --hash $md --attached m "$@" 2>&1; }
            check --root ca.crt --chain twin.crt --chain own.crt | grep CN=own
            check -k own.crt; check -k k.pub.pem
            for trust in '--root ca.crt --chain twin.crt' '-k twin.crt'; do
                check $trust > out && exit 1
                grep 'signed attribute' out
            done
        done
        "#,
    );
}

#[test]
#[ignore = "needs openssl"]
fn the_verdict_says_whether_revocation_was_checked() {
    in_lab(
        r#"
        printf '[ca]\ndefault_ca=c\n[c]\ndatabase=index\ndefault_md=sha256\ndefault_crl_days=9\n' > ca.cnf; : > index
        authority() { openssl ca -config ca.cnf -cert ca.crt -keyfile ca.pem "$@"; }
        authority -gencrl -out empty.crl; authority -revoke k.crt; authority -gencrl -out full.crl
        cat ca.crt full.crl > bundle
        rsakit sign -k k.pem --cert k.crt --attached note.txt; rsakit sign -k k.pem --cert k.crt --scheme cms note.txt
        for message in '--attached note.txt.p7m' note.txt; do
            rsakit verify $message --root ca.crt 2>&1 | grep 'revocation was not checked'
            rsakit verify $message --root ca.crt --crl empty.crl 2>&1 | grep 'revocation was checked$'
            for trust in 'ca.crt --crl full.crl' 'ca.crt --crl full.crl --insecure' bundle; do
                rsakit verify $message --root $trust > out 2> err && exit 1
                grep 'was revoked' err; test ! -s out
            done
        done
        "#,
    );
}

#[test]
#[ignore = "needs openssl"]
fn a_signer_under_an_expired_or_constrained_issuer() {
    in_lab(
        r#"
        openssl req -x509 -key ca.pem -subj /CN=ca -days 1 -addext 'nameConstraints=permitted;email:lab.test' -out short.crt
        openssl req -new -key k.pem -subj /CN=boss@bank.test -addext subjectAltName=email:k@lab.test |
            openssl x509 -req -CA short.crt -CAkey ca.pem -copy_extensions copy -days 40000 -out own.crt
        rsakit sign -k k.pem --cert own.crt --attached note.txt
        check() { rsakit verify --root short.crt --attached note.txt.p7m "$@" > out 2>&1; }
        check --name k@lab.test
        check --name boss@bank.test && exit 1
        grep 'name constraints' out
        check --at 2120-01-01 && exit 1
        grep -e --at out
        "#,
    );
}

#[test]
#[ignore = "needs openssl"]
fn long_serials_old_readers_and_time_stamps() {
    in_lab(
        r#"
        rsakit keygen long --bits 2048
        openssl req -new -key long.pem -subj /CN=long | openssl x509 -req -CA ca.crt -CAkey ca.pem -set_serial 0x$(printf '23%.0s' {1..24}) -out long.crt
        openssl cms -encrypt -binary -aes-256-gcm -in note.txt -out m long.crt k.crt
        for key in k long; do rsakit decrypt -k $key.pem m | cmp - note.txt; done
        rsakit sign -k long.pem --cert long.crt --attached note.txt -o - | rsakit verify --root ca.crt --attached - | cmp - note.txt
        old() { rsakit encrypt --scheme cms --legacy -k k.crt -k long.crt note.txt "$@"; }
        old | openssl smime -decrypt -inform DER -recip long.crt -inkey long.pem | cmp - note.txt
        old --armor | openssl smime -decrypt -inform PEM -recip k.crt -inkey k.pem | cmp - note.txt

        cat k.pem k.crt > both.pem
        rsakit sign -k both.pem --cert ca.crt --attached note.txt -o - | openssl pkcs7 -inform DER -print_certs | grep -c BEGIN | grep -x 2

        openssl req -x509 -key k.pem -subj /CN=tsa -addext extendedKeyUsage=critical,timeStamping -out tsa.crt
        printf '[tsa]\ndefault_tsa=t\n[t]\nserial=serial\nsigner_digest=sha256\ndefault_policy=1.2.3\ndigests=sha256\n' > tsa.cnf
        openssl ts -query -data note.txt -sha256 -cert -out query
        reply() { openssl ts -reply -config tsa.cnf -queryfile query -signer tsa.crt -inkey k.pem "$@"; }
        reply -out response; reply -token_out -out token
        for kind in response token; do
            rsakit inspect $kind > out; grep "time stamp $kind" out
            $(grep -o 'openssl[^`]*' out | sed 's/MESSAGE/note.txt/; s/ROOT/tsa.crt/')
        done
        "#,
    );
}

#[test]
#[ignore = "needs openssl"]
fn every_kind_of_mail_may_have_long_headers() {
    in_lab(
        r#"
        route() { seq -f 'Received: from host%060g' $1; }
        sign() { openssl cms -sign -binary -in note.txt -signer k.crt -inkey k.pem "$@"; }
        { route 600; sign | sed -E 's/ boundary="(.*)"/\n\tboundary=\1/'; } > clear
        { route 600; sign -nodetach; } > opaque
        { route 600; openssl cms -encrypt -binary -aes-256-gcm -in note.txt k.crt; } > sealed
        for mail in clear opaque; do
            rsakit inspect $mail | grep 'with its message inside'
            rsakit verify --signature-only --attached $mail | cmp - note.txt
            rsakit verify -k $mail --attached $mail && exit 1
        done
        rsakit inspect sealed | grep 'encrypted CMS'; rsakit decrypt -k k.pem sealed | cmp - note.txt
        { route 900; cat opaque; } | rsakit inspect | grep '64 KiB'
        "#,
    );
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
