mod accidents;

use super::*;
use crate::jose::jws;
use crate::secret::{Nat, Random};
use crate::testing::key;
use crate::{Encoding, ErrorKind, Hash, text::to_hex};
use std::io::Cursor;

pub(super) const MESSAGE: &[u8] = b"Lab 4 is due on Friday.\nBring your public key.\n";

fn signed(message: &[u8], scheme: Scheme) -> Vec<u8> {
    sign_with(&key(2048), message, &SignOptions { scheme, ..Default::default() }).unwrap()
}

/// A signature on a block that is v1.5 padding around `payload`.
fn signed_block(payload: &[u8]) -> Vec<u8> {
    let block = [&[0, 1][..], &vec![0xff; 253 - payload.len()], &[0], payload].concat();
    key(2048).public_key().block(key(2048).private_op(&Nat::from_be_bytes(&block)).unwrap())
}

#[track_caller]
pub(super) fn assert_fails(message: &[u8], signature: &[u8], cause: &str) {
    let options = crate::message::with_extra_checks(&Default::default());
    let keys = [key(2048).public_key().clone()];
    let error = verify_any(&keys, Cursor::new(message), signature, &options).unwrap_err();
    let is_about_size = cause.starts_with("another key size");
    let kind = if is_about_size { ErrorKind::WrongKeySize } else { ErrorKind::BadSignature };
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
}

#[test]
fn verify_works_out_every_parameter() {
    for (bits, hash) in [1025, 2048].into_iter().flat_map(|bits| Hash::ALL.map(|hash| (bits, hash)))
    {
        let longest = (bits - 1usize).div_ceil(8) - hash.length() - 2;
        for salt_length in [None, Some(0), Some(20), Some(longest - 1), Some(longest)] {
            let scheme = if salt_length.is_some() { Scheme::Pss } else { Scheme::Pkcs1 };
            let options = SignOptions {
                scheme,
                hash: Some(hash),
                salt_length,
                insecure: true,
                ..Default::default()
            };
            let signature = sign_with(&key(bits), MESSAGE, &options).unwrap();
            let pins = VerifyOptions {
                hash: Some(hash).filter(|&hash| hash == Hash::Sha1),
                insecure: true,
                ..Default::default()
            };
            for encoding in [Encoding::Raw, Encoding::Base64, Encoding::Hex] {
                let verified = verify_with(
                    key(bits).public_key(),
                    MESSAGE,
                    &encoding.encode(&signature),
                    &pins,
                );
                let mgf1_hash = salt_length.map(|_| hash);
                assert_eq!(
                    verified.unwrap(),
                    Verified { scheme, hash, mgf1_hash, salt_length, encoding, namespace: None }
                );
            }
        }
    }
}

#[test]
fn pins_and_sha1_are_enforced() {
    let pins = [
        VerifyOptions { scheme: Some(Scheme::Pkcs1), ..Default::default() },
        VerifyOptions { hash: Some(Hash::Sha512), ..Default::default() },
        VerifyOptions { salt_length: Some(20), ..Default::default() },
    ];
    for pins in pins {
        let error =
            verify_with(key(2048).public_key(), MESSAGE, &signed(MESSAGE, Scheme::Pss), &pins)
                .unwrap_err();
        assert!(
            error.is_rejection()
                && error.to_string().contains("PSS with SHA-256 and a 32-byte salt")
        );
    }
    let mut sha1 = SignOptions { hash: Some(Hash::Sha1), ..Default::default() };
    assert_eq!(sign_with(&key(2048), MESSAGE, &sha1).unwrap_err().kind(), ErrorKind::Insecure);
    sha1.insecure = true;
    assert_fails(MESSAGE, &sign_with(&key(2048), MESSAGE, &sha1).unwrap(), "SHA-1 is broken");
}

#[test]
fn a_respelled_message_fails_with_its_cause() {
    for copies in [1, 100_000] {
        let original = String::from_utf8(MESSAGE.repeat(copies)).unwrap();
        let crlf = original.replace('\n', "\r\n");
        let cases = [
            (&*original, original.trim_end(), "newline added"),
            (original.trim_end(), &original, "without its last newline"),
            (&original, &crlf, "LF line ends in place of CRLF"),
            (&crlf, &original, "CRLF line ends in place of LF"),
            (original.trim_end(), &crlf, "in place of CRLF and without its last newline"),
            (&original, &format!("\u{feff}{original}"), "without its byte order mark"),
            (&original, &original.replace("Fri", "Mon"), "message has changed"),
        ];
        for (index, (signed_as, given, cause)) in cases.into_iter().enumerate() {
            assert_fails(
                given.as_bytes(),
                &signed(signed_as.as_bytes(), [Scheme::Pss, Scheme::Pkcs1][index % 2]),
                cause,
            );
        }
    }
}

