//! A certificate authority is found however it is named, ordered or given, and a name picks only whom it names.

use crate::PublicKey;
use crate::diagnostic::Level;
use crate::formats::tests::forms::*;
use crate::keyring::{Job, Keyring, Source};
use crate::testing::key;

/// Each key is known by its length.
const NAMES: [(&str, usize); 4] = [("a", 1024), ("b", 1032), ("ca", 1040), ("other-ca", 1048)];

fn public_halves() -> [PublicKey; 4] {
    NAMES.map(|(_, bits)| key(bits).public_key().clone())
}

fn ca(name: &str) -> Authority<'_> {
    Authority { key: key(1040), name }
}

fn other_ca(name: &str) -> Authority<'_> {
    Authority { key: key(1048), name }
}

fn keyring(files: &[&str], wanted: Option<&str>) -> Keyring {
    let mut keyring = Keyring::new();
    for (index, file) in files.iter().enumerate() {
        keyring.add(Source::named(&format!("file{index}"), file.as_bytes()));
    }
    keyring.allow_short_keys(true);
    keyring.choose(wanted);
    keyring
}

/// The names of the keys that the job uses, and then the code of each warning.
fn outcome(files: &[&str], wanted: Option<&str>, job: Job) -> String {
    let Ok(selection) = keyring(files, wanted).keys_for(job) else { return "refused".into() };
    let name = |bits| NAMES.iter().find(|(_, length)| *length == bits).unwrap().0;
    let mut words: Vec<_> = selection.chosen.iter().map(|key| name(key.public.bits())).collect();
    words.sort();
    let warnings = selection.diagnostics.iter().filter(|said| said.level == Level::Warning);
    words.extend(warnings.map(|warning| warning.code.name()));
    words.join(" ")
}

fn readers(file: &str) -> String {
    outcome(&[file], None, Job::Encrypt)
}

#[test]
fn a_renamed_ca_is_still_an_issuer() {
    let [a, ..] = public_halves();
    assert_eq!(readers(&(ca("CA").issue(&a, "a", &[]) + &ca("CA 2026").certificate())), "a");
}

#[test]
fn a_ca_given_as_a_bare_key_is_found_in_any_order_and_under_any_name() {
    let [a, b, ca_key, _] = public_halves();
    let (bare, of_a) = (ssh(&ca_key, "teacher"), ca("CA").issue(&a, "a", &[]));
    let of_b = other_ca("CA").issue(&b, "b", &[]);
    assert_eq!(readers(&format!("{of_a}{of_b}{bare}")), "a b");
    assert_eq!(readers(&format!("{of_b}{of_a}{bare}")), "a b");
    let namesake = other_ca("CA").certificate();
    assert!(!readers(&format!("{of_a}{namesake}{bare}")).contains(" ca "));
    assert_eq!(readers(&(ca("same").issue(&a, "same", &[]) + &bare)), "a");
}

#[test]
fn a_root_beside_a_chain_with_a_gap_is_refused_unless_a_key_is_picked() {
    let [a, ..] = public_halves();
    let (leaf, root) = (other_ca("middle").issue(&a, "a", &[]), ca("root").certificate());
    assert_eq!(readers(&format!("{leaf}{root}")), "refused");
    assert_eq!(outcome(&[&leaf, &root], None, Job::Encrypt), "refused");
    assert_eq!(outcome(&[&leaf, &root], Some("a"), Job::Encrypt), "a");
}

#[test]
fn people_who_share_a_default_name_do_not_displace_each_other() {
    let own = |bits| Authority { key: key(bits), name: "same" }.certificate();
    let elliptic = pem("CERTIFICATE", &certificate_der(&ec_spki(), "same", "same", &[]));
    assert_eq!(readers(&(own(1024) + &own(1032))), "a b");
    let all = own(1024) + &own(1032) + &elliptic;
    assert_eq!(outcome(&[&all], None, Job::Verify), "a b other-algorithm");
}

#[test]
fn a_cert_authority_line_never_stands_for_a_principal() {
    let [a, _, ca_key, _] = public_halves();
    let (authority, person) = (format!("*@x cert-authority {}", ssh(&ca_key, "")), ssh(&a, ""));
    let expired = format!("old@x valid-before=\"20200101\" {}", ssh(&ca_key, ""));
    let list = format!("{authority}{expired}a@x {person}");
    assert_eq!(outcome(&[&list], None, Job::Verify), "a");
    assert_eq!(outcome(&[&list], Some("a@x"), Job::Verify), "a");
    assert_eq!(outcome(&[&list], Some("b@x"), Job::Verify), "refused");
    assert_eq!(outcome(&[&format!("{authority}{expired}")], None, Job::Verify), "refused");
}

