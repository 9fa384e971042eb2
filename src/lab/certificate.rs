//! A certificate's signature, checked in the open.

use crate::diagnostic::{Advice, Setting};
use crate::keyfile::KeyFile;
use crate::math::{BigInt, Observer, mistake};
use crate::padding::pkcs1_signature::{self, DigestInfo};
use crate::padding::pss::Pss;
use crate::signature::{self, Scheme, Verified, VerifyOptions};
use crate::text::to_hex;
use crate::working::steps::{equation, heading, note};
use crate::{ErrorKind, Hash, PublicKey, Result};
use der::Decode;
use num_bigint::Sign;

/// Each hash with PKCS #1 v1.5.
const ALGORITHMS: [(&str, Hash); 11] = [
    ("1.2.840.113549.1.1.5", Hash::Sha1),
    ("1.2.840.113549.1.1.11", Hash::Sha256),
    ("1.2.840.113549.1.1.12", Hash::Sha384),
    ("1.2.840.113549.1.1.13", Hash::Sha512),
    ("1.2.840.113549.1.1.14", Hash::Sha224),
    ("1.2.840.113549.1.1.15", Hash::Sha512_224),
    ("1.2.840.113549.1.1.16", Hash::Sha512_256),
    ("2.16.840.1.101.3.4.3.13", Hash::Sha3_224),
    ("2.16.840.1.101.3.4.3.14", Hash::Sha3_256),
    ("2.16.840.1.101.3.4.3.15", Hash::Sha3_384),
    ("2.16.840.1.101.3.4.3.16", Hash::Sha3_512),
];

/// Checks that `issuer` signed the certificate in `file`, which of a chain is the leaf.
///
/// This checks the signature only: not dates, names, extensions, revocation or trust in the issuer.
pub fn check_certificate(
    file: &KeyFile,
    issuer: &PublicKey,
    observer: &mut impl Observer,
) -> Result<Verified> {
    let [certificate] = file.leaves()[..] else {
        return Err(mistake(
            "this is not one certificate or one chain",
            Advice::text("give one certificate as the file")
                .and(Advice::give(&[Setting::Key]))
                .and("that is the key of its issuer"),
        ));
    };
    let named = |(oid, _): &(&str, Hash)| certificate.algorithm.to_string() == *oid;
    let (scheme, hash) = match (&certificate.pss, ALGORITHMS.into_iter().find(named)) {
        (Some(parameters), _) => (Scheme::Pss, parameters.hash),
        (_, Some((_, hash))) => (Scheme::Pkcs1, hash),
        _ => {
            return Err(ErrorKind::Unsupported
                .because(format!(
                    "the certificate's signature algorithm, {}, is not RSA with SHA-1, SHA-2 or SHA-3",
                    certificate.algorithm
                ))
                .with_hint(
                    "it is probably ECDSA; choose a certificate whose issuer has an RSA key",
                ));
        }
    };
    let (signed, digest) = (&certificate.signed_bytes, hash.of(&[&certificate.signed_bytes]));
    heading!(observer, "What was signed");
    note!(
        observer,
        "The certificate of {} names {} as its issuer, and {} as the signature's kind.",
        certificate.subject,
        certificate.issuer,
        format!("{scheme} with {hash}")
    );
    note!(
        observer,
        "The signed part, tbsCertificate, is these {} bytes: {}",
        signed.len(),
        to_hex(signed)
    );
    note!(observer, "Their hash is {}", to_hex(&digest));

    heading!(observer, "Opening the signature with the issuer's key");
    equation!(observer, "s = {}", BigInt::from_bytes_be(Sign::Plus, &certificate.signature));
    equation!(observer, "e = {}", BigInt::from(issuer.e()));
    equation!(observer, "n = {}", BigInt::from(issuer.n()));
    if let Some(block) =
        issuer.integer_below_n(&certificate.signature).map(|s| issuer.block(issuer.public_op(&s)))
    {
        note!(observer, "As {} bytes, $s^e mod n$ is {}", block.len(), to_hex(&block));
        match &certificate.pss {
            Some(it) => take_apart_pss(
                Pss { hash, mgf1_hash: it.mgf1_hash, modulus_bits: issuer.bits() },
                &block,
                &digest,
                observer,
            ),
            None => take_apart_pkcs1(&block, observer),
        }
    }

    heading!(observer, "The verdict");
    let salt_length = certificate.pss.as_ref().map(|it| it.salt_length);
    let options =
        VerifyOptions { scheme: Some(scheme), hash: Some(hash), salt_length, ..Default::default() };
    let verdict = signature::verify_with(issuer, &signed[..], &certificate.signature, &options);
    match verdict {
        Ok(_) => note!(
            observer,
            "The block is exactly the one that this hash gives, so the signature is valid."
        ),
        Err(_) => note!(
            observer,
            "The block is not the one that this hash gives, so the signature is invalid."
        ),
    }
    note!(
        observer,
        "This checks the signature only: not dates, names, revocation or trust in the issuer."
    );
    verdict.map_err(|error| {
        error.with_hint(format!(
            "the certificate names {} as its issuer; check that the key is theirs",
            certificate.issuer
        ))
    })
}

fn take_apart_pkcs1(block: &[u8], observer: &mut impl Observer) {
    let Some(payload) = pkcs1_signature::payload(block) else {
        return note!(observer, "It should start with 00 01 and a run of FF, and does not.");
    };
    note!(
        observer,
        "The padding is 00 01, then {} bytes of FF, then 00.",
        (block.len() - payload.len() - 3)
    );
    let Ok(info) = DigestInfo::from_der(payload) else {
        return note!(observer, "What follows is no DigestInfo.");
    };
    let (oid, digest) = (info.algorithm.oid, info.digest.as_bytes());
    let name = Hash::from_oid(oid).map_or("unknown".into(), |hash| hash.to_string());
    note!(
        observer,
        "The DigestInfo starts {} and names the hash {}, which is {}.",
        to_hex(&payload[..payload.len() - digest.len()]),
        oid.to_string(),
        name
    );
    note!(observer, "The digest in it is {}", to_hex(digest));
}

fn take_apart_pss(pss: Pss, block: &[u8], digest: &[u8], observer: &mut impl Observer) {
    let Some(opened) = pss.open(block) else {
        return note!(observer, "It does not have the padding of PSS.");
    };
    note!(observer, "It ends with BC. Before that stands $H$: {}", to_hex(&opened.h));
    note!(
        observer,
        "Unmasked with MGF1 of $H$, the padding is zeros, 01 and a salt of {} bytes: {}",
        opened.salt.len(),
        to_hex(&opened.salt)
    );
    note!(
        observer,
        "The hash of eight zero bytes, the digest and the salt is {}",
        to_hex(&pss.salted(digest, &opened.salt))
    );
}
