//! Making a CMS envelope: AuthEnvelopedData (RFC 5083), with OAEP and AES-256-GCM.

use super::container;
use super::enveloped_data::{AES_256_GCM, GcmParameters, RSAES_OAEP};
use super::structure::{self, AUTH_ENVELOPED_DATA, DATA, Encoded, MAX_MEMBERS, encode, set_of};
use crate::cert::Certificate;
use crate::formats::syntax::cipher;
use crate::keyring::Selected;
use crate::secret::{Bytes, Random};
use crate::x509::algorithm::{PaddingParameters, unencodable};
use crate::{ErrorKind, Hash, PublicKey, Result, encryption};
use ::cms::content_info::CmsVersion;
use ::cms::enveloped_data::{KeyTransRecipientInfo, RecipientIdentifier};
use ::cms::signed_data::SignerIdentifier;
use der::asn1::{Any, OctetString};
use der::{Encode, Tag, TagNumber};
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
}

/// Writes an envelope that the private key of any one of `recipients` opens.
///
/// # Errors
///
/// Those of [`encryption::encrypt_with`], and failures to read or write. [`ErrorKind::Limit`] for content
/// over [`super::MAX_SIZE`], and [`ErrorKind::InvalidInput`] unless there are 1 to 1,024 recipients.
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
    let nonce = random.array::<12>();
    let entries = recipients
        .iter()
        .map(|recipient| wrap_key(recipient, &content_key, options))
        .collect::<Result<_>>()?;

    let mut content = container::read_content(content)?;
    let tag = cipher::aes_256_gcm_encrypt(&content_key, &nonce, &mut content)
        .ok_or_else(|| unencodable("encryption failed"))?;
    let implicit_string = Tag::ContextSpecific { constructed: false, number: TagNumber(0) };
    let type_and_cipher =
        [encode(&DATA)?, cipher_identifier(&nonce, tag.len()).map_err(unencodable)?].concat();
    let encrypted = Encoded::new(content).inside(implicit_string, &[], &[])?.inside(
        Tag::Sequence,
        &type_and_cipher,
        &[],
    )?;

    let before = [encode(&CmsVersion::V0)?, set_of(Tag::Set, entries)?].concat();
    let after = encode(&OctetString::new(tag).map_err(unencodable)?)?;
    let envelope =
        encrypted.inside(Tag::Sequence, &before, &after)?.into_content_info(AUTH_ENVELOPED_DATA)?;
    container::write(&envelope, options.armor, output)
}

fn cipher_identifier(nonce: &[u8], tag_length: usize) -> der::Result<Vec<u8>> {
    let parameters =
        GcmParameters { nonce: OctetString::new(nonce)?, tag_length: Some(tag_length as u8) };
    AlgorithmIdentifier { oid: AES_256_GCM, parameters: Some(Any::encode_from(&parameters)?) }
        .to_der()
}

fn wrap_key(
    recipient: &Recipient,
    content_key: &[u8],
    options: &EncryptOptions,
) -> Result<Vec<u8>> {
    let oaep = encryption::Options {
        hash: options.hash,
        insecure: options.insecure,
        ..Default::default()
    };
    let block = encryption::encrypt_with(&recipient.key, content_key, &oaep)?;
    recipient_info(recipient, block, options.hash).map_err(unencodable)
}

fn recipient_info(recipient: &Recipient, block: Vec<u8>, hash: Hash) -> der::Result<Vec<u8>> {
    let (version, rid) =
        match structure::identifier(&recipient.key, recipient.certificate.as_ref())? {
            SignerIdentifier::IssuerAndSerialNumber(named) => {
                (CmsVersion::V0, RecipientIdentifier::IssuerAndSerialNumber(named))
            }
            SignerIdentifier::SubjectKeyIdentifier(named) => {
                (CmsVersion::V2, RecipientIdentifier::SubjectKeyIdentifier(named))
            }
        };
    let key_enc_alg = AlgorithmIdentifier {
        oid: RSAES_OAEP,
        parameters: Some(PaddingParameters::encode(hash, hash, None)?),
    };
    KeyTransRecipientInfo { version, rid, key_enc_alg, enc_key: OctetString::new(block)? }.to_der()
}
