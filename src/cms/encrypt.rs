//! Making a CMS envelope: AuthEnvelopedData (RFC 5083) with OAEP and AES-256-GCM or, for old readers,
//! EnvelopedData with PKCS #1 v1.5 and AES-256-CBC.

use super::container;
use super::enveloped_data::{AES_256_GCM, GcmParameters, KeyTransRecipientInfo, RSAES_OAEP};
use super::identifier::Identifier;
use super::structure::{
    AUTH_ENVELOPED_DATA, DATA, ENVELOPED_DATA, Encoded, MAX_MEMBERS, encode, set_of,
};
use crate::cert::Certificate;
use crate::encryption::Scheme;
use crate::formats::syntax::cipher;
use crate::keyring::Selected;
use crate::primitives::aes_modes::{BLOCK_SIZE, cbc_encrypt};
use crate::secret::{Bytes, Random};
use crate::x509::algorithm::{PaddingParameters, unencodable, with_null};
use crate::{ErrorKind, Hash, PublicKey, Result, encryption};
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
}

/// Writes an envelope that the private key of any one of `recipients` opens.
///
/// # Errors
///
/// Those of [`encryption::encrypt_with`], and failures to read or write. [`ErrorKind::Limit`] for content
/// over [`super::MAX_SIZE`], and [`ErrorKind::InvalidInput`] unless there are 1 to 1,024 recipients,
/// or if [`EncryptOptions::legacy`] is set and one has no certificate.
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

    let content = container::read_content(content)?;
    let (envelope, label) = if options.legacy {
        (seal_with_cbc(content, &content_key, &random.array(), &before)?, container::OLD_LABEL)
    } else {
        (seal_with_gcm(content, &content_key, &random.array(), &before)?, container::LABEL)
    };
    container::write(&envelope, options.armor.then_some(label), output)
}

/// `before` is the envelope's version and its recipients.
fn seal_with_gcm(
    mut content: Vec<u8>,
    key: &[u8],
    nonce: &[u8; 12],
    before: &[u8],
) -> Result<Encoded> {
    let tag = cipher::aes_256_gcm_encrypt(key, nonce, &mut content)
        .ok_or_else(|| unencodable("encryption failed"))?;
    let parameters = GcmParameters { nonce: octets(nonce)?, tag_length: Some(tag.len() as u8) };
    encrypted_content(content, AES_256_GCM, &parameters)?
        .inside(Tag::Sequence, before, &encode(&octets(&tag)?)?)?
        .into_content_info(AUTH_ENVELOPED_DATA)
}

fn seal_with_cbc(
    mut content: Vec<u8>,
    key: &[u8],
    iv: &[u8; BLOCK_SIZE],
    before: &[u8],
) -> Result<Encoded> {
    let length = content.len();
    content.resize((length + 1).next_multiple_of(BLOCK_SIZE), 0);
    cbc_encrypt(key, iv, &mut content, length).ok_or_else(|| unencodable("encryption failed"))?;
    encrypted_content(content, ID_AES_256_CBC, &octets(iv)?)?
        .inside(Tag::Sequence, before, &[])?
        .into_content_info(ENVELOPED_DATA)
}

/// EncryptedContentInfo (RFC 5652, 6.1).
fn encrypted_content(
    ciphertext: Vec<u8>,
    cipher: Oid,
    parameters: &(impl Tagged + EncodeValue),
) -> Result<Encoded> {
    let parameters = Some(Any::encode_from(parameters).map_err(unencodable)?);
    let algorithm = AlgorithmIdentifier { oid: cipher, parameters };
    let type_and_cipher = [encode(&DATA)?, encode(&algorithm)?].concat();
    let implicit_string = Tag::ContextSpecific { constructed: false, number: TagNumber(0) };
    Encoded::new(ciphertext).inside(implicit_string, &[], &[])?.inside(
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
