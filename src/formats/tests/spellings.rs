//! One key, however it was spelled.

use super::forms::{self, base64, tlv};
use crate::ErrorKind;
use crate::key_encoding::rsa as pkcs;
use crate::keyfile::*;
use crate::keyring::Keyring;
use crate::testing::{key, travelled, travelled_in_frame};
use der::Encode;

fn private_text(format: Format) -> String {
    forms::private(&key(1024), format)
}

fn public_text(bits: usize, format: Format) -> String {
    forms::public(key(bits).public_key(), format)
}

fn private_der(format: Format) -> Vec<u8> {
    forms::private_bytes(&key(1024), format, true)
}

fn xml() -> String {
    format!("<?xml version=\"1.0\" encoding=\"utf-16\"?>\n{}", forms::xml(&key(1024), true))
}

#[track_caller]
fn assert_is_the_key(file: &[u8], case: &str) {
    let read = Keyring::of_bytes(file).and_then(|file| file.key_for(crate::keyring::Job::Public));
    assert_eq!(&read.expect(case).chosen.public, key(1024).public_key(), "{case}");
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, kind: ErrorKind, cause: &str) {
    let error = read_public(file.as_ref()).unwrap_err();
    assert!(
        error.kind() == kind && error.to_string().contains(cause) && error.hint().is_some(),
        "{error:?}"
    );
}

fn warnings_of(file: &Keyring) -> Vec<String> {
    let selection = file.key_for(crate::keyring::Job::Public).unwrap();
    selection.diagnostics.iter().map(ToString::to_string).collect()
}

#[test]
fn what_is_written_reads_back_without_warnings() {
    let public = [Format::Spki, Format::Pkcs1, Format::OpenSsh, Format::Jwk]
        .map(|format| (format, public_text(1024, format).into_bytes()));
    let private = [Format::Pkcs8, Format::Pkcs1, Format::OpenSsh, Format::Jwk]
        .map(|format| (format, private_text(format).into_bytes()));
    let binary = [Format::Pkcs8, Format::Pkcs1].map(|format| (format, private_der(format)));
    for (index, (format, bytes)) in public.into_iter().chain(private).chain(binary).enumerate() {
        let file = Keyring::of_bytes(&bytes).unwrap();
        assert_eq!((file.format(), warnings_of(&file)), (Some(format), vec![]));
        assert_is_the_key(&bytes, format.name());
        let d = file.private_key().map(|key| key.secrets_vartime().d).map_err(|error| error.kind());
        assert_eq!(
            d,
            if index < 4 {
                Err(ErrorKind::PrivateKeyNeeded)
            } else {
                Ok(key(1024).secrets_vartime().d)
            }
        );
    }
}

#[test]
fn every_text_format_survives_every_journey() {
    let framed = [
        private_text(Format::Pkcs8),
        private_text(Format::OpenSsh),
        public_text(1024, Format::Pkcs1),
        forms::rfc4716(key(1024).public_key(), "a comment"),
    ];
    let bare = format!("{}\n", base64(&private_der(Format::Pkcs1)));
    let others = [private_text(Format::Jwk), public_text(1024, Format::OpenSsh), xml(), bare];
    for text in &framed {
        travelled_in_frame(text)
            .iter()
            .for_each(|(journey, file)| assert_is_the_key(file, &format!("{journey}: {text}")));
    }
    for text in &others {
        travelled(text)
            .iter()
            .for_each(|(journey, file)| assert_is_the_key(file, &format!("{journey}: {text}")));
    }
}

#[test]
fn keys_are_found_inside_their_wrappings() {
    let (pem, line) = (private_text(Format::Pkcs8), public_text(1024, Format::OpenSsh));
    let account = serde_json::json!({"type": "service_account", "id": "0123456789abcdef0123456789", "private_key": pem});
    let wrapped_line: Vec<_> = line.as_bytes().chunks(70).collect();
    let cases = [
        account.to_string(),
        base64(account.to_string().as_bytes()),
        format!("tls.key: {}\n", base64(pem.as_bytes())),
        format!("KEY='{}'", private_text(Format::Jwk)),
        private_text(Format::Jwk).replace('"', "'"),
        crate::text::to_hex(&private_der(Format::Pkcs8)),
        pem.replace('+', " "),
        line.replace('+', " "),
        format!("# a comment\ncommand=\"ls -l\",no-pty {}", line),
        String::from_utf8(wrapped_line.join(&b'\n')).unwrap(),
    ];
    cases.iter().for_each(|case| assert_is_the_key(case.as_bytes(), case));
}

