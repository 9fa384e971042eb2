//! One fuzz target for all the parsers. The variable `PARSER` chooses, and `fuzz/run` sets it.

#![no_main]

use rsakit::internal::keyfile::{self, Format, Passphrase, WriteOptions};
use rsakit::internal::keyring::{Job, Keyring};
use rsakit::internal::math::{self, Radix};
use rsakit::internal::{cert, cms, signature};
use rsakit::{PrivateKey, jwe, stream};
use std::sync::LazyLock;

/// What `fuzz/run` encrypts and signs for its seeds, and their passphrase.
const MESSAGE: &[u8] = b"seed";

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("PARSER is set"));
static KEY: LazyLock<PrivateKey> = LazyLock::new(|| {
    keyfile::read_private(include_bytes!("../keys/demo-PUBLIC-KNOWLEDGE.pem")).expect("a sound key")
});

libfuzzer_sys::fuzz_target!(init: rsakit::set_threads(1), |data: &[u8]| match PARSER.as_str() {
    "key" => key(data),
    "header" | "armor" => age_file(data),
    "signature" => signature_file(data),
    "blocks" => blocks(data),
    "certificate" => certificates(data),
    "crl" => crls(data),
    "message" => message(data),
    "number" => number(data),
    other => panic!("there is no parser {other}"),
});

/// Whatever loads can be written and read back.
fn key(data: &[u8]) {
    let file = rsakit::internal::lab::RealFile::read("file", data).expect("read from memory");
    let _ = file.explain(Default::default(), &mut Vec::new());
    let _ = rsakit::internal::keyring::entries(data);
    let Ok(mut file) = Keyring::of_bytes(data) else { return };
    let _ = file.keys_for(Job::Encrypt);
    let _ = file.unlock_with(&Passphrase::new(MESSAGE));
    let _ = (file.key_for(Job::Private), file.with_passphrase(data, None));
    for selected in file.keys_for(Job::Encrypt).map(|all| all.chosen).unwrap_or_default() {
        let key = selected.public;
        let written =
            keyfile::write_public(&key, &WriteOptions::new(Format::Spki)).expect("written");
        assert_eq!(keyfile::read_public(&written).expect("read back"), key);
    }
}

/// Whatever decodes can be shown, searched for a path, and answered as a request.
fn certificates(data: &[u8]) {
    let text = String::from_utf8_lossy(data);
    let _ = (text.parse::<cert::Name>(), text.parse::<cert::AltName>(), text.parse::<cert::Time>());
    let Ok(file) = Keyring::of_bytes(data) else { return };
    let all = file.certificates().unwrap_or_default();
    let _ = (cert::leaf_of(&all), cert::chain_of(KEY.public_key(), &all));
    for certificate in &all {
        assert!(!certificate.describe().subject.contains(char::is_control));
        let options = cert::VerifyOptions::default();
        let _ = cert::verify(certificate, &all, &all, &options);
        assert!(cert::verify(certificate, &all, &[], &options).is_err());
    }
    for request in file.requests().unwrap_or_default() {
        let _ =
            (request.describe().lines(), cert::issue(&request, &all, &KEY, &Default::default()));
    }
}

/// Whatever decodes can be applied, and never makes a certificate valid without its root.
fn crls(data: &[u8]) {
    if let Ok(crl) = cert::Crl::from_der(data) {
        assert_eq!(crl.as_der(), data);
    }
    let Ok(file) = Keyring::of_certificate_file("file", data) else { return };
    let all = file.certificates().unwrap_or_default();
    let mut options = cert::VerifyOptions::default();
    options.crls = file.crls().unwrap_or_default();
    options.partial_chain = true;
    for certificate in &all {
        let _ = cert::verify(certificate, &all, &all[all.len() - 1..], &options);
        assert!(cert::verify(certificate, &all, &[], &options).is_err());
    }
}

fn signature_file(data: &[u8]) {
    let key = KEY.public_key();
    let _ = (
        signature::verify(key, MESSAGE, data),
        rsakit::message::jws::verify(&[key.clone().into()], data, &Default::default()),
    );
    if let Ok(description) = rsakit::inspect::inspect(data, std::slice::from_ref(key)) {
        description.contents.lines(&[]);
    }
    let _ = cms::certificates(data);
    let _ = cms::verify_attached(cms::Trust::Anyone, data, &Default::default());
    let _ = (signature::recover(key, data), signature::recover_unpadded(key, data));
    // As the message, the input reaches the readers that explain a failure.
    static SIGNED: LazyLock<Vec<u8>> =
        LazyLock::new(|| signature::sign(&KEY, MESSAGE).expect("signed"));
    assert_eq!(signature::verify(key, data, &SIGNED).is_ok(), data == MESSAGE);
}

/// Nothing but the message comes out, unless the envelope has no integrity check.
fn message(data: &[u8]) {
    let (keys, options) = (std::slice::from_ref(&*KEY), Default::default());
    if let Ok(opened) = cms::decrypt(keys, &[], data) {
        assert!(opened.content == MESSAGE || !opened.diagnostics.is_empty());
    }
    assert!(jwe::decrypt(keys, data).ok().is_none_or(|content| content == MESSAGE));
    let trust = cms::Trust::Keys(std::slice::from_ref(KEY.public_key()));
    assert!(
        cms::verify_attached(trust, data, &options)
            .ok()
            .is_none_or(|verified| verified.content == MESSAGE)
    );
    assert!(cms::verify_detached(trust, &b"other"[..], data, &options).is_err());
}

/// The input is also tried with enough blank lines after it to be read as a stream.
fn blocks(data: &[u8]) {
    for input in [data, &[data, &[b'\n'; 1 << 16]].concat()] {
        let _ = stream::blocks::decrypt(&KEY, input, std::io::sink(), &Default::default());
    }
}

/// Nothing but the message ever comes out.
fn age_file(data: &[u8]) {
    let mut plain = Vec::new();
    let outcome = stream::decrypt(std::slice::from_ref(&KEY), data, &mut plain);
    assert!(plain == MESSAGE || (outcome.is_err() && plain.is_empty()));
    let mut part = Vec::new();
    let ranged = stream::decrypt_range(
        std::slice::from_ref(&KEY),
        std::io::Cursor::new(data),
        1,
        9,
        &mut part,
    );
    assert!(ranged.is_ok() == outcome.is_ok() && (part == MESSAGE[1..] || ranged.is_err()));
}

/// Whatever parses prints back to itself.
fn number(data: &[u8]) {
    for radix in [Radix::Decimal, Radix::Hex] {
        let _ = math::parse_list(data, radix);
        if let Ok(x) = math::parse(data, radix) {
            assert_eq!(math::parse(Radix::Hex.format(&x), Radix::Hex).expect("read back"), x);
        }
    }
}
