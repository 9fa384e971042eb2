//! Saying what a file is, and which command handles it. No secret is shown, and none is needed.
//!
//! ```
//! use rsakit::inspect::{Contents, Kind, inspect};
//!
//! let (key, mut sealed) = (rsakit::keygen::generate(2048)?.public_key().clone(), Vec::new());
//! rsakit::stream::encrypt(&[key.clone()], &b"attack at dawn"[..], &mut sealed)?;
//! let description = inspect(&sealed[..], &[key])?;
//! assert_eq!(description.file_type, Kind::Age);
//! assert!(matches!(&description.contents, Contents::Recipients(all) if all[0].key == Some(0)));
//! # Ok::<(), rsakit::Error>(())
//! ```

use crate::diagnostic::{Advice, Task};
use crate::file_type::{FileType, time_stamp};
use crate::key_encoding::{self, Format};
use crate::keyring::{self, Entry, State};
use crate::signature;
use crate::stream::other_programs;
use crate::stream::{self, Recipient};
use crate::{Error, PublicKey, Result, cms, text};
use std::io::Read;

pub use crate::file_type::Kind;
pub use crate::jose::unverified::UnverifiedToken;

/// What a file is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// Its exact type.
    pub file_type: Kind,
    /// The broad class that `file_type` belongs to: `keys`, `age`, `signature`, `block`, `jws`, `jwe`, `cms`,
    /// `foreign` or `unknown`.
    pub kind: &'static str,
    /// What it is, in words.
    pub what: String,
    /// What to do with it.
    pub advice: Advice,
    /// The same advice in the words of the `rsakit` command, with FILE for the file's name.
    pub command_advice: String,
    /// What can be seen in it.
    pub contents: Contents,
}

/// What can be seen in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Contents {
    /// Nothing.
    Opaque,
    /// The items of a key file.
    Keys(Vec<Entry>),
    /// The recipients of an age file.
    Recipients(Vec<Recipient>),
    /// What a signature holds. It has not been checked against any message.
    Signature(signature::Description),
    /// The header and the claims of a token.
    Token(UnverifiedToken),
}

impl Contents {
    /// A line of untrusted text for each thing that was seen. `names` are those of the keys given to [`inspect`].
    pub fn lines(&self, names: &[String]) -> Vec<String> {
        let name = |key: Option<usize>| names.get(key?).cloned();
        match self {
            Self::Opaque => Vec::new(),
            Self::Token(token) => token.lines(),
            Self::Keys(entries) => entries.iter().map(entry_line).collect(),
            Self::Recipients(all) => all
                .iter()
                .map(|recipient| {
                    format!("for {}", name(recipient.key).unwrap_or(recipient.to_string()))
                })
                .collect(),
            Self::Signature(described) => vec![signature_line(described, name(described.key))],
        }
    }
}

fn entry_line(entry: &Entry) -> String {
    let bits = entry.bits.map_or(String::new(), |bits| format!("{bits}-bit "));
    let format = entry.format.map(|format| format.to_string());
    let (what, format) = match &entry.reason {
        Some(reason) => (reason.clone(), format.map(|format| format!("in the format {format}"))),
        // A Java trust store has a passphrase too, and holds only certificates.
        None if entry.state == State::Protected && entry.format == Some(Format::Pkcs12) => {
            ("keys or certificates".into(), format)
        }
        None => {
            (format!("{bits}{} key", if entry.is_private { "private" } else { "public" }), format)
        }
    };
    let parts = [
        Some(what),
        format,
        (!matches!(entry.state, State::Live | State::Other)).then(|| entry.state.name().into()),
        entry.label.as_ref().map(|label| format!("\"{label}\"")),
        entry.certificate.as_ref().map(|certificate| {
            let (start, end) = (certificate.not_before().date(), certificate.not_after().date());
            format!("issued by \"{}\", valid from {start} to {end}", certificate.issuer())
        }),
        entry.stated_use.map(|usage| format!("for {usage}")),
        entry.fingerprint.clone(),
    ];
    let place = [
        entry.line.map(|line| format!("line {line}: ")),
        entry.position.map(|position| format!("#{position} ")),
    ];
    place.into_iter().flatten().collect::<String>() + &listed(parts)
}

fn signature_line(described: &signature::Description, signer: Option<String>) -> String {
    let hash = described.hash.map_or("no known hash".into(), |hash| hash.to_string());
    listed([
        Some(format!("{} with {hash}", described.scheme)),
        described.salt_length.map(|length| format!("a {length}-byte salt, which hides the digest")),
        described.digest.as_ref().map(|digest| format!("digest {}", text::to_hex(digest))),
        described.namespace.as_ref().map(|namespace| format!("namespace \"{namespace}\"")),
        signer.map(|name| format!("opened by {name}")),
        described.claimed_signer.as_ref().map(|signer| format!("claims to be from {signer}")),
    ])
}

