//! Making a CMS signature, with signed attributes.

use super::identifier::Identifier;
use super::signed_data::{CONTENT_TYPE, MESSAGE_DIGEST, SIGNING_TIME, SignerInfo};
use super::structure::{DATA, Encoded, SIGNED_DATA, encode, set_of, tagged};
use super::{certificates, container};
use crate::cert::{Certificate, Time, chain_of};
use crate::signature::{self, Algorithm, Scheme};
use crate::x509::algorithm::{unencodable, with_null};
use crate::{ErrorKind, PrivateKey, Result};
use ::cms::content_info::CmsVersion;
use const_oid::db::rfc5912::RSA_ENCRYPTION;
use der::Tag;
use der::asn1::{Any, OctetString};
use std::io::{Read, Write};
use x509_cert::attr::{Attribute, Attributes};
use x509_cert::spki::AlgorithmIdentifierOwned;

/// How to sign a CMS message.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SignOptions {
    /// The key's certificate and its issuers, in any order. With none, the signer is named by its key identifier.
    pub certificates: Vec<Certificate>,
    /// The scheme and its parameters. The default is PKCS #1 v1.5 with SHA-256.
    pub signature: signature::SignOptions,
    /// Writes PEM, not DER.
    pub armor: bool,
}

impl Default for SignOptions {
    fn default() -> Self {
        let signature = signature::SignOptions { scheme: Scheme::Pkcs1, ..Default::default() };
        Self { certificates: Vec::new(), signature, armor: false }
    }
}

/// Writes a signed message that carries `content`.
///
/// # Errors
///
/// Those of [`sign_detached`], and [`ErrorKind::Limit`] for content over [`super::MAX_SIZE`].
pub fn sign_attached(
    key: &PrivateKey,
    content: impl Read,
    output: impl Write,
    options: &SignOptions,
) -> Result<()> {
    let signer = Signer::new(key, options)?;
    let content = container::read_content(content)?;
    let digest = signer.algorithm.hash.of(&[&content]);
    let content =
        Encoded::new(content).inside(Tag::OctetString, &[], &[])?.inside(tagged(0), &[], &[])?;
    container::write(
        &signer.signed_data(content, &digest)?,
        options.armor.then_some(container::LABEL),
        output,
    )
}

/// Writes a signature that does not carry `content`, which is read as a stream.
///
/// # Errors
///
/// Those of [`signature::sign_with`], [`ErrorKind::Write`], and [`ErrorKind::InvalidInput`] if a
/// certificate does not belong to the key or to its chain. A certificate that is outside its dates, or
/// is not for signatures, is [`ErrorKind::Insecure`] unless `options.signature.insecure` is set.
pub fn sign_detached(
    key: &PrivateKey,
    content: impl Read,
    output: impl Write,
    options: &SignOptions,
) -> Result<()> {
    let signer = Signer::new(key, options)?;
    let digest = signer.algorithm.hash.of_stream(content)?;
    container::write(
        &signer.signed_data(Encoded::default(), &digest)?,
        options.armor.then_some(container::LABEL),
        output,
    )
}

/// A key and options that have been checked against each other.
struct Signer<'a> {
    key: &'a PrivateKey,
    algorithm: Algorithm,
    chain: Vec<Certificate>,
    insecure: bool,
}

impl<'a> Signer<'a> {
    fn new(key: &'a PrivateKey, options: &SignOptions) -> Result<Self> {
        let mut wanted = options.signature.clone();
        if wanted.scheme == Scheme::Ssh {
            return Err(ErrorKind::InvalidInput
                .because("a CMS message cannot hold an SSH signature")
                .with_hint("use PKCS#1 v1.5 or PSS"));
        }
        if key.public_key().is_pss_only() {
            wanted.scheme = Scheme::Pss;
        }
        signature::Plan::new(key.public_key(), &wanted)?;
        let algorithm = Algorithm::for_key(key.public_key(), &wanted);
        let chain = chain_of(key.public_key(), &options.certificates)?;
        if !wanted.insecure {
            certificates::check_for_new_signature(&chain)?;
        }
        Ok(Self { key, algorithm, chain, insecure: wanted.insecure })
    }

    fn signed_data(&self, content: Encoded, digest: &[u8]) -> Result<Encoded> {
        let attributes = signed_attributes(digest).map_err(unencodable)?;
        let options = self.algorithm.sign_options(self.insecure);
        let signature = signature::sign_with(self.key, &encode(&attributes)?[..], &options)?;
        let sid = Identifier::encoded(self.key.public_key(), self.chain.first())?;
        let info = self.signer_info(sid, attributes, signature).map_err(unencodable)?;

        let before =
            [encode(&info.version)?, set_of(Tag::Set, vec![encode(&info.digest_alg)?])?].concat();
        let mut after = Vec::new();
        if !self.chain.is_empty() {
            after = set_of(
                tagged(0),
                self.chain.iter().map(|certificate| certificate.as_der().into()).collect(),
            )?;
        }
        after.extend(set_of(Tag::Set, vec![encode(&info)?])?);
        let encapsulated = content.inside(Tag::Sequence, &encode(&DATA)?, &[])?;
        encapsulated.inside(Tag::Sequence, &before, &after)?.into_content_info(SIGNED_DATA)
    }

    fn signer_info(
        &self,
        sid: Any,
        attributes: Attributes,
        signature: Vec<u8>,
    ) -> der::Result<SignerInfo> {
        Ok(SignerInfo {
            // Version 3 marks a signer that is named by its key identifier (5.3).
            version: if self.chain.is_empty() { CmsVersion::V3 } else { CmsVersion::V1 },
            sid,
            digest_alg: AlgorithmIdentifierOwned {
                oid: self.algorithm.hash.oid(),
                parameters: None,
            },
            signed_attrs: Some(attributes),
            signature_algorithm: match self.algorithm.scheme {
                Scheme::Pkcs1 => with_null(RSA_ENCRYPTION),
                _ => self.algorithm.encode()?,
            },
            signature: OctetString::new(signature)?,
            unsigned_attrs: None,
        })
    }
}

fn signed_attributes(digest: &[u8]) -> der::Result<Attributes> {
    let mut values = vec![
        (CONTENT_TYPE, Any::encode_from(&DATA)?),
        (MESSAGE_DIGEST, Any::encode_from(&OctetString::new(digest)?)?),
    ];
    if let Some(now) = Time::now().encoded() {
        values.push((SIGNING_TIME, Any::encode_from(&now)?));
    }
    let attribute = |(oid, value)| Ok(Attribute { oid, values: vec![value].try_into()? });
    values.into_iter().map(attribute).collect::<der::Result<Vec<_>>>()?.try_into()
}
