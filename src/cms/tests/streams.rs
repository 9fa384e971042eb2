//! Long content, BER, and what is held back.

use super::*;
use crate::cms::decrypt::{Holder, Sealed};
use crate::cms::{gcm, held::Held};
use std::io::{self, Cursor, Read, Seek, SeekFrom};

const LONG: usize = 3 << 19;

fn seal(content: &[u8], options: &EncryptOptions) -> Result<Vec<u8>> {
    let certificate = Some(self_signed(&key(2048), "Bob"));
    let recipient = Recipient { key: key(2048).public_key().clone(), certificate };
    let mut envelope = Vec::new();
    encrypt(&[recipient], content, &mut envelope, options).map(|()| envelope)
}

fn sign(content: &[u8], options: &SignOptions) -> Result<Vec<u8>> {
    let mut message = Vec::new();
    sign_attached(&key(2048), content, &mut message, options).map(|()| message)
}

fn open(envelope: &[u8]) -> Result<Vec<u8>> {
    decrypt_with(&[key(2048)], &[], envelope, &DecryptOptions { insecure: true })
        .map(|opened| opened.content)
}

#[test]
fn content_of_known_length_is_der_and_other_long_content_is_ber() {
    let mut random = Random::seeded(4);
    for length in [(1 << 20) - 1, 1 << 20, LONG + 17] {
        let content = random.bytes(length);
        for content_length in [None, Some(length as u64)] {
            for armor in [false, true] {
                let options = SignOptions { armor, content_length, ..Default::default() };
                let mut files = vec![sign(&content, &options).unwrap()];
                assert!(verify(&files[0]).unwrap().content == content);
                for legacy in [false, true] {
                    let options =
                        EncryptOptions { armor, legacy, content_length, ..Default::default() };
                    files.push(seal(&content, &options).unwrap());
                    assert!(open(files.last().unwrap()).unwrap() == content);
                }
                for file in files.iter().filter(|_| !armor) {
                    let is_der = <der::asn1::AnyRef as der::Decode>::from_der(file).is_ok();
                    assert_eq!(is_der, content_length.is_some() || length < 1 << 20);
                }
            }
        }
    }
}

#[test]
fn content_that_is_longer_or_shorter_than_stated_is_an_error() {
    for (actual, stated) in [(LONG, LONG - 1), (LONG, LONG + 1), (5, LONG), (0, LONG)] {
        let (content, content_length) = (vec![0; actual], Some(stated as u64));
        let options = |legacy| EncryptOptions { content_length, legacy, ..Default::default() };
        for outcome in [
            sign(&content, &SignOptions { content_length, ..Default::default() }),
            seal(&content, &options(false)),
            seal(&content, &options(true)),
        ] {
            assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Read);
        }
    }
}

#[test]
fn long_base64_opens_with_any_width_and_line_end() {
    let content = Random::seeded(5).bytes(300_000);
    let digits = crate::Encoding::Base64.encode(&sealed(&content, false));
    for (width, end) in [(64, "\n"), (76, "\r\n"), (61, "\n"), (64, " \n"), (1 << 20, "\n")] {
        let lines: Vec<_> = digits.trim_ascii().chunks(width).collect();
        let body = lines.join(end.as_bytes());
        let file = [b"-----BEGIN CMS-----\n", &body[..], b"\n-----END CMS-----\n"].concat();
        assert!(open(&file).unwrap() == content, "{width}");
        assert!(open(&[&file[..], &file].concat()).is_err());
    }
}

/// The same value with indefinite lengths, down to `depth`. Strings of [`NOTE`]'s length get nested pieces.
fn as_ber(node: &Node, depth: usize) -> Vec<u8> {
    let indefinite = |tag: u8, inner: &[u8]| [&[tag | 0x20, 0x80], inner, &[0, 0]].concat();
    if node.is_constructed() && depth > 0 && node.tag() != Tag::Set {
        let children = node.children().unwrap();
        let inner: Vec<_> = children.iter().flat_map(|child| as_ber(child, depth - 1)).collect();
        return indefinite(node.encoded[0], &inner);
    }
    if node.is_constructed() || node.any.value().len() != NOTE.len() {
        return node.encoded.into();
    }
    let (first, rest) = node.any.value().split_at(5);
    let nested = indefinite(4, &[&[4, 0, 4, 0x82, 0, 5], first].concat());
    indefinite(node.encoded[0], &[&nested[..], &[4, rest.len() as u8], rest].concat())
}

#[test]
fn ber_opens_unless_it_is_cut_and_never_gives_altered_content() {
    let (mut random, irregularities) = (Random::seeded(6), Default::default());
    let read_signed: fn(&[u8]) -> _ = |file| verify(file).map(|verified| verified.content);
    let message = signed(&key(2048), &Default::default());
    for (der, read) in [(message, read_signed), (sealed(NOTE, false), open)] {
        let ber = as_ber(&Node::root(&der, &irregularities).unwrap(), 5);
        assert_eq!(read(&ber).unwrap(), NOTE);
        assert!((0..ber.len()).all(|length| read(&ber[..length]).is_err()));
        assert!(read(&[&ber[..], &ber].concat()).is_err());
        for _ in 0..300 {
            assert!(read(&random.mutated(&ber)).map_or(true, |content| content == NOTE));
        }
    }
}

