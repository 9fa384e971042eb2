//! Decoding EnvelopedData (RFC 5652, section 6) and AuthEnvelopedData (RFC 5083).

use super::identifier::Identifier;
use super::reader::Reader;
use super::structure::{
    self, AUTH_ENVELOPED_DATA, ENVELOPED_DATA, damaged, decode, members, nodes, tagged,
};
use crate::encryption::{self, Scheme};
use crate::formats::syntax::cipher::Cipher;
use crate::key_encoding::asn1::Node;
use crate::key_encoding::rsa::read_pss_parameters;
use crate::{Error, ErrorKind, Result};
use ::cms::content_info::CmsVersion;
use const_oid::db::rfc5912::RSA_ENCRYPTION;
use const_oid::db::{rfc5911, rfc5912};
use der::asn1::{Any, ObjectIdentifier as Oid, OctetString};
use der::{Encode, Sequence, Tag};
use x509_cert::spki::AlgorithmIdentifierOwned as AlgorithmIdentifier;

pub const RSAES_OAEP: Oid = rfc5912::ID_RSAES_OAEP;
pub const AES_256_GCM: Oid = rfc5911::ID_AES_256_GCM;
const CIPHERS: [(Oid, Cipher); 7] = [
    (rfc5911::DES_EDE_3_CBC, Cipher::TripleDes),
    (rfc5911::ID_AES_128_CBC, Cipher::Aes(16)),
    (rfc5911::ID_AES_192_CBC, Cipher::Aes(24)),
    (rfc5911::ID_AES_256_CBC, Cipher::Aes(32)),
    (rfc5911::ID_AES_128_GCM, Cipher::AesGcm(16)),
    (rfc5911::ID_AES_192_GCM, Cipher::AesGcm(24)),
    (AES_256_GCM, Cipher::AesGcm(32)),
];

/// RFC 5084, 3.2.
#[derive(Sequence)]
pub struct GcmParameters {
    pub nonce: OctetString,
    /// The default is 12.
    pub tag_length: Option<u8>,
}

/// RFC 5652, 6.2.1.
#[derive(Sequence)]
pub struct KeyTransRecipientInfo {
    pub version: CmsVersion,
    /// An [`Identifier`].
    pub rid: Any,
    pub key_enc_alg: AlgorithmIdentifier,
    pub enc_key: OctetString,
}

/// What comes before the content.
pub struct Envelope {
    pub wrapped_keys: Vec<WrappedKey>,
    pub cipher: Cipher,
    pub iv: Vec<u8>,
    /// Zero, unless the cipher is GCM.
    tag_length: usize,
}

/// What comes after the content. Both are empty, unless the cipher is GCM.
#[derive(Default)]
pub struct Trailer {
    pub tag: Vec<u8>,
    /// The attributes that the tag covers besides the content.
    pub associated_data: Vec<u8>,
}

/// The content key, encrypted with RSA for one recipient.
pub struct WrappedKey {
    pub recipient: Identifier,
    /// The bytes of that identifier.
    pub name: Vec<u8>,
    pub options: encryption::Options,
    pub block: Vec<u8>,
}

fn unsupported(what: impl AsRef<str>) -> Error {
    ErrorKind::Unsupported
        .because(format!("the CMS message {}", what.as_ref()))
        .with_hint("open it with another tool, such as OpenSSL")
}

impl Envelope {
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes)?;
        let envelope = Self::read(&mut reader)?;
        envelope.read_trailer(reader)?;
        Ok(envelope)
    }

    /// Leaves `reader` at the start of the ciphertext.
    pub fn read(reader: &mut Reader) -> Result<Self> {
        if ![ENVELOPED_DATA, AUTH_ENVELOPED_DATA].contains(&reader.message_type) {
            return Err(unsupported("is encrypted with a shared secret, and not to an RSA key"));
        }
        let (head, irregularities) = (reader.head()?, Default::default());
        let mut fields = nodes(&head.fields, &irregularities)?;
        // The originator's certificates play no part in RSA.
        fields.retain(|field| field.tag() != tagged(0));
        let ([_version, recipients], [_content_type, algorithm], true) =
            (&fields[..], &nodes(&head.content_fields, &irregularities)?[..], head.has_content)
        else {
            return Err(damaged());
        };
        let (cipher, iv, tag_length) = cipher_of(&decode(algorithm)?)?;
        // This keeps CBC out of an authenticated envelope, and GCM out of a plain one.
        let is_authenticated = reader.message_type == AUTH_ENVELOPED_DATA;
        if is_authenticated != (tag_length > 0) || iv.len() != cipher.iv_size() {
            return Err(damaged());
        }
        Ok(Self { wrapped_keys: wrapped_keys(recipients)?, cipher, iv, tag_length })
    }

    pub fn is_authenticated(&self) -> bool {
        self.tag_length > 0
    }

    /// Reads to the end of the file.
    pub fn read_trailer(&self, reader: Reader) -> Result<Trailer> {
        let (tail, irregularities) = (reader.tail()?, Default::default());
        let (tag, associated_data) = match &nodes(&tail, &irregularities)?[..] {
            _ if !self.is_authenticated() => return Ok(Trailer::default()),
            [attributes, tag, ..] if attributes.tag() == tagged(1) => {
                (decode::<OctetString>(tag)?, structure::as_set(attributes)?)
            }
            [tag, ..] => (decode(tag)?, Vec::new()),
            [] => return Err(damaged()),
        };
        if tag.as_bytes().len() != self.tag_length {
            return Err(damaged());
        }
        Ok(Trailer { tag: tag.into_bytes().into(), associated_data })
    }
}

