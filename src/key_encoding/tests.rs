use super::*;
use crate::testing::key;
use crate::{Encoding, ErrorKind, PrivateKey, Result};

fn options(format: Format, der: bool) -> WriteOptions {
    WriteOptions { der, comment: "alice@example.com".into(), ..WriteOptions::new(format) }
}

fn private(format: Format, der: bool) -> Vec<u8> {
    write_private(&key(1024), &options(format, der)).unwrap().to_vec()
}

fn public(format: Format, der: bool) -> Vec<u8> {
    write_public(key(1024).public_key(), &options(format, der)).unwrap()
}

fn protected(format: Format) -> Vec<u8> {
    let passphrase = Some(Passphrase::new("señal"));
    write_private(&key(1024), &WriteOptions { passphrase, ..options(format, false) })
        .unwrap()
        .to_vec()
}

fn plain_files(write: fn(Format, bool) -> Vec<u8>, own_format: Format) -> [Vec<u8>; 5] {
    [
        write(own_format, false),
        write(own_format, true),
        write(Format::Pkcs1, false),
        write(Format::Pkcs1, true),
        write(Format::OpenSsh, false),
    ]
}

fn kind<T>(outcome: Result<T>) -> Option<ErrorKind> {
    outcome.err().map(|error| error.kind())
}

#[track_caller]
fn assert_is_the_key(read: Result<PrivateKey>) {
    assert_eq!(read.unwrap().secrets_vartime().d, key(1024).secrets_vartime().d);
}

#[test]
fn what_is_written_is_read_back() {
    for file in plain_files(private, Format::Pkcs8) {
        assert_is_the_key(read_private(&file));
        assert_is_the_key(read_protected(&file, "not needed"));
        assert_eq!(&read_public(&file).unwrap(), key(1024).public_key());
    }
    for file in plain_files(public, Format::Spki) {
        assert_eq!(&read_public(&file).unwrap(), key(1024).public_key());
        assert_eq!(kind(read_private(&file)), Some(ErrorKind::PrivateKeyNeeded));
    }
}

#[test]
fn a_file_from_a_windows_editor_is_read() {
    let text = String::from_utf8(private(Format::Pkcs8, false)).unwrap().replace('\n', "\r\n");
    let text = format!("\u{feff}{text}\r\n");
    assert_is_the_key(read_private(text.as_bytes()));
    let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_is_the_key(read_private(&wide));
}

#[test]
fn a_protected_key_needs_its_passphrase() {
    for file in [Format::Pkcs8, Format::OpenSsh].map(protected) {
        assert_is_the_key(read_protected(&file, "señal"));
        assert_eq!(kind(read_private(&file)), Some(ErrorKind::PassphraseNeeded));
        assert_eq!(kind(read_protected(&file, "senal")), Some(ErrorKind::WrongPassphrase));
    }
}

#[test]
fn anything_beside_the_key_is_refused_with_the_name_of_the_feature() {
    let mut files = vec![b"{\"kty\": \"RSA\"}".to_vec(), Vec::new()];
    let keys = [plain_files(private, Format::Pkcs8), plain_files(public, Format::Spki)].concat();
    for first in &keys {
        files.push([b"# ", &first[..]].concat());
        files.extend(keys.iter().map(|second| [&first[..], second].concat()));
    }
    let line = public(Format::OpenSsh, false);
    files.push([line.trim_ascii_end(), b" ", &line].concat());
    files.push([b"@revoked ", &line[..]].concat());
    files.push(Encoding::Base64.encode(&public(Format::Spki, true)));
    for file in files {
        let error = read_public(&file).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported, "{error}");
        assert!(error.hint().unwrap().contains("`formats`"), "{error}");
    }
}

#[test]
fn a_cut_file_is_refused() {
    for file in plain_files(private, Format::Pkcs8) {
        assert!((0..file.len() - 1).all(|length| read_private(&file[..length]).is_err()));
    }
}

#[test]
fn the_rarer_formats_are_not_written() {
    let options = WriteOptions::new(Format::Jwk);
    assert_eq!(kind(write_private(&key(1024), &options)), Some(ErrorKind::Unsupported));
    assert_eq!(kind(write_public(key(1024).public_key(), &options)), Some(ErrorKind::Unsupported));
}