#[test]
fn a_signature_over_a_digest_fails_with_its_cause() {
    let digest = Hash::Sha256.of(&[MESSAGE]);
    assert_fails(MESSAGE, &signed(&digest, Scheme::Pss), "over the message's bare SHA-256 digest");
    assert_fails(
        MESSAGE,
        &signed(format!("{}\n", to_hex(&digest)).as_bytes(), Scheme::Pkcs1),
        "hex text",
    );
    assert_fails(MESSAGE, &signed_block(&digest), "bare SHA-256 digest, with no DigestInfo");
    assert_fails(MESSAGE, &signed_block(to_hex(&digest).as_bytes()), "hex text");
    assert_fails(MESSAGE, &signed_block(MESSAGE), "the message itself");
    assert_fails(&digest, &signed(MESSAGE, Scheme::Pkcs1), "this is the bare digest");
}

#[test]
fn a_block_made_with_the_private_key_is_recovered_and_never_decrypted() {
    use crate::stream::blocks;
    let block = signed_block(MESSAGE);
    let mut plain = Vec::new();
    assert_eq!(recover(key(2048).public_key(), &Encoding::Base64.encode(&block)).unwrap(), MESSAGE);
    assert!(
        recover(key(2048).public_key(), &signed(MESSAGE, Scheme::Pss))
            .unwrap_err()
            .to_string()
            .contains("PSS")
    );
    let options = blocks::Options { scheme: blocks::Scheme::Pkcs1, ..Default::default() };
    let error = blocks::decrypt(&key(2048), &block[..], &mut plain, &options).unwrap_err();
    assert!(
        error.is_rejection() && error.hint().unwrap().contains("--recover") && plain.is_empty()
    );
}

#[test]
fn a_hash_that_is_not_accepted_is_named() {
    let info = |last_arc: u8| {
        [
            &b"\x30\x20\x30\x0c\x06\x08\x2a\x86\x48\x86\xf7\x0d\x02"[..],
            &[last_arc, 5, 0, 4, 16],
            &[7; 16],
        ]
        .concat()
    };
    assert_fails(MESSAGE, &signed_block(&info(5)), "MD5");
    assert_fails(
        MESSAGE,
        &signed_block(&info(99)),
        "padding is valid, but its hash, 1.2.840.113549.2.99, is unknown",
    );
}

#[test]
fn a_misshapen_signature_fails_with_its_cause() {
    let signature = std::iter::repeat_with(|| signed(MESSAGE, Scheme::Pss))
        .find(|signature| signature[0] == 0)
        .unwrap();
    let from = |bits| {
        let options = SignOptions { scheme: Scheme::Pkcs1, insecure: true, ..Default::default() };
        sign_with(&key(bits), MESSAGE, &options).unwrap()
    };
    assert_fails(MESSAGE, &signature[1..], "leading zero");
    assert_fails(MESSAGE, &[&signature[..], b"\n"].concat(), "something was added");
    assert_fails(MESSAGE, &signature.iter().rev().copied().collect::<Vec<_>>(), "reverse order");
    assert_fails(MESSAGE, &from(1024), "another key size, 1024 bits");
    assert_fails(MESSAGE, to_hex(&from(1024)).as_bytes(), "another key size, 1024 bits");
    assert_fails(MESSAGE, &[0xff; 256], "another key");
    assert_fails(MESSAGE, b"", "empty");
}

#[test]
fn nothing_may_hide_in_a_pkcs1_block() {
    let block =
        crate::padding::pkcs1_signature::encode(Hash::Sha256, &Hash::Sha256.of(&[MESSAGE]), 256)
            .unwrap();
    let info = &block[256 - 51..];
    assert!(verify(key(2048).public_key(), MESSAGE, &signed_block(info)).is_ok());
    for payload in [[info, &[0]].concat(), [&[0], info].concat()] {
        assert_fails(MESSAGE, &signed_block(&payload), "");
    }
}

#[test]
fn mutated_signatures_verify_only_if_they_decode_to_the_same_bytes() {
    let mut random = Random::seeded(1);
    let signature = signed(MESSAGE, Scheme::Pkcs1);
    for encoding in [Encoding::Raw, Encoding::Base64, Encoding::Hex] {
        for _ in 0..1500 {
            let file = random.mutated(&encoding.encode(&signature));
            let is_same = decode::decode(&file, 256).is_ok_and(|(bytes, _)| bytes == signature);
            assert_eq!(verify(key(2048).public_key(), MESSAGE, &file).is_ok(), is_same);
        }
    }
}

