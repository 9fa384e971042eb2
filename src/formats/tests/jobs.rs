//! Containers, choosing a key, building one, and changing its passphrase.

use super::forms::*;
use crate::internal::keyfile::{self, Format, Parts, Passphrase, WriteOptions};
use crate::keyring::tests::selection::{assert_readers, assert_signer};
use crate::keyring::{Job, Keyring};
use crate::testing::key;
use crate::{ErrorKind, PublicKey};

fn halves() -> [PublicKey; 3] {
    [1024, 1032, 1040].map(|bits| key(bits).public_key().clone())
}

#[test]
fn a_pkcs12_mac_is_checked_and_an_empty_passphrase_is_none() {
    for spelling in [&[][..], &[0, 0]] {
        let file = Keyring::of_bytes(&pkcs12(&key(1024), "", spelling, false)).unwrap();
        assert!(
            !file.is_protected()
                && file.private_key().is_ok()
                && file.format() == Some(Format::Pkcs12)
        );
    }
    let unlock = |file: &[u8]| Keyring::of_bytes(file)?.unlock_with(&Passphrase::new("señal"));
    let widened: Vec<_> = "señal\0".bytes().flat_map(|byte| [0, byte]).collect();
    unlock(&pkcs12(&key(1024), "señal", &widened, false)).unwrap();
    let sound = pkcs12(&key(1024), "señal", &utf16_passphrase("señal"), false);
    let place = sound.windows(5).position(|window| window == b"owner").unwrap();
    let altered = [&sound[..place], b"eve  ", &sound[place + 5..]].concat();
    assert_eq!(unlock(&altered).unwrap_err().kind(), ErrorKind::WrongPassphrase);
}

