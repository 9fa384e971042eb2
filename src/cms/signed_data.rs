//! Decoding SignedData (RFC 5652, section 5). Nothing is checked here.

use super::binding::Binding;
use super::container;
use super::identifier::Identifier;
use super::reader::Reader;
use super::structure::{self, SIGNED_DATA, damaged, decode, members, nodes, tagged};
use crate::cert::Certificate;
use crate::file_type::{Kind, time_stamp};
use crate::key_encoding::asn1::Node;
use crate::{Hash, Result};
use ::cms::content_info::CmsVersion;
use const_oid::db::rfc5911;
use der::Sequence;
use der::asn1::{Any, ObjectIdentifier as Oid, OctetString};
use std::io::Read;
use x509_cert::attr::Attributes;
use x509_cert::spki::AlgorithmIdentifierOwned;

pub const CONTENT_TYPE: Oid = rfc5911::ID_CONTENT_TYPE;
pub const MESSAGE_DIGEST: Oid = rfc5911::ID_MESSAGE_DIGEST;
pub const SIGNING_TIME: Oid = rfc5911::ID_SIGNING_TIME;

pub struct SignedData {
    pub content_type: Oid,
    /// Only [`Self::decode`] keeps it. None if the signature is detached.
    pub content: Option<Vec<u8>>,
    /// Whatever the sender put in. None of it is trusted.
    pub certificates: Vec<Certificate>,
    pub signatures: Vec<Signature>,
}

/// RFC 5652, 5.3.
#[derive(Sequence)]
pub struct SignerInfo {
    pub version: CmsVersion,
    /// An [`Identifier`].
    pub sid: Any,
    pub digest_alg: AlgorithmIdentifierOwned,
    #[asn1(context_specific = "0", tag_mode = "IMPLICIT", constructed = "true", optional = "true")]
    pub signed_attrs: Option<Attributes>,
    pub signature_algorithm: AlgorithmIdentifierOwned,
    pub signature: OctetString,
    #[asn1(context_specific = "1", tag_mode = "IMPLICIT", constructed = "true", optional = "true")]
    pub unsigned_attrs: Option<Attributes>,
}

pub struct Signature {
    pub info: SignerInfo,
    pub signer: Identifier,
    pub binding: Binding,
    /// The bytes that the signature covers: the signed attributes as they were encoded, but with
    /// the tag of a SET (RFC 5652, section 5.4).
    pub signed_bytes: Option<Vec<u8>>,
}

impl SignedData {
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let (signed, content) = Self::read(bytes, |reader, _| reader.content())?;
        Ok(Self { content, ..signed })
    }

    /// Passes over the content, and says whether there was any.
    pub fn read_without_content(structure: impl Read) -> Result<(Self, bool)> {
        Self::read(structure, |_, _| Ok(())).map(|(signed, content)| (signed, content.is_some()))
    }

    /// If there is content, `take` gets it, with the hashes that the message announces for its signers.
    pub fn read<T>(
        structure: impl Read,
        take: impl FnOnce(&mut Reader, Vec<Hash>) -> Result<T>,
    ) -> Result<(Self, Option<T>)> {
        let irregularities = Default::default();
        let mut reader = Reader::new(structure)?;
        if reader.message_type != SIGNED_DATA {
            return Err(damaged());
        }
        let head = reader.head()?;
        let ([_version, digests], [content_type]) = (
            &nodes(&head.fields, &irregularities)?[..],
            &nodes(&head.content_fields, &irregularities)?[..],
        ) else {
            return Err(damaged());
        };
        let content_type = decode(content_type)?;
        let content =
            head.has_content.then(|| take(&mut reader, hashes_in(digests))).transpose()?;
        let tail = reader.tail()?;
        let [optional @ .., signer_infos] = &nodes(&tail, &irregularities)?[..] else {
            return Err(damaged());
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
        Ok((Self { content_type, content: None, certificates, signatures }, content))
    }
}

/// The list is not signed, and only says what to compute. So whatever else it holds is ignored.
fn hashes_in(digests: &Node) -> Vec<Hash> {
    let algorithms = members(digests).unwrap_or_default();
    let listed: Vec<_> = algorithms.iter().flat_map(Node::algorithm).map(|(oid, _)| oid).collect();
    Hash::ALL.into_iter().filter(|hash| listed.contains(&hash.oid())).collect()
}

impl Signature {
    fn decode(node: &Node) -> Result<Self> {
        let info: SignerInfo = decode(node)?;
        // They follow the version, the signer's identifier and the digest algorithm.
        let attributes = members(node)?.into_iter().nth(3).filter(|field| field.tag() == tagged(0));
        Ok(Self {
            signer: Identifier::decode(&info.sid)?,
            binding: info.signed_attrs.as_ref().map(Binding::of).unwrap_or_default(),
            signed_bytes: attributes.as_ref().map(structure::as_set).transpose()?,
            info,
        })
    }

    /// Whether it says that it was made by the holder of `certificate`.
    pub fn names(&self, certificate: &Certificate) -> bool {
        self.signer.names_certificate(certificate) && self.binding.allows(certificate)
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
    let (SignedData { mut certificates, signatures, .. }, _) =
        SignedData::read_without_content(container::open(message, Kind::CmsSignature)?.structure)?;
    certificates.sort_by_cached_key(|certificate| {
        let signer = signatures.iter().position(|signature| signature.names(certificate));
        signer.unwrap_or(usize::MAX)
    });
    Ok(certificates)
}

/// Whether a CMS signature comes without its content. None if `file` is not a whole, sound one.
pub fn is_detached(file: &[u8]) -> Option<bool> {
    let container = container::open(file, Kind::CmsSignature).ok()?;
    let (_, has_content) = SignedData::read_without_content(container.structure).ok()?;
    Some(container.clear_text.is_none() && !has_content)
}

/// Whether `file` is a time stamp token (RFC 3161).
pub fn is_time_stamp(file: &[u8]) -> bool {
    container::open(file, Kind::CmsSignature)
        .and_then(|container| SignedData::read_without_content(container.structure))
        .is_ok_and(|(signed, _)| signed.content_type == time_stamp::TST_INFO)
}
