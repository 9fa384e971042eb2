use super::structure::{self, Frame, encode, set_of, tagged};
use super::*;
use crate::cert::{self, Certificate};
use crate::diagnostic::Code;
use crate::key_encoding::asn1::{Irregularities, Node};
use crate::secret::Random;
use crate::testing::{key, travelled};
use crate::{Error, ErrorKind, PrivateKey, Result, encryption};
use der::Tag;
use der::asn1::{ObjectIdentifier as Oid, OctetString};

mod streams;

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
    let trust = Trust::Roots(&Roots { roots: vec![alice.clone()], ..Default::default() });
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

fn sequence(members: &[&[u8]]) -> Vec<u8> {
    set_of(Tag::Sequence, vec![members.concat()]).unwrap()
}

fn content_info(content_type: Oid, members: &[&[u8]]) -> Vec<u8> {
    let content = sequence(members);
    let frame = Frame::new(Some(content.len())).into_content_info(content_type).unwrap();
    [frame.before, content].concat()
}

/// The fields of SignedData or of an envelope.
fn fields_of<'a>(message: &'a [u8], irregularities: &'a Irregularities) -> Vec<Node<'a>> {
    let explicit = Node::root(message, irregularities).unwrap().children().unwrap()[1];
    explicit.children().unwrap()[0].children().unwrap()
}

/// The first of `messages`, with the signatures of them all.
fn with_all_signatures(messages: &[Vec<u8>]) -> Vec<u8> {
    let irregularities = Default::default();
    let fields = |message| fields_of(message, &irregularities);
    let signature = |fields: Vec<Node>| fields.last().unwrap().any.value().to_vec();
    let signatures = messages.iter().map(|message| signature(fields(message))).collect();
    let signatures = set_of(Tag::Set, signatures).unwrap();
    let mut members: Vec<_> = fields(&messages[0]).iter().map(|field| field.encoded).collect();
    *members.last_mut().unwrap() = &signatures;
    content_info(structure::SIGNED_DATA, &members)
}

#[test]
fn a_bad_signature_by_a_trusted_signer_spoils_the_message() {
    let keys = [2048, 3072].map(|bits| key(bits).public_key().clone());
    let check = |trusted, second: &Vec<u8>| {
        let message =
            with_all_signatures(&[signed(&key(2048), &Default::default()), second.clone()]);
        verify_attached(Trust::Keys(trusted), &message[..], &Default::default())
    };
    let good = signed(&key(3072), &Default::default());
    assert_eq!(check(&keys, &good).unwrap().signers.len(), 2);

    let mut damaged = good.clone();
    *damaged.last_mut().unwrap() ^= 1;
    let mut for_other_content = Vec::new();
    sign_attached(&key(3072), &b"other"[..], &mut for_other_content, &Default::default()).unwrap();
    for bad in [damaged, for_other_content] {
        assert_eq!(check(&keys, &bad).unwrap_err().kind(), ErrorKind::BadSignature);
        // From a stranger, the same signature is only reported.
        assert_eq!(check(&keys[..1], &bad).unwrap().diagnostics[0].code, Code::OtherSigner);
    }
}

/// An envelope with AES-256-CBC, in which each recipient has one of `blocks` under PKCS #1 v1.5. All are
/// named by the key identifier `id`.
fn cbc_envelope(id: &[u8], blocks: &[Vec<u8>], content_key: &[u8; 32]) -> Vec<u8> {
    use cbc::cipher::{BlockModeEncrypt, KeyIvInit, block_padding::Pkcs7};
    let oid = |text| encode(&Oid::new_unwrap(text)).unwrap();
    let octets = |bytes: &[u8]| encode(&OctetString::new(bytes).unwrap()).unwrap();
    let rsa = sequence(&[&oid("1.2.840.113549.1.1.1"), &[5, 0]]);
    let recipient =
        |block: &Vec<u8>| sequence(&[&[2, 1, 2, 0x80, id.len() as u8], id, &rsa, &octets(block)]);
    let recipients = set_of(Tag::Set, blocks.iter().map(recipient).collect()).unwrap();

    let (iv, mut buffer) = ([3; 16], [NOTE, &[0; 16]].concat());
    let cipher = cbc::Encryptor::<aes::Aes256>::new(content_key.into(), &iv.into());
    let ciphertext = cipher.encrypt_padded::<Pkcs7>(&mut buffer, NOTE.len()).unwrap();
    let algorithm = sequence(&[&oid("2.16.840.1.101.3.4.1.42"), &octets(&iv)]);
    let content = set_of(tagged(0), vec![octets(ciphertext)]).unwrap();
    let encrypted = sequence(&[&encode(&structure::DATA).unwrap(), &algorithm, &content]);
    content_info(structure::ENVELOPED_DATA, &[&[2, 1, 2], &recipients, &encrypted])
}

