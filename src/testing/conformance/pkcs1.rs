//! RSA Laboratories' vectors for PKCS #1 v2.1.

use super::vectors::{hex, vector_text};
use crate::key::Numbers;
use crate::padding::oaep::Oaep;
use crate::secret::Nat;
use crate::signature::{self, Plan, SignOptions, VerifyOptions};
use crate::stream::blocks;
use crate::{Hash, PrivateKey};

/// A key, and its cases of message, randomness and result. A key has 8 values and 6 cases.
fn groups(name: &str) -> Vec<(PrivateKey, Vec<[Vec<u8>; 3]>)> {
    let mut values: Vec<Vec<u8>> = Vec::new();
    let text = vector_text(name);
    let (_, examples) = text.split_once("# Example 1:").unwrap();
    for line in examples.lines().skip(1) {
        match line.trim() {
            label if label.starts_with('#') => values.extend(label.ends_with(':').then(Vec::new)),
            "" => {}
            digits => values.last_mut().unwrap().extend(hex(digits)),
        }
    }
    let group = |x: &[Vec<u8>]| {
        let key = Numbers::private(&x[0], &x[1], &x[2], [&x[3], &x[4], &x[5], &x[6], &x[7]]);
        (key.private_key().unwrap(), x[8..].as_chunks().0.to_vec())
    };
    values.chunks(8 + 6 * 3).map(group).collect()
}

#[test]
#[ignore = "needs the public vectors"]
fn oaep() {
    let (oaep, mut count) = (Oaep { hash: Hash::Sha1, mgf1_hash: Hash::Sha1, label: b"" }, 0);
    for (key, cases) in groups("pkcs1/oaep-vect.txt") {
        for [message, seed, ciphertext] in cases {
            let (public, mut plain) = (key.public_key(), Vec::new());
            let padded = Nat::from_be_bytes(&oaep.encode(&message, &seed, public.size()));
            assert_eq!(public.block(public.public_op(&padded)), ciphertext);
            let options = blocks::Options { hash: Hash::Sha1, ..Default::default() };
            blocks::decrypt(&key, &ciphertext[..], &mut plain, &options).unwrap();
            assert_eq!(plain, message);
            count += 1;
        }
    }
    assert_eq!(count, 60);
}

#[test]
#[ignore = "needs the public vectors"]
fn pss() {
    let (hash, mut count) = (Some(Hash::Sha1), 0);
    for (key, cases) in groups("pkcs1/pss-vect.txt") {
        for [message, salt, expected] in cases {
            let public = key.public_key();
            let plan =
                Plan::new(public, &SignOptions { hash, insecure: true, ..Default::default() });
            let block = plan.unwrap().encode(&Hash::Sha1.of(&[&message]), &salt).unwrap();
            assert_eq!(public.block(key.private_op(&block).unwrap()), expected);
            let options = VerifyOptions { hash, insecure: true, ..Default::default() };
            let verified =
                signature::verify_with(public, &message[..], &expected, &options).unwrap();
            assert_eq!(verified.salt_length, Some(salt.len()));
            count += 1;
        }
    }
    assert_eq!(count, 60);
}
