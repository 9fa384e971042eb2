//! Writing a key in one of the common formats.

use super::errors::{needs_formats, unencodable};
use super::{format::Format, options::WriteOptions, passphrase::Passphrase};
use super::{openssh, pbes2, rsa, secret_bytes::SecretBytes};
use crate::secret::{Bytes, Random};
use crate::text::{self, Text};
use crate::{Encoding, Error, PrivateKey, PublicKey, Result};
use base64ct::{Base64, Encoding as _};
use der::pem::{Encoder, LineEnding};

const PEM_WIDTH: usize = 64;
const OPENSSH_WIDTH: usize = 70;

/// A private key as PKCS #8, PKCS #1 or OpenSSH. The feature `formats` adds JWK, .NET XML and PuTTY.
///
/// # Errors
///
/// Those of [`WriteOptions::check_for_private`], and [`Unsupported`](crate::ErrorKind::Unsupported) for
/// another format. With a passphrase, it also fails if the system gives no random bytes.
pub fn write_private(key: &PrivateKey, options: &WriteOptions) -> Result<SecretBytes> {
    options.check_for_private()?;
    let passphrase = options.passphrase.as_ref().map(Passphrase::bytes);
    let mut label = options.format.pem_label(true);
    let mut der = match options.format {
        Format::Pkcs1 => rsa::private_pkcs1(key).map_err(unencodable)?,
        Format::Pkcs8 => rsa::private_pkcs8(key).map_err(unencodable)?,
        Format::OpenSsh => {
            let content = openssh::write(key, &options.one_line_comment(), passphrase)?;
            return secret_pem(label, &content, OPENSSH_WIDTH).map_err(unencodable);
        }
        other => return Err(unwritable(other)),
    };
    if let Some(passphrase) = passphrase {
        label = "ENCRYPTED PRIVATE KEY";
        der = pbes2::encrypt(&der, passphrase, &mut Random::new()?)
            .ok_or_else(|| unencodable("encryption failed"))?;
    }
    if options.der {
        Ok(SecretBytes(der))
    } else if options.one_line {
        Ok(write_one_line(&der))
    } else {
        write_pem(label, &der)
    }
}

/// A public key as SPKI, PKCS #1 or an OpenSSH line. The feature `formats` adds JWK and .NET XML.
/// A passphrase has no effect.
///
/// # Errors
///
/// Those of [`WriteOptions::check_for_public`], and [`Unsupported`](crate::ErrorKind::Unsupported) for
/// another format.
pub fn write_public(key: &PublicKey, options: &WriteOptions) -> Result<Vec<u8>> {
    options.check_for_public()?;
    let der = match options.format {
        Format::Pkcs1 => rsa::public_pkcs1(key).map_err(unencodable)?,
        Format::Spki => rsa::public_spki(key).map_err(unencodable)?,
        Format::OpenSsh => return Ok(ssh_line(key, &options.one_line_comment())),
        other => return Err(unwritable(other)),
    };
    Ok(if options.der {
        der
    } else if options.one_line {
        write_one_line(&der).to_vec()
    } else {
        text::framed(options.format.pem_label(false), &der, PEM_WIDTH)
    })
}

/// Any binary key file, such as PKCS #12, as one line of base64. The encoding takes constant time.
pub fn write_one_line(der: &[u8]) -> SecretBytes {
    let digits = Text::new(Base64::encode_string(der));
    SecretBytes(Bytes::new([digits.as_bytes(), b"\n"].concat()))
}

/// Any binary key file, such as PKCS #12, as a PEM block. The encoding takes constant time.
///
/// # Errors
///
/// [`Unsupported`](crate::ErrorKind::Unsupported) if PEM does not allow the label.
pub fn write_pem(label: &str, der: &[u8]) -> Result<SecretBytes> {
    secret_pem(label, der, PEM_WIDTH).map_err(unencodable)
}

/// This base64 takes constant time, and that of the `pem` crate does not.
fn secret_pem(label: &str, content: &[u8], width: usize) -> der::pem::Result<SecretBytes> {
    let room = 2 * (content.len() + label.len()) + 64;
    let mut text = Bytes::new(vec![0; room]);
    let mut encoder = Encoder::new_wrapped(label, width, LineEnding::LF, &mut text)?;
    encoder.encode(content)?;
    let length = encoder.finish()?;
    text.truncate(length);
    Ok(SecretBytes(text))
}

fn ssh_line(key: &PublicKey, comment: &str) -> Vec<u8> {
    let blob = Encoding::Base64.encode_part(&key.ssh_blob());
    let comment = if comment.is_empty() { String::new() } else { format!(" {comment}") };
    [b"ssh-rsa ", &blob[..], comment.as_bytes(), b"\n"].concat()
}

fn unwritable(format: Format) -> Error {
    needs_formats(format!("this build cannot write {format}"))
}