#[test]
fn a_pkcs12_file_has_limits() {
    let explicit = |oid: &str, value: &[u8]| named(oid, &tlv(0xa0, &[value]));
    let file = |bags: &[u8]| {
        let data = |content: &[u8]| explicit("1.2.840.113549.1.7.1", &octets(content));
        sequence(&[&integer(3), &data(&sequence(&[&data(&sequence(&[bags]))]))])
    };
    let costly = explicit(
        "1.2.840.113549.1.12.10.1.2",
        &sequence(&[&pbes2(&pbkdf2(9_000_000)), &octets(&[0; 16])]),
    );
    let nested = (0..6)
        .fold(Vec::new(), |inner, _| explicit("1.2.840.113549.1.12.10.1.6", &sequence(&[&inner])));
    for bags in [costly.repeat(4), nested] {
        assert_eq!(Keyring::of_bytes(&file(&bags)).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn containers_obey_the_selection_rules() {
    let [a, b, ca] = halves();
    let authority = Authority { key: key(1040), name: "ca" };
    let issue =
        |key, subject| authority.issue_der(&public_bytes(key, Format::Spki, true), subject, &[]);
    assert_signer(pkcs7(&[&issue(&ca, "ca"), &issue(&a, "a")]), "a");
    let descriptors = [saml(&a, "use=\"signing\""), saml(&b, "use='encryption'")];
    let entity = |keys: &str| format!("<md:EntityDescriptor>{keys}</md:EntityDescriptor>\n");
    let metadata = entity(&descriptors.concat());
    assert_readers(entity(&descriptors[0]) + &entity(&descriptors[1]), "refused: *signatures only");
    let signature = format!(
        "<ds:Signature><ds:SignedInfo/><ds:SignatureValue>{}</ds:SignatureValue>{}</ds:Signature>\n",
        base64(&ca.n().to_bytes_be()),
        saml(&ca, "")
    );
    assert_signer(signature.clone() + &metadata, "a");
    assert_readers(signature.clone() + &metadata, "b");
    assert_signer(&signature, "refused: *only there to vouch*");
    let dig = format!(
        ";; ANSWER SECTION:\nm._domainkey.example.test. 300 IN TXT {}\n",
        dkim(&a).split(['(', ')']).nth(1).unwrap().replace("\n\t", " ").replace(';', "\\;")
    );
    assert_signer(&dig, "a");
    assert_signer(
        format!("v=DKIM1; p={}", wrapped(&base64(&public_bytes(&a, Format::Spki, true)), 60)),
        "a",
    );
    assert_signer("\"v=DKIM1; k=rsa; p=\"", "refused: *revoked*");
    assert_signer(dkim(&a).replacen("\"\n\t\"", "\" ", 2), "refused: *line 1*");
}

#[test]
fn a_key_is_chosen_by_any_of_its_names() {
    let [a, b, c] = halves();
    let text = jwk(&a, "\"kid\": \"2\", ")
        + &ssh(&b, "bob@example.test")
        + &certificate(&c, "carol.example.test", "ca", &[]);
    let mut file = Keyring::of_bytes(text.as_bytes()).unwrap();
    let mut bits = |which: &str| {
        file.choose(Some(which));
        file.public_key().map(|key| key.bits()).map_err(|error| error.kind())
    };
    let names = [
        ("#2", 1032),
        ("1", 1024),
        ("bob@example.test", 1032),
        ("CN=carol.example.test", 1040),
        ("Carol.example.test", 1040),
    ];
    names
        .into_iter()
        .for_each(|(which, expected)| assert_eq!(bits(which), Ok(expected), "{which}"));
    keyfile::fingerprints(&b)
        .iter()
        .for_each(|fingerprint| assert_eq!(bits(&fingerprint.value), Ok(1032), "{fingerprint:?}"));
    assert_eq!(
        [bits("2"), bits("bob"), bits("4")],
        [ErrorKind::AmbiguousKey, ErrorKind::NoSuchKey, ErrorKind::NoSuchKey].map(Err)
    );
}

#[test]
fn an_id_and_a_stated_use_survive_conversion() {
    let convert = |text: &str, format| {
        let key = Keyring::of_bytes(text.as_bytes()).unwrap().key_for(Job::Public).unwrap().chosen;
        String::from_utf8(
            keyfile::write_public(&key.public, &WriteOptions::keeping(&key, format)).unwrap(),
        )
        .unwrap()
    };
    let members = |text: &str| {
        let jwk: serde_json::Value = serde_json::from_str(&convert(text, Format::Jwk)).unwrap();
        ["kid", "use", "key_ops", "alg"].map(|name| jwk[name].to_string()).join(" ")
    };
    let [a, ..] = halves();
    let marked = jwk(&a, r#""kid": "é \"1\"", "key_ops": ["sign", "verify"], "alg": "PS256", "#);
    assert_eq!(members(&marked), r#""é \"1\"" null ["verify"] "PS256""#);
    assert!(convert(&marked, Format::OpenSsh).ends_with(" é \"1\"\n"));
    assert_eq!(members(&ssh(&a, "alice")), r#""alice" null null null"#);
    assert_eq!(members(&certificate(&a, "a", "ca", &key_usage(0x20))), r#"null "enc" null null"#);
}

#[test]
fn a_key_is_built_from_any_numbers_that_determine_it() {
    let [n, e, d, p, q, ..] = numbers(&key(1024));
    let colons = hex(&[&[0][..], &q.to_bytes_be()].concat())
        .as_bytes()
        .chunks(2)
        .map(|line| str::from_utf8(line).unwrap())
        .collect::<Vec<_>>()
        .join(":");
    let texts = [
        format!("Modulus={n:X}\n"),
        format!("publicExponent: {e} (0x10001)"),
        format!("d = {d}"),
        format!("0x{p:x}"),
        format!("prime2:\n    {colons}\n"),
    ];
    let build = |given: &str, texts: &[String]| {
        let mut parts = Parts {
            evaluate: Some(|text, _| crate::math::parse(text, Default::default())),
            ..Parts::default()
        };
        [parts.n, parts.e, parts.d, parts.p, parts.q] = std::array::from_fn(|at| {
            given.contains(&"nedpq"[at..=at]).then(|| texts[at].as_bytes())
        });
        keyfile::build(&parts).map_err(|error| error.to_string())
    };
    for given in ["n", "ne", "nd", "pq", "np", "nq", "dpq", "nedpq"] {
        let (public, private) = build(given, &texts).expect(given);
        assert!(
            public == *key(1024).public_key()
                && private.is_some() == given.contains(['d', 'p', 'q']),
            "{given}"
        );
    }
    let toy = |numbers: [&str; 5], given| {
        build(given, &numbers.map(String::from))
            .map(|(_, private)| private.unwrap().secrets_vartime().d.to_string())
    };
    assert_eq!(toy(["", "17", "", "61", "2^6-11"], "epq").unwrap(), "413");
    assert_eq!(toy(["", "7", "", "17", "97"], "epq").unwrap(), "55");
    let wrong = [
        (["3235", "17", "", "61", "53"], "nepq", "n is not"),
        (["", "3", "", "61", "53"], "epq", "shares a factor"),
        (["", "17", "", "1003", "53"], "epq", "not prime"),
        (["", "17", "", "61", "61"], "epq", "common factor"),
        (["3233", "17", "415", "", ""], "ned", "inverse"),
    ];
    wrong.into_iter().for_each(|(numbers, given, cause)| {
        assert!(toy(numbers, given).unwrap_err().contains(cause), "{cause}")
    });
}

#[test]
fn a_new_passphrase_changes_the_key_and_no_other_byte() {
    let (own, passphrase) = (key(1024), Passphrase::new("secret"));
    let (plain, leaf) =
        (private(&own, Format::Pkcs8), certificate(own.public_key(), "a", "ca", &[]));
    let bundle = format!("Grüße\n{leaf}{plain}# the end\n");
    let files = [
        bundle.replace('\n', "\r\n").into_bytes(),
        bundle.replace('\n', "\n    ").into_bytes(),
        format!("\u{feff}{bundle}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("A=1\nKEY=\"{}\"\n", plain.replace('\n', "\\n")).into_bytes(),
        private_bytes(&own, Format::Pkcs8, true),
    ];
    for original in files {
        let protected = Keyring::of_bytes(&original)
            .unwrap()
            .with_passphrase(&original, Some(&passphrase))
            .unwrap();
        let mut file = Keyring::of_bytes(&protected.chosen).unwrap();
        assert!(file.is_locked() && protected.diagnostics.is_empty());
        file.unlock_with(&passphrase).unwrap();
        assert_eq!(*file.with_passphrase(&protected.chosen, None).unwrap().chosen, original);
    }
    let protect = |text: String| {
        Keyring::of_bytes(text.as_bytes())
            .unwrap()
            .with_passphrase(text.as_bytes(), Some(&passphrase))
    };
    assert!(protect(format!("prime1: {:x}\n{plain}", numbers(&own)[3])).is_err());
    for text in [private(&own, Format::Pkcs1), private(&own, Format::Jwk), base64(plain.as_bytes())]
    {
        assert!(protect(text).unwrap_err().hint().unwrap().contains("key convert"));
    }
}
