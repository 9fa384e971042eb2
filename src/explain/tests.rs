use super::*;
use crate::Result;
use crate::keyfile::{self, Format, WriteOptions};
use crate::keyring::{Job, Keyring};
use crate::secret::Random;
use crate::testing::key;
use crate::text::to_hex;
use crate::working::{Observer, Radix, Style, Working};
use crate::{encryption, signature, stream};

const NOTE: &[u8] = b"Lab 4 is due on Friday.";

fn private_file(format: Format, der: bool) -> Vec<u8> {
    let mut options = WriteOptions::new(format);
    options.der = der;
    keyfile::write_private(&key(2048), &options).unwrap().to_vec()
}

/// The working without its white space, and the outcome.
fn explained(file: &[u8], secrets: bool) -> (String, Result<String>) {
    let selected = Keyring::of_bytes(&private_file(Format::Pkcs8, true))
        .unwrap()
        .key_for(Job::Either)
        .unwrap()
        .chosen;
    let options = ExplainOptions { keys: vec![selected], secrets, ..Default::default() };
    let mut working = Working::complete();
    let outcome = RealFile::read("file", file).unwrap().explain(options, &mut working);
    (working.render(Style::Text, Radix::Decimal, "").split_whitespace().collect(), outcome)
}

fn sealed(content: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    stream::encrypt(&[key(2048).public_key().clone()], content, &mut file).unwrap();
    file
}

fn samples() -> Vec<Vec<u8>> {
    let mut files = vec![
        sealed(NOTE),
        encryption::encrypt(key(2048).public_key(), NOTE).unwrap(),
        private_file(Format::Pkcs8, true),
        private_file(Format::Pkcs1, true),
    ];
    files.extend(
        [Format::Pkcs8, Format::OpenSsh, Format::Jwk].map(|format| private_file(format, false)),
    );
    files
}

/// Whether the working shows any eight bytes of a private number, or the message.
fn shows_a_secret(working: &str) -> bool {
    let crate::Secrets { d, p, q, dp, dq, qinv } = key(2048).secrets_vartime();
    let secrets = [d, p, q, dp, dq, qinv].map(|number| number.to_bytes_be());
    let pieces = secrets.iter().map(Vec::as_slice).chain([NOTE]).flat_map(|bytes| bytes.windows(7));
    pieces.map(to_hex).any(|piece| working.contains(&piece)) || working.contains("Friday")
}

#[test]
fn secrets_are_shown_only_on_request() {
    for file in samples() {
        let ((hidden, outcome), (shown, _)) = (explained(&file, false), explained(&file, true));
        outcome.unwrap();
        assert!(!shows_a_secret(&hidden) && shows_a_secret(&shown), "{hidden}");
        assert!(hidden.contains("notconstant-time") && !hidden.contains("WRONG"));
    }
}

#[test]
fn a_damaged_file_gives_no_secret_away() {
    let mut random = Random::seeded(24);
    for file in samples() {
        for _ in 0..40 {
            let (working, _) = explained(&random.mutated(&file), false);
            assert!(!shows_a_secret(&working), "{working}");
        }
    }
}

#[test]
fn the_first_wrong_value_is_marked() {
    let flipped = |mut file: Vec<u8>, from_end: usize| {
        let place = file.len() - from_end;
        file[place] ^= 1;
        file
    };
    let der = private_file(Format::Pkcs1, true);
    let long = sealed(&[7; 400_000]);
    // The MAC is base64, and must stay so.
    let mut wrong_mac = sealed(NOTE);
    let digit = wrong_mac.len() - (NOTE.len() + 16 + 16 + 20);
    wrong_mac[digit] = if wrong_mac[digit] == b'A' { b'B' } else { b'A' };
    for (file, value) in [
        (flipped(der.clone(), 1), "qinv"),
        (flipped(der.clone(), 150), "dq"),
        (der[..300].to_vec(), "theINTEGERatoffset273"),
        (flipped(long.clone(), 1), "chunk7"),
        (flipped(long, 200_000), "chunk4"),
        (wrong_mac, "theMAC"),
    ] {
        let (working, outcome) = explained(&file, false);
        assert!(
            outcome.is_err() && working.contains(&format!("thatiswrongis{value}")),
            "{value}: {working}"
        );
        assert_eq!(working.matches("WRONG").count(), 1);
    }
}

#[test]
fn a_long_age_file_lists_only_its_ends() {
    let (working, outcome) = explained(&sealed(&[7; 2_000_000]), false);
    outcome.unwrap();
    assert!(
        working.contains("000000000000000000001e01") && working.contains("from3to29arenotlisted"),
        "{working}"
    );
}

#[test]
fn a_signature_is_told_from_a_ciphertext_and_has_a_picture() {
    let signed = signature::sign(&key(2048), NOTE).unwrap();
    let (working, outcome) = explained(&signed, false);
    assert!(working.contains("saltof32bytes") && outcome.unwrap().contains("comparison"));
    let mut picture = Working::complete();
    picture.step(layouts::oaep_block(256, 32));
    assert!(
        picture
            .render(Style::Html, Radix::Decimal, "")
            .contains("<b>maskedDB</b> <small>223 bytes")
    );
}
