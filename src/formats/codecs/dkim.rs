//! DKIM key records (RFC 6376, 3.6.1), as a zone file, `dig` or a provider's page shows them.

use crate::formats::item::{Fallback, Item, Usage, Wrapped};
use crate::key_encoding::Format;
use crate::key_encoding::errors::{malformed, not_rsa};
use crate::{ErrorKind, Result, text};

/// `record` is the tags, perhaps cut into several quoted strings. `owner` is the name before them.
pub fn read(record: &str, owner: &str) -> Result<Item> {
    let joined: String = record.split('"').step_by(2).collect();
    let tag = |name: &str| -> Vec<_> {
        let tags = joined.split(';').filter_map(|tag| tag.split_once('='));
        tags.filter(|(tag, _)| tag.trim() == name).map(|(_, value)| value.trim()).collect()
    };
    let digits = match (&tag("k")[..], &tag("p")[..]) {
        ([] | ["rsa"], [""]) => {
            return Err(ErrorKind::Unsupported
                .because("this is a DKIM record whose key was revoked: its `p=` is empty")
                .with_hint("look up the DKIM selector that the email's signature names"));
        }
        ([] | ["rsa"], [digits]) => *digits,
        (["ed25519"], _) => return Err(not_rsa("a DKIM record with an Ed25519 key")),
        _ => {
            return Err(malformed(
                "the DKIM record must have exactly one `p=` tag, with an RSA key in it",
            ));
        }
    };
    let fallback =
        Fallback::Damaged(malformed("the key in the DKIM record is truncated or damaged"));
    let wrapped =
        Wrapped { is_binary: true, fallback, ..Wrapped::new(text::base64_readings(digits, "")) };
    Ok(Item { format: Some(Format::Dkim), usage: Some(Usage::SIGNATURES), ..wrapped.into() }
        .labelled(owner))
}
