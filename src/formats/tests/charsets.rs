//! Key files that were joined from text in several character sets.

use super::forms::{private, public, ssh};
use crate::keyfile::{Format, Passphrase, read_public};
use crate::keyring::{Job, Keyring, Source};
use crate::testing::key;

fn little_endian(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn big_endian(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_be_bytes).collect()
}

/// Unmarked, marked, and marked in each order of UTF-16.
fn in_each_charset(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{text}");
    [text.into(), marked.clone().into(), little_endian(&marked), big_endian(&marked)]
}

#[track_caller]
fn assert_is_mixed(file: &[u8]) {
    let error = Keyring::of_bytes(file).and_then(|keys| keys.keys_for(Job::Public)).err().unwrap();
    assert!(error.to_string().contains("mixes character sets"), "{error}");

    // In a folder it must not be left out: it may hold a recipient, or revoke a signer.
    let sound = ssh(key(2048).public_key(), "");
    let mut folder = Keyring::new();
    folder.add(Source::in_folder("folder", "sound", sound.as_bytes()));
    folder.add(Source::in_folder("folder", "mixed", file));
    for job in [Job::Publish, Job::Verify] {
        let error = folder.keys_for(job).err().unwrap();
        assert!(error.to_string().contains("mixes character sets"), "{error}");
    }
}

#[test]
fn joined_files_give_both_keys_or_an_error_that_names_the_character_sets() {
    let second = key(2048);
    // An odd length shifts the UTF-16 after it by one byte.
    for comment in ["a", "ab", "ひらがなのなまえ"] {
        let first = in_each_charset(&ssh(key(1024).public_key(), comment));
        for text in [ssh(second.public_key(), ""), private(&second, Format::Pkcs8)] {
            for (i, j) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))) {
                let file = [&first[i][..], &in_each_charset(&text)[j]].concat();
                if i == j || i.max(j) < 2 {
                    let keys = Keyring::of_bytes(&file).unwrap().keys_for(Job::Public).unwrap();
                    assert_eq!(keys.chosen.len(), 2, "{comment} {i} {j}");
                } else {
                    assert_is_mixed(&file);
                }
            }
        }
    }
}

#[test]
fn a_short_part_in_another_character_set_is_noticed() {
    let line = ssh(key(1024).public_key(), "");
    let [plain, _, wide, _] = in_each_charset(&line);
    assert_is_mixed(&[&wide[..], b"# ", &wide].concat());
    assert_is_mixed(&[&plain[..], &little_endian("\u{feff}# "), &plain].concat());
}

#[test]
fn utf16_with_no_mark_is_refused() {
    let pem = public(key(1024).public_key(), Format::Spki);
    assert_is_mixed(&little_endian(&pem));
    assert_is_mixed(&big_endian(&pem));
}

#[test]
fn prose_in_any_script_is_not_taken_for_a_mix() {
    let pem = public(key(1024).public_key(), Format::Spki);
    let rule = "═".repeat(70);
    for prose in
        ["これはわたしのこうかいかぎです。", "这是我的公钥，请查收。", "यह मेरी कुंजी है", &rule]
    {
        for file in in_each_charset(&format!("{prose}\n{pem}")) {
            assert_eq!(&read_public(&file).unwrap(), key(1024).public_key(), "{prose}");
        }
    }
}

#[test]
fn a_passphrase_in_utf16_with_no_mark_can_be_typed() {
    for file in [little_endian("señal\r\n"), big_endian("señal")] {
        assert_eq!(Passphrase::from_file(&file).bytes(), "señal".as_bytes());
    }
}