#[test]
fn harmless_flaws_load_with_a_warning() {
    let [n, e] = pkcs::public_bytes(key(1024).public_key());
    let with_n = |n: &[u8]| tlv(0x30, &[n, &tlv(2, &[&e])]);
    let sound = with_n(&tlv(2, &[&[0], &n]));
    let oid = der::asn1::ObjectIdentifier::new_unwrap("1.2.840.113549.1.1.1").to_der().unwrap();
    let cases = [
        (with_n(&tlv(2, &[&n])), "negative"),
        (with_n(&tlv(2, &[&[0, 0], &n])), "needless leading zero"),
        (with_n(&[&[2, 0x82, 0, 129, 0], &n[..]].concat()), "a length"),
        ([&sound[..], b"\r\n"].concat(), "bytes follow"),
        (tlv(0x30, &[&tlv(0x30, &[&oid]), &tlv(3, &[&[0], &sound])]), "NULL"),
        (private_text(Format::Pkcs8).replace("PRIVATE", "RSA PRIVATE").into(), "label"),
    ];
    for (file, flaw) in cases {
        assert_is_the_key(&file, flaw);
        assert!(
            matches!(&warnings_of(&Keyring::of_bytes(&file).unwrap())[..], [warning] if warning.contains(flaw)),
            "{flaw}"
        );
    }
}

#[test]
fn spaces_around_a_jwk_value_do_not_count() {
    let spaced = public_text(1024, Format::Jwk).replace("\"RSA\"", "\" RSA \"");
    assert!(spaced.contains(" RSA "));
    assert_is_the_key(spaced.as_bytes(), "a spaced kty");
}

#[test]
fn what_cannot_be_used_is_named() {
    use ErrorKind::{Limit, MalformedKey, Unsupported};
    for text in [
        private_text(Format::Pkcs8),
        private_text(Format::OpenSsh),
        private_text(Format::Jwk),
        public_text(1024, Format::OpenSsh),
        xml(),
    ] {
        assert_refused(&text[..text.len() / 2], MalformedKey, "truncated");
    }
    assert_refused(&private_der(Format::Pkcs8)[..300], MalformedKey, "truncated");
    assert_refused(" \r\n", MalformedKey, "empty");
    assert_refused(
        "-----BEGIN PGP PUBLIC KEY BLOCK-----\n\nmQENBF\n-----END PGP PUBLIC KEY BLOCK-----\n",
        Unsupported,
        "PGP",
    );
    assert_refused(r#"{"kty": "OKP", "crv": "Ed25519"}"#, Unsupported, "Ed25519");
    assert_refused(r#"{"kty": "RSA", "oth": [{}]}"#, Unsupported, "multi-prime");
    assert_refused("[".repeat(100_000), Limit, "nested");
    assert_refused(format!("<RSAKeyValue>{}</RSAKeyValue>", "<a>".repeat(100_000)), Limit, "tags");
    assert_refused(
        format!(r#"{{"kty": "RSA", "e": "AQAB", "n": "{}"}}"#, "_".repeat(4000)),
        Limit,
        "16,384",
    );
}

#[test]
fn a_passphrase_file_works_however_it_was_saved() {
    let protect = |passphrase| forms::protected_pkcs8(&key(1024), passphrase);
    let unlock = |file: &[u8], content: &[u8]| {
        Keyring::of_bytes(file).unwrap().unlock_with(&Passphrase::from_file(content))
    };
    let (plain, with_cr) = (protect("señal"), protect("señal\r"));
    let utf16: Vec<_> = "\u{feff}señal\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in
        ["señal".as_bytes(), "\u{feff}señal\r\nmore\r\n".as_bytes(), b"se\xf1al\n", &utf16]
    {
        unlock(&plain, content).unwrap();
    }
    unlock(&with_cr, "señal\r\n".as_bytes()).unwrap();
    unlock(&plain, " señal \t\n".as_bytes()).unwrap();
    unlock(&protect("señal "), "señal \n".as_bytes()).unwrap();
    assert_eq!(
        unlock(&plain, "se ñal\n".as_bytes()).unwrap_err().kind(),
        ErrorKind::WrongPassphrase
    );
    assert_eq!(read_private(&plain).unwrap_err().kind(), ErrorKind::PassphraseNeeded);
}
