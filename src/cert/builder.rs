//! The glue between the builders of `x509-cert` and our own RSA.

use crate::diagnostic::Setting;
use crate::signature::{self, Algorithm, Scheme, SignOptions};
use crate::x509::algorithm::unencodable;
use crate::x509::subject_key::key_info;
use crate::{PrivateKey, Result};
use der::Encode;
use der::asn1::BitString;
use x509_cert::builder::Builder;
use x509_cert::builder::profile::BuilderProfile;
use x509_cert::ext::Extension;
use x509_cert::request::{CertReq, CertReqInfo, ExtensionReq};
use x509_cert::spki;

/// The builder's way to ask for the names and the extensions.
pub struct Profile {
    pub subject: x509_cert::name::Name,
    pub issuer: x509_cert::name::Name,
    pub extensions: Vec<Extension>,
}

impl BuilderProfile for Profile {
    fn get_issuer(&self, _: &x509_cert::name::Name) -> x509_cert::name::Name {
        self.issuer.clone()
    }

    fn get_subject(&self) -> x509_cert::name::Name {
        self.subject.clone()
    }

    fn build_extensions(
        &self,
        _: spki::SubjectPublicKeyInfoRef,
        _: spki::SubjectPublicKeyInfoRef,
        _: &x509_cert::TbsCertificate,
    ) -> x509_cert::builder::Result<Vec<Extension>> {
        Ok(self.extensions.clone())
    }
}

/// Our private key, with the traits through which the builder learns its public half and its algorithm.
#[derive(Clone)]
pub struct Signer<'a> {
    key: &'a PrivateKey,
    algorithm: Algorithm,
    public: spki::SubjectPublicKeyInfoOwned,
    insecure: bool,
}

impl<'a> Signer<'a> {
    pub fn new(key: &'a PrivateKey, insecure: bool) -> Result<Self> {
        // PKCS #1 v1.5 is what every verifier accepts.
        let algorithm = Algorithm::for_key(
            key.public_key(),
            &SignOptions { scheme: Scheme::Pkcs1, ..Default::default() },
        );
        Ok(Self { key, algorithm, public: key_info(key.public_key())?, insecure })
    }

    /// The DER of the signed structure.
    pub fn sign<B: Builder<Output: Encode>>(&self, mut builder: B) -> Result<Vec<u8>> {
        let to_be_signed = builder.finalize(self).map_err(unencodable)?;
        let signature = self.signature_of(&to_be_signed)?;
        builder.assemble(signature, self).map_err(unencodable)?.to_der().map_err(unencodable)
    }

    /// The DER of a request. The crate's builder would write an empty list of extensions, which is invalid.
    pub fn sign_request(
        &self,
        subject: &x509_cert::name::Name,
        extensions: Vec<Extension>,
    ) -> Result<Vec<u8>> {
        let mut info = CertReqInfo {
            version: Default::default(),
            subject: subject.clone(),
            public_key: self.public.clone(),
            attributes: Default::default(),
        };
        if !extensions.is_empty() {
            let attribute = ExtensionReq(extensions).try_into().map_err(unencodable)?;
            info.attributes.insert(attribute).map_err(unencodable)?;
        }
        let signature = self.signature_of(&info.to_der().map_err(unencodable)?)?;
        let algorithm = self.algorithm.encode().map_err(unencodable)?;
        CertReq { info, algorithm, signature }.to_der().map_err(unencodable)
    }

    fn signature_of(&self, bytes: &[u8]) -> Result<BitString> {
        let options = self.algorithm.sign_options(self.insecure);
        let signature = signature::sign_with(self.key, bytes, &options)
            .map_err(|error| error.caused_by(Setting::KEY))?;
        BitString::from_bytes(&signature).map_err(unencodable)
    }
}

impl signature_traits::Keypair for Signer<'_> {
    type VerifyingKey = Self;

    fn verifying_key(&self) -> Self {
        self.clone()
    }
}

impl spki::EncodePublicKey for Signer<'_> {
    fn to_public_key_der(&self) -> spki::Result<spki::Document> {
        Ok(spki::Document::encode_msg(&self.public)?)
    }
}

impl spki::DynSignatureAlgorithmIdentifier for Signer<'_> {
    fn signature_algorithm_identifier(&self) -> spki::Result<spki::AlgorithmIdentifierOwned> {
        Ok(self.algorithm.encode()?)
    }
}
