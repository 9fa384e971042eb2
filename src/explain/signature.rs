//! One RSA signature: the public operation, the padding field by field, and the comparison.

use super::layouts;
use super::python::{digest_of, show_mgf1};
use super::writer::{Fields, Writer, xor};
use crate::message::with_extra_checks;
use crate::padding::observer::Field;
use crate::padding::pkcs1_signature::{self, DigestInfo};
use crate::padding::pss::{self, Pss};
use crate::signature::claim::{self, Claim};
use crate::signature::{self, Algorithm, HashedMessage};
use crate::working::Observer;
use crate::working::steps::{heading, note};
use crate::{Error, ErrorKind, Hash, PublicKey, Result};
use der::Decode;
use std::io::Read;

const NOT_COMPARED: &str = "The padding is good, but only a comparison with the message can show what was \
             signed.";

const MAY_BE_CHANCE: &str = "The padding fits, but with so long a salt it may fit by chance. Only a \
                             comparison with the message can show that this key made the signature.";

/// What a signature is to be checked against.
pub struct Subject<'a> {
    pub key: &'a PublicKey,
    pub signature: &'a [u8],
    /// The algorithm that the file states. If there is none, the padding shows it.
    pub algorithm: Option<Algorithm>,
}

/// The key under which `signature` has a padding. Otherwise, one of the right size, or else the first.
pub fn likeliest_key<'a>(keys: &'a [PublicKey], signature: &[u8]) -> Option<&'a PublicKey> {
    let signer = signature::peek(keys, signature).and_then(|held| keys.get(held.key?));
    signer.or(keys.iter().find(|key| key.size() == signature.len())).or(keys.first())
}

fn bad(reason: &str) -> Error {
    ErrorKind::BadSignature
        .because(reason)
        .with_hint("check that this is the signer's key, and that the signature is complete")
}

/// Returns the conclusion. It is an error if the padding is wrong, or is for another message.
pub fn explain(
    subject: &Subject,
    message: Option<&mut dyn Read>,
    out: &mut Writer,
) -> Result<String> {
    let Subject { key, algorithm, .. } = *subject;
    let block = open(subject, out)?;
    let claims = Claim::all(key, &block);
    let hashes = claims.iter().map(Claim::hash).chain(algorithm.map(|stated| stated.hash));
    let hashes: Vec<_> = hashes.collect();
    let used = Hash::ALL.into_iter().filter(|hash| hashes.contains(hash));
    let message = message.map(|message| HashedMessage::read(message, used)).transpose()?;
    let digest_by = |hash| message.as_ref().and_then(|message| message.digest(hash));

    // A PSS block does not name its hash, so the one that fits the message is shown.
    let fitting = claims
        .iter()
        .find(|claim| digest_by(claim.hash()).is_some_and(|digest| claim.signs(&digest)));
    let pss_with = |hash, mgf1_hash| Pss { hash, mgf1_hash, modulus_bits: key.bits() };
    let pss = match (algorithm, fitting.or(claims.first())) {
        (Some(stated), _) => stated.mgf1_hash.map(|mgf1_hash| pss_with(stated.hash, mgf1_hash)),
        (None, Some(Claim::Pss(pss, _))) => Some(*pss),
        (None, None) if !block.starts_with(&[0, 1]) && pss::has_frame(&block, key.bits()) => {
            Some(pss_with(Hash::Sha256, Hash::Sha256))
        }
        (None, _) => None,
    };
    let claim = match pss {
        Some(pss) => show_pss(pss, &block, out)?,
        None => show_pkcs1(subject, &block, out)?,
    };
    let Some(digest) = digest_by(claim.hash()) else {
        return if message.is_none() {
            Ok(if claim.is_certain() { NOT_COMPARED } else { MAY_BE_CHANCE }.into())
        } else {
            Err(out.wrong("the DigestInfo", bad("the DigestInfo is not encoded as it must be")))
        };
    };
    compare(subject, &claim, &digest, message.as_ref().and_then(HashedMessage::whole), out)
}

fn open(subject: &Subject, out: &mut Writer) -> Result<Vec<u8>> {
    let Subject { key, signature, .. } = *subject;
    heading!(out, "Opening the signature with the public key");
    note!(
        out,
        "The signer built a block of bytes from the message, and raised it to the power \
                $d$ modulo $n$. The result is the signature $s$. Raising $s$ to the power $e$ \
                gives that block back (RFC 8017, 5.2.2). The block is called the encoded \
                message, EM."
    );
    out.bytes("n", &key.n().to_bytes_be());
    out.bytes("e", &key.e().to_bytes_be());
    out.bytes("s", &signature[..signature.len().min(4096)]);
    let Some(block) = claim::open(key, signature) else {
        let flaw = if signature.len() == key.size() {
            "the signature is not below n".into()
        } else {
            format!(
                "the signature has {} bytes, but one by this key has {}",
                signature.len(),
                key.size()
            )
        };
        return Err(out.wrong("s", bad(&flaw)));
    };
    out.bytes("EM = pow(s, e, n)", &block);
    Ok(block)
}

