use super::*;
use crate::Encoding;
use crate::testing::{key, travelled};
use aes_gcm::{AeadInOut, Aes256Gcm, KeyInit};

const NOTE: &[u8] = b"Lab 4 is due on Friday.";
const HEADER: &str = r#"{"alg":"RSA-OAEP-256","enc":"A256GCM"}"#;

/// A compact token for `key(2048)`. It is always made with RSA-OAEP-256 and A256GCM, whatever `header` says.
fn token(header: &str) -> String {
    let encode = |bytes: &[u8]| String::from_utf8(Encoding::Base64Url.encode_part(bytes)).unwrap();
    let (content_key, iv, header) = ([7; 32], [9; 12], encode(header.as_bytes()));
    let wrapped = encryption::encrypt(key(2048).public_key(), &content_key).unwrap();
    let mut content = NOTE.to_vec();
    let tag = Aes256Gcm::new(&content_key.into())
        .encrypt_inout_detached(&iv.into(), header.as_bytes(), content[..].as_mut().into())
        .unwrap();
    [header, encode(&wrapped), encode(&iv), encode(&content), encode(&tag)].join(".")
}

#[test]
fn a_token_opens_with_its_key_however_it_was_saved() {
    for (journey, file) in travelled(&format!("{}\n", token(HEADER))) {
        assert_eq!(decrypt(&[key(3072), key(2048)], &file).expect(journey), NOTE);
    }
}

#[test]
fn a_wrong_key_and_every_altered_part_give_the_same_error() {
    let token = token(HEADER);
    let wrong_key = decrypt(&[key(3072)], token.as_bytes()).unwrap_err();
    assert_eq!(wrong_key.kind(), ErrorKind::Decryption);
    for (dot, _) in token.match_indices('.') {
        let mut altered = token.clone().into_bytes();
        altered[dot + 3] = if altered[dot + 3] == b'A' { b'B' } else { b'A' };
        assert_eq!(decrypt(&[key(2048)], &altered).unwrap_err().to_string(), wrong_key.to_string());
    }
    let short_tag = &token[..token.len() - 6];
    assert_eq!(
        decrypt(&[key(2048)], short_tag.as_bytes()).unwrap_err().kind(),
        ErrorKind::Decryption
    );
}

#[test]
fn what_is_refused_is_named() {
    for (header, name) in [
        (r#"{"alg":"RSA1_5","enc":"A256GCM"}"#, "RSA1_5"),
        (r#"{"alg":"dir","enc":"A256GCM"}"#, "dir"),
        (r#"{"alg":"RSA-OAEP-256","enc":"C20P"}"#, "C20P"),
        (r#"{"alg":"RSA-OAEP-256","enc":"A256GCM","zip":"DEF"}"#, "compressed"),
        (r#"{"alg":"RSA-OAEP-256","enc":"A256GCM","crit":["exp"],"exp":1}"#, "exp"),
    ] {
        let error = decrypt(&[key(2048)], token(header).as_bytes()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unsupported && error.to_string().contains(name),
            "{error}"
        );
    }
}

#[test]
fn a_mutated_token_gives_its_true_content_or_an_error() {
    let (token, mut random) = (token(HEADER), Random::seeded(3));
    for _ in 0..300 {
        let outcome = decrypt(&[key(2048)], &random.mutated(token.as_bytes()));
        assert!(outcome.is_err() || outcome.unwrap() == NOTE);
    }
}
