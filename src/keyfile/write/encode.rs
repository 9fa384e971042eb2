//! Writing keys.

use crate::keyfile::format::Format;
use crate::keyfile::formats::{encrypted_pkcs8, jwk, openssh, pem, ssh_line};

use crate::keyfile::passphrase::Passphrase;
use crate::keyfile::syntax::rsa;
use crate::secret::{Bytes, Random};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result, text};
use serde_json::Value;
use std::{fmt, ops::Deref};

/// How to write a key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Only PKCS #8 and SPKI record that a key is restricted to PSS.
    pub format: Format,
    /// Binary DER in place of PEM, for PKCS #8, PKCS #1 and SPKI.
    pub der: bool,
    /// Protects a private key, in the PKCS #8 or OpenSSH format.
    pub passphrase: Option<Passphrase>,
    /// The comment of an OpenSSH key, or the ID of a JWK. Control characters are left out.
    pub comment: String,
    /// The stated use, as the members of a JWK.
    pub(crate) members: Vec<(&'static str, Value)>,
}

impl WriteOptions {
    /// As text, with no passphrase and no comment.
    pub fn new(format: Format) -> Self {
        Self { format, der: false, passphrase: None, comment: String::new(), members: Vec::new() }
    }

    /// The members of a JWK other than its type and numbers.
    fn jwk_members(&self, is_private: bool) -> Vec<(&'static str, Value)> {
        let mut members = self.members.clone();
        let id = self.one_line_comment();
        if !id.is_empty() {
            members.insert(0, ("kid", id.into()));
        }
        if !is_private {
            // The only member that is an array is `key_ops`.
            for operations in members.iter_mut().filter_map(|(_, value)| value.as_array_mut()) {
                *operations = public_operations(operations);
            }
        }
        members
    }

    /// Checks that a private key can be written with these options. [`write_private`] checks it too.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the format cannot hold a private key, has no DER form or cannot
    /// take a passphrase when one of those is asked for, or if the passphrase is empty.
    pub fn check_for_private(&self) -> Result<()> {
        self.check(Format::Pkcs8, "private")?;
        match &self.passphrase {
            Some(_) if !matches!(self.format, Format::Pkcs8 | Format::OpenSsh) => {
                Err(ErrorKind::InvalidInput
                    .because(format!(
                        "{} has no safe way to protect a key with a passphrase",
                        self.format
                    ))
                    .with_hint("use the format pkcs8 or openssh"))
            }
            Some(passphrase) if passphrase.bytes().is_empty() => Err(ErrorKind::InvalidInput
                .because("the new passphrase is empty")
                .with_hint("give a passphrase that is not empty, or write the key without one")),
            _ => Ok(()),
        }
    }

    /// `own_format` is the one that only this half of a key has: PKCS #8 or SPKI.
    fn check(&self, own_format: Format, half: &str) -> Result<()> {
        let format = self.format;
        if ![own_format, Format::Pkcs1, Format::OpenSsh, Format::Jwk].contains(&format) {
            return Err(ErrorKind::InvalidInput
                .because(format!("a {half} key cannot be written as {format}"))
                .with_hint(format!(
                    "use the format {}, pkcs1, openssh or jwk",
                    own_format.name()
                )));
        }
        if self.der && matches!(format, Format::OpenSsh | Format::Jwk) {
            return Err(ErrorKind::InvalidInput
                .because(format!("{format} is a text format, and has no DER form"))
                .with_hint(format!(
                    "do not ask for DER, or use the format {} or pkcs1",
                    own_format.name()
                )));
        }
        Ok(())
    }

    fn one_line_comment(&self) -> String {
        self.comment.replace(char::is_control, "")
    }

    /// A private key as PEM, unless DER was asked for. This base64 takes constant time, and that of
    /// the `pem` crate does not.
    fn framed(&self, label: &str, der: Bytes) -> Result<Bytes> {
        if self.der {
            return Ok(der);
        }
        let text =
            der::pem::encode_string(label, der::pem::LineEnding::LF, &der).map_err(unencodable)?;
        Ok(Bytes::new(text.into_bytes()))
    }
}

/// The `key_ops` of a public key: the counterpart of each operation of its private key, listed once.
fn public_operations(operations: &[Value]) -> Vec<Value> {
    let mut public = Vec::new();
    for operation in operations.iter().filter_map(Value::as_str) {
        let counterpart = Value::from(match operation {
            "sign" => "verify",
            "decrypt" => "encrypt",
            "unwrapKey" => "wrapKey",
            other => other,
        });
        if !public.contains(&counterpart) {
            public.push(counterpart);
        }
    }
    public
}

/// The bytes of a private key file. They are wiped when dropped, and absent from `Debug`.
pub struct SecretBytes(pub(crate) Bytes);

/// A private key as PKCS #8, PKCS #1, OpenSSH or JWK.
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
        (Format::Pkcs1, _) => {
            options.framed(label, rsa::private_pkcs1(key).map_err(unencodable)?)?
        }
        (_, None) => options.framed(label, rsa::private_pkcs8(key).map_err(unencodable)?)?,
        (_, Some(passphrase)) => {
            let plain = rsa::private_pkcs8(key).map_err(unencodable)?;
            let sealed = encrypted_pkcs8::write(&plain, passphrase, &mut Random::new()?);
            options.framed(
                "ENCRYPTED PRIVATE KEY",
                sealed.ok_or_else(|| unencodable("encryption failed"))?,
            )?
        }
    };
    Ok(SecretBytes(bytes))
}

/// A public key as SPKI, PKCS #1, an OpenSSH line or JWK. A passphrase has no effect.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if the format cannot hold a public key, or has no DER form when that is
/// asked for. [`ErrorKind::Unsupported`] if the key cannot be encoded in the format.
pub fn write_public(key: &PublicKey, options: &WriteOptions) -> Result<Vec<u8>> {
    options.check(Format::Spki, "public")?;
    let der = match options.format {
        Format::Jwk => return Ok(jwk::write(key, None, &options.jwk_members(false)).to_vec()),
        Format::OpenSsh => {
            return Ok(ssh_line::write(key, &options.one_line_comment()));
        }
        Format::Pkcs1 => rsa::public_pkcs1(key),
        _ => rsa::public_spki(key),
    };
    let der = der.map_err(unencodable)?;
    Ok(if options.der { der } else { text::framed(pem::label(options.format, false), &der, 64) })
}

fn unencodable(cause: impl fmt::Display) -> Error {
    ErrorKind::Unsupported.because(format!("the key cannot be encoded in this format: {cause}"))
}

impl Deref for SecretBytes {
    type Target = [u8];
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl AsRef<[u8]> for SecretBytes {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl fmt::Debug for SecretBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("SecretBytes(..)")
    }
}
