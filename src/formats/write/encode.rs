//! Writing a key in any format.

use super::fingerprint::thumbprint;
use super::members::jwk_members;
use crate::formats::codecs::{jwk, putty, xml};
use crate::key_encoding::{self, Format, Passphrase, SecretBytes, WriteOptions};
use crate::{PrivateKey, PublicKey, Result};

/// A private key as PKCS #8, PKCS #1, OpenSSH, JWK, .NET XML or PuTTY version 3.
///
/// # Errors
///
/// Those of [`WriteOptions::check_for_private`], and [`Unsupported`](crate::ErrorKind::Unsupported) if the key cannot be
/// encoded in the format. With a passphrase, it also fails if the system gives no random bytes.
pub fn write_private(key: &PrivateKey, options: &WriteOptions) -> Result<SecretBytes> {
    options.check_for_private()?;
    let passphrase = options.passphrase.as_ref().map(Passphrase::bytes);
    Ok(SecretBytes(match options.format {
        Format::Jwk => jwk::write(key.public_key(), Some(key), &jwk_members(options, true)),
        Format::Putty => putty::write(key, &options.one_line_comment(), passphrase)?,
        Format::Xml => xml::write_private(key)?,
        _ => return key_encoding::write_private(key, options),
    }))
}

/// A public key as SPKI, PKCS #1, an OpenSSH line, .NET XML, a JWK, or a JWK set with this one key.
/// A passphrase has no effect.
///
/// # Errors
///
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if the format cannot hold a public key, or has no DER form when that is
/// asked for. [`Unsupported`](crate::ErrorKind::Unsupported) if the key cannot be encoded in the format.
pub fn write_public(key: &PublicKey, options: &WriteOptions) -> Result<Vec<u8>> {
    options.check_for_public()?;
    match options.format {
        Format::Jwk => Ok(jwk::write(key, None, &jwk_members(options, false)).to_vec()),
        Format::JwkSet => Ok(write_jwk_set(&[(key, options.clone())])),
        Format::Xml => Ok(xml::write_public(key)),
        _ => key_encoding::write_public(key, options),
    }
}

/// A JWK set. A key whose options give it no ID gets its thumbprint.
pub fn write_jwk_set(keys: &[(&PublicKey, WriteOptions)]) -> Vec<u8> {
    let write = |(key, options): &(&PublicKey, WriteOptions)| {
        let mut members = jwk_members(options, false);
        if options.one_line_comment().is_empty() {
            members.insert(0, ("kid", thumbprint(key).into()));
        }
        jwk::write(key, None, &members)
    };
    jwk::write_set(keys.iter().map(write))
}