#[test]
fn a_hash_that_is_not_announced_works_only_for_short_content() {
    for (length, is_good) in [(100, true), (5 << 20, false)] {
        let (message, irregularities) =
            (sign(&vec![7; length], &Default::default()).unwrap(), Default::default());
        let fields = fields_of(&message, &irregularities);
        let mut members: Vec<_> = fields.iter().map(|field| field.encoded).collect();
        let other_hash = sequence(&[&encode(&crate::Hash::Sha512.oid()).unwrap()]);
        let announced = set_of(Tag::Set, vec![other_hash]).unwrap();
        members[1] = &announced;
        let outcome = verify(&content_info(structure::SIGNED_DATA, &members));
        assert_eq!(outcome.is_ok(), is_good);
        assert!(is_good || outcome.unwrap_err().to_string().contains("does not list"));
    }
}

/// An envelope of [`NOTE`] with a short tag and an attribute, whose recipients all have this key `id`.
fn gcm_envelope(id: &[u8], blocks: &[Vec<u8>], content_key: &[u8], attribute: &[u8]) -> Vec<u8> {
    let octets = |bytes: &[u8]| encode(&OctetString::new(bytes).unwrap()).unwrap();
    let (cbc, irregularities) = (cbc_envelope(id, blocks, &[0; 32]), Default::default());
    let recipients = fields_of(&cbc, &irregularities)[1].encoded;
    let (mut keystream, mut authenticator) = gcm::start(content_key, &[3; 12]).unwrap();
    let mut ciphertext = NOTE.to_vec();
    keystream.apply_keystream(&mut ciphertext);
    authenticator.update(&ciphertext);
    let tag = authenticator.tag(&set_of(Tag::Set, vec![octets(b"sent")]).unwrap());

    let cipher = encode(&enveloped_data::AES_256_GCM).unwrap();
    let algorithm = sequence(&[&cipher, &sequence(&[&octets(&[3; 12])])]);
    let content = set_of(tagged(0), vec![octets(&ciphertext)]).unwrap();
    let encrypted = sequence(&[&encode(&structure::DATA).unwrap(), &algorithm, &content]);
    let attributes = set_of(tagged(1), vec![octets(attribute)]).unwrap();
    let members = [&[2, 1, 0], recipients, &encrypted, &attributes, &octets(&tag[..12])];
    content_info(structure::AUTH_ENVELOPED_DATA, &members)
}

#[test]
fn the_tag_covers_the_attributes_and_picks_the_key_among_substitutes() {
    let (keys, content_key) = ([key(1024), key(2048)], [9; 32]);
    let scheme = encryption::Scheme::Pkcs1;
    let pkcs1 = encryption::Options { scheme, insecure: true, ..Default::default() };
    let own = encryption::encrypt_with(keys[1].public_key(), &content_key, &pkcs1).unwrap();
    let mut random = Random::seeded(7);
    let decoy = std::iter::repeat_with(|| [vec![0], random.bytes(127)].concat())
        .find(|block| encryption::decrypt_with(&keys[0], block, &pkcs1).unwrap().len() == 32)
        .unwrap();
    let open = |blocks: &[Vec<u8>], attribute| {
        decrypt(&keys, &[], &gcm_envelope(&[0], blocks, &content_key, attribute)[..])
    };
    let wrong_key = open(std::slice::from_ref(&decoy), b"sent").unwrap_err().to_string();
    for blocks in [vec![own.clone()], vec![decoy.clone(), own.clone()]] {
        assert_eq!(open(&blocks, b"sent").unwrap().content, NOTE);
        assert_eq!(open(&blocks, b"else").unwrap_err().to_string(), wrong_key);
    }

    // Two certificates can have the same name, and then the first key's substitute must not end the search.
    let certificate = self_signed(&keys[1], "Bob");
    let envelope =
        gcm_envelope(certificate.key_id().unwrap(), &[decoy, own], &content_key, b"sent");
    let holders = keys.clone().map(|key| Holder::new(key, vec![certificate.clone()]));
    let mut content = Vec::new();
    let sealed = Sealed::read(&envelope[..]).unwrap();
    sealed.open(&holders, &mut Held::in_draft(&mut content), &Default::default()).unwrap();
    assert_eq!(content, NOTE);
}

/// A file that is replaced when its reader goes back.
struct Swapped {
    file: Cursor<Vec<u8>>,
    later: Vec<u8>,
}

impl Read for Swapped {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer)
    }
}

impl Seek for Swapped {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if matches!(target, SeekFrom::Start(_)) {
            *self.file.get_mut() = self.later.clone();
        }
        self.file.seek(target)
    }
}

#[test]
fn a_second_reading_releases_only_what_the_first_one_verified() {
    let keys = [key(2048).public_key().clone()];
    let check = |input: &mut Swapped, held: &mut Held| {
        verify_attached_into(Trust::Keys(&keys), input, held, &Default::default())
    };
    for length in [LONG, LONG + 5] {
        let content = Random::seeded(8).bytes(length);
        let changed_at = |place: usize| {
            let mut other = content.clone();
            other[place] ^= 1;
            other
        };
        let longer = [&content[..], &[0]].concat();
        let shorter = content[..1 << 20].to_vec();
        for later in [content.clone(), changed_at(0), changed_at(length - 1), longer, shorter] {
            // Even a message with a good signature of its own must not take the first one's place.
            let [first, second] = [&content, &later].map(|one| sign(one, &Default::default()));
            let mut input = Swapped { file: Cursor::new(first.unwrap()), later: second.unwrap() };
            let mut output = Vec::new();
            let mut held = Held::new(&mut input, &mut output);
            check(&mut input, &mut held).unwrap();
            let outcome = held.release(&mut input, check);
            assert!(content.starts_with(&output));
            assert_eq!(outcome.is_ok(), later == content);
            assert!(outcome.is_err() || output == content);
        }
    }
}
