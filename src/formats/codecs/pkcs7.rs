//! PKCS #7 bundles (`.p7b`): signed data that signs nothing, and only carries certificates.

use crate::formats::foreign;
use crate::formats::item::{Content, Item};
use crate::key_encoding::Format;
use crate::key_encoding::asn1::{Node, damaged};
use crate::secret::Bytes;
use crate::{ErrorKind, Result};
use const_oid::db::rfc5911::ID_SIGNED_DATA;

/// The header of `certificates [0] IMPLICIT`.
const CERTIFICATES: u8 = 0xa0;
/// The header of `crls [1] IMPLICIT`.
const REVOCATION_LISTS: u8 = 0xa1;

pub fn read(content_info: &Node) -> Result<Vec<Item>> {
    let (oid, tagged) = content_info.algorithm()?;
    let signed = tagged.ok_or_else(damaged)?.children()?;
    let fields = match signed.first().filter(|_| oid == ID_SIGNED_DATA) {
        Some(signed) => signed.children()?,
        None => Vec::new(),
    };
    let members_of = |tag| {
        let field = fields.iter().find(|field| field.encoded[0] == tag);
        field.map_or(Ok(Vec::new()), Node::children)
    };
    let (certificates, crls) = (members_of(CERTIFICATES)?, members_of(REVOCATION_LISTS)?);
    if certificates.is_empty() && crls.is_empty() {
        return Err(ErrorKind::Unsupported
            .because("this is PKCS#7 (CMS) data with no certificate in it")
            .with_hint("ask for the certificate or the public key"));
    }
    let item = |certificate: &Node| Item {
        format: Some(Format::Pkcs7),
        ..Item::binary(Bytes::new(certificate.encoded.into()))
    };
    let crl = |crl: &Node| Item {
        content: Content::RevocationList(foreign::CRL_IN_PKCS7),
        ..Item::crl(crl.encoded)
    };
    Ok(certificates.iter().map(item).chain(crls.iter().map(crl)).collect())
}
