//! Public keys on one line: OpenSSH's, and age's own.

use crate::formats::allowed_signers::{self, SignerLine};
use crate::formats::item::{Content, Item, SshCertificate, Status};
use crate::key_encoding::Format;
use crate::key_encoding::errors::not_rsa;
use crate::key_encoding::ssh;
use crate::primitives::ssh_wire::take_fields;
use crate::secret::Bytes;
use crate::x509::Time;
use crate::{ErrorKind, Result, text};
use std::ops::RangeInclusive;
use std::sync::Arc;

const END_OF_YEAR_9999: u64 = 253_402_300_799;

/// `lead` is what stands before the key on its line. `name` is the key's type word, and may be empty.
pub fn read(lead: &str, name: &str, blob: Option<&[u8]>, comment: &str) -> Vec<Item> {
    let says_rsa = name.contains("rsa") && !name.contains("ecdsa");
    let key = match blob.map(read_blob) {
        Some(Err(error)) if says_rsa && error.kind() == ErrorKind::Unsupported => {
            Err(ssh::damaged())
        }
        Some(outcome) => outcome,
        None => Err(ssh::damaged()),
    };
    let signer_line = SignerLine::read(lead).map(Box::new);
    // Whoever keeps the list writes the principals, and the key's owner writes the comment.
    let principals = signer_line.as_ref().and_then(|line| line.principals.clone());
    let label = principals.unwrap_or_else(|| {
        comment.replace(|c: char| c.is_whitespace() && c.is_control() && c != '\t', " ")
    });
    let mut key = Item { signer_line, ..Item::from(key).labelled(&label) };
    if matches!(key.content, Content::Damaged(_)) {
        key.format = Some(Format::OpenSsh);
    }
    vec![key, Item::text(comment).with_status(Status::InComment)]
}

/// The lines of `file` that `ssh-keygen -Y verify` reads, with no repairs. None if it is not a list of
/// signers. `has_only_ssh_lines` says that the file holds no key in any other format.
pub fn read_signers(file: &str, has_only_ssh_lines: bool) -> Option<Vec<Item>> {
    let mut items = Vec::new();
    let mut has_principals = false;
    let mut has_other_text = false;
    for (index, line) in text::lines(file).enumerate() {
        let line = line.trim();
        let first_word = line.split_whitespace().next().unwrap_or("#");
        if first_word.starts_with('#') || ssh::is_type(first_word) {
            continue;
        }
        let Some((signer_line, key_type, blob)) = SignerLine::read_strictly(line) else {
            has_other_text = true;
            continue;
        };
        let principals = signer_line.principals.clone().unwrap_or_default();
        has_principals |= !allowed_signers::is_start_of_other_list(first_word);
        let status = if signer_line.is_authority { Status::Issuer } else { Status::Live };
        let blob = text::decode_base64(blob)
            .filter(|blob| ssh::is_whole(blob) && ssh::blob_type(blob) == Some(key_type));
        items.extend(blob.map(|blob| Item {
            line: Some(index + 1),
            signer_line: Some(Box::new(signer_line)),
            ..Item::from(read_blob(&blob)).labelled(&principals).with_status(status)
        }));
    }
    // Wrapping may have moved the principals to a line of their own.
    let may_be_wrapped =
        has_only_ssh_lines && has_other_text && file.split_whitespace().any(ssh::is_type);
    (has_principals || may_be_wrapped).then_some(items)
}

pub fn read_blob(blob: &[u8]) -> Result<Item> {
    let (validity, certificate) = read_certificate(blob).unzip();
    let key = Item::key(Format::OpenSsh, ssh::read_blob(blob)?);
    Ok(Item { validity, ssh_certificate: certificate.map(Box::new), ..key }
        .read_from(Arc::new(Bytes::new(blob.into()))))
}

pub fn read_age(word: &str) -> Item {
    let is_plugin =
        word.starts_with("AGE-PLUGIN-") || (word.starts_with("age1") && word[4..].contains('1'));
    not_rsa(if is_plugin { "the key of an age plugin" } else { "an age X25519 key" }).into()
}

/// The dates and the issuer of a certificate. None if `blob` is a plain key.
fn read_certificate(mut blob: &[u8]) -> Option<(RangeInclusive<Time>, SshCertificate)> {
    let [_type, _nonce, _e, _n] = take_fields(&mut blob)?;
    let _serial_and_kind = blob.split_off(..12)?;
    let [_key_id, _principals] = take_fields(&mut blob)?;
    let mut take_time = || Some(u64::from_be_bytes(blob.split_off(..8)?.try_into().ok()?));
    let (start, end) = (take_time()?, take_time()?);
    let [_options, _extensions, _reserved, issuer] = take_fields(&mut blob)?;
    // "For ever" is written as the largest number.
    let as_time = |seconds: u64| Time::from_unix_seconds(seconds.min(END_OF_YEAR_9999) as i64);
    Some((
        as_time(start)..=as_time(end.saturating_sub(1)),
        SshCertificate { issuer: ssh::read_blob(issuer).ok() },
    ))
}
