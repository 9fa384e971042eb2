//! Public keys on one line: OpenSSH's, and age's own.

use crate::keyfile::allowed_signers::SignerLine;
use crate::keyfile::errors::not_rsa;
use crate::keyfile::format::Format;
use crate::keyfile::item::{Content, Item, Status};
use crate::keyfile::ssh_certificate::SshCertificate;
use crate::keyfile::syntax::ssh;
use crate::primitives::ssh_wire::take_fields;
use crate::secret::Bytes;
use crate::{ErrorKind, PublicKey, Result};
use std::sync::Arc;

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

pub fn read_blob(blob: &[u8]) -> Result<Item> {
    let ssh_certificate = read_certificate(blob).map(Box::new);
    let key = Item::key(Format::OpenSsh, ssh::read_blob(blob)?);
    Ok(Item { ssh_certificate, ..key }.read_from(Arc::new(Bytes::new(blob.into()))))
}

pub fn read_age(word: &str) -> Item {
    let is_plugin =
        word.starts_with("AGE-PLUGIN-") || (word.starts_with("age1") && word[4..].contains('1'));
    not_rsa(if is_plugin { "the key of an age plugin" } else { "an age X25519 key" }).into()
}

pub fn write(key: &PublicKey, comment: &str) -> Vec<u8> {
    let blob = crate::Encoding::Base64.encode_part(&key.ssh_blob());
    let comment = if comment.is_empty() { String::new() } else { format!(" {comment}") };
    [b"ssh-rsa ", &blob[..], comment.as_bytes(), b"\n"].concat()
}

/// The issuer and the dates of a certificate. None if `blob` is a plain key.
fn read_certificate(mut blob: &[u8]) -> Option<SshCertificate> {
    let [_type, _nonce, _e, _n] = take_fields(&mut blob)?;
    let _serial_and_kind = blob.split_off(..12)?;
    let [_key_id, _principals] = take_fields(&mut blob)?;
    let mut take_time = || Some(u64::from_be_bytes(blob.split_off(..8)?.try_into().ok()?));
    let validity = take_time()?..take_time()?;
    let [_options, _extensions, _reserved, issuer] = take_fields(&mut blob)?;
    Some(SshCertificate { issuer: ssh::read_blob(issuer).ok(), validity })
}
