//! The writer and the reader.

use crate::secret::Random;
use crate::stream::age::payload::{CHUNK, TAG};
use crate::stream::{Options, Reader, Writer, decrypt, decrypt_range, encrypt_with};
use crate::testing::key;
use std::cell::Cell;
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
    for (length, piece, armor) in LENGTHS.into_iter().flat_map(|length| {
        [(length, 1000, false), (length, CHUNK, true), (length, 3 * CHUNK, false)]
    }) {
        let plain = Random::seeded(1).bytes(length);
        for finishes in [true, false] {
            let mut file = Vec::new();
            let mut opened = Vec::new();
            let mut writer = Writer::with(
                &[key(2048).public_key().clone()],
                &mut file,
                &Options { armor, insecure: false },
            )
            .unwrap();
            plain
                .chunks(piece)
                .for_each(|piece| writer.write_all(piece).and_then(|()| writer.flush()).unwrap());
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
        let (first_half, second_half) = armored.split_at(armored.len() / 2);
        let spellings = [
            armored.replace('\n', "\r\n"),
            armored.replace('\n', "\n> "),
            first_half.to_owned() + &second_half.replace('\n', "\r\n"),
            first_half.replace('\n', "\r\n") + second_half,
            first_half.to_owned() + &second_half.replacen('\n', &"\n".repeat(66), 1),
            first_half.to_owned() + &second_half.replace('\n', ""),
            armored.clone() + &"Best wishes, Alice\n".repeat(5000),
            armored,
        ];
        for file in spellings.map(String::into_bytes).into_iter().chain([sealed(&plain, false)]) {
            // The file need not start where its source does.
            let mut source = Cursor::new([&[7; 100][..], &file].concat());
            source.set_position(100);
            let mut reader = Reader::new(&[key(2048)], source).unwrap();
            let mut model = Cursor::new(&plain);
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
                let count = random.pick(2 * CHUNK) as u64;
                let mut actual = Vec::new();
                let mut expected = Vec::new();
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
    let mut reader = Reader::new(&[key(2048)], Cursor::new(&altered)).unwrap();
    let mut read = Vec::new();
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
    struct Counted<'a> {
        file: Cursor<&'a [u8]>,
        total: &'a mut usize,
    }
    impl Read for Counted<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.file.read(buffer).inspect(|count| *self.total += count)
        }
    }
    impl Seek for Counted<'_> {
        fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
            self.file.seek(target)
        }
    }
    for file in [false, true].map(|armor| sealed(&vec![0; 100 * CHUNK], armor)) {
        for start in [0, 50 * CHUNK, 100 * CHUNK - 5, 200 * CHUNK] {
            let mut count = 0;
            decrypt_range(
                &[key(2048)],
                Counted { file: Cursor::new(&file), total: &mut count },
                start as u64,
                10,
                io::sink(),
            )
            .unwrap();
            assert!(count < 5 * CHUNK, "{start}: {count}");
        }
    }
}

#[test]
fn damage_in_armor_is_still_found_and_spoils_no_other_range() {
    let plain = Random::seeded(4).bytes(6 * CHUNK);
    let mut file = sealed(&plain, true);
    let inside_chunk_2 = file.len() * 5 / 12;
    file[inside_chunk_2] = b'!';
    let mut reader = Reader::new(&[key(2048)], Cursor::new(file)).unwrap();
    let error = reader.seek(SeekFrom::Start(2 * CHUNK as u64)).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::InvalidData);
    let mut rest = Vec::new();
    reader.seek(SeekFrom::Start(4 * CHUNK as u64)).unwrap();
    reader.read_to_end(&mut rest).unwrap();
    assert!(rest == plain[4 * CHUNK..]);
}

#[test]
fn text_after_armor_is_reported() {
    let keys = [key(2048)];
    let recipients = [key(2048).public_key().clone()];
    let far_greeting = "\n".repeat(3 * CHUNK) + "Alice";
    for (before, after, is_reported) in [
        ("", "", false),
        ("\"", "\";\n\n", false),
        ("Dear Bob,\n", "", false),
        ("", "\nBest wishes,\nAlice\n", true),
        ("Dear Bob,\n", "Alice", true),
        ("", far_greeting.as_str(), true),
    ] {
        let file = [before.as_bytes(), &sealed(b"short", true), after.as_bytes()].concat();
        let mut plain = Vec::new();
        let summaries = [
            crate::stream::open(&keys, &file[..], &mut plain).unwrap(),
            crate::stream::decrypt_range(&keys, Cursor::new(&file), 2, 9, &mut plain)
                .map(|(_, summary)| summary)
                .unwrap(),
            crate::stream::rewrap(&keys, &recipients, &file[..], io::sink(), &Options::default())
                .unwrap(),
        ];
        assert_eq!(plain, b"shortort");
        assert_eq!(summaries.map(|summary| summary.has_trailing_text), [is_reported; 3]);
    }
}

