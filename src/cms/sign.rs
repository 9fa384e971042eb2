//! Making a CMS signature, with signed attributes.

use super::identifier::Identifier;
use super::signed_data::{CONTENT_TYPE, MESSAGE_DIGEST, SIGNING_TIME, SignerInfo};
use super::structure::{DATA, Frame, SIGNED_DATA, encode, set_of, tagged};
use super::tap::tap;
use super::writer::{Content, Writer};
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
    /// The length of attached content. Without it, 1 MiB or more is written in BER, and not in DER.
    pub content_length: Option<u64>,
}

impl Default for SignOptions {
    fn default() -> Self {
        let signature = signature::SignOptions { scheme: Scheme::Pkcs1, ..Default::default() };
        Self { certificates: Vec::new(), signature, armor: false, content_length: None }
    }
}

/// Writes a signed message that carries `content`, as a stream. So an error can follow some output.
///
/// # Errors
///
/// Those of [`sign_detached`], and [`ErrorKind::Limit`] for content over [`super::MAX_SIZE`].
/// [`ErrorKind::Read`] if the content turns out not to have the length that has been written for it.
pub fn sign_attached(
    key: &PrivateKey,
    content: impl Read,
    output: impl Write,
    options: &SignOptions,
) -> Result<()> {
    let signer = Signer::new(key, options)?;
    let content = Content::new(content, options.content_length)?;
    let (hash, length) = (signer.algorithm.hash, content.length);
    let string =
        || Frame::new(length).inside(Tag::OctetString, &[], &[])?.inside(tagged(0), &[], &[]);
    // The digest and the signature come last, and only their lengths are needed now.
    let blank = signer.attributes(&vec![0; hash.length()])?;
    let outline = signer.signed_data(string()?, blank, vec![0; key.public_key().size()])?;
    let mut writer = Writer::start(output, options.armor.then_some(container::LABEL), &outline)?;
    let digest = hash.of_stream(tap(content, |piece| writer.write(piece)))?;
    writer.finish(&signer.sign(string()?, &digest)?)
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
    let frame = signer.sign(Frame::new(Some(0)), &digest)?;
    Writer::start(output, options.armor.then_some(container::LABEL), &frame)?.finish(&frame)
}

/// A key and options that have been checked against each other.
struct Signer<'a> {
    key: &'a PrivateKey,
    algorithm: Algorithm,
    chain: Vec<Certificate>,
    insecure: bool,
    /// The clock is read once, since the length of a time depends on its year.
    time: Time,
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
        Ok(Self { key, algorithm, chain, insecure: wanted.insecure, time: Time::now() })
    }

    fn attributes(&self, digest: &[u8]) -> Result<Attributes> {
        signed_attributes(digest, self.time).map_err(unencodable)
    }

    fn sign(&self, content: Frame, digest: &[u8]) -> Result<Frame> {
        let attributes = self.attributes(digest)?;
        let options = self.algorithm.sign_options(self.insecure);
        let signature = signature::sign_with(self.key, &encode(&attributes)?[..], &options)?;
        self.signed_data(content, attributes, signature)
    }

    fn signed_data(
        &self,
        content: Frame,
        attributes: Attributes,
        signature: Vec<u8>,
    ) -> Result<Frame> {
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

fn signed_attributes(digest: &[u8], time: Time) -> der::Result<Attributes> {
    let mut values = vec![
        (CONTENT_TYPE, Any::encode_from(&DATA)?),
        (MESSAGE_DIGEST, Any::encode_from(&OctetString::new(digest)?)?),
    ];
    if let Some(now) = time.encoded() {
        values.push((SIGNING_TIME, Any::encode_from(&now)?));
    }
    let attribute = |(oid, value)| Ok(Attribute { oid, values: vec![value].try_into()? });
    values.into_iter().map(attribute).collect::<der::Result<Vec<_>>>()?.try_into()
}
