//! Making a CMS envelope: AuthEnvelopedData (RFC 5083) with OAEP and AES-256-GCM or, for old readers,
//! EnvelopedData with PKCS #1 v1.5 and AES-256-CBC.

use super::enveloped_data::{AES_256_GCM, GcmParameters, KeyTransRecipientInfo, RSAES_OAEP};
use super::identifier::Identifier;
use super::structure::{
    AUTH_ENVELOPED_DATA, DATA, ENVELOPED_DATA, Frame, MAX_MEMBERS, encode, set_of,
};
use super::writer::{Content, Writer};
use super::{container, gcm};
use crate::cert::Certificate;
use crate::encryption::Scheme;
use crate::keyring::Selected;
use crate::primitives::aes_modes::{BLOCK_SIZE, CbcEncryptor};
use crate::primitives::pieces::transform;
use crate::secret::{Bytes, Random};
use crate::x509::algorithm::{PaddingParameters, unencodable, with_null};
use crate::{Error, ErrorKind, Hash, PublicKey, Result, encryption};
use ::cms::content_info::CmsVersion;
use const_oid::db::rfc5911::ID_AES_256_CBC;
use const_oid::db::rfc5912::RSA_ENCRYPTION;
use der::asn1::{Any, ObjectIdentifier as Oid, OctetString};
use der::{EncodeValue, Tag, TagNumber, Tagged};
use std::io::{Read, Write};
use x509_cert::spki::AlgorithmIdentifierOwned as AlgorithmIdentifier;

/// Someone who can open an envelope.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recipient {
    /// Their key.
    pub key: PublicKey,
    /// The certificate by which the envelope names them. With none, it uses their key identifier.
    pub certificate: Option<Certificate>,
}

impl Recipient {
    /// The owner of a key from a keyring, with any certificate that came with it.
    pub fn of(key: &Selected) -> Self {
        Self { key: key.public.clone(), certificate: key.certificate.clone() }
    }
}

impl From<PublicKey> for Recipient {
    fn from(key: PublicKey) -> Self {
        Self { key, certificate: None }
    }
}

/// How to make an envelope.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EncryptOptions {
    /// The hash in OAEP and its mask. The default is SHA-256.
    pub hash: Hash,
    /// Writes PEM, not DER.
    pub armor: bool,
    /// Allows keys under 2048 bits.
    pub insecure: bool,
    /// Uses PKCS #1 v1.5 and AES-256-CBC, for old readers. Such an envelope has no integrity check, and
    /// every recipient needs a certificate.
    pub legacy: bool,
    /// The length of the content. Without it, 1 MiB or more is written in BER, and not in DER.
    pub content_length: Option<u64>,
}

/// Writes an envelope that the private key of any one of `recipients` opens. It is written as a stream,
/// so an error can follow some output.
///
/// # Errors
///
/// Those of [`encryption::encrypt_with`], and failures to read or write. [`ErrorKind::Limit`] for content
/// over [`super::MAX_SIZE`], and [`ErrorKind::InvalidInput`] unless there are 1 to 1,024 recipients,
/// or if [`EncryptOptions::legacy`] is set and one has no certificate. [`ErrorKind::Read`] if the content
/// turns out not to have the length that has been written for it.
pub fn encrypt(
    recipients: &[Recipient],
    content: impl Read,
    output: impl Write,
    options: &EncryptOptions,
) -> Result<()> {
    if !(1..=MAX_MEMBERS).contains(&recipients.len()) {
        return Err(ErrorKind::InvalidInput
            .because(format!(
                "an envelope needs 1 to {MAX_MEMBERS} recipients, but there are {}",
                recipients.len()
            ))
            .with_hint("check the keys"));
    }
    let mut random = Random::new()?;
    let mut content_key = Bytes::new(vec![0; 32]);
    random.fill(&mut content_key);
    let entries = recipients
        .iter()
        .map(|recipient| wrap_key(recipient, &content_key, options))
        .collect::<Result<_>>()?;

    let before = [encode(&CmsVersion::V0)?, set_of(Tag::Set, entries)?].concat();

    let content = Content::new(content, options.content_length)?;
    if options.legacy {
        let label = options.armor.then_some(container::OLD_LABEL);
        seal_with_cbc(content, &content_key, &random.array(), &before, output, label)
    } else {
        let label = options.armor.then_some(container::LABEL);
        seal_with_gcm(content, &content_key, &random.array(), &before, output, label)
    }
}

