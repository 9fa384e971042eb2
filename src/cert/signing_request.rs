//! A certificate request (PKCS #10, RFC 2986), decoded.

use crate::key_encoding::asn1::Node;
use crate::signature::Algorithm;
use crate::x509::extensions::Extensions;
use crate::x509::subject_key;
use crate::x509::{AltName, Name, malformed, signed_part};
use crate::{ErrorKind, PublicKey, Result, text};
use der::oid::AssociatedOid;
use der::{Decode, Encode};
use x509_cert::ext::Extension;
use x509_cert::request::{CertReq, ExtensionReq};

/// A request for a certificate. Whoever made it chose every field, so none of it is trusted.
#[derive(Clone, Debug)]
pub struct Request {
    der: Vec<u8>,
    subject: Name,
    pub(super) structure: CertReq,
    /// Its SubjectPublicKeyInfo.
    pub(super) key_info: Vec<u8>,
    /// The extensions that it asks for.
    pub(super) extensions: Extensions,
}

/// Some bytes, with a signature that is said to be theirs.
pub(crate) struct SignedBytes {
    pub bytes: Vec<u8>,
    pub algorithm: Algorithm,
    pub signature: Vec<u8>,
}

impl Request {
    /// Decodes one request from DER.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::MalformedKey`] if it is anything else.
    pub fn from_der(der: &[u8]) -> Result<Self> {
        let malformed = |cause| malformed("certificate request", cause);
        let structure = CertReq::from_der(der).map_err(malformed)?;
        let mut asked_for = Vec::new();
        let attributes =
            structure.info.attributes.iter().filter(|attribute| attribute.oid == ExtensionReq::OID);
        for value in attributes.flat_map(|attribute| attribute.values.iter()) {
            asked_for.extend(value.decode_as::<Vec<Extension>>().map_err(malformed)?);
        }
        let subject = Name::new(structure.info.subject.clone());
        let key_info = structure.info.public_key.to_der().map_err(malformed)?;
        let asked_for = asked_for.to_der().map_err(malformed)?;
        let extensions =
            Extensions::read(&Node::root(&asked_for, &Default::default())?.children()?);
        Ok(Self { der: der.into(), subject, structure, key_info, extensions })
    }

    /// Its DER, exactly as it was read.
    pub fn as_der(&self) -> &[u8] {
        &self.der
    }

    /// The text of a `CERTIFICATE REQUEST` block.
    pub fn to_pem(&self) -> Vec<u8> {
        text::framed("CERTIFICATE REQUEST", &self.der, 64)
    }

    /// The name that it asks for.
    pub fn subject(&self) -> &Name {
        &self.subject
    }

    /// The hosts and addresses that it asks for.
    pub fn alt_names(&self) -> &[AltName] {
        &self.extensions.alt_names
    }

    /// Its key, and the signature that it makes on itself. Nothing is checked.
    pub(crate) fn own_signature(&self) -> Result<(PublicKey, SignedBytes)> {
        let key = subject_key::rsa_key(&self.key_info)?;
        let signature = self.structure.signature.as_bytes().unwrap_or_default().into();
        let algorithm = Algorithm::decode(&self.structure.algorithm)?;
        Ok((key, SignedBytes { bytes: signed_part(&self.der)?, algorithm, signature }))
    }

    /// Its key, once its signature has shown that the requester holds the private half.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::BadSignature`] if the request was altered, and [`ErrorKind::Unsupported`] if it is not RSA.
    pub fn verified_key(&self) -> Result<PublicKey> {
        let (key, signed) = self.own_signature()?;
        match signed.algorithm.verify(&key, &signed.bytes, &signed.signature) {
            Ok(_) => Ok(key),
            Err(_) => Err(ErrorKind::BadSignature
                .because(
                    "the request's signature is bad: it was altered, or was not made with the \
                     key in it",
                )
                .with_hint("ask for a new request")),
        }
    }
}
