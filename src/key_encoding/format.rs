//! The names of the formats.

use std::fmt;

/// A key file format. [`write_private`](crate::keyfile::write_private) and
/// [`write_public`](crate::keyfile::write_public) say which can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `PRIVATE KEY` and `ENCRYPTED PRIVATE KEY` (RFC 5958).
    Pkcs8,
    /// `RSA PRIVATE KEY` and `RSA PUBLIC KEY` (RFC 8017).
    Pkcs1,
    /// `PUBLIC KEY`, a SubjectPublicKeyInfo (RFC 5280).
    Spki,
    /// `OPENSSH PRIVATE KEY`, and `ssh-rsa` lines.
    OpenSsh,
    /// A JSON Web Key or a set of them (RFC 7517).
    Jwk,
    /// An X.509 certificate.
    Certificate,
    /// A PKCS #10 certificate request.
    Request,
    /// `SSH2 PUBLIC KEY` (RFC 4716).
    Rfc4716,
    /// A PuTTY `.ppk` file, version 2 or 3.
    Putty,
    /// The `RSAKeyValue` XML of .NET and XML-DSig.
    Xml,
    /// A PKCS #12 bundle, `.p12` or `.pfx` (RFC 7292).
    Pkcs12,
    /// A PKCS #7 bundle of certificates, `.p7b`.
    Pkcs7,
    /// A key blob of Microsoft's CryptoAPI.
    Capi,
    /// A key blob of Microsoft's CNG.
    Cng,
    /// A DKIM record (RFC 6376).
    Dkim,
    /// A set of public JSON Web Keys, for writing. A key that is read from one has the format [`Self::Jwk`].
    JwkSet,
}

impl Format {
    /// The short lower-case name, as in flags and JSON.
    pub fn name(self) -> &'static str {
        let (short_name, _) = self.names();
        short_name
    }

    /// Whether a key that is written in it can have a comment, a key ID or a name.
    pub fn holds_comment(self) -> bool {
        matches!(self, Self::OpenSsh | Self::Putty | Self::Jwk | Self::JwkSet | Self::Pkcs12)
    }

    /// Whether a key inside it is reported as having this format, and not the inner one.
    pub(crate) fn is_container(self) -> bool {
        matches!(self, Self::Pkcs12 | Self::Pkcs7 | Self::Dkim)
    }

    /// The label of a PEM block in this format.
    pub(crate) fn pem_label(self, is_private: bool) -> &'static str {
        match (self, is_private) {
            (Self::Pkcs1, true) => "RSA PRIVATE KEY",
            (Self::Pkcs1, false) => "RSA PUBLIC KEY",
            (Self::OpenSsh, true) => "OPENSSH PRIVATE KEY",
            (Self::OpenSsh, false) => "SSH2 PUBLIC KEY",
            (Self::Request, _) => "CERTIFICATE REQUEST",
            (_, true) => "PRIVATE KEY",
            (_, false) => "PUBLIC KEY",
        }
    }

    /// The short name, and the name for messages.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Pkcs8 => ("pkcs8", "PKCS#8"),
            Self::Pkcs1 => ("pkcs1", "PKCS#1"),
            Self::Spki => ("spki", "SPKI"),
            Self::OpenSsh => ("openssh", "OpenSSH"),
            Self::Jwk => ("jwk", "JWK"),
            Self::JwkSet => ("jwks", "JWK set"),
            Self::Certificate => ("certificate", "X.509 certificate"),
            Self::Request => ("request", "certificate request"),
            Self::Rfc4716 => ("rfc4716", "RFC 4716"),
            Self::Putty => ("putty", "PuTTY"),
            Self::Xml => ("xml", ".NET XML"),
            Self::Pkcs12 => ("pkcs12", "PKCS#12"),
            Self::Pkcs7 => ("pkcs7", "PKCS#7"),
            Self::Capi => ("capi", "Microsoft CAPI blob"),
            Self::Cng => ("cng", "Microsoft CNG blob"),
            Self::Dkim => ("dkim", "DKIM record"),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (_, display_name) = self.names();
        f.write_str(display_name)
    }
}
