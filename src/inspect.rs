//! Saying what a file is, and which command handles it. No secret is shown, and none is needed.
//!
//! ```
//! use rsakit::inspect::{Contents, inspect};
//!
//! let (key, mut sealed) = (rsakit::keygen::generate(2048)?.public_key().clone(), Vec::new());
//! rsakit::stream::encrypt(&[key.clone()], &b"attack at dawn"[..], &mut sealed)?;
//! let description = inspect(&sealed[..], &[key])?;
//! assert_eq!(description.kind, "age");
//! assert!(matches!(&description.contents, Contents::Recipients(all) if all[0].key == Some(0)));
//! # Ok::<(), rsakit::Error>(())
//! ```

use crate::foreign::Foreign;
use crate::keyfile::{self, Entry, State};
use crate::signature::{self, Held, jws};
use crate::stream::{self, Recipient};
use crate::{Error, PublicKey, Result, text};
use std::io::Read;
use zeroize::Zeroizing;

/// What a file is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// One of `keys`, `age`, `signature`, `block`, `jws`, `foreign` and `unknown`.
    pub kind: &'static str,
    /// The same in words.
    pub what: String,
    /// What to do with it. FILE stands for its name.
    pub way: String,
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
    /// Those whom an age file is for.
    Recipients(Vec<Recipient>),
    /// What a signature holds. It has not been checked against any message.
    Signature(Held),
}

impl Contents {
    /// A line of untrusted text for each thing that was seen. `names` are those of the keys given to [`inspect`].
    pub fn lines(&self, names: &[String]) -> Vec<String> {
        let name = |key: Option<usize>| names.get(key?).cloned();
        match self {
            Self::Opaque => Vec::new(),
            Self::Keys(entries) => entries.iter().map(entry_line).collect(),
            Self::Recipients(all) => all
                .iter()
                .map(|it| format!("for {}", name(it.key).unwrap_or(it.to_string())))
                .collect(),
            Self::Signature(held) => vec![signature_line(held, name(held.key))],
        }
    }
}

fn entry_line(entry: &Entry) -> String {
    let what = entry.reason.clone().unwrap_or_else(|| {
        let bits = entry.bits.map_or(String::new(), |bits| format!("{bits}-bit "));
        format!("{bits}{} key", if entry.is_private { "private" } else { "public" })
    });
    let parts = [
        Some(what),
        entry.format.map(|it| it.to_string()),
        (!matches!(entry.state, State::Live | State::Other)).then(|| entry.state.name().into()),
        entry.label.as_ref().map(|it| format!("\"{it}\"")),
        entry.stated_use.map(|it| format!("for {it}")),
        entry.fingerprint.clone(),
    ];
    let place =
        [entry.line.map(|it| format!("line {it}: ")), entry.position.map(|it| format!("#{it} "))];
    place.into_iter().flatten().collect::<String>() + &listed(parts)
}

fn signature_line(held: &Held, signer: Option<String>) -> String {
    let hash = held.hash.map_or("no known hash".into(), |it| it.to_string());
    listed([
        Some(format!("{} with {hash}", held.scheme)),
        held.salt_length.map(|it| format!("a {it}-byte salt, which hides the digest")),
        held.digest.as_ref().map(|it| format!("digest {}", text::to_hex(it))),
        held.namespace.as_ref().map(|it| format!("namespace \"{it}\"")),
        signer.map(|it| format!("opened by {it}")),
        held.claimed_signer.as_ref().map(|it| format!("claims to be from {it}")),
    ])
}