#[test]
fn a_name_picks_the_same_key_from_one_list_and_from_two() {
    let [a, b, c, _] = public_halves();
    let (first, second) =
        (format!("alice {}carol {}", ssh(&a, ""), ssh(&c, "")), format!("bob {}", ssh(&b, "")));
    assert_eq!(outcome(&[&first, &second], Some("alice"), Job::Verify), "a");
    assert_eq!(outcome(&[&first, &second], Some("ALICE"), Job::Verify), "refused");
    assert_eq!(outcome(&[&first, &ssh(&b, "")], Some("alice"), Job::Verify), "a");

    let with_other_algorithm = ssh(&a, "al") + &ED25519.replace("ed@example.test", "bob");
    let second = ssh(&c, "carol") + &ssh(&b, "bob");
    assert_eq!(outcome(&[&with_other_algorithm, &second], Some("bob"), Job::Encrypt), "b");
}

#[test]
fn a_key_id_picks_its_own_entry_of_a_repeated_key() {
    let [a, ..] = public_halves();
    let set = jwk(&a, r#""kid": "s", "use": "sig", "#) + &jwk(&a, r#""kid": "e", "use": "enc", "#);
    assert_eq!(outcome(&[&set], Some("e"), Job::Encrypt), "a");
    assert_eq!(outcome(&[&set], Some("s"), Job::Encrypt), "refused");
}

#[test]
fn a_key_set_may_revoke_by_key_id() {
    let [a, b, ..] = public_halves();
    let keys = [jwk(&a, r#""kid": "key-a", "#), jwk(&b, r#""kid": "key-b", "#)].join(",");
    assert_eq!(readers(&format!(r#"{{"keys": [{keys}], "revoked": ["key-b"]}}"#)), "a");
    assert_eq!(readers(&format!(r#"{{"revoked_kids": ["key-a"], "keys": [{keys}]}}"#)), "b");
}

/// A line for an SSH certificate, which is valid until `end`. Nothing checks its signature.
fn ssh_certificate(key: &PublicKey, issuer: &PublicKey, end: u64) -> String {
    const TYPE: &str = "ssh-rsa-cert-v01@openssh.com";
    let numbers = &key.ssh_blob()[string(b"ssh-rsa").len()..];
    let empty = string(b"");
    let blob = [
        &string(TYPE.as_bytes())[..],
        &string(b"nonce"),
        numbers,
        &[0; 12],
        &empty.repeat(2),
        &[0; 8],
        &end.to_be_bytes(),
        &empty.repeat(3),
        &string(&issuer.ssh_blob()),
        &string(b"signature"),
    ];
    format!("{TYPE} {} holder\n", base64(&blob.concat()))
}

#[test]
fn the_issuer_and_the_dates_of_an_ssh_certificate_count() {
    let [a, _, ca_key, _] = public_halves();
    let current = ssh_certificate(&a, &ca_key, u64::MAX);
    assert_eq!(readers(&current), "a");
    assert_eq!(readers(&format!("{current}{}", ssh(&ca_key, "ca"))), "a");
    assert_eq!(readers(&format!("{current}@revoked * {}", ssh(&ca_key, ""))), "refused");
    assert_eq!(readers(&ssh_certificate(&a, &ca_key, 1_000_000)), "refused");
}

#[test]
fn a_line_of_signers_is_picked_by_its_principals_alone() {
    let [a, ..] = public_halves();
    let line = ssh(&a, "alice");
    let signer = |file: String, name: &str| outcome(&[&file], Some(name), Job::Verify);
    for principal in ["uid=a", "@a", "7", "rem", ";a", "a:", "1."] {
        assert_eq!(signer(format!("{principal} {line}"), principal), "a", "{principal}");
        for other in ["alice", "1", "#1", &a.fingerprint()] {
            assert_eq!(signer(format!("{principal} {line}"), other), "refused", "{principal}");
        }
    }
    let (start, end) = line.split_at(70);
    for wrapped in [format!("b@x\n{line}"), format!("b@x {start}\n{end}")] {
        assert_eq!([signer(wrapped.clone(), "b@x"), signer(wrapped, "alice")], ["refused"; 2]);
    }
    let expired = format!("b@x valid-before=\"20200101\"\n{line}");
    assert_eq!(outcome(&[&expired], None, Job::Verify), "refused");
    assert_eq!(signer(format!("no-pty {line}"), "alice"), "a");
}
