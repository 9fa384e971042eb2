//! Recognising files that are not key files of ours, so that every command can name them and say what opens them.

use crate::diagnostic::{Advice, Task};
use crate::formats::other_programs::*;
use crate::{Error, ErrorKind, text};

/// A kind of file that the key reader does not open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Foreign {
    pub role: Role,
    /// Its name in a sentence, such as "an OpenPGP key".
    pub what: &'static str,
    /// One of the sentences in `other_programs`. None for a message that rsakit itself opens.
    advice: Option<&'static str>,
}

/// What a foreign file is for. In a folder of keys, a key or a revocation list stops a job, and a
/// message does not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Key,
    RevocationList,
    /// Encrypted or signed data, or a signature.
    Message,
}

const fn key(what: &'static str, advice: &'static str) -> Foreign {
    Foreign { role: Role::Key, what, advice: Some(advice) }
}

const fn revocation_list(what: &'static str, advice: &'static str) -> Foreign {
    Foreign { role: Role::RevocationList, what, advice: Some(advice) }
}

const fn message(what: &'static str, advice: &'static str) -> Foreign {
    Foreign { role: Role::Message, what, advice: Some(advice) }
}

const PGP_KEY: Foreign = key("an OpenPGP key", IMPORT_PGP_KEY);
const KEY_STORE: Foreign = key("a Java key store (JKS or JCEKS)", CONVERT_KEY_STORE);
const PVK: Foreign = key("a Microsoft PVK key", CONVERT_PVK);
const SSH_COM: Foreign = key("an ssh.com private key", CONVERT_SSH_COM);

const KRL: Foreign = revocation_list("an SSH key revocation list (KRL)", LIST_KRL);
pub(crate) const CRL_PEM: Foreign =
    revocation_list("a certificate revocation list (CRL)", LIST_CRL_PEM);
pub(crate) const CRL_IN_PKCS7: Foreign = revocation_list(CRL_PEM.what, LIST_CRL_IN_PKCS7);
pub(crate) const CRL_DER: Foreign = revocation_list(CRL_PEM.what, LIST_CRL_DER);

const PGP_MESSAGE: Foreign = message("an OpenPGP message", DECRYPT_PGP);
const PGP_SIGNATURE: Foreign = message("an OpenPGP signature", VERIFY_PGP_DETACHED);
const PGP_SIGNED: Foreign = message("a message with an OpenPGP signature", VERIFY_PGP_ATTACHED);
const OPENSSL_ENC: Foreign =
    message("the output of `openssl enc`, under a passphrase", DECRYPT_OPENSSL_ENC);
const OPENSSL_ENC_BASE64: Foreign = message(OPENSSL_ENC.what, DECRYPT_OPENSSL_ENC_BASE64);
pub(crate) const SIGNED_XML: Foreign = message("a signed XML document", VERIFY_XML);

const fn own_message(what: &'static str) -> Foreign {
    Foreign { role: Role::Message, what, advice: None }
}

pub(crate) const JWE: Foreign = own_message("an encrypted JSON Web Token (JWE)");
pub(crate) const CMS_ENVELOPE: Foreign = own_message("an encrypted CMS (S/MIME) message");
pub(crate) const CMS_SIGNATURE: Foreign = own_message("a CMS (S/MIME) signature");

impl Foreign {
    /// Recognises a file, binary or armored, by its first bytes.
    pub fn of(start: &[u8]) -> Option<Self> {
        // The text of a signed mail may hold anything, so its headers come first.
        if crate::file_type::signed_mail_boundary(start).is_some() {
            return Some(CMS_SIGNATURE);
        }
        Self::of_binary(start)
            .or_else(|| Self::of_text(&text::repair(&start[..start.len().min(1 << 14)])))
    }

    /// As [`Self::of`], for bytes that may well be random. One such start in 14,000 passes for binary OpenPGP.
    pub fn of_possibly_random(start: &[u8]) -> Option<Self> {
        Self::of(start).filter(|_| pgp(start).is_none())
    }

