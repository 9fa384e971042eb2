//! Writing a key and its chain as PKCS #12 (RFC 7292), with PBES2, AES-256 and a SHA-256 MAC.
//! For old readers, it uses Triple DES and SHA-1.

use super::chain::chain_of;
use crate::diagnostic::{Advice, Setting};
use crate::formats::syntax::cipher::{Cipher, triple_des_encrypt};
use crate::formats::syntax::kdf::{Kdf, Purpose};
use crate::key_encoding::pbes2;
use crate::key_encoding::rsa;
use crate::key_encoding::{Passphrase, SecretBytes};
use crate::primitives::hash::with_digest;
use crate::runtime::threads;
use crate::secret::{Bytes, Random};
use crate::x509::Certificate;
use crate::x509::algorithm::{unencodable, with_null};
use crate::x509::subject_key::key_identifier;
use crate::{ErrorKind, Hash, PrivateKey, Result};
use cms::content_info::{CmsVersion, ContentInfo};
use cms::encrypted_data::EncryptedData;
use cms::enveloped_data::EncryptedContentInfo;
use der::asn1::{Any, BmpString, OctetString, SetOfVec};
use der::oid::db::rfc2985::{PKCS_9_AT_FRIENDLY_NAME, PKCS_9_AT_LOCAL_KEY_ID};
use der::oid::db::rfc5911::{ID_DATA, ID_ENCRYPTED_DATA};
use der::{Decode, Encode, Sequence};
use hmac::{KeyInit, Mac, SimpleHmac};
use pkcs12::pbe_params::Pkcs12PbeParams;
use pkcs12::pfx::Version;
use pkcs12::{CertBag, DigestInfo, MacData, Pfx, SafeBag};
use x509_cert::attr::{Attribute, Attributes};
use x509_cert::spki::AlgorithmIdentifierOwned;

/// A guess at the passphrase can be tested on the MAC, so that must cost as much as the encryption.
const ITERATIONS: u32 = pbes2::ITERATIONS;

/// The shape of an EncryptedPrivateKeyInfo, whatever it holds.
#[derive(Sequence)]
struct Encrypted {
    algorithm: AlgorithmIdentifierOwned,
    ciphertext: OctetString,
}

/// How to write a PKCS #12 file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Pkcs12Options {
    /// Protects the key and the certificates.
    pub passphrase: Option<Passphrase>,
    /// Allows leaving out the passphrase. The file then has the empty one, as other tools expect, and
    /// anyone who has the file has the key.
    pub may_be_unprotected: bool,
    /// The alias that Java and Windows show. The default is the certificate's common name.
    pub name: Option<String>,
    /// Uses Triple DES and a SHA-1 MAC, for old systems that cannot read AES.
    pub legacy: bool,
}

/// A `.p12` or `.pfx` file with `key`, its certificate, and the issuers of that.
///
/// # Errors
///
/// [`ErrorKind::PassphraseNeeded`] if `options` neither have a passphrase nor allow leaving it out.
/// [`ErrorKind::InvalidInput`] if the passphrase is empty, or if a certificate does not belong to the key or to its chain.
pub fn write_pkcs12(
    key: &PrivateKey,
    certificates: &[Certificate],
    options: &Pkcs12Options,
) -> Result<SecretBytes> {
    let chain = chain_of(key.public_key(), certificates)
        .map_err(|error| error.caused_by(Setting::CERTIFICATE))?;
    let passphrase = match options.passphrase.as_ref().map(Passphrase::bytes) {
        Some([]) => {
            return Err(ErrorKind::InvalidInput
                .because("the new passphrase is empty")
                .with_hint("give a passphrase, or ask for none")
                .caused_by(Setting::NEW_PASSPHRASE));
        }
        Some(passphrase) => passphrase,
        None if options.may_be_unprotected => &[],
        None => {
            let advice =
                Advice::text("give a new passphrase").or(Advice::Override(Setting::NO_PASSPHRASE));
            return Err(ErrorKind::PassphraseNeeded
                .because(
                    "the PKCS#12 file has no new passphrase, so anyone who had it would have the key",
                )
                .with_hint(advice).caused_by(Setting::NEW_PASSPHRASE));
        }
    };
    let name = options.name.clone().or_else(|| chain.first()?.subject().common_name());
    let attributes =
        attributes(&key_identifier(key.public_key()), name.as_deref()).map_err(unencodable)?;

    let mut plaintexts = vec![rsa::private_pkcs8(key).map_err(unencodable)?];
    if !chain.is_empty() {
        plaintexts.push(Bytes::new(certificate_bags(&chain, &attributes).map_err(unencodable)?));
    }
    let encrypt = |plain: &Bytes| {
        let mut random = Random::new()?;
        if options.legacy {
            return encrypt_for_old_readers(plain, passphrase, &random.array());
        }
        let encrypted = pbes2::encrypt(plain, passphrase, &mut random);
        encrypted.map(|der| der.to_vec()).ok_or_else(|| unencodable("encryption failed"))
    };
    let mut encrypted = threads::map(&plaintexts, encrypt);
    let encrypted_key = encrypted.remove(0)?;
    let mut parts = Vec::new();
    if let Some(bags) = encrypted.pop() {
        parts.push(encrypted_part(&bags?).map_err(unencodable)?);
    }
    let key_bag = SafeBag {
        bag_id: pkcs12::PKCS_12_PKCS8_KEY_BAG_OID,
        bag_value: encrypted_key,
        bag_attributes: Some(attributes),
    };
    parts.push(vec![key_bag].to_der().and_then(plain_part).map_err(unencodable)?);

    let contents = parts.to_der().map_err(unencodable)?;
    let hash = if options.legacy { Hash::Sha1 } else { Hash::Sha256 };
    let mac_data = Some(mac(hash, &contents, passphrase, &Random::new()?.array())?);
    let file = Pfx {
        version: Version::V3,
        auth_safe: plain_part(contents).map_err(unencodable)?,
        mac_data,
    };
    Ok(SecretBytes(Bytes::new(file.to_der().map_err(unencodable)?)))
}

