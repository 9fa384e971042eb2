//! Under the wrong key, one block in 500 has the frame of PSS, and one in 1,000 even unmasks.
//! These tests pick such blocks on purpose.

use super::{MESSAGE, assert_fails};
use crate::formats::foreign::Foreign;
use crate::padding::pss::{self, Pss};
use crate::secret::{Nat, Random};
use crate::signature::claim::{Claim, open};
use crate::signature::{peek, verify_any};
use crate::testing::key;
use crate::{Hash, PublicKey};
use md5::{Digest, Md5};
use std::io::Cursor;

fn is_framed(key: &PublicKey, signature: &[u8]) -> bool {
    open(key, signature).is_some_and(|block| pss::has_frame(&block, key.bits()))
}

fn unmasks(key: &PublicKey, signature: &[u8]) -> bool {
    open(key, signature).is_some_and(|block| !Claim::all(key, &block).is_empty())
}

fn reversed(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().rev().copied().collect()
}

/// The first signature with a salt from `start` up that is `wanted`. A known start spares the search.
fn signature_that(start: u32, wanted: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let key = key(2048);
    let pss = Pss { hash: Hash::Sha256, mgf1_hash: Hash::Sha256, modulus_bits: 2048 };
    let sign = |salt: u32| {
        let block = pss.encode(&Hash::Sha256.of(&[MESSAGE]), &salt.to_be_bytes()).unwrap();
        key.public_key().block(key.private_op(&Nat::from_be_bytes(&block)).unwrap())
    };
    (start..).map(sign).find(|bytes| wanted(bytes)).unwrap()
}

fn noise_that(length: usize, wanted: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let mut random = Random::seeded(1);
    std::iter::repeat_with(|| random.bytes(length)).find(|bytes| wanted(bytes)).unwrap()
}

#[test]
fn reverse_order_is_named_whatever_the_reversed_bytes_open_to() {
    let key = key(2048).public_key().clone();
    let framed = signature_that(578, |bytes| {
        is_framed(&key, &reversed(bytes)) && !unmasks(&key, &reversed(bytes))
    });
    let unmasking = signature_that(1309, |bytes| unmasks(&key, &reversed(bytes)));
    for signature in [framed, unmasking] {
        assert_fails(MESSAGE, &reversed(&signature), "reverse order");
    }
}

#[test]
fn a_cause_that_may_be_an_accident_admits_another_key() {
    let key = key(2048).public_key().clone();
    assert_fails(MESSAGE, &noise_that(256, |bytes| is_framed(&key, bytes)), "another key");
    let unmasking = noise_that(256, |bytes| unmasks(&key, bytes));
    assert_fails(MESSAGE, &unmasking, "another key");
    assert_fails(MESSAGE, &reversed(&unmasking), "another key");
}

#[test]
fn another_key_size_is_named_though_a_part_or_a_padding_unmasks() {
    let key = key(2048).public_key().clone();
    let short = noise_that(128, |bytes| unmasks(&key, &[&[0; 128], bytes].concat()));
    assert_fails(MESSAGE, &short, "another key size, 1024 bits");
    let long = noise_that(384, |bytes| unmasks(&key, &bytes[..256]));
    assert_fails(MESSAGE, &long, "another key size, 3072 bits");
}

#[test]
fn the_signer_is_preferred_to_a_key_that_unmasks_by_accident() {
    let keys = [key(2047), key(2048)].map(|key| key.public_key().clone());
    let signature = signature_that(1168, |bytes| unmasks(&keys[0], bytes));
    assert_eq!(peek(&keys, &signature).unwrap().key, Some(1));
    let changed = Cursor::new([MESSAGE, b"\n"].concat());
    let error = verify_any(&keys, changed, &signature, &Default::default()).unwrap_err();
    assert!(error.to_string().contains("without its last newline"), "{error}");
}

#[test]
fn md5_with_the_longest_salt_is_named_only_for_its_message() {
    let key = key(2048);
    // The first salt under which another hash unmasks the block too, and the first under which none does.
    for is_ambiguous in [true, false] {
        let sign = |byte| {
            let (salt, mut db) = ([byte; 238], [&[1][..], &[byte; 238]].concat());
            let h = Md5::digest([&[0; 8][..], &Md5::digest(MESSAGE), &salt].concat());
            crate::padding::mask_with(Box::new(Md5::new()), &h, &mut db);
            db[0] &= 0x7f;
            let block = Nat::from_be_bytes(&[&db[..], &h, &[0xbc]].concat());
            key.public_key().block(key.private_op(&block).unwrap())
        };
        let signature = (0..=255)
            .map(sign)
            .find(|bytes| unmasks(key.public_key(), bytes) == is_ambiguous)
            .unwrap();
        assert_fails(MESSAGE, &signature, "PSS with MD5");
        assert_fails(b"another message", &signature, "hash is unknown");
    }
}

#[test]
fn a_raw_signature_that_starts_like_another_format_is_still_one() {
    let keys = [key(1024), key(2048)].map(|bytes| bytes.public_key().clone());
    let signature = signature_that(24503, |bytes| Foreign::of(bytes).is_some());
    let verified = verify_any(&keys, Cursor::new(MESSAGE), &signature, &Default::default());
    let (signer, _) = verified.unwrap();
    assert_eq!(signer, 1);
    assert_fails(MESSAGE, &[&signature[..], b"\n"].concat(), "something was added");
}