#[test]
fn a_signature_is_found_among_words_at_any_line_length() {
    let signature = signed(MESSAGE, Scheme::Pkcs1);
    let check = |mail: &str| verify(key(2048).public_key(), MESSAGE, mail.as_bytes());
    for encoding in [Encoding::Base64, Encoding::Hex] {
        let digits = encoding.encode(&signature);
        for (width, quoting) in [(1000, ""), (76, ""), (64, "> "), (34, "")] {
            let lines = digits.trim_ascii().chunks(width).map(|line| str::from_utf8(line).unwrap());
            let value = lines.collect::<Vec<_>>().join(&format!("\n{quoting}"));
            for (before, after) in [
                ("Hi Bob\n", "\nAlice"),
                ("Dear Bob,\n\nmy signature is \"", "\". Regards, Alice"),
                ("See https://example.test/a-long-address-of-the-course/week5\nSignature:\n", "\n"),
            ] {
                check(&format!("{before}{value}{after}")).unwrap();
            }
        }
    }
    let text = |bytes: &[u8]| String::from_utf8(Encoding::Base64.encode(bytes)).unwrap();
    let two = format!("Either {} or {}", text(&signature), text(&[7; 256]));
    for unreadable in [&two[..], "Hi Bob, it follows!", &text(&signature)[..200], ""] {
        assert!(!check(unreadable).unwrap_err().is_verdict(), "{unreadable}");
    }
    assert!(check(&format!("Hi Bob, {}", text(&[7; 256]))).unwrap_err().is_verdict());
}

#[test]
fn a_batch_keeps_its_order_and_an_unreadable_source_fails_alone() {
    let sources: Vec<u8> = (0..23).collect();
    let open = |&byte: &u8| {
        if byte == 5 { Err(std::io::ErrorKind::NotFound.into()) } else { Ok(Cursor::new([byte])) }
    };
    let options = SignOptions { scheme: Scheme::Pkcs1, ..Default::default() };
    let signatures = sign_many(&key(2048), &sources, open, &options).unwrap();
    let expected = sources.iter().map(|&byte| (byte != 5).then(|| signed(&[byte], Scheme::Pkcs1)));
    assert!(signatures.into_iter().map(Result::ok).eq(expected));
}

#[test]
fn a_fault_in_one_half_gives_an_error_and_no_signature() {
    for half in 0..2 {
        assert_eq!(
            sign(&key(2048).with_fault_in(half), MESSAGE).unwrap_err().kind(),
            ErrorKind::Fault
        );
    }
    for half in 0..2 * key(2048).batch_size() {
        let batch = sign_many(
            &key(2048).with_fault_in(half),
            &[MESSAGE; 9],
            |&message| Ok(message),
            &Default::default(),
        );
        assert_eq!(batch.unwrap_err().kind(), ErrorKind::Fault);
    }
}

#[test]
fn a_digest_stands_for_its_message_in_every_scheme() {
    let keys = [key(1024), key(2048)].map(|key| key.public_key().clone());
    for (scheme, hash) in [Scheme::Pss, Scheme::Pkcs1, Scheme::Ssh]
        .into_iter()
        .flat_map(|scheme| [(scheme, Hash::Sha256), (scheme, Hash::Sha512)])
    {
        let options = SignOptions { scheme, ..Default::default() };
        let digest = hash.of(&[MESSAGE]);
        let signature = sign_digest(&key(2048), &digest, &options).unwrap();
        let (signer, verified) =
            verify_any(&keys, Cursor::new(MESSAGE), &signature, &Default::default()).unwrap();
        assert_eq!((signer, verified.scheme, verified.hash), (1, scheme, hash));
        assert_eq!(
            verify_digest(&keys, &digest, &signature, &Default::default())
                .map(|(_, verified)| verified)
                .unwrap(),
            verified
        );
        for other in [hash.of(&[]), Hash::Sha384.of(&[MESSAGE])] {
            assert!(
                verify_digest(&keys, &other, &signature, &Default::default())
                    .unwrap_err()
                    .is_rejection()
            );
        }
    }
    assert!(
        sign_digest(&key(2048), &[0; 16], &Default::default())
            .unwrap_err()
            .to_string()
            .contains("MD5")
    );
}

