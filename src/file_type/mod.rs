//! The one answer to "what is this file?". `inspect` shows it, and every command gives the same
//! answer when it is handed the wrong kind of file.

mod mail;
pub(crate) mod time_stamp;
pub(crate) mod token;

pub(crate) use mail::{cms_body_offset, signed_mail_boundary};
pub(crate) use token::{Token, names_in};

use crate::diagnostic::{Advice, Task};
use crate::formats;
use crate::formats::foreign::{self, Foreign, Role};
use crate::formats::inventory::Inventory;
use crate::formats::item::{Content, Item, Status};
use crate::key_encoding::MAX_SIZE;
use crate::stream::sniff;
use crate::text::{self};
use crate::wrapped::{NoValue, Value};
use crate::{Error, ErrorKind};

/// The kinds of file that rsakit tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// A file with keys in it, whether or not they can be used.
    Keys,
    /// One X.509 certificate or several, with keys of any algorithm.
    Certificate,
    /// A PKCS #10 certificate request.
    CertificateRequest,
    /// An SSH key revocation list, or a CRL.
    RevocationList,
    /// An encrypted age file.
    Age,
    /// An RSA signature that one of the given keys opens.
    Signature,
    /// A signature of `ssh-keygen`.
    SshSignature,
    /// Bytes as long as one RSA signature or ciphertext.
    Block,
    /// A signed JSON Web Token.
    Jws,
    /// An encrypted JSON Web Token.
    Jwe,
    /// A CMS or S/MIME signature, with or without its content.
    CmsSignature,
    /// An encrypted CMS or S/MIME message.
    CmsEnvelope,
    /// A time stamp (RFC 3161): a token, or the response that holds one.
    TimeStamp,
    /// An XML document with a signature in it.
    SignedXml,
    /// Another format that rsakit knows by name, but does not open.
    Foreign,
    /// None of these.
    Unknown,
}

impl Kind {
    /// The stable name of this kind, as in JSON reports.
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub(crate) fn holds_keys(self) -> bool {
        matches!(self, Self::Keys | Self::Certificate | Self::CertificateRequest)
    }
}

/// What one file is.
pub(crate) struct FileType {
    pub kind: Kind,
    /// Its name in a sentence, such as "an encrypted age file".
    pub what: String,
    /// What to do with it.
    pub advice: Advice,
    /// Set if another program handles it.
    pub foreign: Option<Foreign>,
    /// Whether it has several blocks, so that no single one can be tried as a signature.
    pub has_several_values: bool,
}

/// Whether a file that starts like this is an age file. A signed mail that carries one is not.
pub(crate) fn is_age(start: &[u8]) -> bool {
    sniff::is_age(start) && (start.starts_with(b"age-") || signed_mail_boundary(start).is_none())
}

/// Whether `start` shows a format so clearly that random bytes would practically never do the same.
pub(crate) fn has_telling_start(start: &[u8]) -> bool {
    Foreign::of_possibly_random(start).is_some()
}

/// The format that the first bytes show. A mail is known by its body, however long its headers are.
fn format_of(start: &[u8]) -> Option<Foreign> {
    cms_body_offset(start).and_then(|at| Foreign::of(&start[at..])).or_else(|| Foreign::of(start))
}

fn has_block(bytes: &[u8], label: &str) -> bool {
    text::blocks(&text::repair(bytes)).iter().any(|block| block.label == label)
}

