//! Getting certificates out of other files, renewing and revoking them, and repairing key files.

use crate::sandbox::Sandbox;

/// `root.crt` issued `sub.crt`, which issued `alice.crt` and `bob.crt`.
fn with_two_levels() -> Sandbox {
    let lab = Sandbox::with_keys();
    lab.add_keys(&["ca", "carol"]);
    lab.shell(
        "mv ca.pem root.pem; mv carol.pem sub.pem
         rsakit cert create -k root.pem --subject Top --ca -o root.crt
         rsakit cert request -k sub.pem --subject Faculty -o sub.csr
         rsakit cert issue sub.csr -k root.pem --issuer root.crt --ca -o sub.crt
         for name in alice bob; do
             rsakit cert request -k $name.pem --subject CN=$name.test,O=Campus --san 192.0.2.1 -o $name.csr
             rsakit cert issue $name.csr -k sub.pem --issuer sub.crt -o $name.crt
         done",
    )
    .succeeds();
    lab
}

fn joined(lab: &Sandbox, names: &str) -> String {
    names.split(' ').map(|name| lab.text(&format!("{name}.crt"))).collect()
}

#[test]
fn a_chain_comes_out_in_order_and_without_its_key() {
    let lab = with_two_levels();
    for order in ["root sub alice", "sub alice root alice", "root alice sub"] {
        lab.write("mixed.pem", lab.text("alice.pem") + &joined(&lab, order));
        let chain = lab.run("cert convert mixed.pem sub.crt").succeeds().text();
        assert_eq!(chain, joined(&lab, "alice sub root"), "{order}");
        assert_eq!(lab.run("cert convert mixed.pem --leaf").text(), lab.text("alice.crt"));
        lab.run("key match mixed.pem alice.pem").succeeds().says("cert convert");
    }
    assert_eq!(lab.run("cert convert root.crt alice.crt").text(), joined(&lab, "alice root"));
    let two_leaves = lab.run("cert convert sub.crt alice.crt bob.crt");
    assert_eq!(two_leaves.text(), joined(&lab, "alice bob sub"));
    lab.refuses("cert convert alice.crt bob.crt --leaf -o out", 2, "bob.test");
    lab.refuses("cert convert alice.crt sub.crt --der -o out", 2, "--leaf");
    lab.refuses("cert convert alice.pem -o out", 2, "a certificate is needed");
}

#[test]
fn a_signed_message_shows_its_certificates_but_is_no_key() {
    let lab = with_two_levels();
    lab.write("long", vec![b'x'; 3 << 20]);
    for (file, flags) in [("note.txt", ""), ("note.txt", "--armor"), ("long", "")] {
        let certificates = "--cert alice.crt --cert sub.crt";
        let sign = format!("sign -k alice.pem --scheme cms --attached {certificates} {flags}");
        lab.run(&format!("{sign} {file} -o signed --force")).succeeds();
        assert_eq!(lab.run("cert convert signed").succeeds().text(), joined(&lab, "alice sub"));
        lab.run("cert show signed").succeeds().prints("alice.test");
        lab.run("encrypt -k signed note.txt -o out").exits(2);
    }
}

#[test]
fn a_new_crl_keeps_the_entries_of_the_last() {
    let lab = with_two_levels();
    let revoke = "cert revoke -k sub.pem --issuer sub.crt";
    lab.run(&format!("{revoke} alice.crt -o 1.crl")).succeeds();
    let verify = "cert verify --root root.crt --chain sub.crt";
    lab.run(&format!("{verify} alice.crt --crl 1.crl")).fails(1, "revoked");
    lab.run(&format!("{verify} bob.crt --crl 1.crl")).succeeds();

    lab.write("bob-chain.pem", joined(&lab, "sub bob"));
    lab.run(&format!("{revoke} bob-chain.pem alice.crt --crl 1.crl --der -o 2.crl"))
        .succeeds()
        .says("listed already");
    lab.run(&format!("{revoke} --crl 2.crl -o 3.crl")).succeeds();
    let shown =
        |file: &str| lab.run(&format!("cert show --json {file}")).succeeds().json()[0].take();
    let (first, last) = (shown("1.crl"), shown("3.crl"));
    assert_eq!((&first["number"], &last["number"]), (&"1".into(), &"3".into()));
    assert_eq!(last["revoked"].as_array().unwrap().len(), 2);
    assert_eq!(last["revoked"][0], first["revoked"][0]);
    assert_eq!(last["revoked"][1]["serial"], shown("bob.crt")["serial"]);
}

