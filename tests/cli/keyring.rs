//! Keys from several sources: the result does not depend on how they were packaged.

use crate::forms::{self, Authority};
use crate::sandbox::{Ran, Sandbox, native};
use rsakit::keyfile::Format;
use std::fs;

pub const PEOPLE: [&str; 3] = ["alice", "bob", "ca"];

/// With key pairs for `PEOPLE`, `NAME.ssh`, `NAME.sig` over `note.txt`, and `NAME.crt` from the CA.
pub fn lab() -> Sandbox {
    let lab = Sandbox::with_keys();
    lab.add_keys(&["ca"]);
    for name in PEOPLE {
        let key = lab.key(name);
        lab.write(&format!("{name}.ssh"), forms::ssh(key.public_key(), name));
        lab.write(&format!("{name}.crt"), authority(&lab).issue(key.public_key(), name, &[]));
        lab.run(&format!("sign -k {name}.pem note.txt -o {name}.sig")).succeeds();
    }
    lab.write("ca.crt", authority(&lab).certificate());
    lab
}

pub fn authority(lab: &Sandbox) -> Authority<'static> {
    Authority { key: lab.key("ca"), name: "ca" }
}

/// The `-k` arguments that give `files` as one file, as a folder, and one by one.
pub fn packagings(lab: &Sandbox, files: &[&str]) -> [String; 3] {
    lab.write("joined", files.iter().flat_map(|name| lab.read(name)).collect::<Vec<_>>());
    let _ = fs::remove_dir_all(lab.path("folder"));
    fs::create_dir(lab.path("folder")).unwrap();
    for name in files {
        lab.write(&format!("folder/{name}"), lab.read(name));
    }
    ["-k joined".into(), "-k folder".into(), format!("-k {}", files.join(" -k "))]
}

pub fn readers(lab: &Sandbox, keys: &str) -> String {
    lab.run(&format!("encrypt {keys} note.txt -o note.age --force")).succeeds();
    let opens = |name: &&str| lab.run(&format!("decrypt -k {name}.pem note.age")).code == Some(0);
    PEOPLE.into_iter().filter(opens).collect::<Vec<_>>().join(" ")
}

pub fn signers(lab: &Sandbox, keys: &str) -> String {
    let counts = |name: &&str| {
        lab.run(&format!("verify --any {keys} -s {name}.sig note.txt")).code == Some(0)
    };
    PEOPLE.into_iter().filter(counts).collect::<Vec<_>>().join(" ")
}

