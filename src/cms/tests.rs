use super::*;
use crate::cert::{self, Certificate};
use crate::diagnostic::Code;
use crate::secret::Random;
use crate::testing::{key, travelled};
use crate::{Error, ErrorKind, PrivateKey, Result};

const NOTE: &[u8] = b"Lab 4 is due on Friday.\n";

fn signed(signer: &PrivateKey, options: &SignOptions) -> Vec<u8> {
    let mut message = Vec::new();
    sign_attached(signer, NOTE, &mut message, options).unwrap();
    message
}

fn sealed(content: &[u8], armor: bool) -> Vec<u8> {
    let recipients = [3072, 2048].map(|bits| key(bits).public_key().clone().into());
    let mut envelope = Vec::new();
    encrypt(&recipients, content, &mut envelope, &EncryptOptions { armor, ..Default::default() })
        .unwrap();
    envelope
}

fn verify(message: &[u8]) -> Result<VerifiedMessage> {
    verify_attached(Trust::Keys(&[key(2048).public_key().clone()]), message, &Default::default())
}

fn self_signed(key: &PrivateKey, name: &str) -> Certificate {
    cert::self_signed(key, &name.parse().unwrap(), &Default::default()).unwrap().certificate
}

#[test]
fn envelopes_of_every_size_open_for_each_recipient_and_nobody_else() {
    let mut random = Random::seeded(1);
    for length in [0, 1, 15, 16, 127, 128, 65_535, 200_000] {
        let content = random.bytes(length);
        for armor in [false, true] {
            let envelope = sealed(&content, armor);
            for bits in [2048, 3072] {
                let opened = decrypt(&[key(bits)], &[], &envelope[..]).unwrap();
                assert!(opened.content == content && opened.diagnostics.is_empty());
            }
            assert_eq!(
                decrypt(&[key(1024)], &[], &envelope[..]).unwrap_err().kind(),
                ErrorKind::Decryption
            );
        }
    }
}

#[test]
fn an_altered_message_gives_its_true_content_or_an_error() {
    let mut random = Random::seeded(2);
    let (message, envelope) = (signed(&key(2048), &Default::default()), sealed(NOTE, false));
    let mut refused = 0;
    for _ in 0..300 {
        let verified = verify(&random.mutated(&message)).map(|verified| verified.content);
        let opened =
            decrypt(&[key(2048)], &[], &random.mutated(&envelope)[..]).map(|opened| opened.content);
        for outcome in [verified, opened] {
            refused += usize::from(outcome.is_err());
            assert!(outcome.is_err() || outcome.unwrap() == NOTE);
        }
    }
    assert!(refused > 400, "{refused}");
}

#[test]
fn a_message_that_is_cut_off_is_refused() {
    let (message, envelope) = (signed(&key(2048), &Default::default()), sealed(NOTE, false));
    assert!((0..message.len()).all(|length| verify(&message[..length]).is_err()));
    assert!(
        (0..envelope.len()).all(|length| decrypt(&[key(2048)], &[], &envelope[..length]).is_err())
    );
}

#[test]
fn pem_survives_every_journey() {
    let message = signed(&key(2048), &SignOptions { armor: true, ..Default::default() });
    for (journey, file) in travelled(&String::from_utf8(message).unwrap()) {
        assert_eq!(verify(&file).expect(journey).content, NOTE);
    }
    for (journey, file) in travelled(&String::from_utf8(sealed(NOTE, true)).unwrap()) {
        assert_eq!(decrypt(&[key(2048)], &[], &file[..]).expect(journey).content, NOTE);
    }
}

#[test]
fn a_certificate_inside_a_message_counts_only_through_a_root() {
    let (alice, mallory) = (self_signed(&key(2048), "Alice"), self_signed(&key(3072), "Alice"));
    let by = |bits, certificate: &Certificate| {
        signed(
            &key(bits),
            &SignOptions { certificates: vec![certificate.clone()], ..Default::default() },
        )
    };
    let trust = Trust::Roots { roots: std::slice::from_ref(&alice), chain: &[] };
    let verified = verify_attached(trust, &by(2048, &alice)[..], &Default::default()).unwrap();
    assert_eq!(verified.signers[0].certificate.as_ref().unwrap().as_der(), alice.as_der());
    assert!(verified.diagnostics.iter().all(|diagnostic| diagnostic.code != Code::OtherSigner));

    let forged = by(3072, &mallory);
    assert_eq!(verify(&forged).unwrap_err().kind(), ErrorKind::BadSignature);
    assert_eq!(
        verify_attached(trust, &forged[..], &Default::default()).unwrap_err().kind(),
        ErrorKind::BadCertificate
    );
}

#[test]
fn a_detached_signature_needs_its_own_content() {
    let mut signature = Vec::new();
    sign_detached(&key(2048), NOTE, &mut signature, &Default::default()).unwrap();
    let keys = [key(2048).public_key().clone()];
    let check = |content: &[u8], signature: &[u8]| {
        verify_detached(Trust::Keys(&keys), content, signature, &Default::default())
    };
    check(NOTE, &signature).unwrap();
    assert_eq!(check(b"another", &signature).unwrap_err().kind(), ErrorKind::BadSignature);
    assert_eq!(verify(&signature).unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(
        check(b"another", &signed(&key(2048), &Default::default())).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn a_stated_length_over_the_limit_is_refused_before_the_rest_is_read() {
    let envelope = sealed(&[0; 70_000], false);
    assert_eq!(envelope[..2], [0x30, 0x83]);
    let huge = [&[0x30, 0x84, 0x7f, 0, 0, 0], &envelope[5..]].concat();
    let error: Error = decrypt(&[key(2048)], &[], &huge[..]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.hint().unwrap().contains("age"));
    assert!(require_size(MAX_SIZE as u64).is_ok() && require_size(MAX_SIZE as u64 + 1).is_err());
}
