use super::*;
use crate::Hash;
use crate::testing::key;

fn oaep(hash: Hash, mgf1_hash: Hash) -> Options {
    Options { hash, mgf1_hash: Some(mgf1_hash), ..Options::default() }
}

#[test]
fn one_block_holds_its_capacity_and_no_more() {
    let key = key(2048);
    for (scheme, capacity) in [(Scheme::Oaep, 190), (Scheme::Pkcs1, 245)] {
        for encoding in
            [None, Some(Encoding::Hex), Some(Encoding::Base64), Some(Encoding::Base64Url)]
        {
            let options = Options { scheme, encoding, ..Options::default() };
            for message in [Vec::new(), vec![7; capacity]] {
                let ciphertext = encrypt_with(key.public_key(), &message, &options).unwrap();
                assert_eq!(decrypt_with(&key, &ciphertext, &options).unwrap(), message);
            }
            let too_long = encrypt_with(key.public_key(), &vec![7; capacity + 1], &options);
            assert_eq!(too_long.unwrap_err().kind(), ErrorKind::InvalidInput);
        }
    }
}

#[test]
fn nothing_but_one_raw_block_decrypts_by_default() {
    let key = key(2048);
    let block = encrypt(key.public_key(), b"message").unwrap();
    let with_sha1 =
        encrypt_with(key.public_key(), b"message", &oaep(Hash::Sha1, Hash::Sha1)).unwrap();
    for ciphertext in [
        block.repeat(2),
        block[1..].to_vec(),
        Encoding::Base64.encode(&block),
        with_sha1,
        Vec::new(),
    ] {
        assert_eq!(decrypt(&key, &ciphertext).unwrap_err().kind(), ErrorKind::Decryption);
    }
}

#[test]
fn the_usual_hashes_are_tried_on_request_and_have_one_error() {
    let key = key(2048);
    let lenient = Options { hash: Hash::Sha384, try_usual_hashes: true, ..Options::default() };
    let opened = |hash, mgf1_hash| {
        let ciphertext =
            encrypt_with(key.public_key(), b"message", &oaep(hash, mgf1_hash)).unwrap();
        decrypt_with(&key, &ciphertext, &lenient).map_err(|error| error.to_string())
    };
    use Hash::{Sha1, Sha256, Sha384, Sha512};
    for (hash, mgf1_hash) in [(Sha384, Sha384), (Sha256, Sha256), (Sha1, Sha1), (Sha256, Sha1)] {
        assert_eq!(opened(hash, mgf1_hash).unwrap(), b"message");
    }
    let not_below_modulus = decrypt_with(&key, &[0xff; 256], &lenient).unwrap_err().to_string();
    assert_eq!(opened(Sha512, Sha512), Err(not_below_modulus.clone()));
    assert_eq!(opened(Sha1, Sha256), Err(not_below_modulus));
}