/// A stream that moves few bytes at a time, and fails every other call while it has a `failure`.
struct Unsteady<'a> {
    bytes: Cursor<Vec<u8>>,
    failure: &'a Cell<Option<io::ErrorKind>>,
    has_just_failed: bool,
}

impl<'a> Unsteady<'a> {
    fn new(bytes: Vec<u8>, failure: &'a Cell<Option<io::ErrorKind>>) -> Self {
        Self { bytes: Cursor::new(bytes), failure, has_just_failed: false }
    }

    fn maybe_fail(&mut self) -> io::Result<()> {
        let failure = self.failure.get().filter(|_| !self.has_just_failed);
        self.has_just_failed = failure.is_some();
        failure.map_or(Ok(()), |kind| Err(kind.into()))
    }
}

impl Read for Unsteady<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.maybe_fail()?;
        (&mut self.bytes).take(997).read(buffer)
    }
}

impl Seek for Unsteady<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.maybe_fail()?;
        self.bytes.seek(target)
    }
}

impl Write for Unsteady<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.maybe_fail()?;
        self.bytes.write(&bytes[..bytes.len().min(997)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.maybe_fail()
    }
}

#[test]
fn interrupted_calls_are_repeated() {
    let plain = Random::seeded(5).bytes(4 * CHUNK);
    let failure = Cell::new(Some(io::ErrorKind::Interrupted));
    for armor in [false, true] {
        let output = Unsteady::new(Vec::new(), &failure);
        let options = Options { armor, insecure: false };
        let mut writer = Writer::with(&[key(2048).public_key().clone()], output, &options).unwrap();
        writer.write_all(&plain).unwrap();
        let file = writer.finish().unwrap().bytes.into_inner();

        let mut reader = Reader::new(&[key(2048)], Unsteady::new(file, &failure)).unwrap();
        assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), plain.len() as u64);
        reader.rewind().unwrap();
        let mut buffer = vec![0; CHUNK];
        for expected in plain.chunks(CHUNK) {
            assert_eq!(reader.read(&mut buffer).unwrap(), CHUNK);
            assert!(buffer == expected);
        }
    }
}

#[test]
fn a_failed_read_keeps_its_kind_and_loses_no_byte() {
    let plain = Random::seeded(6).bytes(4 * CHUNK + 5);
    let padded_armor = [sealed(&plain, true), vec![b'\n'; 2 * CHUNK]].concat();
    for file in [sealed(&plain, false), padded_armor] {
        for kind in [io::ErrorKind::WouldBlock, io::ErrorKind::TimedOut] {
            let failure = Cell::new(None);
            let input = Unsteady::new(file.clone(), &failure);
            let mut reader = Reader::new(&[key(2048)], input).unwrap();
            failure.set(Some(kind));
            let mut read = Vec::new();
            let mut failures = 0;
            while let Err(error) = reader.read_to_end(&mut read) {
                assert_eq!(error.kind(), kind);
                failures += 1;
                assert!(failures < 1000, "the reader makes no progress");
            }
            assert!(failures > 0 && read == plain);
        }
    }
}

#[test]
fn a_failed_seek_keeps_its_kind_until_the_next_seek() {
    let plain = Random::seeded(7).bytes(4 * CHUNK);
    for armor in [false, true] {
        let failure = Cell::new(None);
        let input = Unsteady::new(sealed(&plain, armor), &failure);
        let mut reader = Reader::new(&[key(2048)], input).unwrap();
        let target = SeekFrom::Start(3 * CHUNK as u64);
        failure.set(Some(io::ErrorKind::TimedOut));
        for _ in 0..2 {
            assert_eq!(reader.seek(target).unwrap_err().kind(), io::ErrorKind::TimedOut);
        }
        failure.set(None);
        let mut rest = Vec::new();
        assert_eq!(reader.read_to_end(&mut rest).unwrap_err().kind(), io::ErrorKind::TimedOut);
        reader.seek(target).unwrap();
        reader.read_to_end(&mut rest).unwrap();
        assert!(rest == plain[3 * CHUNK..]);
    }
}

#[test]
fn a_failed_write_keeps_its_kind_and_lasts() {
    use io::ErrorKind::{Other, StorageFull, WouldBlock};
    for (kind, later_kind) in [(StorageFull, StorageFull), (WouldBlock, Other)] {
        let failure = Cell::new(None);
        let output = Unsteady::new(Vec::new(), &failure);
        let mut writer = Writer::new(&[key(2048).public_key().clone()], output).unwrap();
        failure.set(Some(kind));
        assert_eq!(writer.write_all(&vec![0; 2 * CHUNK]).unwrap_err().kind(), kind);
        failure.set(None);
        assert_eq!(writer.write(b"more").unwrap_err().kind(), later_kind);
        assert_eq!(writer.flush().unwrap_err().kind(), later_kind);
        assert_eq!(io::Error::from(writer.finish().err().unwrap()).kind(), later_kind);
    }
}
