//! Publishing keys as a JWK set, in which no two keys have the same ID.

use super::selection::{Selected, Selection};
use crate::formats::{thumbprint, write_jwk_set};
use crate::key_encoding::{Format, WriteOptions};
use crate::{ErrorKind, Result, text};
use std::collections::{HashMap, HashSet};

/// The public halves of `keys` as a JWK set (RFC 7517, 5). A key that is given twice is written once.
///
/// A key keeps its stated use, and gets an entry for each `kid` that it had. A key with none gets its
/// RFC 7638 thumbprint. `id` replaces the ID of a set's only key.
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
/// let set = keyfile::write_key_set(&keyring.keys_for(Job::Publish)?.chosen, None)?;
/// assert_eq!(&keyfile::read_public(&set.chosen)?, key.public_key());
/// # Ok::<(), rsakit::Error>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if `id` is given for several keys, and [`ErrorKind::AmbiguousKey`] if
/// two keys would have one ID.
pub fn write_key_set(keys: &[Selected], id: Option<&str>) -> Result<Selection<Vec<u8>>> {
    let mut thumbprints = HashSet::new();
    let keys: Vec<_> =
        keys.iter().filter(|key| thumbprints.insert(thumbprint(&key.public))).collect();
    if id.is_some() && keys.len() > 1 {
        return Err(ErrorKind::InvalidInput
            .because(format!("one ID was given for {} keys, and each needs its own", keys.len()))
            .with_hint("write each key as a JWK with its ID, and make the set from those files"));
    }

    let mut entries = Vec::new();
    let mut owners = HashMap::new();
    for key in keys {
        let own_thumbprint = thumbprint(&key.public);
        let mut ids: Vec<_> = id.map_or_else(|| key.ids().collect(), |id| vec![id]);
        ids.retain(|id| !id.is_empty());
        if ids.is_empty() {
            ids.push(&own_thumbprint);
        }
        for id in ids {
            let mut options = WriteOptions::keeping(key, Format::JwkSet);
            drop_disputed_use(key, &mut options);
            options.comment = id.into();
            match owners.insert(options.one_line_comment(), &key.public) {
                None => entries.push((&key.public, options)),
                Some(owner) if *owner == key.public => {}
                Some(_) => {
                    return Err(ErrorKind::AmbiguousKey
                        .because(format!("two different keys have the ID {}", text::quoted(id)))
                        .with_hint("give each key an ID of its own")
                        .at(key.source.as_deref(), key.line));
                }
            }
        }
    }
    Ok(Selection::new(write_jwk_set(&entries), Vec::new()))
}

/// The copies of a key may state different uses or algorithms. Each of its entries must allow them all.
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
