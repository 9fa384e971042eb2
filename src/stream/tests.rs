use super::*;
use crate::ErrorKind;
use crate::secret::Random;
use crate::testing::{key, travelled, travelled_in_frame};
use crate::{Encoding, Hash};
use std::io;

const CHUNK: usize = 65_536;
const SEALED: usize = CHUNK + 16;

fn sealed(plain: &[u8], armor: bool) -> Vec<u8> {
    let mut file = Vec::new();
    encrypt_with(
        &[key(1024).public_key().clone()],
        plain,
        &mut file,
        &Options { armor, insecure: true },
    )
    .unwrap();
    file
}

fn opened(file: &[u8]) -> Result<Vec<u8>> {
    let mut plain = Vec::new();
    decrypt(&[key(1024)], file, &mut plain).map(|()| plain)
}

/// Moves a few bytes at a time, with interruptions in between.
struct Trickle<T> {
    inner: T,
    step: usize,
    was_interrupted: bool,
}

impl<T> Trickle<T> {
    fn new(inner: T, step: usize) -> Self {
        Self { inner, step, was_interrupted: false }
    }

    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        self.was_interrupted = !self.was_interrupted;
        if self.was_interrupted {
            Err(io::ErrorKind::Interrupted.into())
        } else {
            Ok(wanted.min(self.step))
        }
    }
}

impl Read for Trickle<&[u8]> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(buffer.len())?;
        self.inner.read(&mut buffer[..count])
    }
}

impl Write for Trickle<&mut Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.inner.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn boundary_lengths_cross_with_short_reads_and_writes() {
    let boundaries =
        [CHUNK, 4 * CHUNK, 8 * CHUNK, 9 * CHUNK].into_iter().flat_map(|at| [at - 1, at, at + 1]);
    for length in (0..50).chain(boundaries) {
        let plain = Random::seeded(1).bytes(length);
        for (armor, step) in [(false, 7), (true, 1000), (false, CHUNK + 1)] {
            let mut file = Vec::new();
            let mut back = Vec::new();
            let options = Options { armor, insecure: true };
            let recipients = [key(1024).public_key().clone()];
            encrypt_with(
                &recipients,
                Trickle::new(&plain[..], step),
                Trickle::new(&mut file, step),
                &options,
            )
            .unwrap();
            decrypt(&[key(1024)], Trickle::new(&file[..], step), Trickle::new(&mut back, step))
                .unwrap();
            assert!(back == plain, "{length} bytes in steps of {step}");
        }
    }
}

#[test]
fn every_flipped_bit_and_every_cut_is_a_rejection() {
    let file = sealed(b"short", false);
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(opened(&damaged).unwrap_err().is_rejection(), "bit {bit}");
    }
    for file in [file, sealed(b"short", true)] {
        for length in 1..file.len() - 5 {
            assert!(opened(&file[..length]).unwrap_err().is_rejection(), "cut at {length}");
        }
    }
}

#[test]
fn damage_to_the_payload_is_named_and_only_authentic_chunks_are_released() {
    let plain = Random::seeded(2).bytes(6 * CHUNK + 100);
    let file = sealed(&plain, false);
    let (head, body) = file.split_at(file.len() - 6 * SEALED - 116);
    let chunk = |index: usize| body.chunks(SEALED).nth(index).unwrap();
    let mut flipped = file.clone();
    flipped[head.len() + 5 * SEALED + 9] ^= 4;
    let cases = [
        (flipped, "chunk 6 is altered", 5),
        (file[..head.len() + 4 * SEALED].to_vec(), "cut off (truncated) after chunk 4", 4),
        (file[..file.len() - 1].to_vec(), "altered or cut off", 6),
        ([&file[..], b"junk"].concat(), "trailing bytes", 6),
        (
            [head, chunk(0), chunk(2), chunk(1), &body[3 * SEALED..]].concat(),
            "chunk 3 stands in place of chunk 2",
            1,
        ),
        (
            [head, &String::from_utf8_lossy(body).into_owned().into_bytes()].concat(),
            "saved as text",
            0,
        ),
    ];
    for (damaged, cause, released) in cases {
        let mut output = Vec::new();
        let error = decrypt(&[key(1024)], &damaged[..], &mut output).unwrap_err();
        assert!(
            error.kind() == ErrorKind::DamagedPayload && error.to_string().contains(cause),
            "{error}"
        );
        assert!(output == plain[..released * CHUNK], "{cause}");
        let options = Options { armor: false, insecure: true };
        let copied = rewrap(
            &[key(1024)],
            &[key(1025).public_key().clone()],
            &damaged[..],
            io::sink(),
            &options,
        );
        assert_eq!(copied.unwrap_err().kind(), ErrorKind::DamagedPayload);
    }
}

#[test]
fn armor_survives_every_journey() {
    for plain in [b"short".to_vec(), Random::seeded(3).bytes(3 * CHUNK)] {
        for (journey, file) in travelled_in_frame(str::from_utf8(&sealed(&plain, true)).unwrap()) {
            assert!(opened(&file).expect(journey) == plain, "{journey}");
        }
    }
}

