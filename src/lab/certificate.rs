//! A certificate's signature, checked in the open.

use crate::cert::{self, algorithm::SignatureAlgorithm};
use crate::diagnostic::{Advice, Setting};
use crate::keyfile::KeyFile;
use crate::math::{BigInt, Observer, mistake};
use crate::padding::pkcs1_signature::{self, DigestInfo};
use crate::padding::pss::Pss;
use crate::signature::Verified;
use crate::text::to_hex;
use crate::working::steps::{equation, heading, note};
use crate::{Hash, PublicKey, Result};
use der::Decode;
use num_bigint::Sign;

/// Checks that `issuer` signed the certificate in `file`, which of a chain is the leaf.
///
/// This checks the signature only: not dates, names, extensions, revocation or trust in the issuer.
///
/// # Errors
///
/// If `file` is not one certificate or chain, if its signature is not RSA, or if `issuer` did not make it.
pub fn check_certificate(
    file: &KeyFile,
    issuer: &PublicKey,
    observer: &mut impl Observer,
) -> Result<Verified> {
    let certificates = if file.has_certificate() { file.certificates()? } else { Vec::new() };
    let Ok(certificate) = cert::leaf_of(&certificates) else {
        return Err(mistake(
            "this is not one certificate or one chain",
            Advice::text("give one certificate as the file")
                .and(Advice::give(&[Setting::Key]))
                .and("that is the key of its issuer"),
        ));
    };
    let algorithm = certificate.signature_algorithm()?;
    let signed = certificate.signed_bytes();
    let digest = algorithm.hash().of(&[signed]);
    heading!(observer, "What was signed");
    note!(
        observer,
        "The certificate of {} names {} as its issuer, and {} as its signature algorithm.",
        certificate.subject().to_string(),
        certificate.issuer().to_string(),
        algorithm.to_string()
    );
    note!(
        observer,
        "The signed part, tbsCertificate, is these {} bytes: {}",
        signed.len(),
        to_hex(signed)
    );
    note!(observer, "Their hash is {}", to_hex(&digest));

    heading!(observer, "Opening the signature with the issuer's key");
    equation!(observer, "s = {}", BigInt::from_bytes_be(Sign::Plus, certificate.signature()));
    equation!(observer, "e = {}", BigInt::from(issuer.e()));
    equation!(observer, "n = {}", BigInt::from(issuer.n()));
    if let Some(block) =
        issuer.integer_below_n(certificate.signature()).map(|s| issuer.block(issuer.public_op(&s)))
    {
        note!(observer, "As {} bytes, $s^e mod n$ is {}", block.len(), to_hex(&block));
        match algorithm {
            SignatureAlgorithm::Pss { hash, mgf1_hash, .. } => {
                let pss = Pss { hash, mgf1_hash, modulus_bits: issuer.bits() };
                take_apart_pss(pss, &block, &digest, observer)
            }
            SignatureAlgorithm::Pkcs1(_) => take_apart_pkcs1(&block, observer),
        }
    }

    heading!(observer, "The verdict");
    let verdict = certificate.check_signature(issuer);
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
            certificate.issuer()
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
        return note!(observer, "What follows is not a DigestInfo.");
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
