//! Reading a file that holds exactly one key in a common format, and nothing else.

use super::asn1::{self, Irregularities, Node};
use super::errors::{malformed, needs_formats};
use super::{openssh, pbes2, rsa, ssh};
use crate::key::Numbers;
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result, text};
use der::Tag;

/// The most bytes that a key file may have.
pub const MAX_SIZE: usize = 1 << 20;

const LABELS: [&str; 6] = [
    "PRIVATE KEY",
    "ENCRYPTED PRIVATE KEY",
    "RSA PRIVATE KEY",
    "OPENSSH PRIVATE KEY",
    "PUBLIC KEY",
    "RSA PUBLIC KEY",
];

/// A word of this length in a comment may be a second key that has lost the line end before it.
const SHORTEST_KEY: usize = 60;

/// The private key in an unprotected file: PKCS #8 or PKCS #1 as PEM or DER, or OpenSSH.
///
/// # Errors
///
/// [`ErrorKind::Unsupported`] if the file holds anything else, such as a second key or a comment. The
/// feature `formats` reads such files. [`ErrorKind::PassphraseNeeded`] if the key is protected,
/// [`ErrorKind::PrivateKeyNeeded`] if it is public, and [`ErrorKind::MalformedKey`] or
/// [`ErrorKind::InvalidKey`] if it is damaged.
pub fn read_private(bytes: &[u8]) -> Result<PrivateKey> {
    read(bytes, Wanted::Private(None))?.private_key()
}

/// The private key in a file that `passphrase` protects. A file with no protection is read too.
///
/// # Errors
///
/// [`ErrorKind::WrongPassphrase`], and otherwise as for [`read_private`]. Only the usual protection is
/// supported: PBKDF2 with AES-CBC in PKCS #8, and AES-256-CTR in OpenSSH.
pub fn read_protected(bytes: &[u8], passphrase: &str) -> Result<PrivateKey> {
    read(bytes, Wanted::Private(Some(passphrase)))?.private_key()
}

/// The public key in a file: SPKI or PKCS #1 as PEM or DER, an OpenSSH line, or a private key.
///
/// # Errors
///
/// As for [`read_private`].
pub fn read_public(bytes: &[u8]) -> Result<PublicKey> {
    read(bytes, Wanted::Public)?.public_key()
}

pub fn check_size(file: &[u8]) -> Result<()> {
    if file.len() <= MAX_SIZE {
        return Ok(());
    }
    Err(ErrorKind::Limit.because("the file is over the limit of 1 MiB for a key file").with_hint(
        "check that this is the key file; if it is a long list, split it into several files",
    ))
}

#[derive(Clone, Copy)]
enum Wanted<'a> {
    Public,
    /// With the passphrase, if one was given.
    Private(Option<&'a str>),
}

impl<'a> Wanted<'a> {
    fn passphrase(self) -> Result<&'a [u8]> {
        match self {
            Self::Private(Some(passphrase)) => Ok(passphrase.as_bytes()),
            _ => Err(ErrorKind::PassphraseNeeded
                .because("the key is protected by a passphrase")
                .with_hint("read it with `keyfile::read_protected`")),
        }
    }
}

fn not_one_key() -> Error {
    needs_formats("the file is not exactly one RSA key as PEM, DER or an OpenSSH line")
}

fn read(file: &[u8], wanted: Wanted) -> Result<Numbers> {
    check_size(file)?;
    // 0x30 is the tag of a sequence, and also the character "0".
    if file.first() == Some(&0x30) && !text::looks_like_text(file) {
        return read_der(file, wanted);
    }
    let text = text::decode(file);
    let text = text.trim();
    match text.strip_prefix("ssh-rsa ") {
        Some(rest) => read_ssh_line(rest),
        None => read_pem(text, wanted),
    }
}

/// `rest` is what follows the key's type.
fn read_ssh_line(rest: &str) -> Result<Numbers> {
    let mut words = rest.split_whitespace();
    let digits = words.next().unwrap_or_default();
    if rest.contains(['\r', '\n', '\0']) || words.any(|word| word.len() >= SHORTEST_KEY) {
        return Err(not_one_key());
    }
    let blob = text::decode_base64(digits).filter(|blob| ssh::blob_type(blob) == Some("ssh-rsa"));
    ssh::read_blob(&blob.ok_or_else(ssh::damaged)?)
}

fn read_pem(text: &str, wanted: Wanted) -> Result<Numbers> {
    let body = LABELS.into_iter().find_map(|label| {
        text.strip_prefix(&format!("-----BEGIN {label}-----"))?
            .strip_suffix(&format!("-----END {label}-----"))
    });
    // A dash belongs to a second block or to a header.
    let body = body.filter(|body| !body.contains('-')).ok_or_else(not_one_key)?;
    let bytes = text::decode_base64(body)
        .ok_or_else(|| malformed("the key is damaged or incomplete: it is not valid base64"))?;
    if !bytes.starts_with(ssh::PRIVATE_MAGIC) {
        return read_der(&bytes, wanted);
    }
    let file = openssh::File::parse(&bytes)?;
    let (numbers, _comment) = match (&file.kdf, wanted) {
        (None, _) => file.open(b"")?,
        (Some(_), Wanted::Public) => return Ok(file.public),
        (Some(_), Wanted::Private(_)) => file.open(wanted.passphrase()?)?,
    };
    Ok(numbers)
}

fn read_der(bytes: &[u8], wanted: Wanted) -> Result<Numbers> {
    let irregularities = Irregularities::default();
    let (root, rest) = Node::first(bytes, &irregularities)?;
    if root.tag() != Tag::Sequence || !asn1::is_filler(rest) {
        return Err(not_one_key());
    }
    match &root.children()?[..] {
        [algorithm, ciphertext] if ciphertext.tag() == Tag::OctetString => {
            let plain = pbes2::decrypt(algorithm, ciphertext, wanted.passphrase()?)?;
            rsa::read_pkcs8(&Node::root(&plain, &irregularities)?.children()?)
        }
        fields => rsa::read_any(fields)?.map(|(_, numbers)| numbers).ok_or_else(not_one_key),
    }
}
