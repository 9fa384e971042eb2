//! `ENCRYPTED PRIVATE KEY`: PKCS #8 under a passphrase (RFC 5958, 3).

use crate::Result;
use crate::diagnostic::{Code, Diagnostic, Level, Task};
use crate::formats::item::Item;
use crate::formats::syntax::pbe::Scheme;
use crate::key_encoding::Format;
use crate::key_encoding::asn1::{Node, damaged};
use crate::key_encoding::errors::wrong_passphrase;
use crate::key_encoding::pbes2;
use der::Tag;

pub fn read(fields: &[Node]) -> Result<Item> {
    let [algorithm, ciphertext] = fields else { return Err(damaged()) };
    let scheme = Scheme::read(algorithm)?;
    let ciphertext = ciphertext.content(Tag::OctetString)?.to_vec();
    if !scheme.fits(&ciphertext) {
        return Err(pbes2::partial_block());
    }
    let is_old = scheme.is_old();
    let mut item = Item::locked(Format::Pkcs8, None, move |passphrase| {
        Ok(vec![Item::binary(
            scheme.decrypt(passphrase, &ciphertext).ok_or_else(wrong_passphrase)?,
        )])
    });
    if is_old {
        let warning = Diagnostic::new(
            Level::Warning,
            Code::WeakProtection,
            "the key is protected by an old and weak scheme",
        );
        item.warnings.push(warning.with_advice(Task::RENEW_PASSPHRASE));
    }
    Ok(item)
}
