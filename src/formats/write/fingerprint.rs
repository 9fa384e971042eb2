//! The short names that other tools give to a public key.

use crate::key_encoding::rsa;
use crate::text::to_hex;
use crate::{Encoding, Hash, PublicKey};
use base64ct::{Base64UrlUnpadded, Encoding as _};
use md5::{Digest, Md5};

/// One tool's name for a key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fingerprint {
    /// A short lower-case name, as in JSON.
    pub name: &'static str,
    /// As that tool prints it.
    pub value: String,
    /// The programs or formats that show it.
    pub shown_by: &'static str,
}

/// SSH's two, the SHA-256 of the SPKI in hex and base64, the JWK thumbprint of RFC 7638, the X.509 key
/// identifier of RFC 5280, and the tag in an age file.
pub fn fingerprints(key: &PublicKey) -> Vec<Fingerprint> {
    let text = |encoding: Encoding, bytes: &[u8]| {
        String::from_utf8_lossy(&encoding.encode_part(bytes)).into_owned()
    };
    let pairs = |bytes: &[u8]| bytes.chunks(1).map(to_hex).collect::<Vec<_>>().join(":");
    // A validated key always has an encoding.
    let spki = rsa::public_spki(key).unwrap_or_default();
    let pkcs1 = rsa::public_pkcs1(key).unwrap_or_default();

    let spki = Hash::Sha256.of(&[&spki]);

    let all = [
        ("ssh-sha256", key.fingerprint(), "ssh-keygen -l, GitHub"),
        ("ssh-md5", format!("MD5:{}", pairs(&Md5::digest(key.ssh_blob()))), "ssh-keygen -l -E md5"),
        ("spki-sha256", to_hex(&spki), "openssl pkey -pubout -outform DER | openssl sha256, DANE"),
        ("spki-sha256-base64", text(Encoding::Base64, &spki), "public key pinning in curl"),
        ("jwk-thumbprint", thumbprint(key), "JOSE libraries, ACME"),
        (
            "x509-key-id",
            pairs(&Hash::Sha1.of(&[&pkcs1])).to_uppercase(),
            "openssl x509 -ext subjectKeyIdentifier",
        ),
        ("age-tag", key.age_tag(), "the header of an age file"),
    ];
    all.into_iter().map(|(name, value, shown_by)| Fingerprint { name, value, shown_by }).collect()
}

/// The JWK thumbprint of RFC 7638, with SHA-256.
pub fn thumbprint(key: &PublicKey) -> String {
    let [n, e] = rsa::public_bytes(key).map(|bytes| Base64UrlUnpadded::encode_string(&bytes));
    let jwk = format!(r#"{{"e":"{e}","kty":"RSA","n":"{n}"}}"#);
    Base64UrlUnpadded::encode_string(&Hash::Sha256.of(&[jwk.as_bytes()]))
}
