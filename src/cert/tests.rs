use super::*;
use crate::diagnostic::{Code, Diagnostic, Setting};
use crate::formats::tests::forms;
use crate::key_encoding::{Format, Passphrase};
use crate::keyring::{Job, Keyring};
use crate::secret::Random;
use crate::testing::{key, travelled_in_frame};
use crate::{ErrorKind, PrivateKey};
use std::slice::from_ref;

fn name(text: &str) -> Name {
    text.parse().unwrap()
}

fn time(text: &str) -> Time {
    text.parse().unwrap()
}

/// Valid for the year 2026, and allowed to be issued by anyone.
fn options(is_ca: bool) -> Options {
    Options { is_ca, not_before: Some(time("2026-01-01")), insecure: true, ..Options::default() }
}

/// A certificate with its private key.
pub struct Party {
    pub key: PrivateKey,
    pub certificate: Certificate,
}

impl Party {
    /// Each number of `bits` gives another key.
    pub fn root(subject: &str, bits: usize) -> Self {
        let key = key(bits);
        Self {
            certificate: self_signed(&key, &name(subject), &options(true)).unwrap().certificate,
            key,
        }
    }

    pub fn issue(&self, subject: &str, bits: usize, is_ca: bool) -> Self {
        let key = key(bits);
        let request = request(&key, &name(subject), &options(false)).unwrap();
        let issued = issue(&request, from_ref(&self.certificate), &self.key, &options(is_ca));
        Self { certificate: issued.unwrap().certificate, key }
    }
}

fn verify_at(
    date: &str,
    leaf: &Party,
    chain: &[&Party],
    root: &Party,
) -> crate::Result<VerifiedPath> {
    let chain: Vec<_> = chain.iter().map(|party| party.certificate.clone()).collect();
    let options =
        VerifyOptions { at: Some(time(date)), insecure: true, ..VerifyOptions::default() };
    verify(&leaf.certificate, &chain, from_ref(&root.certificate), &options)
}

#[track_caller]
fn refusal(leaf: &Party, chain: &[&Party], root: &Party) -> String {
    let error = verify_at("2026-06-01", leaf, chain, root).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BadCertificate);
    error.to_string()
}