fn listed(parts: [Option<String>; 6]) -> String {
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// Reads at most the first few MiB. `keys` serve to name recipients and to open a signature.
pub fn inspect(mut input: impl Read, keys: &[PublicKey]) -> Result<Description> {
    let mut start = Zeroizing::new(Vec::with_capacity(keyfile::MAX_SIZE + 1));
    (&mut input).take(keyfile::MAX_SIZE as u64 + 1).read_to_end(&mut start).map_err(Error::read)?;
    let is_whole = start.len() <= keyfile::MAX_SIZE;
    if stream::is_age(&start) {
        let recipients =
            stream::recipients(start.chain(input.take(if is_whole { 0 } else { u64::MAX })), keys)?;
        let way = match recipients.iter().any(|it| it.kind == "ssh-rsa") {
            true => "open it with `rsakit decrypt -k KEY FILE`",
            false if recipients.iter().any(|it| it.kind == "scrypt") => {
                "open it with `age --decrypt FILE`"
            }
            false => "open it with `age --decrypt -i KEY FILE`",
        };
        let what = if start.starts_with(b"age-") {
            "an encrypted age file"
        } else {
            "an encrypted age file, armored"
        };
        return Ok(described("age", what, way, Contents::Recipients(recipients)));
    }
    let small = is_whole.then(|| of_small(&start, keys)).flatten();
    Ok(small.or_else(|| of_foreign(&start)).unwrap_or_else(|| {
        let what = match () {
            () if start.is_empty() => "an empty file",
            () if text::looks_like_text(&start) => {
                "text with no key, signature or ciphertext in it"
            }
            () => "binary data of no kind that rsakit knows",
        };
        described(
            "unknown",
            what,
            "`rsakit encrypt` and `rsakit sign` take any file",
            Contents::Opaque,
        )
    }))
}

fn described(
    kind: &'static str,
    what: impl Into<String>,
    way: &str,
    contents: Contents,
) -> Description {
    Description { kind, what: what.into(), way: way.into(), contents }
}

fn of_foreign(start: &[u8]) -> Option<Description> {
    Foreign::of(start).map(|it| described("foreign", it.what, it.way, Contents::Opaque))
}

fn of_small(file: &[u8], keys: &[PublicKey]) -> Option<Description> {
    if let Some(held) = signature::peek(keys, file) {
        let what = if held.namespace.is_some() { "an SSH signature" } else { "an RSA signature" };
        let way = match (&held.namespace, held.hash) {
            (Some(namespace), _) if namespace != "file" => {
                "check it with `rsakit verify -k KEY -s FILE --namespace NAMESPACE MESSAGE`"
            }
            (_, Some(_)) => "check it with `rsakit verify -k KEY -s FILE MESSAGE`",
            (_, None) => "print what it holds with `rsakit verify -k KEY --recover -s FILE`",
        };
        return Some(described("signature", what, way, Contents::Signature(held)));
    }
    if let Ok(token) = jws::Parts::of(file) {
        let member = |name: &str| {
            token.header[name].as_str().map(|it| format!(", with {name} {}", text::quoted(it)))
        };
        let what = format!(
            "a JSON Web Signature or Token{}",
            ["alg", "kid"].into_iter().filter_map(member).collect::<String>()
        );
        return Some(described(
            "jws",
            what,
            "check it with `rsakit verify -k KEY --jws FILE`",
            Contents::Opaque,
        ));
    }
    let entries = keyfile::entries(file);
    let has = |states: &[State]| entries.iter().any(|entry| states.contains(&entry.state));
    let is_usable = has(&[State::Live, State::Protected, State::Authority]);
    if !is_usable && let Some(other) = of_foreign(file).or_else(|| of_block(file, keys)) {
        return Some(other);
    }
    let way = match is_usable {
        true => "give it to any command as `-k FILE`; `rsakit key show FILE` describes its key",
        false => "it has no key to use; `rsakit key show FILE` says why",
    };
    let what = format!(
        "a key file with {} item{}",
        entries.len(),
        if entries.len() == 1 { "" } else { "s" }
    );
    (!entries.is_empty()).then(|| described("keys", what, way, Contents::Keys(entries)))
}

/// Without its key, an RSA block is random bytes of a telling length.
fn of_block(file: &[u8], keys: &[PublicKey]) -> Option<Description> {
    let is_usual = |length: usize| {
        (length.is_multiple_of(128) && (128..=2048).contains(&length))
            || keys.iter().any(|key| key.size() == length)
    };
    let bytes = match text::looks_like_text(file) {
        true => text::decode_value(&text::repair(file), is_usual)?.0,
        false => file.into(),
    };
    let is_key = matches!(bytes[..], [0x30, 0x82, _, _, 0x30 | 2, ..]);
    (is_usual(bytes.len()) && !is_key).then(|| {
        let whose = if keys.is_empty() { "" } else { "; none of the keys given signed it" };
        let what = format!("{} bytes, as long as a signature or ciphertext of a {}-bit key{whose}", bytes.len(), 8 * bytes.len());
        let way = "`rsakit inspect FILE -k KEY` opens a signature, and `rsakit decrypt -k KEY --scheme oaep FILE` or `--scheme pkcs1` a ciphertext";
        described("block", what, way, Contents::Opaque)
    })
}
