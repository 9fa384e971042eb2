//! What is being written, and the file names that would say otherwise.

use rsakit::Encoding;
use rsakit::internal::keyfile::{Format, WriteOptions};
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Key {
        format: Format,
        is_der: bool,
        is_one_line: bool,
        is_private: bool,
    },
    /// Certificates, a request or a CRL.
    Certificate {
        is_der: bool,
    },
    Age {
        is_armored: bool,
    },
    /// A signed message or an envelope.
    Cms {
        is_armored: bool,
    },
    /// Whoever can read a token can use it.
    Token,
    Blocks(Encoding),
    /// A textbook ciphertext, under whichever name the assignment asks for.
    Numbers,
    Signature(Encoding),
    SshSignature,
    Plaintext,
    /// A report, with its usual extension. One that shows secrets is private.
    Page {
        extension: &'static str,
        is_private: bool,
    },
}

/// The last words of a file name that say nothing about which half of a key it holds.
const NEUTRAL_WORDS: [&str; 11] =
    ["key", "rsa", "pem", "der", "jwk", "json", "xml", "txt", "b64", "ssh", "ppk"];
const PUBLIC_WORDS: [&str; 4] = ["pub", "public", "pubkey", "publickey"];

/// Whether people take a file of this name for a public key, as they do `id_rsa.pub`, `a.pub.pem` and
/// `public_key.der`.
pub fn is_name_of_public_key(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut words = name.rsplit(['.', '-', '_', ' ']).filter(|word| !word.is_empty());
    words
        .find(|word| !NEUTRAL_WORDS.contains(word))
        .is_some_and(|word| PUBLIC_WORDS.contains(&word))
}

impl Content {
    pub fn key(form: &WriteOptions, is_private: bool) -> Self {
        Self::Key { format: form.format, is_der: form.der, is_one_line: form.one_line, is_private }
    }

    /// Whether it is binary, and so must not be written to a terminal.
    pub fn is_binary(self) -> bool {
        use {Content::*, Encoding::Raw};
        matches!(
            self,
            Key { is_der: true, .. }
                | Certificate { is_der: true }
                | Age { is_armored: false }
                | Cms { is_armored: false }
                | Blocks(Raw)
                | Signature(Raw)
        )
    }

    /// Whether it lets its reader act as somebody else.
    pub fn is_credential(self) -> bool {
        matches!(self, Self::Key { is_private: true, .. } | Self::Token)
    }

    /// Whether only its owner may read a file that rsakit creates for it.
    pub fn is_private(self) -> bool {
        self.is_credential()
            || matches!(self, Self::Plaintext | Self::Page { is_private: true, .. })
    }