#[test]
fn an_ssh_signature_counts_only_for_its_namespace_and_the_key_given() {
    let options =
        SignOptions { scheme: Scheme::Ssh, namespace: Some("git".into()), ..Default::default() };
    let ours = sign_with(&key(2048), MESSAGE, &options).unwrap();
    let pins = VerifyOptions { namespace: Some("git".into()), ..Default::default() };
    for (journey, file) in crate::testing::travelled_in_frame(str::from_utf8(&ours).unwrap()) {
        verify_with(key(2048).public_key(), MESSAGE, &file, &pins).expect(journey);
    }
    assert_fails(MESSAGE, &ours, "the namespace \"file\" was asked for");
    assert_fails(b"other", &signed(MESSAGE, Scheme::Ssh), "message has changed");
    assert_fails(MESSAGE, &sign_with(&key(2049), MESSAGE, &options).unwrap(), "another key");
    assert!(
        verify_with(key(2048).public_key(), MESSAGE, &signed(MESSAGE, Scheme::Pkcs1), &pins)
            .is_err()
    );
    // Another's signature, in an envelope that claims our key.
    let inner = ssh::Envelope::read(&sign_with(&key(2049), MESSAGE, &options).unwrap())
        .unwrap()
        .unwrap()
        .signature;
    assert!(
        verify_with(
            key(2048).public_key(),
            MESSAGE,
            &ssh::write(key(2048).public_key(), "git", Hash::Sha512, &inner[1..]),
            &pins
        )
        .is_err()
    );
}

#[test]
fn a_token_chooses_neither_its_key_nor_its_kind_of_algorithm() {
    let url = |bytes: &[u8]| String::from_utf8(Encoding::Base64Url.encode_part(bytes)).unwrap();
    let token = |header: &str, bits, scheme| {
        let signed = format!("{}.{}", url(header.as_bytes()), url(b"{}"));
        format!(
            "{signed}.{}",
            url(&sign_with(
                &key(bits),
                signed.as_bytes(),
                &SignOptions { scheme, ..Default::default() }
            )
            .unwrap())
        )
    };
    let mut keys = [2048, 2049].map(|bits| jws::Key {
        ids: vec![bits.to_string()],
        ..key(bits).public_key().clone().into()
    });
    let signer = |keys: &[jws::Key], token: String, any| {
        jws::verify(keys, token.as_bytes(), &jws::Options { any_key: any, ..Default::default() })
            .map(|token| token.signer)
            .map_err(|error| error.kind())
    };
    assert_eq!(
        signer(
            &keys,
            format!("Bearer {}\r\n", token(r#"{"alg":"PS256","kid":"2049"}"#, 2049, Scheme::Pss)),
            false
        ),
        Ok(1)
    );
    assert_eq!(signer(&keys, token(r#"{"alg":"RS256"}"#, 2049, Scheme::Pkcs1), true), Ok(1));
    assert_eq!(
        signer(&keys, token(r#"{"alg":"RS256"}"#, 2049, Scheme::Pkcs1), false),
        Err(ErrorKind::AmbiguousKey)
    );
    let headers = [
        r#"{"alg":"RS256","kid":"2049"}"#,
        r#"{"alg":"RS256","kid":"other"}"#,
        r#"{"alg":"PS256","kid":"2048"}"#,
        r#"{"alg":"RS384","kid":"2048"}"#,
        r#"{"alg":"HS256","kid":"2048"}"#,
        r#"{"alg":"none","kid":"2048"}"#,
        r#"{"alg":"rs256","kid":"2048"}"#,
        r#"{"alg":"RS256","kid":"2048","crit":["exp"]}"#,
    ];
    for header in headers {
        assert_eq!(
            signer(&keys, token(header, 2048, Scheme::Pkcs1), true),
            Err(ErrorKind::BadSignature),
            "{header}"
        );
    }
    let sound = token(r#"{"alg":"RS256","kid":"2048"}"#, 2048, Scheme::Pkcs1);
    assert_eq!(signer(&keys, sound.clone(), false), Ok(0));
    keys[0].algorithms.push("PS256".into());
    assert_eq!(signer(&keys, sound, false), Err(ErrorKind::BadSignature));
}

#[test]
fn the_base_alone_tells_a_wrong_size_a_changed_message_and_another_file_apart() {
    let public = key(2048).public_key().clone();
    let kind = |message: &[u8], file: &[u8]| verify(&public, message, file).unwrap_err().kind();
    assert_eq!(kind(MESSAGE, &sign(&key(3072), MESSAGE).unwrap()), ErrorKind::WrongKeySize);
    assert_eq!(kind(b"other", &sign(&key(2048), MESSAGE).unwrap()), ErrorKind::BadSignature);
    let key_file = crate::text::framed("PUBLIC KEY", &[7; 294], 64);
    assert_eq!(kind(MESSAGE, &key_file), ErrorKind::Unsupported);

    let in_hex = to_hex(&sign(&key(2048), &b"a\nb\n"[..]).unwrap());
    let error = verify(&public, &b"a\r\nb\r\n"[..], in_hex.as_bytes()).unwrap_err();
    assert!(error.to_string().contains("with LF line ends"), "{error}");
}
