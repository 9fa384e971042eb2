//! Whether a file that is about to be encrypted was meant as a recipient.

use crate::diagnostic::Advice;
use crate::file_type::FileType;
use crate::formats::inventory::Inventory;
use crate::formats::item::{Content, Item};
use crate::{ErrorKind, Result, formats, text};

/// A longer file is taken to be data, so [`require_data`] need not be shown it.
pub const MAX_KEY_FILE_SIZE: usize = 1 << 17;

/// Refuses a key file as the data to encrypt. Whoever names one has probably lost a recipient.
///
/// A private key is a plausible backup. So it is refused only with `has_other_data`, which says that the
/// user has also supplied something else to encrypt.
///
/// # Errors
///
/// [`ErrorKind::Ambiguous`] if `file` may have been meant as a recipient.
pub fn require_data(file: &[u8], has_other_data: bool) -> Result<()> {
    if !may_be_key_file(file) {
        return Ok(());
    }
    let Ok(inventory) = Inventory::of(file) else { return Ok(()) };
    let is_labelled_public = is_labelled_public(file);
    let is_public = |item: &Item| match &item.content {
        Content::Key(numbers) => numbers.private.is_none(),
        Content::Other(_) => item.certificate.is_some() || is_labelled_public,
        _ => false,
    };
    let items = &inventory.items;
    let has_key =
        items.iter().any(|item| item.status.is_in_force() && (item.is_key() || is_public(item)));
    let has_secret =
        inventory.is_protected || items.iter().any(|item| may_be_key(item) && !is_public(item));
    let is_backup = has_secret && !has_other_data;
    // A signed message may carry a key, but is not a key file.
    if !has_key || is_backup || !FileType::of(file, &[]).kind.holds_keys() {
        return Ok(());
    }
    let what = if has_secret { "a key" } else { "a public key" };
    Err(ErrorKind::Ambiguous
        .because(format!("this file holds {what}, but it was given as the data to encrypt"))
        .with_hint(Advice::GiveAsKey))
}

/// A quick test, since searching for keys takes far longer than encrypting. It also lets a document
/// through that only quotes a key.
fn may_be_key_file(file: &[u8]) -> bool {
    /// No word is this long, but each line of an encoded key is.
    const LONG_RUN: usize = 40;
    if file.len() > MAX_KEY_FILE_SIZE {
        return false;
    }
    // Zeros stand between the characters of UTF-16.
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/-_\0".contains(byte);
    let runs = file.split(|byte| !is_digit(byte)).map(<[u8]>::len);
    let encoded_length: usize = runs.filter(|&length| length >= LONG_RUN).sum();
    10 * encoded_length > file.len() || formats::starts_like_binary_key(file)
}

fn may_be_key(item: &Item) -> bool {
    matches!(item.content, Content::Key(_) | Content::Locked(_) | Content::Other(_))
}

/// Keys of other algorithms are not parsed, so only their labels show which half they are.
fn is_labelled_public(file: &[u8]) -> bool {
    const PUBLIC: [&str; 4] = ["PUBLIC KEY", "ssh-ed25519", "ecdsa-sha2-", "age1"];
    const PRIVATE: [&str; 3] = ["PRIVATE KEY", "Private-Lines", "AGE-SECRET-KEY"];
    let text = text::decode(file);
    let has_any = |labels: &[&str]| labels.iter().any(|label| text.contains(label));
    has_any(&PUBLIC) && !has_any(&PRIVATE)
}