fn codes(diagnostics: &[Diagnostic]) -> Vec<Code> {
    diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

#[test]
fn each_spelling_of_a_name_gives_the_same_name() {
    for typed in [
        "CN=a b,O=Example\\, Inc.",
        "/O=Example, Inc./CN=a b",
        "subject=CN=a b,O=Example\\, Inc.",
        "cn=a b, o=Example, Inc.",
        "o = Example, Inc., cn = a b",
        "O=Example, Inc., CN=a b",
        "Subject: O = \"Example, Inc.\", CN = a b",
        "subject=CN=a b,O=\"Example, Inc.\"",
    ] {
        assert_eq!(name(typed).to_string(), "CN=a b,O=Example\\, Inc.", "{typed}");
    }
    assert_eq!(name("subject=C = GB, O = b, CN = a"), name("CN=a,O=b,C=GB"));
    assert_eq!(name("Lab CA").to_string(), "CN=Lab CA");
    assert_eq!(name("CN=Zoë").common_name().unwrap(), "Zoë");
    assert_eq!(name("CN=LAB  ca"), name("Lab CA"));
    assert_ne!(name("CN=a,O=b"), name("O=b,CN=a"));
    for typed in [
        "",
        "CN=",
        "C=England",
        "CN=a/O=b",
        "/CN=a,O=b",
        "CN=a; O=b",
        "XY=1",
        "CN=a\u{1b}[2J",
        "CN=\\ff",
        &"x".repeat(65),
    ] {
        assert_eq!(typed.parse::<Name>().unwrap_err().kind(), ErrorKind::InvalidInput, "{typed}");
    }
}

#[test]
fn alternative_names_are_recognised_without_a_prefix() {
    for (typed, shown) in [
        ("WWW.example.test.", "DNS:www.example.test"),
        ("dns: *.example.test", "DNS:*.example.test"),
        ("127.0.0.1", "IP:127.0.0.1"),
        ("[::1]", "IP:::1"),
        ("IP:::1", "IP:::1"),
        ("Ann@example.test", "email:Ann@example.test"),
    ] {
        assert_eq!(typed.parse::<AltName>().unwrap().to_string(), shown);
    }
    for typed in [
        "",
        "a b",
        "1.2.3.256",
        "IP:host",
        "https://a.test/",
        "a.test:443",
        "a.*.test",
        "bücher.test",
        "@a",
    ] {
        assert!(typed.parse::<AltName>().is_err(), "{typed}");
    }
}

#[test]
fn a_wildcard_stands_for_exactly_one_label() {
    let covers =
        |pattern: &str, host: &str| AltName::Dns(pattern.into()).covers(&host.parse().unwrap());
    assert!(
        covers("*.example.test", "www.example.test")
            && covers("WWW.example.test", "www.example.test")
    );
    for (pattern, host) in [
        ("*.example.test", "example.test"),
        ("*.example.test", "a.b.example.test"),
        ("*.test", "a.test"),
        ("w*.example.test", "www.example.test"),
        ("127.0.0.1", "127.0.0.1"),
    ] {
        assert!(!covers(pattern, host), "{pattern} covers {host}");
    }
}

#[test]
fn a_date_is_in_utc_and_starts_with_its_year() {
    assert_eq!(time("2026-03-01T13:00:00+01:00").to_string(), "2026-03-01 12:00:00 UTC");
    assert_eq!(time("2026-03-01 12:00:00 UTC"), time("2026-03-01 12:00"));
    for typed in ["01-03-26", "2026-02-30", "03/01/2026", "tomorrow"] {
        assert!(typed.parse::<Time>().is_err(), "{typed}");
    }
}

#[test]
fn a_chain_verifies_in_any_order_and_only_within_its_dates() {
    let root = Party::root("Root", 1024);
    let upper = root.issue("Upper", 1032, true);
    let lower = upper.issue("Lower", 1040, true);
    let leaf = lower.issue("www.example.test", 1048, false);
    for chain in [[&upper, &lower, &root], [&root, &lower, &upper]] {
        let verified = verify_at("2026-06-01", &leaf, &chain, &root).unwrap();
        assert_eq!(
            verified.path,
            [&leaf, &lower, &upper, &root].map(|party| party.certificate.clone())
        );
        assert_eq!(codes(&verified.diagnostics), [Code::Error(ErrorKind::Insecure); 4]);
    }
    let at = |date| verify_at(date, &leaf, &[&upper, &lower], &root).unwrap_err().to_string();
    assert!(at("2027-01-01").contains("expired on 2027-01-01"));
    assert!(at("2025-12-31").contains("not valid before 2026-01-01"));
    assert!(
        refusal(&leaf, &[&lower], &root).contains("\"CN=Upper\", which is neither in the chain")
    );
}

#[test]
fn a_refusal_names_the_certificate_and_the_rule() {
    let root = Party::root("Root", 1024);
    let middle = root.issue("Middle", 1032, false);
    let leaf = middle.issue("Leaf", 1040, false);
    assert!(refusal(&leaf, &[&middle], &root).starts_with("\"Middle\" is not a CA"));

    let impostor = Party::root("Root", 1048);
    assert!(
        refusal(&middle, &[], &impostor).contains("has a signature that \"Root\" did not make")
    );
    // A root that comes with the chain earns no trust.
    assert!(
        refusal(&middle, &[&root], &Party::root("Other", 1048)).contains("not one of the roots")
    );
    assert!(verify_at("2026-06-01", &middle, &[&impostor], &root).is_ok());
}

#[test]
fn loops_long_chains_and_look_alikes_meet_a_limit() {
    let root = Party::root("Root", 1024);
    let (first, second) = (Party::root("A", 1032), Party::root("B", 1040));
    let (a_by_b, b_by_a) = (second.issue("A", 1032, true), first.issue("B", 1040, true));
    let leaf = first.issue("Leaf", 1048, false);
    assert!(refusal(&leaf, &[&a_by_b, &b_by_a], &root).contains("loop"));

    // Each of these has a good signature from each of the other kind, so the paths are countless.
    let look_alikes: Vec<_> = (0..40)
        .flat_map(|_| [second.issue("A", 1032, true), first.issue("B", 1040, true)])
        .collect();
    assert!(
        refusal(&leaf, &look_alikes.iter().collect::<Vec<_>>(), &root)
            .contains("limit of 2000 signature checks")
    );

    let mut chain = vec![root.issue("CA 1", 1032, true)];
    for number in 2..=MAX_PATH_LENGTH {
        chain.push(chain[number - 2].issue(&format!("CA {number}"), 1032, true));
    }
    let all: Vec<_> = chain.iter().collect();
    assert_eq!(
        verify_at("2026-06-01", all[MAX_PATH_LENGTH - 2], &all, &root).unwrap().path.len(),
        MAX_PATH_LENGTH
    );
    assert!(refusal(all[MAX_PATH_LENGTH - 1], &all, &root).contains("longer than the limit"));
}

#[test]
fn no_altered_certificate_verifies() {
    let root = Party::root("Root", 1024);
    let mut leaf = root.issue("www.example.test", 1032, false);
    let original = leaf.certificate.as_der().to_vec();
    let mut random = Random::seeded(22);
    let flipped = (0..original.len() * 8).map(|bit| {
        let mut bytes = original.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        bytes
    });
    let mut decoded = 0;
    for bytes in flipped
        .chain((0..2000).map(|_| random.mutated(&original)))
        .filter(|bytes| *bytes != original)
    {
        let Ok(certificate) = Certificate::from_der(&bytes) else { continue };
        let shown = certificate.describe().lines();
        assert!(!shown.iter().any(|(_, value)| value.contains(char::is_control)), "{shown:?}");
        leaf.certificate = certificate;
        refusal(&leaf, &[], &root);
        decoded += 1;
    }
    assert!(decoded > 2000);
}

#[test]
fn a_certificate_with_a_rare_or_flawed_field_gives_its_key_but_cannot_be_verified() {
    let public = key(1024).public_key().clone();
    let spki = forms::public_bytes(&public, Format::Spki, true);
    let with_extensions =
        |extensions: &[u8]| forms::certificate_der(&spki, "leaf", "CA", extensions);
    let changed = |from: &[u8], to: &[u8]| {
        let mut der = with_extensions(&forms::key_usage(0xa0));
        let start = der.windows(from.len()).position(|window| window == from).unwrap();
        der[start..start + from.len()].copy_from_slice(to);
        der
    };
    for (flaw, der) in [
        ("a UniversalString", changed(b"\x0c\x04leaf", b"\x1c\x04\0\0\0a")),
        ("an extension that is not one", with_extensions(&[5, 0])),
    ] {
        let file = Keyring::of_bytes(&der).unwrap();
        let selected = file.key_for(Job::Encrypt).expect(flaw).chosen;
        assert_eq!((&selected.public, selected.certificate), (&public, None), "{flaw}");
        assert!(file.certificates().is_err() && Certificate::from_der(&der).is_err(), "{flaw}");
    }
}

#[test]
fn no_altered_request_is_granted() {
    let root = Party::root("Root", 1024);
    let original = request(&key(1032), &name("a.test"), &options(false)).unwrap().as_der().to_vec();
    let mut decoded = 0;
    for index in 0..original.len() {
        let mut bytes = original.clone();
        bytes[index] ^= 1;
        let Ok(altered) = Request::from_der(&bytes) else { continue };
        assert!(
            issue(&altered, from_ref(&root.certificate), &root.key, &options(false)).is_err(),
            "byte {index}"
        );
        decoded += 1;
    }
    assert!(decoded > 200);
}

#[test]
fn issuing_needs_a_ca_with_its_own_key_and_warns_of_a_longer_life() {
    let root = Party::root("Root", 2048);
    let leaf = root.issue("Leaf", 3072, false);
    let request = request(&leaf.key, &name("a.test"), &Options::default()).unwrap();
    let by = |issuer: &Party, key, days| {
        issue(
            &request,
            from_ref(&issuer.certificate),
            key,
            &Options { days, insecure: false, ..options(false) },
        )
    };
    assert_eq!(
        codes(&by(&root, &root.key, 365).unwrap().diagnostics),
        [Code::Named("names-copied")]
    );
    assert!(
        codes(&by(&root, &root.key, 366).unwrap().diagnostics)
            .contains(&Code::Named("outlives-issuer"))
    );
    assert_eq!(by(&root, &leaf.key, 1).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(by(&leaf, &leaf.key, 1).unwrap_err().kind(), ErrorKind::Insecure);
    for days in [0, u32::MAX] {
        assert_eq!(by(&root, &root.key, days).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    let after_expiry = Options { not_before: Some(time("2027-06-01")), ..Options::default() };
    assert!(
        issue(&request, from_ref(&root.certificate), &root.key, &after_expiry)
            .unwrap_err()
            .to_string()
            .contains("has expired")
    );
    // A single word is not taken for a host name.
    assert_eq!(leaf.certificate.alt_names(), []);
    let serial = || by(&root, &root.key, 1).unwrap().certificate.describe().serial_number;
    assert_ne!(serial(), serial());
}

#[test]
fn a_certificate_is_the_same_however_its_text_was_saved() {
    let certificate = Party::root("Root", 1024).certificate;
    for (journey, bytes) in travelled_in_frame(&String::from_utf8(certificate.to_pem()).unwrap()) {
        assert_eq!(
            Keyring::of_bytes(&bytes).unwrap().certificates().unwrap(),
            from_ref(&certificate),
            "{journey}"
        );
    }
}

#[test]
fn pkcs12_holds_the_key_and_only_its_own_chain() {
    let root = Party::root("Root", 1024);
    let leaf = root.issue("Leaf", 1032, false);
    let passphrase = Passphrase::new("señal 42");
    let protected = Pkcs12Options { passphrase: Some(passphrase.clone()), ..Default::default() };
    let chain = [root.certificate.clone(), leaf.certificate.clone()];
    let undecided = write_pkcs12(&leaf.key, &chain, &Pkcs12Options::default());
    assert_eq!(undecided.unwrap_err().kind(), ErrorKind::PassphraseNeeded);
    let written = write_pkcs12(&leaf.key, &chain, &protected).unwrap();
    let mut file = Keyring::of_bytes(&written).unwrap();
    assert_eq!(file.certificates().unwrap_err().kind(), ErrorKind::PassphraseNeeded);
    file.unlock_with(&passphrase).unwrap();
    assert_eq!(file.certificates().unwrap(), [leaf.certificate.clone(), root.certificate.clone()]);
    assert_eq!(file.private_key().unwrap().public_key(), leaf.key.public_key());

    let stranger = root.issue("Stranger", 1040, false).certificate;
    for certificates in [
        vec![root.certificate],
        vec![leaf.certificate.clone(), stranger],
        vec![leaf.certificate, Party::root("Root", 1040).certificate],
    ] {
        let error = write_pkcs12(&leaf.key, &certificates, &protected).err().unwrap();
        assert!(error.to_string().contains("does not belong to the key"), "{error}");
    }
}

#[test]
fn an_error_says_which_input_is_at_fault() {
    let (root, other) = (Party::root("Root", 2048), Party::root("Other", 1024));
    let leaf = root.issue("Leaf", 1032, false);
    let (issuer, stranger) = (from_ref(&root.certificate), from_ref(&other.certificate));
    let strict = Options { insecure: false, ..options(false) };
    let asked = |key| request(key, &name("Leaf"), &options(false)).unwrap();
    let (weak, good) = (asked(&leaf.key), asked(&root.key));
    let list = RevokeOptions { at: strict.not_before, insecure: true, ..Default::default() };
    let foreign = revoke(&[], stranger, &other.key, &list).unwrap().crl;
    let extended = RevokeOptions { previous: Some(foreign), ..list.clone() };
    let no_days = Options { days: 0, ..strict.clone() };
    let errors = [
        (issue(&weak, issuer, &root.key, &strict).err(), Setting::FILE),
        (issue(&good, issuer, &other.key, &strict).err(), Setting::KEY),
        (issue(&good, stranger, &other.key, &strict).err(), Setting::KEY),
        (issue(&good, from_ref(&leaf.certificate), &leaf.key, &strict).err(), Setting::ISSUER),
        (issue(&good, issuer, &root.key, &no_days).err(), Setting::DAYS),
        (revoke(stranger, issuer, &root.key, &list).err(), Setting::FILE),
        (revoke(&[], issuer, &root.key, &extended).err(), Setting::CRL),
        (write_pkcs12(&root.key, stranger, &Default::default()).err(), Setting::CERTIFICATE),
        (write_pkcs12(&root.key, issuer, &Default::default()).err(), Setting::NEW_PASSPHRASE),
    ];
    for (error, setting) in errors {
        assert_eq!(error.as_ref().unwrap().setting(), Some(setting), "{error:?}");
    }
}

#[test]
fn the_hint_for_a_certificate_that_starts_later_that_day_gives_a_time_that_works() {
    let from_noon = Options { not_before: Some(time("2026-01-01 12:00")), ..options(true) };
    let root = self_signed(&key(1024), &name("Root"), &from_noon).unwrap().certificate;
    let as_of = |at| {
        let options = VerifyOptions { at: Some(time(at)), insecure: true, ..Default::default() };
        verify(&root, &[], from_ref(&root), &options)
    };
    let hint = as_of("2026-01-01").unwrap_err().advice().unwrap().for_command_line(None);
    assert!(hint.ends_with("`--at 2026-01-01T12:00:00Z`"), "{hint}");
    assert!(as_of("2026-01-01T12:00:00Z").is_ok());
}

#[test]
fn a_label_is_what_x509_cert_displays() {
    use crate::x509::Name;
    use der::Encode;
    let wrap = |tag: u8, content: &[u8]| [&[tag, content.len() as u8], content].concat();
    let mut random = crate::secret::Random::seeded(1);
    for _ in 0..3000 {
        let parts = [(); 2].map(|()| {
            let [kind, tag, value @ ..] = random.array::<5>();
            let value = value.map(|byte| b"aZ09  '(+,-./:=?#&"[usize::from(byte) % 18]);
            let oid = wrap(6, &[0x55, 4, 3 + kind % 9]);
            let value = wrap([0x0c, 0x13, 0x16][usize::from(tag % 3)], &value);
            wrap(0x31, &wrap(0x30, &[oid, value].concat()))
        });
        let encoded = wrap(0x30, &parts.concat());
        let name = Name::read(&encoded);
        assert_eq!(name.decoded().to_der().unwrap(), encoded);
        assert_eq!(name.label(), name.decoded().to_string());
    }
}
