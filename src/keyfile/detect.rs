//! Finding every item in a file, whatever wraps it.

use super::item::{Item, malformed};
use super::{Format, asn1, jwk, openssh, pem, putty, xml};
use crate::{Error, ErrorKind, Result, text};

/// How many wrappings to undo, as in the base64 of a JSON file with a PEM string in it.
const DEEPEST: usize = 3;

/// At least one item, even if it only says why there is no key.
pub(super) fn items(bytes: &[u8]) -> Vec<Item> {
    let items = find(bytes, 0);
    if items.is_empty() { vec![Item::Unusable(no_key(bytes))] } else { items }
}

fn find(bytes: &[u8], depth: usize) -> Vec<Item> {
    match bytes {
        _ if depth > DEEPEST => Vec::new(),
        // The tag of a sequence is also the character "0".
        [0x30, ..] if !text::looks_like_text(bytes) => asn1::read_all(bytes),
        _ => match read_binary(bytes).filter(|_| bytes[0] != 0x30) {
            Some(item) => vec![item.into()],
            None => in_text(&text::decode(bytes), depth),
        },
    }
}

/// None if the bytes start like no binary key format.
pub(super) fn read_binary(bytes: &[u8]) -> Option<Result<Item>> {
    if bytes.starts_with(openssh::MAGIC) {
        Some(openssh::read_private(bytes))
    } else if openssh::blob_type(bytes).is_some() {
        Some(openssh::read_blob(bytes, Format::OpenSsh).map(Item::from))
    } else {
        bytes.starts_with(&[0x30]).then(|| asn1::read(bytes))
    }
}

fn in_text(original: &str, depth: usize) -> Vec<Item> {
    let plain = text::plain_characters(original);
    let repaired = text::unescape(&plain);
    // JSON has escapes of its own, so it is tried as it stands before it is tried repaired.
    let json_flaw =
        match in_json(&plain, depth).or_else(|flaw| in_json(&repaired, depth).map_err(|_| flaw)) {
            Ok(items) if !items.is_empty() => return items,
            outcome => outcome.err(),
        };
    if repaired.contains(putty::MAGIC) {
        return vec![putty::read(&repaired, original).into()];
    }
    let (blocks, outside) = text::blocks(&repaired);
    let mut items: Vec<_> = blocks.iter().filter_map(pem::read).collect();
    items.extend(outside.iter().flat_map(|text| openssh::read_lines(text)));
    if items.is_empty() {
        items = xml::read(&repaired);
    }
    if items.is_empty() {
        items = in_digits(&repaired, depth);
    }
    if items.is_empty() && depth == 0 {
        items.extend(
            json_flaw.filter(|_| plain.trim_start().starts_with(['{', '['])).map(Item::Unusable),
        );
    }
    items
}

/// JSON may follow a name, as in `KEY='{…}'`. Python prints it with single quotes.
fn in_json(text: &str, depth: usize) -> Result<Vec<Item>> {
    let in_string =
        |text: &str| if text.len() < 24 { Vec::new() } else { find(text.as_bytes(), depth + 1) };
    match text.find(['{', '[']).map(|start| text.split_at(start)) {
        Some((before, json))
            if !before.contains("BEGIN") && !before.contains(openssh::BLOB_START) =>
        {
            let requoted = || jwk::read(&text::Text::new(json.replace('\'', "\"")), &in_string);
            jwk::read(json, &in_string).or_else(|flaw| requoted().map_err(|_| flaw))
        }
        _ => Ok(Vec::new()),
    }
}

/// Bare base64 or hex, of a binary key or of a whole text file, perhaps after a name.
fn in_digits(text: &str, depth: usize) -> Vec<Item> {
    let text = text.trim_matches(['\0', '\n']);
    let before_end = text::find_marker(text, "END").map(|end| end.before);
    let unnamed = [text.split_once('='), text.split_once(':')].into_iter().flatten().map(|it| it.1);
    let bodies = [text].into_iter().chain(before_end).chain(unnamed);
    let readings = bodies
        .flat_map(|body| text::decode_hex(body).into_iter().chain(text::base64_readings(body, "")));
    let is_damaged = |item: &Item| matches!(item, Item::Unusable(error) if error.kind() == ErrorKind::MalformedKey);
    let mut fallback = Vec::new();
    for bytes in readings.filter(|bytes| bytes.len() >= 8) {
        let items = find(&bytes, depth + 1);
        if !items.iter().all(is_damaged) {
            return items;
        }
        // Damage is worth reporting only if the digits are the whole file, not any string in it.
        if fallback.is_empty() && depth == 0 {
            fallback = items;
        }
    }
    fallback
}

fn no_key(bytes: &[u8]) -> Error {
    let text = text::repair(bytes);
    let other = |what: &str, hint: &str| {
        ErrorKind::Unsupported.because(format!("this is {what}")).with_hint(hint)
    };
    match bytes {
        _ if text.trim().is_empty() => ErrorKind::MalformedKey
            .because("the file is empty")
            .with_hint("check the command that wrote it; `rsakit keygen NAME` makes a pair"),
        _ if text.starts_with("age-encryption.org/") => encrypted_file(),
        _ if text.contains("AGE-SECRET-KEY-") || text.starts_with("age1") => super::item::not_rsa("an age X25519 key"),
        _ if text.contains("BEGIN EC PARAMETERS") => super::item::not_rsa("a set of EC (elliptic curve) parameters"),
        [0x95 | 0x99, _, _, 4, ..] | [0x94 | 0x98 | 0xc5 | 0xc6, _, 4, ..] | [0xc5 | 0xc6, 0xc0..=0xff, _, 4, ..] => pgp(),
        [0xfe, 0xed, 0xfe, 0xed, ..] => other("a Java key store", "export it to PKCS#12 with `keytool -importkeystore`, then use `openssl pkcs12`"),
        [6 | 7, 2, 0, 0, ..] => other("a Microsoft key blob", "convert it with `openssl rsa -inform MSBLOB`"),
        [0xff, 0xfe, 0x30, 0, ..] if !text::looks_like_text(bytes) => ErrorKind::MalformedKey
            .because("this binary key was saved as UTF-16 text, as PowerShell's `>` does, and is destroyed")
            .with_hint("write it again with the tool's own output option, or as PEM"),
        _ if text::find_marker(&text, "END").is_some() && text::find_marker(&text, "BEGIN").is_none() => {
            malformed("the file is truncated: it has an END line but no BEGIN line")
        }
        _ if text.contains("ssh-rsa") => malformed("the SSH public key is truncated, damaged or commented out"),
        _ => ErrorKind::MalformedKey
            .because(format!("no key was found in this {}", if text::looks_like_text(bytes) { "text" } else { "binary data" }))
            .with_hint("rsakit reads PEM, DER, OpenSSH, PuTTY, JWK and .NET XML keys, and certificates"),
    }
}

pub(super) fn pgp() -> Error {
    ErrorKind::Unsupported.because("this is PGP data, which rsakit does not read").with_hint(
        "use `gpg` with it; `gpg --export-ssh-key ID!` writes a public key that rsakit reads",
    )
}

pub(super) fn encrypted_file() -> Error {
    ErrorKind::MalformedKey
        .because("this is an encrypted age file, not a key")
        .with_hint("the key goes after `-k`, and the encrypted file last")
}
