//! Decoding SignedData (RFC 5652, section 5). Nothing is checked here.

use super::container;
use super::structure::{self, SIGNED_DATA, damaged, decode, identifies, members, tagged};
use crate::Result;
use crate::cert::Certificate;
use crate::file_type::Kind;
use crate::key_encoding::asn1::Node;
use ::cms::signed_data::SignerInfo;
use const_oid::db::rfc5911;
use der::Tag;
use der::asn1::ObjectIdentifier as Oid;
use std::io::Read;

pub const CONTENT_TYPE: Oid = rfc5911::ID_CONTENT_TYPE;
pub const MESSAGE_DIGEST: Oid = rfc5911::ID_MESSAGE_DIGEST;
pub const SIGNING_TIME: Oid = rfc5911::ID_SIGNING_TIME;

pub struct SignedData {
    pub content_type: Oid,
    /// None if the signature is detached.
    pub content: Option<Vec<u8>>,
    /// Whatever the sender put in. None of it is trusted.
    pub certificates: Vec<Certificate>,
    pub signatures: Vec<Signature>,
}

pub struct Signature {
    pub info: SignerInfo,
    /// The bytes that the signature covers: the signed attributes as they were encoded, but with
    /// the tag of a SET (RFC 5652, section 5.4).
    pub signed_bytes: Option<Vec<u8>>,
}

impl SignedData {
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let irregularities = Default::default();
        let (SIGNED_DATA, fields) = structure::open(bytes, &irregularities)? else {
            return Err(damaged());
        };
        let [_version, _digests, encapsulated, optional @ .., signer_infos] = &fields[..] else {
            return Err(damaged());
        };
        let (content_type, content) = match &members(encapsulated)?[..] {
            [content_type] => (decode(content_type)?, None),
            [content_type, explicit] => (decode(content_type)?, Some(content_in(explicit)?)),
            _ => return Err(damaged()),
        };
        let mut certificates = Vec::new();
        for list in optional.iter().filter(|field| field.tag() == tagged(0)) {
            for entry in members(list)? {
                // The list may hold other kinds of certificate, which no path needs.
                certificates
                    .extend(Certificate::from_der(structure::encoding_within_limit(&entry)?).ok());
            }
        }
        let signatures =
            members(signer_infos)?.iter().map(Signature::decode).collect::<Result<_>>()?;
        Ok(Self { content_type, content, certificates, signatures })
    }
}

fn content_in(explicit: &Node) -> Result<Vec<u8>> {
    match &members(explicit)?[..] {
        [string] if string.tag() == Tag::OctetString => structure::octets(string),
        _ => Err(damaged()),
    }
}

impl Signature {
    fn decode(node: &Node) -> Result<Self> {
        let info = decode(node)?;
        // They follow the version, the signer's identifier and the digest algorithm.
        let attributes = members(node)?.into_iter().nth(3).filter(|field| field.tag() == tagged(0));
        Ok(Self { info, signed_bytes: attributes.as_ref().map(structure::as_set).transpose()? })
    }

    /// Whether it says that it was made by the holder of `certificate`.
    pub fn names(&self, certificate: &Certificate) -> bool {
        certificate
            .public_key()
            .is_ok_and(|key| identifies(&self.info.sid, &key, Some(certificate)))
    }
}

/// The certificates in a signed message, a detached signature or a signed mail, with the signer's first.
/// There may be none. Nothing is verified, so anyone may have put them there.
///
/// # Errors
///
/// [`Unsupported`](crate::ErrorKind::Unsupported) for another kind of file,
/// [`DamagedPayload`](crate::ErrorKind::DamagedPayload), and [`Limit`](crate::ErrorKind::Limit).
pub fn certificates(message: impl Read) -> Result<Vec<Certificate>> {
    let SignedData { mut certificates, signatures, .. } =
        SignedData::decode(&container::read(message, Kind::CmsSignature)?.structure)?;
    certificates.sort_by_cached_key(|certificate| {
        let signer = signatures.iter().position(|signature| signature.names(certificate));
        signer.unwrap_or(usize::MAX)
    });
    Ok(certificates)
}

/// Whether a CMS signature comes without its content. None if `file` is not a whole, sound one.
pub fn is_detached(file: &[u8]) -> Option<bool> {
    let container = container::read(file, Kind::CmsSignature).ok()?;
    let signed = SignedData::decode(&container.structure).ok()?;
    Some(container.clear_text.is_none() && signed.content.is_none())
}
