//! A certificate has the names that its maker chose, and a verdict is about the whole file.

use crate::sandbox::Sandbox;

/// Alice is the root, and Bob's key has a request and a certificate for www.example.test.
fn with_root() -> Sandbox {
    let lab = Sandbox::with_keys();
    lab.shell(
        "rsakit cert create -k alice.pem --subject Root --ca --days 3650 -o root.crt
         rsakit cert request -k bob.pem --subject www.example.test --san '*.bank.test' -o www.csr
         rsakit cert issue www.csr -k alice.pem --issuer root.crt -o www.crt",
    )
    .succeeds();
    lab
}

/// The alternative names in what `command` writes.
fn names(lab: &Sandbox, command: &str) -> Vec<String> {
    let shown = lab.shell(&format!("rsakit {command} | rsakit cert show --json")).succeeds().json();
    serde_json::from_value(shown[0]["alt_names"].clone()).unwrap()
}

/// Has OpenSSL issue `made.crt` for the request, with these extensions and no others.
fn issue_with(lab: &Sandbox, extensions: &str) {
    lab.write("extensions", extensions.replace(' ', "\n"));
    let issue = "openssl x509 -req -in www.csr -CA root.crt -CAkey alice.pem";
    lab.shell(&format!("{issue} -extfile extensions -out made.crt")).succeeds();
}

#[test]
fn a_host_in_the_subject_is_always_an_alternative_name() {
    let lab = with_root();
    for command in ["cert request -k bob.pem", "cert create -k bob.pem"] {
        let with = |flags: &str| names(&lab, &format!("{command} {flags}"));
        assert_eq!(with("--subject a.test --san b.test"), ["DNS:b.test", "DNS:a.test"]);
        assert_eq!(with("--subject A.test --san a.test"), ["DNS:a.test"]);
        assert_eq!(
            with("--subject CN=Web,CN=10.0.0.1 --san b.test"),
            ["DNS:b.test", "IP:10.0.0.1"]
        );
        assert_eq!(with("--subject Bob --san bob@b.test"), ["email:bob@b.test"]);
    }
}

#[test]
fn the_issuers_names_replace_those_of_the_request() {
    let lab = with_root();
    let issue = "cert issue www.csr -k alice.pem --issuer root.crt --san example.test";
    assert_eq!(names(&lab, issue), ["DNS:example.test", "DNS:www.example.test"]);
    lab.run(issue)
        .says("were granted: DNS:example.test, DNS:www.example.test\n")
        .says("were not granted: DNS:*.bank.test\n");
}

#[test]
#[ignore = "needs openssl"]
fn each_extension_that_was_not_granted_is_named() {
    let lab = with_root();
    lab.shell(
        "openssl req -new -key bob.pem -subj /CN=a.test -out greedy.csr \
         -addext basicConstraints=CA:TRUE -addext keyUsage=digitalSignature \
         -addext extendedKeyUsage=codeSigning -addext tlsfeature=status_request \
         -addext 1.3.6.1.4.1.32473.1=DER:0500",
    )
    .succeeds();
    let ran = lab.run("cert issue greedy.csr -k alice.pem --issuer root.crt").succeeds();
    assert!(!ran.stderr.contains(" keyUsage"), "{ran:?}");
    ran.says("basicConstraints (CA:TRUE), extendedKeyUsage (codeSigning), ")
        .says("the extension 1.3.6.1.4.1.32473.1");
}

#[test]
fn a_subject_in_openssls_form_keeps_its_order() {
    let lab = Sandbox::with_keys();
    for subject in ["C = DE, O = Lab, CN = x", "C=DE, O=Lab, CN=x", "CN=x, O=Lab, C=DE"] {
        let request = format!("rsakit cert request -k bob.pem --subject '{subject}'");
        lab.shell(&format!("{request} | rsakit cert show")).succeeds().prints(" CN=x,O=Lab,C=DE\n");
    }
}

#[test]
fn a_short_key_anywhere_in_the_path_needs_insecure() {
    let lab = with_root();
    lab.add_keys(&["short"]);
    lab.shell(
        "rsakit cert request -k short.pem --subject Weak --insecure -o weak.csr
         rsakit cert issue weak.csr -k alice.pem --issuer root.crt --ca --insecure -o weak.crt
         rsakit cert issue www.csr -k short.pem --issuer weak.crt --insecure -o below.crt",
    )
    .succeeds();
    for certificate in ["weak.crt", "below.crt --chain weak.crt"] {
        let verify = format!("cert verify {certificate} --root root.crt");
        lab.refuses(&verify, 2, "1024-bit").says("--insecure");
        lab.run(&format!("{verify} --insecure")).succeeds().says("warning: \"Weak\"");
    }
    lab.refuses("cert verify www.crt --root root.crt --at 2999-01-01 --insecure", 1, "expired");
}

