//! Publishing keys as a JWK set, in which each key has an ID that no other has.

use super::selection::{Selected, Selection};
use crate::diagnostic::{Code, Diagnostic, Level};
use crate::keyfile::{Format, WriteOptions, thumbprint, write_jwk_set};
use crate::{ErrorKind, Result, text};
use std::collections::{HashMap, HashSet};

/// The public halves of `keys` as a JWK set (RFC 7517, 5). A key that is given twice is written once.
///
/// A key keeps its stated use, and the `kid` of the JWK that it came from. Any other key gets its
/// RFC 7638 thumbprint as its `kid`. So do keys whose IDs clash, with a caution. `id` replaces the
/// ID of a set's only key.
///
/// ```
/// use rsakit::keyfile::{self, Format, WriteOptions};
/// use rsakit::keyring::{Job, Keyring, Source};
///
/// let key = rsakit::keygen::generate(2048)?;
/// let pem = keyfile::write_private(&key, &WriteOptions::new(Format::Pkcs8))?;
/// let mut keyring = Keyring::new();
/// keyring.add(Source::named("alice.pem", &pem));
///
/// let set = keyfile::write_key_set(&keyring.keys_for(Job::Public)?.chosen, None)?;
/// assert_eq!(&keyfile::read_public(&set.chosen)?, key.public_key());
/// # Ok::<(), rsakit::Error>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if `id` is given for several keys.
pub fn write_key_set(keys: &[Selected], id: Option<&str>) -> Result<Selection<Vec<u8>>> {
    let mut thumbprints = HashSet::new();
    let keys: Vec<_> =
        keys.iter().filter(|key| thumbprints.insert(thumbprint(&key.public))).collect();
    if id.is_some() && keys.len() > 1 {
        return Err(ErrorKind::InvalidInput
            .because(format!("one ID was given for {} keys, and each needs its own", keys.len()))
            .with_hint("write each key as a JWK with its ID, and make the set from those files"));
    }

    let mut entries: Vec<_> =
        keys.iter().map(|key| (&key.public, WriteOptions::keeping(key, Format::JwkSet))).collect();
    let mut claims = HashMap::<String, usize>::new();
    for (_, options) in &entries {
        *claims.entry(options.one_line_comment()).or_default() += 1;
    }

    let mut diagnostics = Vec::new();
    for (key, (_, options)) in keys.iter().zip(&mut entries) {
        drop_disputed_use(key, options);
        if let Some(id) = id {
            options.comment = id.into();
            continue;
        }
        let own_id = options.one_line_comment();
        if own_id.is_empty() {
            continue;
        }
        let is_shared = claims[&own_id] > 1;
        let names_another_key = thumbprints.contains(&own_id) && own_id != thumbprint(&key.public);
        if is_shared || names_another_key {
            diagnostics.push(id_clashes(key, &own_id));
            options.comment.clear();
        } else if let Some(other_id) = key.ids().find(|other_id| *other_id != options.comment) {
            diagnostics.push(id_dropped(key, &own_id, other_id));
        }
    }
    Ok(Selection::new(write_jwk_set(&entries), diagnostics))
}

/// The copies of a key may state different uses or algorithms. Its one entry must allow them all.
fn drop_disputed_use(key: &Selected, options: &mut WriteOptions) {
    let has_both_uses = key.usage.is_some_and(|usage| usage.signs && usage.encrypts);
    options.members.retain(|(name, value)| {
        let is_disputed =
            key.members.iter().any(|(other_name, other)| other_name == name && other != value);
        match *name {
            // The two halves of a pair differ here in any case, as `sign` and `verify`.
            "key_ops" => !(is_disputed && has_both_uses),
            _ => !is_disputed && !has_both_uses,
        }
    });
}

fn id_clashes(key: &Selected, id: &str) -> Diagnostic {
    let message = format!(
        "the ID {} also belongs to a different key, so this key gets its thumbprint as its ID, \
         and a token that names the old ID will not find it",
        text::quoted(id)
    );
    about(key, message).with_advice("give each key an ID of its own")
}

fn id_dropped(key: &Selected, kept: &str, dropped: &str) -> Diagnostic {
    let message = format!(
        "this key has several IDs, and is written once, as {}; a token that names {} will not \
         find it",
        text::quoted(kept),
        text::quoted(dropped)
    );
    about(key, message)
}

fn about(key: &Selected, message: String) -> Diagnostic {
    let mut diagnostic = Diagnostic::new(Level::Caution, Code::KeyIdChanged, message);
    diagnostic.source = key.source.clone();
    diagnostic.line = key.line;
    diagnostic
}