impl FileType {
    /// `block_sizes` are the lengths of the caller's keys in bytes, which may be unusual ones.
    pub fn of(file: &[u8], block_sizes: &[usize]) -> Self {
        if file.len() > MAX_SIZE || is_age(file) || mail::is_smime_over_limit(file) {
            return Self::of_start(file);
        }
        // A signed message may carry anything, even a key, but is not a key file.
        if let Some(message) = format_of(file).filter(|found| !found.is_handled_elsewhere()) {
            return Self::foreign(message);
        }
        if let Some(found) = ssh_signature(file).or_else(|| token(file)) {
            return found;
        }
        let items = Inventory::of(file).map_or(Vec::new(), |inventory| inventory.items);
        // The key inside an XML signature is marked as an issuer, and does not make a key file.
        if is_signed_xml(file)
            && !items.iter().any(|item| item.is_key() && item.status == Status::Live)
        {
            return Self::foreign(foreign::SIGNED_XML);
        }
        if items.iter().any(|item| item.is_key() && item.status.is_in_force()) {
            return key_file(&items);
        }
        let revocation_list = || match &items[..] {
            [Item { content: Content::RevocationList(list), .. }, ..] => Some(*list),
            _ => None,
        };
        if let Some(foreign) = Foreign::of_possibly_random(file).or_else(revocation_list) {
            return Self::foreign(foreign);
        }
        // The members of a damaged JWK are as long as blocks.
        let has_damaged_key =
            items.iter().any(|item| matches!(item.content, Content::Damaged(_)) && !item.is_stray);
        let is_damaged_jwk = has_damaged_key && has_members_of_jwk(file);
        if !is_damaged_jwk && let Some(block) = block(file, block_sizes) {
            return block;
        }
        // Some bytes of any long binary file look like the remains of a key.
        let is_short_der =
            matches!(*file, [0x30, length, 0x30 | 2, ..] if usize::from(length) + 2 == file.len());
        let can_hold_damaged_key =
            text::looks_like_text(file) || is_short_der || formats::starts_like_binary_key(file);
        let is_key_material = |item: &Item| match item.content {
            _ if item.is_key() => true,
            Content::Unexplained => false,
            Content::Damaged(_) => can_hold_damaged_key && !item.is_stray,
            _ => !item.is_stray,
        };
        match Foreign::of(file) {
            None if items.iter().any(is_key_material) && !is_damaged_age(file) => key_file(&items),
            _ => Self::of_start(file),
        }
    }

    /// For the start of a stream, from [`sniff::peek`]. That may be all of it.
    pub fn of_peeked(start: &[u8], block_sizes: &[usize]) -> Self {
        if start.len() < sniff::PEEK { Self::of(start, block_sizes) } else { Self::of_start(start) }
    }

    /// For a file that is too long to be read whole.
    pub fn of_start(start: &[u8]) -> Self {
        if is_age(start) {
            let form = if start.starts_with(b"age-") { "" } else { ", armored" };
            return Self::new(Kind::Age, format!("an encrypted age file{form}"), Task::DECRYPT);
        }
        if let Some(foreign) = format_of(start) {
            return Self::foreign(foreign);
        }
        if starts_like_long_jwe(start) {
            return Self::foreign(foreign::JWE);
        }
        if is_signed_xml(start) {
            return Self::foreign(foreign::SIGNED_XML);
        }
        let what = if start.is_empty() {
            "an empty file"
        } else if start.trim_ascii_start().starts_with(b"-----BEGIN EC PARAMETERS-----") {
            "a set of EC (elliptic curve) parameters"
        } else if !text::looks_like_text(start) {
            "binary data of an unknown kind"
        } else if mail::has_overlong_headers(start) {
            "a mail whose headers are over the limit of 64 KiB"
        } else if is_long_base64(start) {
            "base64 or hex of an unknown kind"
        } else {
            "plain text of an unknown kind"
        };
        Self::new(Kind::Unknown, what, Advice::Run(Task::ENCRYPT).or(Task::SIGN))
    }

    fn new(kind: Kind, what: impl Into<String>, advice: impl Into<Advice>) -> Self {
        Self {
            kind,
            what: what.into(),
            advice: advice.into(),
            foreign: None,
            has_several_values: false,
        }
    }

    fn foreign(foreign: Foreign) -> Self {
        let kind = match foreign {
            foreign::JWE => Kind::Jwe,
            foreign::CMS_SIGNATURE => Kind::CmsSignature,
            foreign::CMS_ENVELOPE => Kind::CmsEnvelope,
            foreign::SIGNED_XML => Kind::SignedXml,
            Foreign { role: Role::RevocationList, .. } => Kind::RevocationList,
            _ => Kind::Foreign,
        };
        Self {
            foreign: foreign.is_handled_elsewhere().then_some(foreign),
            ..Self::new(kind, foreign.what, foreign.advice())
        }
    }