/// The codes of the warnings in a JSON report.
fn warnings(ran: Ran) -> String {
    let report = ran.json();
    let all = report.get(0).unwrap_or(&report)["diagnostics"].as_array().unwrap().iter();
    let warnings = all.filter(|diagnostic| diagnostic["level"] == "warning");
    warnings.map(|warning| warning["code"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

fn warnings_of_verifying(lab: &Sandbox, keys: &str) -> String {
    warnings(lab.run(&format!("verify --any --json {keys} -s alice.sig note.txt")).succeeds())
}

#[test]
fn an_issuer_neither_reads_nor_signs_unless_it_is_picked() {
    let lab = lab();
    for keys in packagings(&lab, &["alice.crt", "bob.crt", "ca.crt"]) {
        assert_eq!(readers(&lab, &format!("{keys} --strict")), "alice bob");
        assert_eq!(signers(&lab, &keys), "alice bob");
        assert_eq!(readers(&lab, &format!("{keys} --select ca")), "ca");
    }

    // What was encrypted to the issuer still opens, and `inspect` names it.
    lab.write("folder/ca.key", lab.read("ca.pem"));
    lab.run("decrypt -k folder note.age").succeeds().prints("Friday");
    lab.run("inspect -k folder note.age").succeeds().prints("CN=ca");
    assert_eq!(readers(&lab, "-k folder --strict"), "alice bob");
}

#[test]
fn an_issuer_does_not_stand_in_for_a_damaged_leaf_in_a_folder() {
    let lab = lab();
    lab.write("cut.crt", &lab.read("bob.crt")[..400]);
    let [_, folder, _] = packagings(&lab, &["alice.ssh", "cut.crt", "ca.crt"]);
    lab.refuses(&format!("encrypt {folder} note.txt"), 2, "cut.crt");
    lab.refuses(&format!("encrypt {folder} note.txt --skip-unusable"), 2, "may be the issuer");
    assert_eq!(signers(&lab, &folder), "");
    assert_eq!(readers(&lab, &format!("{folder} --select alice")), "alice");
}

#[test]
fn a_revocation_reaches_every_source() {
    let lab = lab();
    lab.write("revoked", format!("@revoked * {}", lab.text("bob.ssh")));
    let all = packagings(&lab, &["alice.ssh", "bob.pub.pem", "revoked"]);
    for keys in &all {
        assert_eq!([readers(&lab, keys), signers(&lab, keys)], ["alice", "alice"]);
    }
    lab.run(&format!("encrypt {} note.txt", all[2])).succeeds().says("revoked by revoked");
    lab.refuses("encrypt -k bob.pub.pem -k revoked note.txt", 2, "revoked by revoked");
}

#[test]
fn key_check_reads_issuers_too_and_counts_each_once() {
    let lab = lab();
    lab.write("alice.chain", lab.text("alice.crt") + &lab.text("ca.crt"));
    lab.write("bob.chain", lab.text("bob.crt") + &lab.text("ca.crt"));
    lab.run("key check alice.chain bob.chain ca.crt").succeeds().prints("3 ok");
    lab.add_keys(&["weak"]);
    let weak = Authority { key: lab.key("weak"), name: "weak" };
    lab.write(
        "chain",
        weak.issue(lab.key("alice").public_key(), "alice", &[]) + &weak.certificate(),
    );
    lab.run("key check chain").exits(1).prints("512-bit").prints("1 ok, 1 weak");

    lab.run("sign -k weak.pem --insecure --scheme pkcs1 note.txt").succeeds();
    let ran = lab.run("verify -k weak.pem note.txt --json --insecure").succeeds();
    assert_eq!(warnings(ran), "short-key");
}

#[test]
fn a_name_picks_the_same_key_in_every_packaging_and_never_another() {
    let lab = lab();
    for keys in packagings(&lab, &["alice.ssh", "bob.ssh"]) {
        assert_eq!(readers(&lab, &format!("{keys} --select bob")), "bob");
    }
    let jwk = |name, members| forms::jwk(lab.key(name).public_key(), members);
    lab.write(
        "set",
        format!(
            "{{\"keys\": [{}, {}]}}",
            jwk("alice", "\"kid\": \"1\", \"revoked\": true, "),
            jwk("bob", "\"kid\": \"2\", ")
        ),
    );
    lab.refuses("encrypt -k set --select 1 note.txt", 2, "revoked");
    assert_eq!(readers(&lab, "-k set --select '#1'"), "bob");

    lab.write(
        "map",
        serde_json::json!({"k1": lab.text("alice.crt"), "k2": lab.text("bob.crt")}).to_string(),
    );
    assert_eq!(readers(&lab, "-k map --select k2"), "bob");
    for (id, code) in [("k2", 0), ("k1", 1)] {
        let header = forms::base64url(format!(r#"{{"alg":"RS256","kid":"{id}"}}"#).as_bytes());
        lab.write("signed", format!("{header}.e30"));
        let signature =
            lab.run("sign -k bob.pem --scheme pkcs1 --encoding base64url -o - signed").text();
        lab.write("token", format!("{header}.e30.{signature}"));
        lab.run("verify -k map --jws token").exits(code);
    }
}

#[test]
fn a_line_of_allowed_signers_is_applied() {
    let lab = lab();
    lab.run("sign -k bob.pem --scheme ssh note.txt").succeeds();
    let verify = |lead: &str, options: &str| {
        lab.write(
            "signers",
            format!("{lead} {}", forms::ssh(lab.key("bob").public_key(), "alice@corp")),
        );
        lab.run(&format!("verify --any -k signers note.txt {options}"))
    };
    verify(r#""b@x,bee@x" valid-before="20200101""#, "").fails(1, "expired");
    verify(r#"b@x Namespaces="git""#, "").fails(1, "namespace");
    verify(r#"b@x valid-after="29990101Z""#, "--json").exits(1).prints("\"valid\": false");
    verify(r#"b@x namespaces="f*",valid-after="20200101""#, "--strict").succeeds();
    assert!(!verify("bob@corp", "").succeeds().prints("bob@corp").text().contains("alice@corp"));
    verify("bob@corp", "--select alice@corp").exits(2);
    verify("*@corp,!eve@corp", "--select bob@corp").succeeds();
    verify("*@corp,!eve@corp", "--select eve@corp").exits(2);
}

#[test]
fn the_alg_of_a_jwk_sets_the_defaults() {
    let lab = lab();
    let with_alg = |alg: &str| {
        let jwk = forms::private(&lab.key("alice"), Format::Jwk);
        lab.write("key.jwk", jwk.replacen('{', &format!("{{\"alg\": \"{alg}\","), 1));
    };
    with_alg("RS384");
    lab.run("sign -k key.jwk note.txt --strict").succeeds();
    lab.run("verify -k key.jwk note.txt --strict").succeeds().prints("v1.5 with SHA-384");
    for flag in ["--scheme pss", "--hash sha256", "--salt-length 20", "--scheme ssh"] {
        lab.refuses(&format!("sign -k key.jwk note.txt -o out --strict {flag}"), 2, "RS384");
    }
    lab.refuses("verify -k key.jwk -s alice.sig note.txt", 2, "RS384");
    assert_eq!(warnings_of_verifying(&lab, "-k key.jwk --insecure"), "algorithm-mismatch");

    with_alg("RSA-OAEP");
    lab.run("encrypt -k key.jwk --scheme oaep note.txt -o block --strict").succeeds();
    lab.run("decrypt -k alice.pem --scheme oaep --hash sha1 block").succeeds().prints("Friday");
    lab.refuses("decrypt -k alice.pem --scheme oaep --hash sha256 block", 1, "OAEP");
    lab.refuses("encrypt -k key.jwk --scheme pkcs1 note.txt -o out --strict", 2, "RSA-OAEP");
    for hashes in ["", "--hash sha1", "--mgf1-hash sha1"] {
        lab.run(&format!("encrypt -k alice.pem --scheme oaep {hashes} note.txt -o block --force"))
            .succeeds();
        for key in ["key.jwk", "alice.pem"] {
            lab.run(&format!("decrypt -k {key} --scheme oaep block --strict"))
                .succeeds()
                .prints("Friday");
        }
    }
}

#[test]
fn a_diagnostic_has_a_level_a_code_and_a_place() {
    let lab = lab();
    lab.write("list", lab.text("alice.ssh") + forms::ED25519);
    let [_, folder, _] = packagings(&lab, &["list"]);
    let report = lab.run(&format!("verify --json {folder} -s bob.sig note.txt")).exits(1).json();
    let all = report[0]["diagnostics"].as_array().unwrap();
    let first = &all[0];
    let last = all.last().unwrap();
    assert!(
        first["level"] == "warning" && first["file"] == native("folder/list") && first["line"] == 2
    );
    assert!(
        last["level"] == "error" && last["code"] == "bad-signature" && last["hint"].is_string()
    );

    lab.write("b.pem", lab.text("alice.pub.pem").replace("PUBLIC", "PROFILE"));
    lab.run("key public b.pem").succeeds().says("PROFILE KEY");
}

/// Each generated line is judged by `ssh-keygen -Y verify`, and rsakit must agree.
#[test]
#[cfg(unix)]
#[ignore = "needs ssh-keygen"]
fn allowed_signers_means_what_it_means_to_openssh() {
    const ODD_NAMES: [&str; 6] = ["uid=a", "@a", "7", "1", "rem", "a:"];
    const PRINCIPALS: [&str; 9] = [
        "b@x",
        "a@x,b@x",
        "\"a@x,b@x\"",
        "\"B B,b@x\"",
        "*@x",
        "?@x",
        "*@x,!b@x",
        "!a@x,*@x",
        "a@x",
    ];
    let lab = lab();
    lab.shell("cp bob.ssh bob.pem.pub; for space in file git; do ssh-keygen -q -Y sign -f bob.pem -n $space < note.txt > $space.sig; done").succeeds();
    // These are within the nine hours by which the zone below differs from UTC.
    let near = |hours: i32| {
        lab.shell(&format!("date -u -d '{hours} hours' +%Y%m%d%H%M"))
            .succeeds()
            .text()
            .trim()
            .to_owned()
    };
    let times = [
        "20200101",
        "29990101",
        "202001011200",
        "29990101120000Z",
        "20200230",
        "2020",
        "20201301",
        "20200101utc",
        &near(4),
        &(near(4) + "Z"),
        &near(12),
    ]
    .map(String::from);
    let mut options: Vec<String> = times
        .iter()
        .flat_map(|time| [format!("valid-after=\"{time}\""), format!("Valid-Before=\"{time}\"")])
        .collect();
    options.extend(
        ["file", "git", "git,file", "*", "*,!file", "f?le", "FILE", "a b,git", ""]
            .map(|list| format!("namespaces=\"{list}\"")),
    );
    options.extend(
        [
            "namespaces=file",
            "NAMESPACES=\"git\"",
            "bogus",
            "bogus=\"x\"",
            "no-pty",
            "expiry-time=\"29990101\"",
        ]
        .map(String::from),
    );

    let key = forms::public(lab.key("bob").public_key(), Format::OpenSsh);
    let mut random = crate::sandbox::sample(40_000).into_iter().skip(100).map(usize::from);
    let mut pick = |count: usize| random.next().unwrap() % count;
    let mut verdicts = [0, 0];
    for _ in 0..600 {
        let mut file = String::new();
        // The comment of every line is `a@x`.
        let name = [ODD_NAMES[pick(ODD_NAMES.len())], "b@x", "b@x", "a@x"][pick(4)];
        for _ in 0..=pick(2) {
            let chosen: Vec<_> =
                (0..pick(3)).map(|_| options[pick(options.len())].as_str()).collect();
            let separator = [",", ",", ",", " "][pick(4)];
            let (odd, usual) =
                (ODD_NAMES[pick(ODD_NAMES.len())], PRINCIPALS[pick(PRINCIPALS.len())]);
            let fields = [
                [name, odd, usual, usual][pick(4)],
                &chosen.join(separator),
                key.trim_end(),
                "a@x",
            ];
            let mut line = fields.join([" ", "\t"][pick(2)]) + "\n";
            // Mail wraps a line between its fields, or inside the key.
            let key_start = line.find("ssh-rsa").unwrap();
            if let Some(&at) = [key_start, key_start + 8, key_start + 76].get(pick(16)) {
                line.insert(at, '\n');
            }
            file += &line;
        }
        lab.write("signers", &file);
        let space = ["file", "git"][pick(2)];
        let passes = |command: &str| lab.shell(&format!("TZ=JST-9 {command}")).code == Some(0);
        let theirs = passes(&format!(
            "ssh-keygen -Y verify -f signers -I {name} -n {space} -s {space}.sig < note.txt"
        ));
        let ours = passes(&format!(
            "rsakit verify -k signers --select {name} --namespace {space} -s {space}.sig note.txt"
        ));
        assert_eq!(ours, theirs, "{name} in the namespace {space}:\n{file}");
        verdicts[usize::from(theirs)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 80), "{verdicts:?}");
}

#[test]
#[cfg(unix)]
#[ignore = "needs keytool and openssl"]
fn a_java_trust_store_is_searched_by_alias() {
    let lab = lab();
    lab.write("pass", "secret42");
    lab.shell(
        "for name in alice bob; do
            openssl req -x509 -key $name.pem -subj /CN=server-$name -out real.crt
            keytool -importcert -noprompt -keystore trust.p12 -storepass secret42 -alias my-$name -file real.crt
        done",
    )
    .succeeds();
    assert_eq!(readers(&lab, "-k trust.p12 --passphrase-file pass --select my-bob"), "bob");
}

/// The signature does not cover the certificate, so only the keys that the user gives can decide.
#[test]
#[cfg(unix)]
#[ignore = "needs ssh-keygen"]
fn a_certificate_inside_an_ssh_signature_neither_gives_nor_limits_trust() {
    let lab = Sandbox::with_keys();
    let script = r#"ssh-keygen -q -t rsa -b 2048 -N '' -f user; ssh-keygen -q -t rsa -b 2048 -N '' -f ca
        ssh-keygen -q -s ca -I user -n user -V 20200101:20210101 user.pub
        ssh-keygen -q -Y sign -n file -f user-cert.pub < note.txt > note.txt.sig
        ssh-keygen -q -Y sign -n file -f user < note.txt > bare.sig
        rsa_part() { sed '1d;$d' "$1" | base64 -d | tail -c 256 | base64; }
        test "$(rsa_part note.txt.sig)" = "$(rsa_part bare.sig)""#;
    lab.shell(script).succeeds();
    assert!(lab.read("note.txt.sig").len() > lab.read("bare.sig").len());
    lab.run("verify -k user.pub note.txt").succeeds();
    lab.run("verify -k user-cert.pub note.txt").fails(1, "expired");
    lab.run("verify -k user-cert.pub --at 2020-06-01 note.txt").succeeds();
    lab.run("verify -k ca.pub --at 2020-06-01 note.txt").fails(1, "another key");
}