/// The cipher, its IV, and the length of its tag.
fn cipher_of(algorithm: &AlgorithmIdentifier) -> Result<(Cipher, Vec<u8>, usize)> {
    let Some(&(_, cipher)) = CIPHERS.iter().find(|(oid, _)| *oid == algorithm.oid) else {
        return Err(unsupported(format!(
            "has the cipher {}, and rsakit has only AES-CBC, AES-GCM \
                                        and 3DES",
            algorithm.oid
        )));
    };
    let parameters = algorithm.parameters.as_ref().ok_or_else(damaged)?;
    if !matches!(cipher, Cipher::AesGcm(_)) {
        return Ok((cipher, parameters.value().into(), 0));
    }
    let GcmParameters { nonce, tag_length } = parameters.decode_as().map_err(|_| damaged())?;
    match (nonce.as_bytes(), tag_length.unwrap_or(12)) {
        (nonce, tag_length @ (12 | 16)) if nonce.len() == 12 => {
            Ok((cipher, nonce.into(), tag_length.into()))
        }
        _ => Err(unsupported("has an AES-GCM nonce or tag of an unusual length")),
    }
}

/// Recipients that do not use RSA, or cannot be decoded, are left out. It is an error if there are no others.
fn wrapped_keys(recipients: &Node) -> Result<Vec<WrappedKey>> {
    let mut all = Vec::new();
    let mut error = unsupported("has no recipient that uses RSA with PKCS#1 v1.5 or OAEP");
    for node in members(recipients)?.iter().filter(|node| node.tag() == Tag::Sequence) {
        match wrapped_key(node) {
            Ok(wrapped) => all.extend(wrapped),
            Err(cause) => error = cause,
        }
    }
    if all.is_empty() { Err(error) } else { Ok(all) }
}

fn wrapped_key(node: &Node) -> Result<Option<WrappedKey>> {
    let info: KeyTransRecipientInfo = decode(node)?;
    let recipient = Identifier::decode(&info.rid)?;
    let (name, block) = (info.rid.value().into(), info.enc_key.into_bytes().into());
    Ok(padding_of(&info.key_enc_alg).map(|options| WrappedKey { recipient, name, options, block }))
}

fn padding_of(algorithm: &AlgorithmIdentifier) -> Option<encryption::Options> {
    match algorithm.oid {
        RSA_ENCRYPTION => Some(encryption::Options { scheme: Scheme::Pkcs1, ..Default::default() }),
        RSAES_OAEP => oaep_options(&algorithm.parameters.as_ref()?.to_der().ok()?).ok(),
        _ => None,
    }
}

/// RSAES-OAEP-params (RFC 4055, 4.1). It has the two hashes of PSS's parameters, and then a label.
fn oaep_options(parameters: &[u8]) -> Result<encryption::Options> {
    let irregularities = Default::default();
    let fields = members(&Node::root(parameters, &irregularities)?)?;
    let (label_fields, hash_fields): (Vec<_>, Vec<_>) =
        fields.into_iter().partition(|field| field.tag() == tagged(2));
    let only_hashes = structure::set_of(
        Tag::Sequence,
        hash_fields.iter().map(|field| field.encoded.into()).collect(),
    )?;
    let hashes = read_pss_parameters(&Node::root(&only_hashes, &irregularities)?)?;
    let mut label = Vec::new();
    for source in label_fields.iter().flat_map(members).flatten() {
        label = source.algorithm()?.1.ok_or_else(damaged)?.content(Tag::OctetString)?.into();
    }
    Ok(encryption::Options {
        hash: hashes.hash,
        mgf1_hash: Some(hashes.mgf1_hash),
        label,
        ..Default::default()
    })
}
