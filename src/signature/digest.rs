//! A digest that is given in place of a message, as other tools print it.

use crate::{Error, ErrorKind, Hash, Result};
use std::str::FromStr;

/// A digest, and the hash that its text names.
///
/// It parses from bare hex, `sha256:HEX`, and a line of `sha256sum`, `openssl dgst` or PowerShell's `Get-FileHash`.
///
/// ```
/// use rsakit::{Hash, signature::Digest};
///
/// let digest: Digest = format!("SHA3-256(notes.txt)= {}", "ab".repeat(32)).parse()?;
/// assert_eq!((digest.hash, digest.bytes.len()), (Some(Hash::Sha3_256), 32));
/// # Ok::<(), rsakit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Digest {
    /// The digest itself.
    pub bytes: Vec<u8>,
    /// None if the text does not say. Its length then tells the SHA-2 hash.
    pub hash: Option<Hash>,
}

impl Digest {
    /// The hash to use, given the one that the user asked for.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the digest names a different hash.
    pub fn hash_agreeing_with(&self, asked_for: Option<Hash>) -> Result<Option<Hash>> {
        match (self.hash, asked_for) {
            (Some(named), Some(asked_for)) if named != asked_for => Err(ErrorKind::InvalidInput
                .because(format!(
                    "the digest says that it is {named}, but {asked_for} was asked for"
                ))
                .with_hint(format!("give the message's {asked_for} digest, or ask for {named}"))),
            _ => Ok(self.hash.or(asked_for)),
        }
    }
}

impl FromStr for Digest {
    type Err = Error;

    fn from_str(line: &str) -> Result<Self> {
        let (name, value) = split_name(line.trim());
        // `sha256sum` puts the file's name after two spaces, or after a space and a star.
        let value = value
            .trim()
            .split("  ")
            .next()
            .unwrap_or_default()
            .split(" *")
            .next()
            .unwrap_or_default();
        let bytes =
            crate::text::decode_hex_bytes(value.trim_start_matches('\\')).ok_or_else(|| {
                ErrorKind::InvalidInput
                    .because("the digest is not hexadecimal")
                    .with_hint("give it as `sha256sum` prints it")
            })?;
        // OpenSSL 1 calls SHA-256 "RSA-SHA256" when it is given that name.
        let hash = name.map(|name| name.trim_start_matches("RSA-").parse()).transpose()?;
        Ok(Self { bytes, hash })
    }
}

/// Splits `NAME(file)= HEX`, `NAME (file) = HEX`, `NAME:HEX`, `NAME=HEX` and `NAME HEX`.
fn split_name(line: &str) -> (Option<&str>, &str) {
    let end = line.find(['(', ':', '=', ' ']).unwrap_or(line.len());
    let name = &line[..end];
    let is_hex = crate::text::without_hex_prefix(name.trim_start_matches('\\'))
        .bytes()
        .all(|byte| byte.is_ascii_hexdigit());
    if end == line.len() || (is_hex && !name.is_empty()) {
        return (None, line);
    }
    let value = line.rsplit_once("= ").map_or(&line[end + 1..], |(_, value)| value);
    // A word such as `digest=` is a caption, and OpenSSL 1 prints `(stdin)= ` with no name.
    let names_hash =
        line[end..].trim_start().starts_with('(') || name.contains(|c: char| c.is_ascii_digit());
    (Some(name).filter(|name| names_hash && !name.is_empty()), value)
}
