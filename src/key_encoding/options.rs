//! How to write a key, and which choices go together.

use super::format::Format;
use super::passphrase::Passphrase;
use crate::PublicKey;
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::{ErrorKind, Result};

const PRIVATE_FORMATS: [Format; 6] =
    [Format::Pkcs8, Format::Pkcs1, Format::OpenSsh, Format::Jwk, Format::Xml, Format::Putty];

/// How to write a key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Only PKCS #8 and SPKI record that a key is restricted to PSS.
    pub format: Format,
    /// Binary DER in place of PEM, for PKCS #8, PKCS #1 and SPKI.
    pub der: bool,
    /// The DER in base64, on one line with no header, in place of PEM.
    pub one_line: bool,
    /// Protects a private key, in the PKCS #8, OpenSSH or PuTTY format.
    pub passphrase: Option<Passphrase>,
    /// The comment of an OpenSSH or PuTTY key, or the ID of a JWK. Control characters are left out.
    pub comment: String,
    /// The stated use, as the members of a JWK.
    pub(crate) members: Members,
}

/// Members of a JWK, each with its name. Only the feature `formats` fills in or writes any.
#[derive(Clone, Debug, Default)]
pub(crate) struct Members(pub Vec<(&'static str, JsonText)>);

/// One JSON value. It is kept as text, so that the common formats need no JSON parser.
#[derive(Clone, Debug)]
pub(crate) struct JsonText(pub String);

impl WriteOptions {
    /// The formats in which a public key can be written. The usual one is first.
    pub const PUBLIC_FORMATS: [Format; 6] =
        [Format::Spki, Format::Pkcs1, Format::OpenSsh, Format::Jwk, Format::JwkSet, Format::Xml];

    /// As text, with no passphrase and no comment.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            der: false,
            one_line: false,
            passphrase: None,
            comment: String::new(),
            members: Members::default(),
        }
    }

    /// A warning if `key` is restricted to PSS, and the format cannot record that.
    pub fn check_restriction(&self, key: &PublicKey) -> Option<Diagnostic> {
        let is_lost = key.is_pss_only() && !matches!(self.format, Format::Pkcs8 | Format::Spki);
        let message = format!("{} cannot record that the key is restricted to PSS", self.format);
        is_lost.then(|| Diagnostic::new(Level::Warning, Code::RestrictionLost, message))
    }

    /// Checks that a private key can be written with these options.
    /// [`write_private`](crate::keyfile::write_private) checks it too.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the format cannot hold a private key, has no DER form or cannot
    /// take a passphrase when one of those is asked for, or if the passphrase is empty.
    pub fn check_for_private(&self) -> Result<()> {
        if !PRIVATE_FORMATS.contains(&self.format) {
            return Err(ErrorKind::InvalidInput
                .because(format!("a private key cannot be written as {}", self.format))
                .with_hint("use the format pkcs8, pkcs1, openssh, jwk, xml or ppk"));
        }
        self.check_framing(Format::Pkcs8)?;
        match &self.passphrase {
            Some(_) if !matches!(self.format, Format::Pkcs8 | Format::OpenSsh | Format::Putty) => {
                Err(ErrorKind::InvalidInput
                    .because(format!(
                        "{} has no safe way to protect a key with a passphrase",
                        self.format
                    ))
                    .with_hint("use the format pkcs8 or openssh, or ppk for PuTTY"))
            }
            Some(passphrase) if passphrase.bytes().is_empty() => Err(ErrorKind::InvalidInput
                .because("the new passphrase is empty")
                .with_hint("give a passphrase that is not empty, or write the key without one")),
            _ => Ok(()),
        }
    }

    /// Checks that a public key can be written with these options.
    /// [`write_public`](crate::keyfile::write_public) checks it too.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the format cannot hold a public key, or has no DER form when that is asked for.
    pub fn check_for_public(&self) -> Result<()> {
        if !Self::PUBLIC_FORMATS.contains(&self.format) {
            let hint = match self.format {
                Format::Putty => {
                    "a PuTTY file holds a private key; for its public key, use the format openssh"
                }
                _ => "use the format spki, pkcs1, openssh, jwk or xml",
            };
            return Err(ErrorKind::InvalidInput
                .because(format!("a public key cannot be written as {}", self.format))
                .with_hint(hint));
        }
        self.check_framing(Format::Spki)
    }

    /// `own_format` is the one that only this half of a key has: PKCS #8 or SPKI.
    fn check_framing(&self, own_format: Format) -> Result<()> {
        let format = self.format;
        let has_der = format == own_format || format == Format::Pkcs1;
        if self.der && self.one_line {
            return Err(ErrorKind::InvalidInput
                .because("a key cannot be both binary DER and one line of text")
                .with_hint("ask for only one of them"));
        }
        if self.one_line && !has_der {
            return Err(ErrorKind::InvalidInput
                .because(format!(
                    "the one-line form is DER in base64, and {format} has no DER form"
                ))
                .with_hint(format!(
                    "do not ask for one line, or use the format {} or pkcs1",
                    own_format.name()
                )));
        }
        if self.der && !has_der {
            return Err(ErrorKind::InvalidInput
                .because(format!("{format} is a text format, and has no DER form"))
                .with_hint(format!(
                    "do not ask for DER, or use the format {} or pkcs1",
                    own_format.name()
                )));
        }
        Ok(())
    }

    pub(crate) fn one_line_comment(&self) -> String {
        self.comment.replace(char::is_control, "")
    }
}