#[test]
fn a_ca_revokes_only_what_it_signed() {
    let lab = with_two_levels();
    lab.shell(
        "rsakit cert create -k bob.pem --subject Faculty --ca -o namesake.crt
         rsakit cert issue alice.csr -k bob.pem --issuer namesake.crt -o forged.crt
         rsakit cert revoke forged.crt -k bob.pem --issuer namesake.crt -o forged.crl",
    )
    .succeeds();
    for (arguments, cause) in [
        ("forged.crt", "was not issued by"),
        ("root.crt", "was not issued by"),
        ("sub.crt", "itself"),
        ("alice.crt --crl forged.crl", "was not signed by"),
        ("alice.crt --crl bob.crt", "bob.crt"),
        ("alice.crt --days 0", "0 days"),
    ] {
        lab.refuses(
            &format!("cert revoke -k sub.pem --issuer sub.crt -o out {arguments}"),
            2,
            cause,
        );
    }
}

#[test]
fn a_renewal_asks_for_the_same_names_and_usages() {
    let lab = with_two_levels();
    lab.shell(
        "rsakit cert issue alice.csr -k sub.pem --issuer sub.crt --usage code --usage client -o old.crt
         rsakit cert request -k bob.pem --from old.crt -o new.csr",
    )
    .succeeds();
    let shown = lab.run("cert show --json old.crt new.csr").succeeds().json();
    assert_eq!(
        shown[0]["uses"],
        serde_json::json!(["digitalSignature", "clientAuth", "codeSigning"])
    );
    assert_eq!(shown[1]["uses"], serde_json::json!(["clientAuth", "codeSigning"]));
    for field in ["subject", "alt_names"] {
        assert_eq!(shown[0][field], shown[1][field]);
    }
}

#[test]
fn a_request_with_no_extension_has_no_list_of_them() {
    const EXTENSION_REQUEST: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x0e";
    let lab = Sandbox::with_keys();
    for (subject, has_list) in [("Alice", false), ("alice.test", true)] {
        let made = lab.run(&format!("cert request -k alice.pem --der --subject {subject}"));
        let der = made.succeeds().stdout;
        assert_eq!(der.windows(9).any(|bytes| bytes == EXTENSION_REQUEST), has_list);
    }
}

#[test]
fn certificates_are_added_to_a_pkcs12_file_and_a_renewed_one_replaces_the_old() {
    let lab = with_two_levels();
    lab.shell(
        "convert='rsakit key convert --format pkcs12 --no-passphrase'
         rsakit cert issue alice.csr -k sub.pem --issuer sub.crt -o renewed.crt
         $convert alice.pem --cert alice.crt --legacy -o 1.p12
         $convert 1.p12 --cert sub.crt -o 2.p12
         $convert 2.p12 --cert renewed.crt -o 3.p12",
    )
    .succeeds();
    for (file, chain) in [("1", "alice"), ("2", "alice sub"), ("3", "renewed sub")] {
        assert_eq!(lab.run(&format!("cert convert {file}.p12")).text(), joined(&lab, chain));
    }
    lab.refuses("key convert alice.pem --format pkcs8 --legacy", 2, "only to PKCS#12");
}