/// Standard lines take a fast path, which a comment sign before every line rules out.
#[test]
fn armor_gets_the_same_verdict_on_the_fast_path() {
    let mut random = Random::seeded(27);
    let plain = random.bytes(4 * CHUNK);
    let text = String::from_utf8(sealed(&plain, true)).unwrap();
    let mut refused = 0;
    for round in 0..200 {
        let mut changed = text.clone();
        let place = 1000 + random.pick(text.len() - 1100);
        let insertion = ["", "\n", " ", "=", "A", "!", "\n\n"][random.pick(7)];
        changed.replace_range(place..place + random.pick(2), insertion);
        let line_end = ["\n", "\r\n"][round % 2];
        let verdict = |prefix: &str| {
            let file: String =
                changed.lines().map(|line| format!("{prefix}{line}{line_end}")).collect();
            opened(file.as_bytes())
                .map(|content| assert!(content == plain))
                .map_err(|error| error.to_string())
        };
        let fast = verdict("");
        assert_eq!(fast, verdict("# "), "{insertion:?} at {place}");
        refused += usize::from(fast.is_err());
    }
    assert!((50..190).contains(&refused), "{refused}");
}

#[test]
fn a_link_beside_the_armor_does_not_change_its_plus_signs() {
    let link = b"https://example.org/?key=ssh-rsa+AAAAB3Nza\n";
    for length in [2000, 70_010] {
        let plain = Random::seeded(1).bytes(length);
        let file = [link, &sealed(&plain, true)[..], link].concat();
        assert!(opened(&file).unwrap() == plain);
    }
}

#[test]
fn a_second_file_after_the_armor_is_an_error() {
    let file = sealed(b"short", true);
    for damaged in [
        [&file[..], b"Regards\n", &sealed(b"short", false)].concat(),
        file.repeat(2),
        [b"Two files:\n", &file.repeat(2)[..]].concat(),
    ] {
        assert!(opened(&damaged).unwrap_err().to_string().contains("a second message"));
    }
}

#[test]
fn mutated_files_never_open_to_something_else() {
    let mut random = Random::seeded(4);
    for file in [sealed(b"short", false), sealed(b"short", true)] {
        for _ in 0..3000 {
            assert!(opened(&random.mutated(&file)).map_or(true, |plain| plain == b"short"));
        }
    }
}

#[test]
fn a_file_for_others_says_whom_it_is_for() {
    let error = decrypt(&[key(1025)], &sealed(b"", false)[..], io::sink()).unwrap_err();
    assert!(error.to_string().contains(&key(1024).public_key().fingerprint()[..12]), "{error}");
    for (arguments, expected) in [("scrypt c2FsdA 18", "passphrase"), ("X25519 abc", "X25519")] {
        let file = header::write(
            &[header::Stanza { arguments: arguments.into(), body: vec![1; 32] }],
            &[0; 16],
            &[0; 16],
        );
        let error = opened(&file).unwrap_err();
        assert!(
            error.kind() == ErrorKind::WrongKey && error.to_string().contains(expected),
            "{error}"
        );
    }
}

#[test]
fn a_file_that_powershell_saved_is_recognised() {
    let text = String::from_utf8_lossy(&sealed(b"short", false)).replace('\n', "\r\n");
    let utf16: Vec<_> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [utf16, text.into_bytes()] {
        assert!(opened(&file).unwrap_err().hint().unwrap().contains("`-o "));
    }
}

#[test]
fn rewrap_changes_the_recipients_and_the_file_key() {
    let plain = Random::seeded(5).bytes(5 * CHUNK);
    let old = sealed(&plain, false);
    let mut new = Vec::new();
    let mut back = Vec::new();
    let recipients = [1025, 2048].map(|bits| key(bits).public_key().clone());
    rewrap(
        &[key(1024)],
        &recipients,
        &old[..],
        &mut new,
        &Options { armor: false, insecure: true },
    )
    .unwrap();
    // With the new nonce or with the old one, the old header opens nothing of the new payload.
    for payload_length in [5 * SEALED + 16, 5 * SEALED] {
        let spliced = [&old[..old.len() - payload_length], &new[new.len() - payload_length..]];
        assert_eq!(opened(&spliced.concat()).unwrap_err().kind(), ErrorKind::DamagedPayload);
    }
    assert_eq!(opened(&new).unwrap_err().kind(), ErrorKind::WrongKey);
    decrypt(&[key(1024), key(2048)], &new[..], &mut back).unwrap();
    assert!(back == plain);
}

fn in_blocks(plain: &[u8], options: &blocks::Options) -> Vec<u8> {
    let mut file = Vec::new();
    blocks::encrypt(key(2048).public_key(), plain, &mut file, options).unwrap();
    file
}

fn from_blocks(file: &[u8], options: &blocks::Options) -> Result<Vec<u8>> {
    let mut plain = Vec::new();
    blocks::decrypt(
        &key(2048),
        file,
        &mut plain,
        &blocks::Options { encoding: None, ..options.clone() },
    )
    .map(|_| plain)
}