fn listed(parts: impl IntoIterator<Item = Option<String>>) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// Says what `input` is, from its first few MiB at most. `keys` serve to name the recipients of an age
/// file, and to look inside a signature.
///
/// # Errors
///
/// [`ErrorKind::Read`](crate::ErrorKind::Read), or the damage in the header of an age file. A file that
/// is not recognised is [`Kind::Unknown`], and not an error.
pub fn inspect(mut input: impl Read, keys: &[PublicKey]) -> Result<Description> {
    let start =
        crate::formats::read_wiped(&mut input, key_encoding::MAX_SIZE + 1).map_err(Error::read)?;
    let is_whole = start.len() <= key_encoding::MAX_SIZE;
    let block_sizes: Vec<_> = keys.iter().map(PublicKey::size).collect();
    let mut file_type = FileType::of(&start, &block_sizes);
    let mut contents = Contents::Opaque;
    if let Some((what, advice)) = time_stamp_in(&start) {
        file_type.kind = Kind::TimeStamp;
        file_type.what = what.into();
        file_type.advice = Advice::OtherProgram(advice);
    }
    match file_type.kind {
        Kind::Jws | Kind::Jwe => {
            contents = UnverifiedToken::read(&start).map_or(contents, Contents::Token);
        }
        Kind::Age => {
            let rest = input.take(if is_whole { 0 } else { u64::MAX });
            let recipients = stream::recipients(start.chain(rest), keys)?;
            file_type.advice = how_to_decrypt(&recipients);
            contents = Contents::Recipients(recipients);
        }
        Kind::Block | Kind::SshSignature | Kind::Unknown if is_whole => {
            match signature::peek(keys, &start) {
                Some(described) => {
                    if file_type.kind != Kind::SshSignature {
                        file_type.kind = Kind::Signature;
                        file_type.what = "an RSA signature".into();
                    }
                    file_type.advice = how_to_verify(&described).into();
                    contents = Contents::Signature(described);
                }
                None if keys.iter().any(|key| signature::opens_unpadded(key, &start)) => {
                    file_type.kind = Kind::Signature;
                    file_type.what = "an RSA signature with no padding".into();
                    file_type.advice = signature::unpadded_advice();
                }
                None if file_type.kind == Kind::Block
                    && !keys.is_empty()
                    && !file_type.has_several_values =>
                {
                    file_type.what += "; none of the keys given signed it";
                    file_type.advice =
                        Advice::Run(Task::DECRYPT_OAEP_BLOCKS).or(Task::DECRYPT_PKCS1_BLOCKS);
                }
                None => {}
            }
        }
        Kind::CmsSignature => match cms::is_detached(&start) {
            Some(true) => {
                file_type.what += ", without its message";
                file_type.advice = Task::VERIFY.into();
            }
            Some(false) => {
                file_type.what += ", with its message inside";
                file_type.advice = Task::VERIFY_ATTACHED.into();
            }
            None => {}
        },
        Kind::Keys | Kind::Certificate | Kind::CertificateRequest | Kind::SignedXml => {
            contents = Contents::Keys(keyring::entries(&start));
        }
        _ => {}
    }
    let FileType { kind, what, advice, .. } = file_type;
    Ok(Description {
        kind: family(kind),
        file_type: kind,
        what,
        command_advice: advice.for_command_line(None),
        advice,
        contents,
    })
}

/// If `file` is a time stamp, its name and how to check it.
fn time_stamp_in(file: &[u8]) -> Option<(&'static str, &'static str)> {
    if time_stamp::token_in_response(file).is_some_and(|token| cms::is_time_stamp(&token)) {
        return Some(("a time stamp response (RFC 3161)", time_stamp::CHECK_RESPONSE));
    }
    let is_token = FileType::of_start(file).kind == Kind::CmsSignature && cms::is_time_stamp(file);
    is_token.then_some(("a time stamp token (RFC 3161)", time_stamp::CHECK_TOKEN))
}

/// The broad classes of [`Description::kind`].
fn family(kind: Kind) -> &'static str {
    match kind {
        Kind::Certificate | Kind::CertificateRequest => Kind::Keys.name(),
        Kind::SshSignature => Kind::Signature.name(),
        Kind::CmsSignature | Kind::CmsEnvelope => "cms",
        Kind::RevocationList | Kind::SignedXml | Kind::TimeStamp => Kind::Foreign.name(),
        other => other.name(),
    }
}

fn how_to_decrypt(recipients: &[Recipient]) -> Advice {
    let has = |kind: &str| recipients.iter().any(|recipient| recipient.kind == kind);
    if has("ssh-rsa") {
        Task::DECRYPT.into()
    } else if has("scrypt") {
        Advice::OtherProgram(other_programs::DECRYPT_AGE_PASSPHRASE)
    } else {
        Advice::OtherProgram(other_programs::DECRYPT_AGE_IDENTITY)
    }
}

fn how_to_verify(described: &signature::Description) -> Task {
    match (&described.namespace, described.hash) {
        (Some(namespace), _) if namespace != "file" => Task::VERIFY_IN_NAMESPACE,
        (_, Some(_)) => Task::VERIFY,
        (_, None) => Task::RECOVER,
    }
}
