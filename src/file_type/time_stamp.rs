//! Recognising a time stamp (RFC 3161, 2.4.2).

use crate::key_encoding::asn1::Node;
use der::Tag;
use der::asn1::ObjectIdentifier as Oid;

/// The type of the content in a time stamp token, which is a CMS signed message.
pub(crate) const TST_INFO: Oid = Oid::new_unwrap("1.2.840.113549.1.9.16.1.4");

pub(crate) const CHECK_RESPONSE: &str =
    "check it with `openssl ts -verify -in FILE -data MESSAGE -CAfile ROOT`";
pub(crate) const CHECK_TOKEN: &str =
    "check it with `openssl ts -verify -token_in -in FILE -data MESSAGE -CAfile ROOT`";

/// If `file` has the form of a response, which is a status and then a token, that token.
pub(crate) fn token_in_response(file: &[u8]) -> Option<Vec<u8>> {
    let irregularities = Default::default();
    let members = Node::root(file, &irregularities).ok()?.children().ok()?;
    let [status, token] = &members[..] else { return None };
    let has_status = status.each_child().next()?.ok()?.tag() == Tag::Integer;
    // The copy is not wiped, so it must not be of a private key.
    let is_signed_data = token.algorithm().ok()?.0 == const_oid::db::rfc5911::ID_SIGNED_DATA;
    (has_status && is_signed_data).then(|| token.encoded.into())
}