#[test]
fn blocks_round_trip_in_every_encoding() {
    for (scheme, capacity) in [(blocks::Scheme::Oaep, 190), (blocks::Scheme::Pkcs1, 245)] {
        for length in [0, 1, capacity, capacity + 1, 16 * capacity, 300 * capacity + 1] {
            let plain = Random::seeded(6).bytes(length);
            for encoding in [Encoding::Raw, Encoding::Base64, Encoding::Hex] {
                let options = blocks::Options {
                    scheme,
                    encoding: Some(encoding),
                    insecure: true,
                    ..Default::default()
                };
                let file = in_blocks(&plain, &options);
                assert!(
                    encoding != Encoding::Raw
                        || file.len() == 256 * length.div_ceil(capacity).max(1)
                );
                assert!(
                    from_blocks(&file, &options).unwrap() == plain,
                    "{length} bytes, {options:?}"
                );
            }
        }
    }
}

#[test]
fn blocks_may_be_encoded_one_to_a_line() {
    let options = blocks::Options::default();
    for plain in [vec![7; 500], vec![7; 40_000]] {
        let lines: Vec<_> = in_blocks(&plain, &options)
            .chunks(256)
            .flat_map(|part| Encoding::Base64.encode(part))
            .collect();
        for (journey, file) in travelled(str::from_utf8(&lines).unwrap()) {
            assert!(from_blocks(&file, &options).expect(journey) == plain, "{journey}");
        }
    }
}

#[test]
fn a_lost_leading_zero_is_restored() {
    let options = blocks::Options::default();
    let block = std::iter::repeat_with(|| in_blocks(b"short", &options))
        .find(|block| block[0] == 0)
        .unwrap();
    let mut plain = Vec::new();
    assert!(
        blocks::decrypt(&key(2048), &block[1..], &mut plain, &options)
            .unwrap()
            .restored_leading_zero
    );
    assert_eq!(plain, b"short");
}

#[test]
fn oaep_has_one_message_for_all_causes() {
    let options = blocks::Options::default();
    let mut flipped = in_blocks(b"short", &options);
    flipped[100] ^= 1;
    let other_label =
        in_blocks(b"short", &blocks::Options { label: vec![1], ..Default::default() });
    let other_mask =
        in_blocks(b"short", &blocks::Options { mgf1_hash: Some(Hash::Sha1), ..Default::default() });
    let mut messages = [flipped, other_label, other_mask, vec![0xff; 256], vec![0; 256]]
        .map(|file| format!("{:?}", from_blocks(&file, &options).unwrap_err()))
        .to_vec();
    messages.dedup();
    assert_eq!(messages.len(), 1, "{messages:?}");
}

#[test]
fn pkcs1_blocks_are_refused_or_have_one_message_for_all_causes() {
    let refused = blocks::Options { scheme: blocks::Scheme::Pkcs1, ..Default::default() };
    let allowed = blocks::Options { insecure: true, ..refused.clone() };
    assert_eq!(
        from_blocks(&in_blocks(b"short", &refused), &refused).unwrap_err().kind(),
        ErrorKind::Insecure
    );
    let unpadded = blocks::Options { scheme: blocks::Scheme::None, ..allowed.clone() };
    let with_padding = |start: &[u8], filler: usize| {
        let mut block = [start, &vec![7; filler]].concat();
        block.resize(256, 0);
        in_blocks(&block, &unpadded)
    };
    assert_eq!(from_blocks(&with_padding(&[0, 2], 8), &allowed).unwrap(), [0; 245]);
    let bad = [(&[0, 2], 7), (&[0, 2], 254), (&[0, 3], 8), (&[1, 2], 8)]
        .map(|(start, filler)| with_padding(start, filler));
    let mut messages: Vec<_> = (bad.iter().chain([&vec![0xff; 256]]))
        .map(|file| format!("{:?}", from_blocks(file, &allowed).unwrap_err()))
        .collect();
    messages.dedup();
    assert_eq!(messages.len(), 1, "{messages:?}");
}

#[test]
fn raw_blocks_that_start_like_another_format_are_still_blocks() {
    let options =
        blocks::Options { scheme: blocks::Scheme::Pkcs1, insecure: true, ..Default::default() };
    let openpgp_key = &b"\x99\x01\x0d\x04\0\0\0\0\x01"[..];
    let utf16 = &b"\xff\xfe"[..];
    for (start, length) in [(openpgp_key, 383), (utf16, 383), (openpgp_key, 171 * 384)] {
        let mut file = Random::seeded(7).bytes(length);
        file.chunks_mut(384).for_each(|block| block[0] = 1);
        file[..start.len()].copy_from_slice(start);
        // The blocks are random, so getting as far as their padding is all that they can do.
        let error = blocks::decrypt(&key(3072), &file[..], io::sink(), &options).unwrap_err();
        assert!(error.to_string().contains("v1.5 decryption failed"), "{error}");
    }
}