/// `before` is the envelope's version and its recipients.
fn seal_with_gcm(
    content: Content<impl Read>,
    key: &[u8],
    nonce: &[u8; gcm::NONCE_SIZE],
    before: &[u8],
    output: impl Write,
    label: Option<&'static str>,
) -> Result<()> {
    let (mut keystream, mut authenticator) = gcm::start(key, nonce).ok_or_else(cipher_failure)?;
    let parameters = GcmParameters { nonce: octets(nonce)?, tag_length: Some(gcm::TAG_SIZE as u8) };
    let length = content.length;
    let frame_with = |tag: &[u8]| {
        encrypted_content(length, AES_256_GCM, &parameters)?
            .inside(Tag::Sequence, before, &encode(&octets(tag)?)?)?
            .into_content_info(AUTH_ENVELOPED_DATA)
    };
    let mut writer = Writer::start(output, label, &frame_with(&[0; gcm::TAG_SIZE])?)?;
    let seal = |piece: &mut [u8]| {
        keystream.apply_keystream(piece);
        authenticator.update(piece);
    };
    transform(content, seal, |piece| writer.write(piece))?;
    writer.finish(&frame_with(&authenticator.tag(&[]))?)
}

fn seal_with_cbc(
    mut content: Content<impl Read>,
    key: &[u8],
    iv: &[u8; BLOCK_SIZE],
    before: &[u8],
    output: impl Write,
    label: Option<&'static str>,
) -> Result<()> {
    const PIECE: usize = 1 << 17;
    let mut cipher = CbcEncryptor::new(key, iv).ok_or_else(cipher_failure)?;
    let padded_length = content.length.map(|length| (length + 1).next_multiple_of(BLOCK_SIZE));
    let frame = encrypted_content(padded_length, ID_AES_256_CBC, &octets(iv)?)?
        .inside(Tag::Sequence, before, &[])?
        .into_content_info(ENVELOPED_DATA)?;
    let mut writer = Writer::start(output, label, &frame)?;
    let mut buffer = vec![0; PIECE];
    loop {
        let count = content.read(&mut buffer).map_err(Error::read)?;
        if count < PIECE {
            writer.write(cipher.finish(&mut buffer, count).ok_or_else(cipher_failure)?)?;
            return writer.finish(&frame);
        }
        cipher.encrypt(&mut buffer);
        writer.write(&buffer)?;
    }
}

fn cipher_failure() -> Error {
    unencodable("encryption failed")
}

/// EncryptedContentInfo (RFC 5652, 6.1).
fn encrypted_content(
    length: Option<usize>,
    cipher: Oid,
    parameters: &(impl Tagged + EncodeValue),
) -> Result<Frame> {
    let parameters = Some(Any::encode_from(parameters).map_err(unencodable)?);
    let algorithm = AlgorithmIdentifier { oid: cipher, parameters };
    let type_and_cipher = [encode(&DATA)?, encode(&algorithm)?].concat();
    let implicit_string = Tag::ContextSpecific { constructed: false, number: TagNumber(0) };
    Frame::new(length).inside(implicit_string, &[], &[])?.inside(
        Tag::Sequence,
        &type_and_cipher,
        &[],
    )
}

fn octets(bytes: &[u8]) -> Result<OctetString> {
    OctetString::new(bytes).map_err(unencodable)
}

fn wrap_key(
    recipient: &Recipient,
    content_key: &[u8],
    options: &EncryptOptions,
) -> Result<Vec<u8>> {
    let Recipient { key, certificate } = recipient;
    let &EncryptOptions { hash, insecure, legacy, .. } = options;
    if legacy && certificate.is_none() {
        return Err(ErrorKind::InvalidInput
            .because(format!(
                "old readers know a recipient only by their certificate, and the key {} has none",
                key.fingerprint()
            ))
            .with_hint("give the recipient's certificate in place of their key"));
    }
    let (scheme, key_enc_alg) = if legacy {
        (Scheme::Pkcs1, with_null(RSA_ENCRYPTION))
    } else {
        let parameters = Some(PaddingParameters::encode(hash, hash, None).map_err(unencodable)?);
        (Scheme::Oaep, AlgorithmIdentifier { oid: RSAES_OAEP, parameters })
    };
    let padding = encryption::Options { scheme, hash, insecure, ..Default::default() };
    encode(&KeyTransRecipientInfo {
        // Version 2 marks a recipient that is named by its key identifier (6.2.1).
        version: if certificate.is_some() { CmsVersion::V0 } else { CmsVersion::V2 },
        rid: Identifier::encoded(key, certificate.as_ref())?,
        key_enc_alg,
        enc_key: octets(&encryption::encrypt_with(key, content_key, &padding)?)?,
    })
}