/// The key and its own certificate carry the same attributes, by which a reader pairs them.
fn attributes(key_id: &[u8], name: Option<&str>) -> der::Result<Attributes> {
    let attribute = |oid, value: Any| {
        Ok::<_, der::Error>(Attribute { oid, values: SetOfVec::try_from(vec![value])? })
    };
    let mut attributes =
        vec![attribute(PKCS_9_AT_LOCAL_KEY_ID, Any::encode_from(&OctetString::new(key_id)?)?)?];
    // A name outside the Basic Multilingual Plane has no encoding here, and a file does without.
    if let Some(name) = name.and_then(|name| BmpString::from_utf8(name).ok()) {
        attributes.push(attribute(PKCS_9_AT_FRIENDLY_NAME, Any::encode_from(&name)?)?);
    }
    attributes.try_into()
}

fn certificate_bags(chain: &[Certificate], own_attributes: &Attributes) -> der::Result<Vec<u8>> {
    let mut bags = Vec::new();
    for (index, certificate) in chain.iter().enumerate() {
        let value = CertBag {
            cert_id: pkcs12::PKCS_12_X509_CERT_OID,
            cert_value: OctetString::new(certificate.as_der())?,
        };
        let bag_attributes = (index == 0).then(|| own_attributes.clone());
        bags.push(SafeBag {
            bag_id: pkcs12::PKCS_12_CERT_BAG_OID,
            bag_value: value.to_der()?,
            bag_attributes,
        });
    }
    bags.to_der()
}

fn plain_part(content: Vec<u8>) -> der::Result<ContentInfo> {
    Ok(ContentInfo {
        content_type: ID_DATA,
        content: Any::encode_from(&OctetString::new(content)?)?,
    })
}

fn encrypted_part(encrypted: &[u8]) -> der::Result<ContentInfo> {
    let Encrypted { algorithm, ciphertext } = Encrypted::from_der(encrypted)?;
    let enc_content_info = EncryptedContentInfo {
        content_type: ID_DATA,
        content_enc_alg: algorithm,
        encrypted_content: Some(ciphertext),
    };
    let data = EncryptedData { version: CmsVersion::V0, enc_content_info, unprotected_attrs: None };
    Ok(ContentInfo { content_type: ID_ENCRYPTED_DATA, content: Any::encode_from(&data)? })
}

/// The DER of an [`Encrypted`], with pbeWithSHAAnd3-KeyTripleDES-CBC (RFC 7292, appendix C).
fn encrypt_for_old_readers(plain: &[u8], passphrase: &[u8], salt: &[u8; 16]) -> Result<Vec<u8>> {
    let key = derive(Hash::Sha1, Purpose::Key, passphrase, salt, Cipher::TripleDes.key_size())?;
    let iv = derive(Hash::Sha1, Purpose::Iv, passphrase, salt, Cipher::TripleDes.iv_size())?;
    let ciphertext =
        triple_des_encrypt(&key, &iv, plain).ok_or_else(|| unencodable("encryption failed"))?;
    let parameters = Pkcs12PbeParams { salt: octets(salt)?, iterations: ITERATIONS as i32 };
    let algorithm = AlgorithmIdentifierOwned {
        oid: pkcs12::PKCS_12_PBE_WITH_SHAAND3_KEY_TRIPLE_DES_CBC,
        parameters: Some(Any::encode_from(&parameters).map_err(unencodable)?),
    };
    Encrypted { algorithm, ciphertext: octets(&ciphertext)? }.to_der().map_err(unencodable)
}

fn mac(hash: Hash, contents: &[u8], passphrase: &[u8], salt: &[u8; 16]) -> Result<MacData> {
    let key = derive(hash, Purpose::Mac, passphrase, salt, hash.length())?;
    let tag = with_digest!(hash, D => SimpleHmac::<D>::new_from_slice(&key)
        .map(|mac| mac.chain_update(contents).finalize().as_bytes().to_vec()));
    let mac = DigestInfo {
        algorithm: with_null(hash.oid()),
        digest: octets(&tag.map_err(unencodable)?)?,
    };
    Ok(MacData { mac, mac_salt: octets(salt)?, iterations: ITERATIONS as i32 })
}

/// The key derivation of RFC 7292, appendix B.
fn derive(
    hash: Hash,
    purpose: Purpose,
    passphrase: &[u8],
    salt: &[u8],
    length: usize,
) -> Result<Bytes> {
    let kdf = Kdf::pkcs12(hash, purpose, salt, ITERATIONS.into())?;
    kdf.derive(&kdf.spellings(passphrase)[0], length)
        .ok_or_else(|| unencodable("no key was derived"))
}

fn octets(bytes: &[u8]) -> Result<OctetString> {
    OctetString::new(bytes).map_err(unencodable)
}