    /// How the name of the output file suggests some other content, if it does.
    pub fn contradiction(self, path: &Path) -> Option<String> {
        use {Content::*, Encoding::*};
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let has_word =
            |words: &[&str]| name.split(['.', '-', '_']).any(|word| words.contains(&word));
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        let (what, fix) = match (self, extension) {
            (Key { is_private: true, .. }, _)
                if has_word(&PUBLIC_WORDS) && !has_word(&["private"]) =>
            {
                (
                    "a private key",
                    "`rsakit key public` writes the public key, which is safe to share",
                )
            }
            (Plaintext, "age" | "enc" | "gpg") => {
                ("the decrypted data", "do not take it for an encrypted file")
            }
            (Key { is_private: false, .. }, _)
                if has_word(&["priv", "private", "privkey"]) && !has_word(&["pub", "public"]) =>
            {
                ("only a public key", "`rsakit key convert --format pkcs8` writes a private one")
            }
            (Key { is_one_line: true, .. }, "pem" | "der" | "p12" | "pfx") => (
                "one line of base64, with no header",
                "name it .b64 or .txt, or leave out `--one-line`",
            ),
            (Key { format: Format::Pkcs12, is_der: true, .. }, "pem" | "txt" | "crt" | "key") => {
                ("binary PKCS#12", "name it .p12 or .pfx")
            }
            (Key { format: Format::Pkcs12, is_der: false, .. }, "p12" | "pfx") => {
                ("PKCS#12 as text", "name it .pem, or leave out `--armor`")
            }
            (Key { format: Format::Pkcs12, .. }, _) => return None,
            (Certificate { .. }, "p12" | "pfx") => (
                "PEM or DER, with no key",
                "`rsakit key convert --format pkcs12` writes such a file",
            ),
            (Certificate { .. }, "p7b" | "p7c" | "jks") => {
                ("plain PEM or DER", "rsakit writes neither PKCS#7 bundles nor Java key stores")
            }
            (Key { format: Format::JwkSet, .. }, "pem" | "der" | "jwk") => {
                ("a JWK set", "name it .json or .jwks")
            }
            (Key { format: Format::Xml, .. }, "pem" | "der") => (".NET XML", "name it .xml"),
            (Key { format: Format::Putty, .. }, "pem" | "der") => ("a PuTTY key", "name it .ppk"),
            (Key { format: Format::Jwk, .. }, "pem" | "der") => {
                ("a JWK", "`--format pkcs8` or `--format spki` writes PEM, and with `--der` DER")
            }
            (Key { format: Format::OpenSsh, .. }, "der") => {
                ("OpenSSH text", "`--der` writes DER in the formats pkcs8, pkcs1 and spki")
            }
            (Key { is_der: false, .. } | Certificate { is_der: false }, "der") => {
                ("PEM text", "`--der` writes DER")
            }
            (Key { is_der: true, .. } | Certificate { is_der: true }, "pem" | "txt") => {
                ("binary DER", "leave out `--der` for PEM")
            }
            (Key { format, .. }, "jwk" | "json")
                if !matches!(format, Format::Jwk | Format::JwkSet) =>
            {
                ("not a JWK", "`--format jwk` writes one")
            }
            (Key { .. }, "crt" | "cer" | "csr") => {
                ("a bare key", "`rsakit cert` writes certificates and requests")
            }
            (Key { .. }, "p12" | "pfx") => {
                ("a bare key", "`rsakit key convert --format pkcs12` writes PKCS#12")
            }
            (Key { format, .. }, "jwks") if format != Format::JwkSet => {
                ("not a JWK set", "`rsakit key public --format jwks` writes one")
            }
            (Key { format, .. }, "ppk") if format != Format::Putty => {
                ("not a PuTTY key", "`rsakit key convert --format ppk` writes one")
            }
            (Key { format, .. }, "xml") if format != Format::Xml => {
                ("not XML", "`rsakit key convert --format xml` writes .NET XML")
            }
            (Key { .. }, "p7b" | "jks") => {
                ("a bare key", "rsakit writes neither PKCS#7 bundles nor Java key stores")
            }
            (
                Age { is_armored: false } | Cms { is_armored: false },
                "asc" | "txt" | "pem" | "b64",
            ) => ("binary", "`--armor` writes text"),
            (Age { .. } | Blocks(_) | Signature(_) | Cms { .. }, "gpg" | "pgp") => {
                ("not OpenPGP", "rsakit does not write that")
            }
            (Age { .. } | Blocks(_) | Signature(_), "p7m" | "p7s") => {
                ("not CMS", "`--scheme cms` writes that")
            }
            (Cms { .. }, "age") => ("CMS", "leave out `--scheme` for an age file"),
            (Blocks(_), "age") => ("plain RSA blocks", "leave out `--scheme` for an age file"),
            (Blocks(Raw | Hex) | Signature(Raw | Hex), "b64" | "base64")
            | (Blocks(Raw) | Signature(Raw), "txt" | "asc" | "pem") => {
                ("not base64", "`--encoding base64` writes that")
            }
            (Blocks(encoding) | Signature(encoding), "hex") if encoding != Hex => {
                ("not hex", "`--encoding hex` writes that")
            }
            (
                Page { extension: own, .. },
                "pdf" | "png" | "jpg" | "svg" | "html" | "md" | "tex" | "docx",
            ) if own != extension => {
                return Some(format!(
                    "despite its name this is {}; name it .{own}",
                    own.to_uppercase()
                ));
            }
            _ => return None,
        };
        Some(format!("despite its name this is {what}; {fix}"))
    }
}
