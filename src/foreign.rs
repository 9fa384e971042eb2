//! Naming the files that rsakit does not open, so that every command calls them the same.

use crate::{Error, ErrorKind, text};

/// What a file is, and the command that handles it. FILE stands for its name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Foreign {
    pub what: &'static str,
    pub way: &'static str,
}

const fn foreign(what: &'static str, way: &'static str) -> Foreign {
    Foreign { what, way }
}

const PGP_KEY: Foreign = foreign(
    "an OpenPGP key",
    "`gpg --import FILE` takes it in, and `gpg --export-ssh-key ID!` then writes a public key that rsakit reads",
);
const PGP_MESSAGE: Foreign = foreign("an OpenPGP message", "open it with `gpg --decrypt FILE`");
const PGP_SIGNATURE: Foreign =
    foreign("an OpenPGP signature", "check it with `gpg --verify FILE MESSAGE`");
const PGP_SIGNED: Foreign =
    foreign("a message with an OpenPGP signature", "check it with `gpg --verify FILE`");
const OPENSSL_ENC: Foreign = foreign(
    "the output of `openssl enc`, under a passphrase",
    "open it with `openssl enc -d -aes-256-cbc -pbkdf2 -in FILE`, or with the options that made it",
);
const OPENSSL_ENC_BASE64: Foreign = foreign(
    OPENSSL_ENC.what,
    "open it with `openssl enc -d -a -aes-256-cbc -pbkdf2 -in FILE`, or with the options that made it",
);
const KEY_STORE: Foreign = foreign(
    "a Java key store (JKS or JCEKS)",
    "`keytool -importkeystore -srckeystore FILE -destkeystore NEW -deststoretype pkcs12` makes a PKCS#12 file of it",
);
const PVK: Foreign = foreign(
    "a Microsoft PVK key",
    "convert it with `openssl rsa -provider legacy -provider default -inform PVK -in FILE -out NEW`",
);
const SSH_COM: Foreign = foreign(
    "an ssh.com private key",
    if cfg!(windows) {
        "load it in PuTTYgen, and choose Conversions, Export OpenSSH key"
    } else {
        "convert it with `puttygen FILE -O private-openssh -o NEW`"
    },
);

const CMS_SEALED: &str = "an encrypted CMS (S/MIME) message";
const CMS_SIGNED: &str = "a CMS (S/MIME) signature";
/// For DER, PEM and mail.
const CMS_DECRYPT: [&str; 3] = [
    "open it with `openssl cms -decrypt -inform DER -in FILE -inkey KEY`",
    "open it with `openssl cms -decrypt -inform PEM -in FILE -inkey KEY`",
    "open it with `openssl cms -decrypt -in FILE -inkey KEY`",
];
const CMS_VERIFY: [&str; 3] = [
    "check it with `openssl cms -verify -binary -inform DER -in FILE -content MESSAGE -CAfile CA`; leave out `-content` if it holds its message",
    "check it with `openssl cms -verify -binary -inform PEM -in FILE -content MESSAGE -CAfile CA`; leave out `-content` if it holds its message",
    "check it with `openssl cms -verify -in FILE -CAfile CA`",
];