    pub fn is_handled_elsewhere(&self) -> bool {
        self.foreign.is_some()
    }

    /// The error for a file of this type that was given where `expected` was wanted.
    pub fn instead_of(&self, expected: &str, kind: ErrorKind) -> Error {
        if let Some(foreign) = self.foreign {
            return foreign.error(kind);
        }
        let advice = if self.kind.holds_keys() { Advice::GiveAsKey } else { self.advice.clone() };
        kind.because(format!("this is not {expected}: it is {}", self.what)).with_hint(advice)
    }
}

fn ssh_signature(file: &[u8]) -> Option<FileType> {
    let is_one = file.starts_with(b"SSHSIG") || has_block(file, "SSH SIGNATURE");
    is_one.then(|| FileType::new(Kind::SshSignature, "an SSH signature", Task::VERIFY))
}

fn token(file: &[u8]) -> Option<FileType> {
    let Some(token) = Token::read_all(file).and_then(|all| all.into_iter().next()) else {
        return is_json_jwe(file).then(|| FileType::foreign(foreign::JWE));
    };
    match token.parts.len() {
        3 if token.parts.iter().all(|part| Token::decode(part).is_some()) => {
            let describe = |name| {
                Some(format!(", with {name} {}", text::quoted(token.header[name].as_str()?)))
            };
            let members: String = ["alg", "kid"].into_iter().filter_map(describe).collect();
            Some(FileType::new(
                Kind::Jws,
                format!("a JSON Web Signature or Token{members}"),
                Task::VERIFY_TOKEN,
            ))
        }
        5 => Some(FileType::foreign(foreign::JWE)),
        _ => None,
    }
}

/// The JSON form of RFC 7516, 7.2. The text is not parsed, because it may as well be a private key.
fn is_json_jwe(file: &[u8]) -> bool {
    let text = text::repair(file);
    let has_any =
        |members: &[&str]| members.iter().any(|name| text.contains(&format!("\"{name}\"")));
    text.trim_start().starts_with('{')
        && has_any(&["ciphertext"])
        && has_any(&["protected", "unprotected", "recipients", "header"])
}

/// Of a long token only the start is known, which may have few of its members.
fn starts_like_long_jwe(start: &[u8]) -> bool {
    const LONG: usize = 1 << 16;
    if start.len() < LONG || !text::looks_like_text(start) {
        return false;
    }
    let text = text::decode(&start[..LONG]);
    let is_json = text.trim_start().starts_with('{') && text.contains("\"ciphertext\"");
    is_json || Token::read(&start[..LONG]).is_some_and(|token| token.header.get("enc").is_some())
}

/// Other JSON may hold an RSA block whose random bytes happen to start as a key does.
fn has_members_of_jwk(file: &[u8]) -> bool {
    let text = text::repair(file);
    crate::wrapped::is_json(&text) && (text::has_word(&text, "kty") || text::has_word(&text, "n"))
}

fn is_signed_xml(file: &[u8]) -> bool {
    let text = text::decode(file);
    text.trim_start().starts_with('<')
        && text.contains("SignedInfo")
        && text.contains("SignatureValue")
}

/// The header of an age file that was saved as text is lines of base64, which must not pass for a key.
fn is_damaged_age(file: &[u8]) -> bool {
    let text = text::repair(file);
    text.starts_with("age-encryption.org/")
        || text.starts_with("YWdlLWVuY3J5cHRpb24")
        || text.contains("AGE ENCRYPTED FILE")
}

fn is_long_base64(start: &[u8]) -> bool {
    let text = text::repair(&start[..start.len().min(4096)]);
    let first_word = text.split_whitespace().next().unwrap_or_default();
    first_word.len() >= 60 && text::decode_base64(first_word.get(..60).unwrap_or("?")).is_some()
}