    pub fn of_binary(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0xfe, 0xed, 0xfe, 0xed, ..] | [0xce, 0xce, 0xce, 0xce, 0, ..] => Some(KEY_STORE),
            [b'S', b'a', b'l', b't', b'e', b'd', b'_', b'_', ..] => Some(OPENSSL_ENC),
            [0x1e, 0xf1, 0xb5, 0xb0, ..] => Some(PVK),
            _ if bytes.starts_with(b"SSHKRL\n\0") => Some(KRL),
            [0x30, ..] => cms(bytes),
            _ => pgp(bytes),
        }
    }

    /// Recognises a PEM block by its label and the start of its base64.
    pub fn of_block(label: &str, content: &str) -> Option<Self> {
        match label {
            "PGP MESSAGE" => Some(PGP_MESSAGE),
            "PGP SIGNATURE" => Some(PGP_SIGNATURE),
            "PGP SIGNED MESSAGE" => Some(PGP_SIGNED),
            _ if label.starts_with("PGP") => Some(PGP_KEY),
            "X509 CRL" => Some(CRL_PEM),
            "SSH2 ENCRYPTED PRIVATE KEY" => Some(SSH_COM),
            "PKCS7" | "CMS" | "PKCS #7 SIGNED DATA" => cms_in_base64(content),
            _ => None,
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        let headers =
            text::Text::new(text.split("\n\n").next().unwrap_or_default().to_ascii_lowercase());
        match text::blocks(text).first() {
            Some(block) => Self::of_block(&block.label, block.content),
            // The base64 of `Salted__`.
            None if text.trim_start().starts_with("U2FsdGVkX1") => Some(OPENSSL_ENC_BASE64),
            None if !headers.contains("content-type:") || !headers.contains("pkcs7-") => {
                cms_in_base64(text)
            }

            None => cms_in_base64(text.split_once("\n\n")?.1),
        }
    }

    pub fn advice(self) -> Advice {
        match self.advice {
            Some(sentence) if self == CRL_PEM || self == CRL_DER => {
                Advice::Run(Task::SHOW_CERTIFICATE).or(Advice::OtherProgram(sentence))
            }
            Some(sentence) => Advice::OtherProgram(sentence),
            None if self == CMS_SIGNATURE => Advice::Run(Task::VERIFY_ATTACHED).or(Task::VERIFY),
            None => Task::DECRYPT.into(),
        }
    }

    pub fn is_handled_elsewhere(self) -> bool {
        self.advice.is_some()
    }

    pub fn error(self, kind: ErrorKind) -> Error {
        if !self.is_handled_elsewhere() {
            return kind
                .because(format!("this is not a key: it is {}", self.what))
                .with_hint(self.advice());
        }
        let verb = if self.role == Role::RevocationList { "apply" } else { "open" };
        kind.because(format!("this is {}, which rsakit does not {verb}", self.what))
            .with_hint(self.advice())
    }
}

/// Recognises a ContentInfo of RFC 5652 by its first OID. Signed data that names no digest only carries
/// certificates, and is a key file.
fn cms(bytes: &[u8]) -> Option<Foreign> {
    let after_header = |bytes: &[u8]| match *bytes.get(1)? {
        long @ 0x81..=0x84 => Some(2 + usize::from(long - 0x80)),
        _ => Some(2),
    };
    let content = bytes.get(after_header(bytes)?..)?;
    let oid = content.strip_prefix(b"\x06")?.get(1..)?;
    // The rest of the OID after 1.2.840.113549.1.
    match oid.strip_prefix(b"\x2a\x86\x48\x86\xf7\x0d\x01")? {
        // EnvelopedData, EncryptedData or AuthEnvelopedData.
        [7, 3 | 6, ..] | [9, 16, 1, 23, ..] => Some(CMS_ENVELOPE),
        // SignedData, which starts with its version and then the set of its digests.
        [7, 2, explicit @ ..] => {
            let signed = explicit.get(after_header(explicit)?..)?;
            let has_digests =
                !matches!(signed.get(after_header(signed)?..)?, [2, 1, _, 0x31, 0, ..]);
            has_digests.then_some(CMS_SIGNATURE)
        }
        _ => None,
    }
}

fn cms_in_base64(text: &str) -> Option<Foreign> {
    let digits = text::strip_layout(&text[..text.floor_char_boundary(1024)], "");
    // The OID is near the start, and base64 is decoded in groups of four digits.
    let start = text::decode_base64(digits.get(..digits.len().min(96) / 4 * 4)?)?;
    cms(&start).filter(|_| start[0] == 0x30)
}

/// Recognises binary OpenPGP by the tag of its first packet, and the version and algorithm that start
/// that packet's body (RFC 9580, 4.2).
fn pgp(bytes: &[u8]) -> Option<Foreign> {
    let (tag, header) = match *bytes {
        // The current header format, with a length of one byte or of two, and then the legacy one.
        [first @ 0xc0..=0xff, ..0xc0, ..] => (first & 0x3f, 2),
        [first @ 0xc0..=0xff, 0xc0..0xe0, ..] => (first & 0x3f, 3),
        [first @ 0x80..0xc0, ..] => (first >> 2 & 0xf, [2, 3, 5, 1][usize::from(first & 3)]),
        _ => return None,
    };
    let is_algorithm = |id: u8| matches!(id, 1..=3 | 16..=19 | 22 | 25..=28);
    match (tag, bytes.get(header..)?) {
        // A secret key or a public key.
        (5 | 6, &[4..=6, _, _, _, _, algorithm, ..]) if is_algorithm(algorithm) => Some(PGP_KEY),
        // A session key that is encrypted to a public key.
        (1, &[3, _, _, _, _, _, _, _, _, algorithm, ..]) if is_algorithm(algorithm) => {
            Some(PGP_MESSAGE)
        }
        // A session key that is encrypted with a passphrase.
        (3, &[4, 1..=13, 0 | 1 | 3 | 4, ..]) | (3, &[5 | 6, _, 1..=13, 1..=3, ..]) => {
            Some(PGP_MESSAGE)
        }
        (2, &[4 | 6, 0 | 1, algorithm, 1..=14, ..]) if is_algorithm(algorithm) => {
            Some(PGP_SIGNATURE)
        }
        // A one-pass signature.
        (4, &[3, 0 | 1, 1..=14, algorithm, ..]) if is_algorithm(algorithm) => Some(PGP_SIGNED),
        // Compressed data. Its header is short, so text and possible RSA blocks are ruled out.
        (8, &[1..=3, ..])
            if bytes[0] == 0xa3
                && !text::looks_like_text(bytes)
                && !bytes.len().is_multiple_of(64) =>
        {
            Some(PGP_SIGNED)
        }
        _ => None,
    }
}
