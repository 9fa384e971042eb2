//! Writing keys.

use super::fingerprint::thumbprint;
use crate::formats::codecs::{encrypted_pkcs8, jwk, openssh, pem, putty, ssh_line, xml};
use crate::formats::syntax::fields;
use crate::key_encoding::Format;
use crate::key_encoding::Passphrase;
use crate::key_encoding::rsa;
use crate::key_encoding::{SecretBytes, WriteOptions};
use crate::secret::{Bytes, Random};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result, text};
use std::fmt;

/// A private key as PKCS #8, PKCS #1, OpenSSH, JWK, .NET XML or PuTTY version 3.
///
/// # Errors
///
/// Those of [`WriteOptions::check_for_private`], and [`ErrorKind::Unsupported`] if the key cannot be
/// encoded in the format. With a passphrase, it also fails if the system gives no random bytes.
pub fn write_private(key: &PrivateKey, options: &WriteOptions) -> Result<SecretBytes> {
    options.check_for_private()?;
    let label = pem::label(options.format, true);
    let passphrase = options.passphrase.as_ref().map(Passphrase::bytes);
    let bytes = match (options.format, passphrase) {
        (Format::Jwk, _) => jwk::write(key.public_key(), Some(key), &options.jwk_members(true)),
        (Format::OpenSsh, _) => {
            openssh::write(key, &options.one_line_comment(), passphrase).map_err(unencodable)?
        }
        (Format::Putty, _) => putty::write(key, &options.one_line_comment(), passphrase)?,
        (Format::Xml, _) => xml::write_private(key)?,
        (Format::Pkcs1, _) => {
            framed(options, label, rsa::private_pkcs1(key).map_err(unencodable)?)?
        }
        (_, None) => framed(options, label, rsa::private_pkcs8(key).map_err(unencodable)?)?,
        (_, Some(passphrase)) => {
            let plain = rsa::private_pkcs8(key).map_err(unencodable)?;
            let sealed = encrypted_pkcs8::write(&plain, passphrase, &mut Random::new()?);
            framed(
                options,
                "ENCRYPTED PRIVATE KEY",
                sealed.ok_or_else(|| unencodable("encryption failed"))?,
            )?
        }
    };
    Ok(SecretBytes(bytes))
}

/// A public key as SPKI, PKCS #1, an OpenSSH line, .NET XML, a JWK, or a JWK set with this one key.
/// A passphrase has no effect.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if the format cannot hold a public key, or has no DER form when that is
/// asked for. [`ErrorKind::Unsupported`] if the key cannot be encoded in the format.
pub fn write_public(key: &PublicKey, options: &WriteOptions) -> Result<Vec<u8>> {
    options.check_for_public()?;
    let der = match options.format {
        Format::Jwk => return Ok(jwk::write(key, None, &options.jwk_members(false)).to_vec()),
        Format::OpenSsh => {
            return Ok(ssh_line::write(key, &options.one_line_comment()));
        }
        Format::JwkSet => return Ok(write_jwk_set(&[(key, options.clone())])),
        Format::Xml => return Ok(xml::write_public(key)),
        Format::Pkcs1 => rsa::public_pkcs1(key),
        _ => rsa::public_spki(key),
    };
    let der = der.map_err(unencodable)?;
    if options.one_line {
        return Ok(write_one_line(&der).to_vec());
    }
    Ok(if options.der { der } else { text::framed(pem::label(options.format, false), &der, 64) })
}

/// A JWK set. A key whose options give it no ID gets its thumbprint.
pub fn write_jwk_set(keys: &[(&PublicKey, WriteOptions)]) -> Vec<u8> {
    let write = |(key, options): &(&PublicKey, WriteOptions)| {
        let mut members = options.jwk_members(false);
        if options.one_line_comment().is_empty() {
            members.insert(0, ("kid", thumbprint(key).into()));
        }
        jwk::write(key, None, &members)
    };
    jwk::write_set(keys.iter().map(write))
}

/// Any binary key file, such as PKCS #12, as one line of base64. The encoding takes constant time.
pub fn write_one_line(der: &[u8]) -> SecretBytes {
    SecretBytes(Bytes::new([fields::encode(der).as_bytes(), b"\n"].concat()))
}

/// A private key as PEM, unless DER or one line was asked for. This base64 takes constant time, and
/// that of the `pem` crate does not.
fn framed(options: &WriteOptions, label: &str, der: Bytes) -> Result<Bytes> {
    if options.der {
        return Ok(der);
    }
    if options.one_line {
        return Ok(write_one_line(&der).0);
    }
    let text =
        der::pem::encode_string(label, der::pem::LineEnding::LF, &der).map_err(unencodable)?;
    Ok(Bytes::new(text.into_bytes()))
}

fn unencodable(cause: impl fmt::Display) -> Error {
    ErrorKind::Unsupported.because(format!("the key cannot be encoded in this format: {cause}"))
}