impl Foreign {
    /// By the first bytes of a file, binary or armored.
    pub fn of(start: &[u8]) -> Option<Self> {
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
            [0x30, ..] => cms(bytes, 0),
            _ => pgp(bytes),
        }
    }

    /// By the label and the digits of a PEM block.
    pub fn of_block(label: &str, content: &str) -> Option<Self> {
        match label {
            "PGP MESSAGE" => Some(PGP_MESSAGE),
            "PGP SIGNATURE" => Some(PGP_SIGNATURE),
            "PGP SIGNED MESSAGE" => Some(PGP_SIGNED),
            _ if label.starts_with("PGP") => Some(PGP_KEY),
            "SSH2 ENCRYPTED PRIVATE KEY" => Some(SSH_COM),
            "PKCS7" | "CMS" | "PKCS #7 SIGNED DATA" => {
                let digits = text::strip_layout(content, "");
                cms(&text::decode_base64(digits.get(..digits.len().min(96) / 4 * 4)?)?, 1)
            }
            _ => None,
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        let headers =
            text::Text::new(text.split("\n\n").next().unwrap_or_default().to_ascii_lowercase());
        match text::blocks(text).first() {
            Some(block) => Self::of_block(&block.label, block.content),
            None if text.trim_start().starts_with("U2FsdGVkX1") => Some(OPENSSL_ENC_BASE64),
            None if !headers.contains("content-type:") || !headers.contains("pkcs7-") => None,
            None if headers.contains("enveloped-data") => Some(foreign(CMS_SEALED, CMS_DECRYPT[2])),
            None => Some(foreign(CMS_SIGNED, CMS_VERIFY[2])),
        }
    }

    pub fn error(self, kind: ErrorKind) -> Error {
        kind.because(format!("this is {}, which rsakit does not open", self.what))
            .with_hint(self.way)
    }
}

/// A ContentInfo of RFC 5652, by its first OID. Signed data that names no digest only carries
/// certificates, and is a key file.
fn cms(bytes: &[u8], form: usize) -> Option<Foreign> {
    let after_header = |bytes: &[u8]| match *bytes.get(1)? {
        long @ 0x81..=0x84 => Some(2 + usize::from(long - 0x80)),
        _ => Some(2),
    };
    let content = bytes.get(after_header(bytes)?..)?;
    match content.strip_prefix(b"\x06")?.get(1..)?.strip_prefix(b"\x2a\x86\x48\x86\xf7\x0d\x01")? {
        [7, 3 | 6, ..] | [9, 16, 1, 23, ..] => Some(foreign(CMS_SEALED, CMS_DECRYPT[form])),
        [7, 2, explicit @ ..] => {
            let signed = explicit.get(after_header(explicit)?..)?;
            let has_digests =
                !matches!(signed.get(after_header(signed)?..)?, [2, 1, _, 0x31, 0, ..]);
            has_digests.then_some(foreign(CMS_SIGNED, CMS_VERIFY[form]))
        }
        _ => None,
    }
}

/// By the first packet's tag, and the version and algorithm that start its body (RFC 9580, 4.2).
fn pgp(bytes: &[u8]) -> Option<Foreign> {
    let (tag, header) = match *bytes {
        [first @ 0xc0..=0xff, ..0xc0, ..] => (first & 0x3f, 2),
        [first @ 0xc0..=0xff, 0xc0..0xe0, ..] => (first & 0x3f, 3),
        [first @ 0x80..0xc0, ..] => (first >> 2 & 0xf, [2, 3, 5, 1][usize::from(first & 3)]),
        _ => return None,
    };
    let is_algorithm = |id: u8| matches!(id, 1..=3 | 16..=19 | 22 | 25..=28);
    match (tag, bytes.get(header..)?) {
        (5 | 6, &[4..=6, _, _, _, _, algorithm, ..]) if is_algorithm(algorithm) => Some(PGP_KEY),
        (1, &[3, _, _, _, _, _, _, _, _, algorithm, ..]) if is_algorithm(algorithm) => {
            Some(PGP_MESSAGE)
        }
        (3, &[4, 1..=13, 0 | 1 | 3 | 4, ..]) | (3, &[5 | 6, _, 1..=13, 1..=3, ..]) => {
            Some(PGP_MESSAGE)
        }
        (2, &[4 | 6, 0 | 1, algorithm, 1..=14, ..]) if is_algorithm(algorithm) => {
            Some(PGP_SIGNATURE)
        }
        (4, &[3, 0 | 1, 1..=14, algorithm, ..]) if is_algorithm(algorithm) => Some(PGP_SIGNED),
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
