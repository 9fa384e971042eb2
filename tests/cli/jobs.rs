//! Choosing keys, many files, parts of files, and saying what a file is.

use crate::forms;
use crate::sandbox::{Sandbox, native, sample};
use std::fs;

/// With a folder `class` of Alice's and Bob's public keys, and Carol, who is not in it.
fn with_class() -> Sandbox {
    let lab = Sandbox::with_keys();
    lab.add_keys(&["carol"]);
    fs::create_dir_all(lab.path("class/old")).unwrap();
    lab.write("class/alice.pem", lab.read("alice.pub.pem"));
    lab.write("class/bob", forms::ssh(lab.key("bob").public_key(), "bob@example.test"));
    lab.write("class/old/copy.pem", lab.read("alice.pub.pem"));
    lab.write("class/README.md", "One key a student.\n");
    lab
}

fn readers(lab: &Sandbox, keys: &str) -> String {
    lab.run(&format!("encrypt {keys} note.txt -o note.age --force")).succeeds();
    let opens = |name: &&str| lab.run(&format!("decrypt -k {name}.pem note.age")).code == Some(0);
    ["alice", "bob", "carol"].into_iter().filter(opens).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_folder_gives_its_keys_and_names_what_it_cannot_use() {
    let lab = with_class();
    assert_eq!(readers(&lab, "-k class --strict"), "alice bob");
    assert_eq!(readers(&lab, "-k class --select bob@example.test"), "bob");
    lab.run("encrypt -k class note.txt").says("using 2 keys");
    lab.run("decrypt -k . note.age").succeeds().prints("Friday");
    let unusable = [
        forms::ED25519.into(),
        lab.text("carol.pub.pem")[..200].into(),
        forms::legacy_pem(&lab.key("carol"), "x"),
    ];
    for content in unusable {
        lab.write("class/carol", content);
        lab.refuses("encrypt -k class note.txt -o out", 2, &native("class/carol"));
        assert_eq!(readers(&lab, "-k class --skip-unusable"), "alice bob");
    }
    lab.write("class/carol", format!("@revoked * {}", lab.text("class/bob")));
    assert_eq!(readers(&lab, "-k class --strict"), "alice");
}

#[test]
fn select_narrows_a_set_and_never_passes_in_silence() {
    let lab = with_class();
    let jwk =
        |name: &str| forms::jwk(lab.key(name).public_key(), &format!("\"kid\": \"{name}\", "));
    lab.write("set", format!("{{\"keys\": [{}, {}]}}", jwk("alice"), jwk("bob")));
    assert_eq!(readers(&lab, "-k set --select bob -k carol.pub.pem"), "bob carol");
    assert_eq!(lab.run("key public set --select 2 --format jwk").json()["kid"], "bob");
    lab.refuses("key public set", 2, "#2 \"bob\" on line 2").says("--select");
    lab.refuses("key public set --select eve", 2, "#1 \"alice\"");
    lab.refuses("encrypt -k alice.pem --select bob note.txt", 2, "no key is called");
    lab.refuses("encrypt -k alice.pem -k bob.pem --select bob note.txt", 2, "--select");
}

#[test]
fn any_says_who_signed() {
    let lab = with_class();
    lab.run("sign -k bob.pem note.txt").succeeds();
    lab.run("verify --any -k class note.txt")
        .succeeds()
        .prints(&native("by class/bob (bob@example.test)"));
    assert_eq!(
        lab.run("verify --any -k carol.pem -k class note.txt --json").json()[0]["signer"]["file"],
        native("class/bob")
    );
    // One wrong key in 1,000 unmasks a signature by accident, and then the error has its doubts.
    let refusal =
        lab.refuses("verify --any -k alice.pem -k carol.pem note.txt", 1, "was made with");
    assert!(
        ["none of the 2 keys", "another key"].iter().any(|words| refusal.stderr.contains(words))
    );
    lab.refuses("verify -k class note.txt", 2, "--any");
    lab.refuses("verify -k alice.pem -k bob.pem note.txt", 2, "--any");
    for command in ["sign --force -k bob.pem", "verify -k bob.pem"] {
        lab.run(&format!("{command} note.txt note.txt.sig")).succeeds();
    }
    assert!(!lab.path("note.txt.sig.sig").exists());
}

#[test]
fn keys_are_built_matched_and_protected_in_place() {
    let lab = Sandbox::with_keys();
    let key = lab.run("key show alice.pem --secrets --json").json();
    lab.write("p", key["p"].as_str().unwrap());
    lab.run(&format!("key build --p @p --q {} -o built.pem", key["q"]))
        .succeeds()
        .says("`--q @FILE`");
    assert_eq!(lab.read("built.pem"), lab.read("alice.pem"));
    assert_eq!(lab.run(&format!("key build --n {}", key["n"])).stdout, lab.read("alice.pub.pem"));
    lab.run("key match built.pem alice.pub.pem").succeeds();
    lab.run("key match alice.pem bob.pem alice.pub.pem")
        .exits(1)
        .prints("alice.pem, alice.pub.pem");

    lab.write("pass", "correct horse\n");
    lab.refuses("key passphrase built.pem", 2, "--no-passphrase");
    lab.run("key passphrase built.pem --new-passphrase-file pass").succeeds();
    lab.refuses(
        "key passphrase built.pem --passphrase-file p --no-passphrase",
        1,
        "wrong passphrase",
    );
    lab.run("key passphrase built.pem --passphrase-file pass --no-passphrase").succeeds();
    assert_eq!(lab.read("built.pem"), lab.read("alice.pem"));
}

#[test]
fn many_files_go_through_a_folder_and_one_failure_stops_no_other() {
    let lab = Sandbox::with_keys();
    lab.write("large", sample(700_000));
    lab.run("encrypt -k alice.pem --output-dir a/sealed note.txt missing large")
        .fails(2, "missing");
    lab.run(
        "rewrap -k alice.pem --to bob.pem --output-dir b a/sealed/note.txt.age a/sealed/large.age",
    )
    .succeeds();
    lab.write("b/cut.age", &lab.read("b/large.age")[..600_000]);
    lab.run("decrypt -k bob.pem --output-dir c b/cut.age b/large.age b/note.txt.age")
        .fails(1, "b/cut.age");
    assert!(
        lab.read("c/large") == sample(700_000)
            && lab.read("c/note.txt") == lab.read("note.txt")
            && !lab.path("c/cut").exists()
    );
    lab.refuses(
        "encrypt -k alice.pem --output-dir d note.txt large c/large",
        2,
        "would both be written",
    );
    lab.refuses("encrypt -k alice.pem note.txt large", 2, "--output-dir");
    lab.refuses("encrypt -k alice.pem bob.pub.pem note.txt", 2, "`-k bob.pub.pem`");
    lab.refuses(
        "rewrap -k bob.pem --to bob.pem --force --output-dir b b/large.age",
        2,
        "never replaced",
    );
}

#[test]
fn a_range_and_a_bare_block() {
    let lab = Sandbox::with_keys();
    let data = sample(300_000);
    lab.write("data", &data);
    lab.run("encrypt -k alice.pem data -o data.age").succeeds();
    for (range, part) in [
        ("65000:70000", &data[65_000..135_000]),
        ("256K:", &data[262_144..]),
        ("299999:5", &data[299_999..]),
        ("1G:1", &[]),
    ] {
        assert!(
            lab.run(&format!("decrypt -k alice.pem --range {range} data.age")).succeeds().stdout
                == part,
            "{range}"
        );
    }
    lab.write("block", [&[0; 250][..], b"bare!\n"].concat());
    lab.refuses("encrypt -k alice.pem --scheme none block", 2, "--insecure");
    lab.refuses("encrypt -k alice.pem --scheme none --insecure note.txt", 2, "exactly 256 bytes");
    lab.run("encrypt -k alice.pem --scheme none --insecure block -o sealed").succeeds();
    assert_eq!(lab.run("decrypt -k alice.pem --scheme none sealed").stdout, lab.read("block"));
}

#[test]
fn inspect_says_what_each_file_is_and_shows_no_secret() {
    let lab = with_class();
    lab.run("encrypt -k class -k carol.pem --armor note.txt -o note.age").succeeds();
    lab.run("sign -k bob.pem --scheme pkcs1 --hash sha384 note.txt").succeeds();
    lab.run("sign -k bob.pem --scheme ssh --namespace git note.txt -o ssh.sig").succeeds();
    lab.write(
        "mixed",
        lab.text("alice.pem")
            + "# "
            + &lab.text("class/bob")
            + forms::X25519
            + &forms::legacy_pem(&lab.key("carol"), "x"),
    );
    let report = lab
        .run("inspect note.age note.txt.sig ssh.sig mixed note.txt -k class --json")
        .succeeds()
        .json();
    let column = |index: usize, name: &str| {
        report[index]["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|report| report[name].to_string().replace(r"\\", "/"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(column(0, "file"), r#""class/alice.pem" "class/bob" null"#);
    assert_eq!(
        [column(1, "hash"), column(1, "file"), column(2, "namespace")],
        ["\"sha384\"", "\"class/bob\"", "\"git\""]
    );
    assert_eq!(column(3, "state"), r#""live" "commented out" "not RSA" "protected""#);
    assert_eq!(report[4]["kind"], "unknown");
    let shown = lab
        .run("inspect mixed note.txt.sig")
        .succeeds()
        .prints("2048-bit private key")
        .prints("256 bytes")
        .prints("not an RSA key")
        .text();
    assert!(!shown.contains(&lab.text("alice.pem")[500..520]) && shown.len() < 1000);
    assert!(!shown.contains("not RSA"), "it is said once");
}