#[test]
fn a_file_that_needed_repair_is_named_with_a_command_that_mends_it() {
    let lab = with_two_levels();
    let written = |command: &str| lab.run(command).succeeds().text();
    let pem = written("key convert alice.pem --format pkcs1");
    let ssh = written("key convert alice.pem --format openssh");
    let line = written("key public alice.pem --format openssh");
    let certificate = lab.text("alice.crt");
    let utf16 = format!("\u{feff}{pem}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let quoted = |text: &str| text.lines().map(|line| format!("> {line}\n")).collect::<String>();
    for (sound, damaged) in [
        (&pem, utf16),
        (&pem, pem.replace('\n', " ").into_bytes()),
        (&pem, pem.replace('\n', "\\n").into()),
        (&pem, pem.replace('\n', "\n\n").into()),
        (&pem, quoted(&pem).into()),
        (&ssh, ssh.replace('\n', "\r\n").into()),
        (&ssh, ssh.trim_end().into()),
        (&line, format!("{}\n{}", &line[..80], &line[80..]).into()),
        (&certificate, quoted(&certificate).into()),
    ] {
        lab.write("damaged", &damaged);
        lab.run("key check damaged").succeeds().says("needed repair");
        let warning = lab.run("inspect damaged").succeeds().says("needed repair").stderr;
        let command = warning.split('`').nth(1).unwrap().strip_prefix("rsakit ").unwrap();
        assert_eq!(&written(&command.replace("NEW", "-")), sound);
    }
    for sound in [
        pem.replace('\n', "\r\n"),
        format!("Bag Attributes\n{certificate}{pem}"),
        format!("# Alice\nno-pty {line}"),
        ssh,
        written("key convert alice.pem --one-line"),
        written("key convert alice.pem --format jwk"),
    ] {
        lab.write("sound", &sound);
        assert_eq!(lab.run("inspect sound").succeeds().stderr, "");
    }
}

#[test]
#[ignore = "needs openssl"]
fn a_ca_keeps_to_the_name_constraints_above_it() {
    let lab = with_two_levels();
    lab.shell(
        "openssl req -x509 -key root.pem -subj /CN=Fence -addext 'nameConstraints=critical,permitted;DNS:alice.test' -out fence.crt
         rsakit cert issue sub.csr -k root.pem --issuer fence.crt --ca -o inner.crt
         cat fence.crt inner.crt > above.pem",
    )
    .succeeds();
    for issuer in ["-k root.pem --issuer fence.crt", "-k sub.pem --issuer above.pem"] {
        lab.run(&format!("cert issue alice.csr {issuer}")).succeeds();
        lab.refuses(&format!("cert issue bob.csr {issuer} -o out"), 2, "name constraints");
        lab.run(&format!("cert issue bob.csr {issuer} --insecure")).succeeds();
    }
}

#[test]
#[ignore = "needs openssl"]
fn a_crl_crosses_from_openssl_and_back_with_its_dates_and_reasons() {
    let lab = with_two_levels();
    lab.shell(
        r"printf '[ca]\ndefault_ca=c\n[c]\ndatabase=index\ncrlnumber=number\ndefault_md=sha256\n' > config
          printf '[part]\nissuingDistributionPoint=critical,onlyCA:TRUE\n' >> config
          echo FF > number
          for serial in {1000..1149}; do
              printf 'R\t400101000000Z\t210304050607Z,keyCompromise\t%s\tunknown\t/CN=x\n' $serial
          done > index
          list='openssl ca -config config -gencrl -crldays 1 -keyfile sub.pem -cert sub.crt'
          $list -out old.crl
          $list -crlexts part -out part.crl
          rsakit cert revoke alice.crt -k sub.pem --issuer sub.crt --crl old.crl -o new.crl
          cat root.crt sub.crt > cas.pem
          openssl verify -crl_check -CRLfile new.crl -CAfile cas.pem bob.crt",
    )
    .succeeds();
    lab.shell("openssl verify -crl_check -CRLfile new.crl -CAfile cas.pem alice.crt")
        .says("revoked");
    lab.run("cert show new.crl")
        .prints("number       256")
        .prints("serial 1000, on 2021-03-04 05:06:07 UTC, keyCompromise")
        .prints("and 51 more");
    lab.refuses("cert revoke -k sub.pem --issuer sub.crt --crl part.crl", 2, "only CAs");
}

#[test]
#[ignore = "needs openssl"]
fn openssl_agrees_on_thumbprints_addresses_and_old_pkcs12() {
    let lab = Sandbox::with_keys();
    let thumbprint = lab.shell(
        "openssl req -x509 -key alice.pem -subj /CN=A -addext crlDistributionPoints=URI:http://ca.test/list \
             -addext 'authorityInfoAccess=OCSP;URI:http://ocsp.test,caIssuers;URI:http://ca.test/ca' -out a.crt
         openssl x509 -in a.crt -addreject serverAuth -out limited.crt
         echo 'señal 42' > passphrase
         rsakit key convert alice.pem --format pkcs12 --legacy --cert a.crt --new-passphrase-file passphrase -o a.p12
         openssl pkcs12 -in a.p12 -passin file:passphrase -noenc | openssl pkey | cmp - alice.pem
         openssl x509 -in a.crt -noout -fingerprint -sha1 | cut -d= -f2 | tr -d ':\n'",
    );
    let shown = lab.run("cert show --json a.crt").succeeds().json()[0].take();
    assert_eq!(shown["thumbprint"], thumbprint.succeeds().text());
    assert_eq!(shown["issuer_urls"], serde_json::json!(["http://ca.test/ca"]));
    assert_eq!(shown["crl_urls"], serde_json::json!(["http://ca.test/list"]));
    lab.shell("openssl pkcs12 -in a.p12 -passin file:passphrase -info -noout 2>&1")
        .prints("MAC: sha1")
        .prints("TripleDES");
    lab.refuses("cert convert limited.crt", 2, "trust settings");
}

#[test]
fn a_new_list_never_replaces_one_whose_entries_it_lacks() {
    let lab = with_two_levels();
    let revoke = "cert revoke -k sub.pem --issuer sub.crt --force";
    lab.run(&format!("{revoke} alice.crt -o list.crl")).succeeds();
    lab.refuses(&format!("{revoke} bob.crt -o list.crl"), 2, "--crl");
    lab.run(&format!("{revoke} alice.crt bob.crt -o list.crl")).succeeds();
}

#[test]
#[ignore = "needs openssl"]
fn no_namesake_spelling_or_doubtful_list_makes_a_path_valid() {
    let lab = with_two_levels();
    lab.shell(
        r#"openssl x509 -req -in sub.csr -force_pubkey bob.pub.pem -CA root.crt -CAkey root.pem -out namesake.crt
        : > index; printf '[c]\ndatabase=index\ndefault_md=sha256\ndefault_crl_days=9\n' > ca.cnf
        ca() { openssl ca -config ca.cnf -name c "$@"; }
        ca -gencrl -cert namesake.crt -keyfile bob.pem -out by-namesake.crl
        ca -gencrl -cert sub.crt -keyfile sub.pem -out empty.crl
        ca -revoke alice.crt -crl_hold 1.2.840.10040.2.3 -cert sub.crt -keyfile sub.pem
        ca -gencrl -cert sub.crt -keyfile sub.pem -out hold.crl
        { openssl crl -in hold.crl -outform DER | head -c -8; printf 12345678; } > doubtful.crl
        rsakit cert revoke alice.crt -k sub.pem --issuer sub.crt --crl hold.crl -o final.crl
        test "$(openssl crl -in final.crl -noout -text | grep -c -e 'Serial Number' -e Hold)" = 1

        printf 'basicConstraints=CA:TRUE\nnameConstraints=excluded;dirName:x\n[x]\nO=Bank\n' > fence
        openssl x509 -req -in sub.csr -CA root.crt -CAkey root.pem -extfile fence -out fenced.crt
        for name in Shop $'Bank\v' $'BANK\xc2\xa0'; do
            openssl req -new -utf8 -key bob.pem -subj "/O=$name" |
                openssl x509 -req -CA fenced.crt -CAkey sub.pem -out "${name:0:4}.crt"
        done"#,
    )
    .succeeds();
    let verify = "cert verify alice.crt --root root.crt --chain sub.crt";
    lab.run(&format!("{verify} --crl empty.crl")).succeeds();
    lab.refuses(&format!("{verify} --chain namesake.crt --crl by-namesake.crl"), 1, "cRLSign");
    lab.refuses(&format!("{verify} --crl empty.crl --crl doubtful.crl"), 1, "revocation");
    for (name, code) in [("Shop", 0), ("Bank", 1), ("BANK", 1)] {
        lab.run(&format!("cert verify {name}.crt --root root.crt --chain fenced.crt")).exits(code);
    }
}
