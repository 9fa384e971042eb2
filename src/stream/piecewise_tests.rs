//! The writer and the reader.

use super::payload::{CHUNK, TAG};
use super::{Options, Reader, Writer, decrypt, decrypt_range, encrypt_with};
use crate::secret::Random;
use crate::testing::key;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

const LENGTHS: [usize; 7] = [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 2 * CHUNK, 5 * CHUNK + 77];

fn sealed(plain: &[u8], armor: bool) -> Vec<u8> {
    let mut sealed = Vec::new();
    encrypt_with(
        &[key(2048).public_key().clone()],
        plain,
        &mut sealed,
        &Options { armor, insecure: false },
    )
    .unwrap();
    sealed
}

fn range(file: &[u8], start: usize, length: usize) -> crate::Result<Vec<u8>> {
    let mut part = Vec::new();
    decrypt_range(&[key(2048)], Cursor::new(file), start as u64, length as u64, &mut part)
        .map(|_| part)
}

#[test]
fn what_a_writer_finishes_decrypts_and_what_it_drops_does_not() {
    for (length, piece, armor) in LENGTHS
        .into_iter()
        .flat_map(|it| [(it, 1000, false), (it, CHUNK, true), (it, 3 * CHUNK, false)])
    {
        let plain = Random::seeded(1).bytes(length);
        for finishes in [true, false] {
            let (mut file, mut opened) = (Vec::new(), Vec::new());
            let mut writer = Writer::with(
                &[key(2048).public_key().clone()],
                &mut file,
                &Options { armor, insecure: false },
            )
            .unwrap();
            plain
                .chunks(piece)
                .for_each(|it| writer.write_all(it).and_then(|()| writer.flush()).unwrap());
            if finishes {
                _ = writer.finish().unwrap()
            } else {
                drop(writer)
            }
            let outcome = decrypt(&[key(2048)], &file[..], &mut opened);
            assert_eq!(outcome.is_ok() && opened == plain, finishes, "{length}");
            assert_eq!(outcome.is_ok(), finishes, "{length}");
        }
    }
}

#[test]
fn a_reader_reads_and_seeks_as_the_plaintext_would() {
    let mut random = Random::seeded(2);
    for length in LENGTHS {
        let plain = random.bytes(length);
        let armored = String::from_utf8(sealed(&plain, true)).unwrap();
        let spellings = [armored.replace('\n', "\r\n"), armored.replace('\n', "\n> "), armored];
        for file in spellings.map(String::into_bytes).into_iter().chain([sealed(&plain, false)]) {
            // The file need not start where its source does.
            let mut source = Cursor::new([&[7; 100][..], &file].concat());
            source.set_position(100);
            let (mut reader, mut model) =
                (Reader::new(&[key(2048)], source).unwrap(), Cursor::new(&plain));
            for _ in 0..25 {
                let near = (CHUNK * random.pick(length / CHUNK + 2) + random.pick(3)) as i64 - 1;
                let target = [
                    SeekFrom::Start(near.max(0) as u64),
                    SeekFrom::End(-near),
                    SeekFrom::Current(near - CHUNK as i64),
                ][random.pick(3)];
                assert_eq!(
                    reader.seek(target).ok(),
                    model.seek(target).ok(),
                    "{length}: {target:?}"
                );
                let (count, mut actual, mut expected) =
                    (random.pick(2 * CHUNK) as u64, Vec::new(), Vec::new());
                (&mut reader).take(count).read_to_end(&mut actual).unwrap();
                (&mut model).take(count).read_to_end(&mut expected).unwrap();
                assert!(actual == expected, "{length}: {target:?}");
            }
        }
    }
}

#[test]
fn a_reader_returns_nothing_that_is_not_authenticated() {
    let plain = Random::seeded(3).bytes(3 * CHUNK + 10);
    let file = sealed(&plain, false);
    let chunk_start = |index: usize| file.len() - (10 + TAG) - (3 - index) * (CHUNK + TAG);
    let mut altered = file.clone();
    altered[chunk_start(1) + 5] ^= 1;
    let (mut reader, mut read) =
        (Reader::new(&[key(2048)], Cursor::new(&altered)).unwrap(), Vec::new());
    for _ in 0..2 {
        assert_eq!(reader.read_to_end(&mut read).unwrap_err().kind(), io::ErrorKind::InvalidData);
        assert!(read == plain[..CHUNK]);
    }
    assert!(range(&altered, CHUNK - 1, 2).unwrap_err().is_rejection());
    assert!(range(&altered, 2 * CHUNK, usize::MAX).unwrap() == plain[2 * CHUNK..]);

    let cut = &file[..chunk_start(2)];
    assert!(range(cut, 0, CHUNK).unwrap() == plain[..CHUNK]);
    for (start, length) in [(CHUNK, CHUNK), (2 * CHUNK, 1), (9 * CHUNK, 1)] {
        assert!(range(cut, start, length).unwrap_err().to_string().contains("cut off"), "{start}");
    }
    assert!(Reader::new(&[key(2048)], Cursor::new(cut)).unwrap().seek(SeekFrom::End(0)).is_err());
}

#[test]
fn a_range_reads_as_much_wherever_it_lies() {
    struct Counted<'a>(Cursor<&'a [u8]>, &'a mut usize);
    impl Read for Counted<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer).inspect(|count| *self.1 += count)
        }
    }
    impl Seek for Counted<'_> {
        fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
            self.0.seek(target)
        }
    }
    for file in [false, true].map(|armor| sealed(&vec![0; 100 * CHUNK], armor)) {
        for start in [0, 50 * CHUNK, 100 * CHUNK - 5, 200 * CHUNK] {
            let mut count = 0;
            decrypt_range(
                &[key(2048)],
                Counted(Cursor::new(&file), &mut count),
                start as u64,
                10,
                io::sink(),
            )
            .unwrap();
            assert!(count < 5 * CHUNK, "{start}: {count}");
        }
    }
}