#[test]
fn another_recipients_block_never_passes_for_the_content_key() {
    let (reader, content_key) = (key(1024), [9; 32]);
    let pkcs1 = encryption::Options {
        scheme: encryption::Scheme::Pkcs1,
        insecure: true,
        ..Default::default()
    };
    let own = encryption::encrypt_with(reader.public_key(), &content_key, &pkcs1).unwrap();
    let insecure = DecryptOptions { insecure: true };
    let open = |envelope: Vec<u8>| {
        decrypt_with(std::slice::from_ref(&reader), &[], &envelope[..], &insecure)
    };

    // To this reader, the other blocks are random. Under implicit rejection, one such block in 118 gives a
    // substitute as long as a content key, and CBC's padding passes one wrong key in 256.
    let mut random = Random::seeded(3);
    let mut others = Vec::new();
    while others.len() < 4 {
        let block = [vec![0], random.bytes(127)].concat();
        if encryption::decrypt_with(&reader, &block, &pkcs1).unwrap().len() == 32 {
            others.push(block);
        }
    }
    let all = [&others[..], std::slice::from_ref(&own)].concat();
    for attempt in 0..=255 {
        let other_key = [attempt; 32];
        let error = open(cbc_envelope(&[0], &others, &other_key)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Decryption);
    }
    let opened = open(cbc_envelope(&[0], &all, &content_key)).unwrap();
    assert_eq!((&opened.content[..], opened.diagnostics[0].code), (NOTE, Code::NoIntegrity));

    let by_default = decrypt(&[reader], &[], &cbc_envelope(&[0], &all, &content_key)[..]);
    assert_eq!(by_default.unwrap_err().kind(), ErrorKind::Insecure);
}

#[test]
fn a_signed_mail_gives_its_exact_content_however_its_headers_are_written() {
    // A boundary counts only on a line of its own, and the last CR is content.
    let content = b"Content-Type: text/plain\r\n\r\nnot a --cut here\r\n--cut2\r\n\r";
    let mut signature = Vec::new();
    sign_detached(&key(2048), &content[..], &mut signature, &SignOptions::default()).unwrap();
    let signature = crate::Encoding::Base64.encode(&signature);
    let long = "Received: from one.example.test by two.example.test\n".repeat(700);
    for (before, parameters) in [
        ("", "boundary=\"cut\""),
        ("", "BOUNDARY=cut"),
        ("", "\n\tboundary=\n \"cut\";\n micalg=sha-256"),
        ("", "boundary*0=\"c\"; boundary*1=\"ut\""),
        ("From alice Fri Jan  1 12:00:00 2027\n", "boundary=cut"),
        (&long, "boundary=cut;micalg=sha-256"),
    ] {
        let kind = "multipart/signed; protocol=\"application/pkcs7-signature\"";
        let headers = format!("{before}Content-Type: {kind}; {parameters}\n\n--cut\n");
        let between = b"\n--cut\nContent-Type: application/pkcs7-signature\n\n";
        let mail = [headers.as_bytes(), content, between, &signature, b"\n--cut--\n"].concat();
        assert_eq!(verify(&mail).expect(parameters).content, content, "{parameters}");
    }
}

#[test]
fn a_mail_whose_body_is_cms_may_have_long_headers() {
    let mail = |structure: &[u8]| {
        let route = "Received: from one.example.test by two.example.test\r\n".repeat(700);
        let headers = format!("{route}Content-Type:\r\n application/pkcs7-mime\r\n\r\n");
        [headers.as_bytes(), &crate::Encoding::Base64.encode(structure)].concat()
    };
    let message = mail(&signed(&key(2048), &SignOptions::default()));
    assert_eq!(verify(&message).unwrap().content, NOTE);
    let envelope = mail(&sealed(NOTE, false));
    assert_eq!(decrypt(&[key(2048)], &[], &envelope[..]).unwrap().content, NOTE);
}