#[test]
fn a_verdict_is_about_the_whole_file() {
    let lab = with_root();
    lab.add_keys(&["carol"]);
    lab.shell(
        "echo secret > pass
         rsakit key convert carol.pem --format pkcs8 --new-passphrase-file pass -o locked.pem
         rsakit cert create -k carol.pem --subject www.example.test -o leaf.crt
         rsakit cert create -k carol.pem --subject www.example.test --ca -o marked-ca.crt
         rsakit cert create -k carol.pem --subject Root --ca -o named-as-root.crt",
    )
    .succeeds();
    let verify = "cert verify all.pem --root root.crt";
    for stranger in
        ["leaf.crt", "marked-ca.crt", "named-as-root.crt", "carol.pub.pem", "locked.pem"]
    {
        for files in [format!("{stranger} www.crt"), format!("www.crt {stranger}")] {
            lab.shell(&format!("cat {files} > all.pem")).succeeds();
            lab.refuses(&format!("{verify} --passphrase-file pass"), 2, "all.pem");
        }
    }
    lab.run(verify).succeeds().says("was not compared");
    lab.shell("cat bob.pem www.crt root.crt www.csr www.crt > all.pem").succeeds();
    assert_eq!(lab.run(verify).succeeds().stderr, "");
}

#[test]
#[ignore = "needs openssl and ssh-keygen"]
fn what_may_take_trust_away_is_never_passed_over() {
    let lab = with_root();
    lab.shell(
        r"touch index
          ca() {
              openssl ca -config <(printf '[x]\ndatabase=index') -name x -md sha256 -crldays 1 \
                  -cert root.crt -keyfile alice.pem $@
          }
          ca -revoke www.crt; ca -gencrl -out root.crl
          cat root.crt root.crl > root-and-crl; cat www.crt root.crl > www-and-crl
          openssl crl2pkcs7 -in root.crl -certfile root.crt -out bundle.p7b
          ssh-keygen -k -f list.krl <(rsakit key public bob.pem --format openssh)
          for name in root www; do
              openssl x509 -in $name.crt -addreject serverAuth -trustout -out $name.rejected
          done
          { cat root.crt; sed 4d www.rejected; } > root-and-damaged
          rsakit sign -k bob.pem --attached --cert www.crt note.txt -o note.p7m",
    )
    .succeeds();
    lab.refuses("cert verify www-and-crl --root root.crt", 1, "was revoked");
    for verify in ["cert verify www.crt", "verify --attached note.p7m"] {
        let verify = format!("{verify} --root root.crt");
        lab.run(&verify).succeeds();
        for flag in ["--root", "--chain"] {
            for file in ["root-and-crl", "root.crl"] {
                lab.refuses(&format!("{verify} {flag} {file}"), 1, "was revoked");
            }
            let with_bundle = lab.run(&format!("{verify} {flag} bundle.p7b"));
            assert!(with_bundle.code != Some(0) && with_bundle.stderr.contains("CRL"));
            lab.refuses(&format!("{verify} {flag} list.krl"), 2, "revocation list");
            for file in ["root.rejected", "www.rejected"] {
                lab.refuses(&format!("{verify} {flag} {file}"), 1, "trust settings");
            }
            lab.refuses(&format!("{verify} {flag} root-and-damaged"), 2, "root-and-damaged");
        }
    }
    lab.refuses("cert verify www.rejected --root root.crt", 1, "trust settings");
}

#[test]
#[ignore = "needs openssl"]
fn a_host_needs_an_alternative_name_and_the_use_of_a_server() {
    const NAME: &str = "subjectAltName=DNS:www.example.test";
    let lab = with_root();
    let verify = "cert verify made.crt --root root.crt";
    for (extensions, cause) in [
        ("basicConstraints=CA:FALSE".into(), "only in its subject"),
        ("subjectAltName=email:bob@example.test".into(), "only in its subject"),
        (format!("{NAME} extendedKeyUsage=clientAuth"), "needs serverAuth"),
        (format!("{NAME} keyUsage=cRLSign"), "no server can use"),
    ] {
        issue_with(&lab, &extensions);
        lab.run(verify).succeeds();
        lab.refuses(&format!("{verify} --name www.example.test"), 1, cause);
    }
    issue_with(&lab, NAME);
    lab.run(&format!("{verify} --name www.example.test")).succeeds();
}

#[test]
#[ignore = "needs openssl"]
fn a_malformed_critical_extension_does_not_pass() {
    let lab = with_root();
    let verify = "cert verify made.crt --root root.crt";
    for (extension, value) in [
        ("certificatePolicies", "0500"),
        ("certificatePolicies", "3000"),
        ("certificatePolicies", "300430020500"),
        ("certificatePolicies", "300a300306012a300306012a"),
        ("extendedKeyUsage", "3000"),
        ("subjectAltName", "3000"),
        ("subjectAltName", "3003870101"),
        ("keyUsage", "0303098000"),
        ("basicConstraints", "0500"),
    ] {
        issue_with(&lab, &format!("{extension}=critical,DER:{value}"));
        lab.refuses(verify, 1, "malformed extension");
    }
    issue_with(&lab, "certificatePolicies=critical,2.999.1,2.23.140.1.2.1");
    lab.run(verify).succeeds();
}