fn key_file(items: &[Item]) -> FileType {
    let has_rsa_key = items
        .iter()
        .any(|item| item.status.is_in_force() && (item.numbers().is_some() || item.is_locked()));
    let advice = match has_rsa_key {
        true => Advice::GiveAsKey.or(Task::DESCRIBE_KEY),
        false => Advice::text("it has no key that rsakit can use").and(Task::EXPLAIN_KEY_FILE),
    };
    let show = if has_rsa_key {
        Advice::Run(Task::SHOW_CERTIFICATE).or(Advice::GiveAsKey)
    } else {
        Task::SHOW_CERTIFICATE.into()
    };
    let count = items.len();
    let certificates = items.iter().filter(|item| item.certificate.is_some()).count();
    let revocation_lists =
        items.iter().filter(|item| matches!(item.content, Content::RevocationList(_))).count();
    let has_only_certificates = certificates > 0 && certificates + revocation_lists == count;
    match items {
        _ if has_only_certificates => {
            let what = if certificates == 1 {
                "an X.509 certificate".into()
            } else {
                format!("{certificates} X.509 certificates")
            };
            let more = if revocation_lists > 0 { " and a revocation list" } else { "" };
            FileType::new(Kind::Certificate, what + more, show)
        }
        [only] if only.request.is_some() => {
            FileType::new(Kind::CertificateRequest, "a certificate request", show)
        }
        [only] if only.ssh_certificate.is_some() => {
            FileType::new(Kind::Keys, "an SSH certificate", advice)
        }
        [Item { content: Content::Damaged(_), .. }] => {
            FileType::new(Kind::Keys, "a damaged key file or certificate", advice)
        }
        [_] => FileType::new(Kind::Keys, "a key file with 1 item", advice),
        _ if items.iter().any(|item| item.certificate.is_some()) => FileType::new(
            Kind::Keys,
            format!("a key and certificate file with {count} items"),
            advice,
        ),
        _ => FileType::new(Kind::Keys, format!("a key file with {count} items"), advice),
    }
}

/// Without its key, an RSA block is only random bytes of a telling length.
fn block(file: &[u8], block_sizes: &[usize]) -> Option<FileType> {
    let is_block_size = |length: usize| {
        (length.is_multiple_of(128) && (128..=2048).contains(&length))
            || block_sizes.contains(&length)
    };
    let advice = Advice::Run(Task::INSPECT_WITH_KEY)
        .or(Task::DECRYPT_OAEP_BLOCKS)
        .or(Task::DECRYPT_PKCS1_BLOCKS);
    // The bytes may be a damaged private key, so they are wiped.
    let (bytes, count) = match text::looks_like_text(file) {
        true => match decode_blocks(file, block_sizes, is_block_size) {
            Ok(Value { bytes, pieces, .. }) => (bytes, pieces),
            Err(NoValue::SeveralMembers(names)) => {
                let what = format!(
                    "JSON in which several members are as long as a signature or ciphertext: \
                     {names}"
                );
                let advice = "copy the right one into a file of its own";
                return Some(FileType {
                    has_several_values: true,
                    ..FileType::new(Kind::Block, what, advice)
                });
            }
            Err(_) => return None,
        },
        false => (crate::secret::Bytes::new(file.into()), 1),
    };
    let starts_like_key = matches!(bytes[..], [0x30, 0x82, _, _, 0x30 | 2, ..]);
    let size = bytes.len() / count;
    if !is_block_size(size) || starts_like_key {
        return None;
    }
    let amount = if count == 1 {
        format!("{size} bytes,")
    } else {
        format!("{count} blocks of {size} bytes, each")
    };
    let what = format!("{amount} as long as a signature or ciphertext of a {}-bit key", 8 * size);
    Some(FileType { has_several_values: count > 1, ..FileType::new(Kind::Block, what, advice) })
}

/// The value in a text file. The sizes of the caller's keys come first, as they do in the commands
/// that use those keys.
fn decode_blocks(
    file: &[u8],
    block_sizes: &[usize],
    is_block_size: impl Fn(usize) -> bool,
) -> Result<Value, NoValue> {
    let text = text::repair(file);
    let for_own_keys = crate::wrapped::decode_value(&text, |length| block_sizes.contains(&length));
    match for_own_keys {
        Ok(value) if block_sizes.contains(&(value.bytes.len() / value.pieces)) => Ok(value),
        _ => crate::wrapped::decode_value(&text, is_block_size),
    }
}