fn show_pkcs1(subject: &Subject, block: &[u8], out: &mut Writer) -> Result<Claim> {
    heading!(out, "The padding");
    let Some(payload) = pkcs1_signature::payload(block) else {
        note!(
            out,
            "With PKCS#1 v1.5, EM starts with 00 01, at least eight bytes of ff, and \
                    00. With PSS, it ends with bc."
        );
        let flaw = if claim::is_unpadded(subject.signature, block) {
            "the block has no padding, as in textbook RSA"
        } else {
            "the block does not have the padding of a signature: another key made it, or it is \
             damaged, or it is a ciphertext, which needs the private key and no message"
        };
        return Err(out.wrong("EM", bad(flaw)));
    };
    note!(
        out,
        "EM starts with 00 01, so this is PKCS#1 v1.5 (RFC 8017, 9.2). The bytes of ff \
                fill the block, which leaves a forger no room to choose anything. The 00 marks \
                their end."
    );
    let Ok(info) = DigestInfo::from_der(payload) else {
        out.bytes("the data after the padding", payload);
        return Err(out.wrong(
            "the data after the padding, which must be a DigestInfo",
            ErrorKind::BadSignature
                .because("the block holds bare data, and not a DigestInfo")
                .with_hint(crate::diagnostic::Task::RECOVER),
        ));
    };
    let (oid, digest) = (info.algorithm.oid, info.digest.as_bytes());
    let prefix = &payload[..payload.len() - digest.len()];
    out.step(layouts::pkcs1_signature(block.len(), prefix.len(), digest.len()));
    let hash = Hash::from_oid(oid);
    note!(
        out,
        "The last two fields form the DigestInfo. It names the hash function by the \
                object identifier {}, which is {}, and then gives the digest of the message.",
        oid.to_string(),
        hash.map_or("MD5 or a hash that rsakit does not have".into(), |hash| hash.to_string())
    );
    out.bytes("the name of the hash, in DER", prefix);
    out.bytes("the digest in the signature", digest);
    match (hash, subject.algorithm) {
        (None, _) => Err(out.wrong(
            "the name of the hash",
            ErrorKind::BadSignature
                .because("rsakit does not accept this hash")
                .with_hint("ask for a signature with SHA-256"),
        )),
        (Some(hash), Some(stated)) if stated.hash != hash => Err(out.wrong(
            "the name of the hash",
            bad(&format!("the file says {}, but the signature uses {hash}", stated.hash)),
        )),
        (Some(hash), _) => Ok(Claim::Pkcs1 { hash, block: block.into() }),
    }
}

fn show_pss(pss: Pss, block: &[u8], out: &mut Writer) -> Result<Claim> {
    heading!(out, "The padding");
    note!(
        out,
        "This is PSS (RFC 8017, 9.1). It mixes in random bytes, called the salt, so two \
                signatures on one message differ. EM must end with bc."
    );
    let mut fields = Fields::default();
    let opened = pss::unmask(
        block,
        pss.modulus_bits,
        pss.hash.length(),
        pss.mgf1_hash.hasher(),
        &mut fields,
    );
    let [masked_db, h, db] = [Field::MaskedDb, Field::H, Field::Db].map(|field| fields.get(field));
    if db.is_empty() {
        return Err(out.wrong("EM", bad("the block does not start and end as PSS requires")));
    }
    if masked_db.len() + h.len() + 1 < block.len() {
        note!(
            out,
            "With a key of this size, the first byte is always 00. It is not counted as part \
             of EM from here on."
        );
    }
    out.step(layouts::pss_block(masked_db.len(), h.len()));
    out.bytes("maskedDB", masked_db);
    out.bytes("H", h);
    note!(out, "The salt is hidden under a mask that is made from H.");
    show_mgf1(pss.mgf1_hash, out);
    let mut mask = vec![0; masked_db.len()];
    crate::padding::mask_with(pss.mgf1_hash.hasher(), h, &mut mask);
    out.bytes(format!("dbMask = MGF1(H, {})", mask.len()), &mask);
    if xor(masked_db, &mask) != db {
        note!(
            out,
            "EM has one bit fewer than $n$, so that it is always below $n$. The unused \
                    bits at the start of DB are set to 0."
        );
    }
    out.bytes("DB = xor(maskedDB, dbMask)", db);
    let Some(opened) = opened else {
        return Err(out.wrong(
            "DB, which must start with zeros and then 01",
            bad("the PSS padding is wrong: another key made the signature, or it is damaged"),
        ));
    };
    note!(out, "DB is zeros, then 01, and then a salt of {} bytes.", opened.salt.len());
    out.step(layouts::pss_data(db.len(), opened.salt.len()));
    out.bytes("salt", &opened.salt);
    Ok(Claim::Pss(pss, opened))
}

fn compare(
    subject: &Subject,
    claim: &Claim,
    digest: &[u8],
    message: Option<&[u8]>,
    out: &mut Writer,
) -> Result<String> {
    let hash = claim.hash();
    heading!(out, "The comparison with the message");
    note!(
        out,
        "The verifier computes the digest of the message itself, with {}.",
        hash.to_string()
    );
    out.bytes(format!("digest = {}", digest_of(hash, "message")), digest);
    let compared = match claim {
        Claim::Pkcs1 { .. } => {
            note!(
                out,
                "It builds the block that this digest would give, and compares that \
                        with EM, byte by byte."
            );
            "the digest in the signature"
        }
        Claim::Pss(pss, opened) => {
            note!(
                out,
                "It hashes eight zero bytes, this digest and the salt. The result must \
                        be H."
            );
            out.bytes(
                digest_of(hash, "bytes(8) + digest + salt"),
                &pss.salted(digest, &opened.salt),
            );
            out.bytes("H", &opened.h);
            "H"
        }
    };
    if !claim.signs(digest) {
        // The real verifier can often say what happened to the message.
        let cause = message.and_then(|message| {
            let options = with_extra_checks(&Default::default());
            signature::verify_raw(subject.key, message, subject.signature, &options).err()
        });
        note!(out, "They differ.");
        return Err(out.wrong(
            &format!("{compared}, which does not belong to this message"),
            cause.unwrap_or_else(|| bad("the signature does not fit this message and this key")),
        ));
    }
    note!(out, "They are the same.");
    let weakness =
        if hash == Hash::Sha1 { " But SHA-1 is broken, so it should not be trusted." } else { "" };
    Ok(format!("The signature is valid.{weakness}"))
}
