//! One RSA ciphertext: the private operation by CRT, and the padding field by field.

use super::layouts;
use super::python::{digest_of, show_mgf1};
use super::writer::{Fields, Writer, xor};
use crate::diagnostic::{Advice, Setting};
use crate::padding::oaep::{self, Oaep};
use crate::padding::observer::Field;
use crate::padding::pkcs1_encryption;
use crate::secret::Bytes;
use crate::working::Observer;
use crate::working::steps::{heading, note};
use crate::{Error, ErrorKind, PrivateKey, Result, Secrets};
use num_bigint::BigUint;

/// The padding that a block is decoded with.
#[derive(Clone, Copy)]
pub enum Padding<'a> {
    Oaep(Oaep<'a>),
    Pkcs1,
}

fn bad(reason: &str) -> Error {
    ErrorKind::Decryption.because(reason).with_hint("check the key, and that the data is complete")
}

/// cᵈ mod n as a block. None if `ciphertext` has the wrong length, or is not below n.
pub fn encoded_message(key: &PrivateKey, ciphertext: &[u8]) -> Result<Option<Bytes>> {
    let public = key.public_key();
    let m = public.integer_below_n(ciphertext).map(|c| key.private_op(&c)).transpose()?;
    Ok(m.map(|m| m.to_be_bytes(public.size())))
}

impl Padding<'_> {
    /// The message, if `block` has this padding. The values on the way go to `fields`.
    pub fn decode(self, block: &[u8], fields: &mut Fields) -> Option<Bytes> {
        match self {
            Self::Oaep(oaep) if block.len() >= oaep.overhead() => {
                oaep::decode_any(&[oaep], block, fields)
            }
            // The ciphertext and d only give the substitute for a bad block, which is not used here.
            Self::Pkcs1 if block.len() >= pkcs1_encryption::OVERHEAD => {
                Some(pkcs1_encryption::decode(Bytes::new(block.into()), &[], &[], fields))
                    .filter(|_| fields.get(Field::IsGood) == [1])
            }
            _ => None,
        }
    }

    /// Whether `key` opens `ciphertext` with this padding.
    pub fn opens(self, key: &PrivateKey, ciphertext: &[u8]) -> bool {
        encoded_message(key, ciphertext)
            .ok()
            .flatten()
            .is_some_and(|block| self.decode(&block, &mut Fields::default()).is_some())
    }
}

/// Shows the decryption, and returns the message. The caller shows that, under its own name.
pub fn explain(
    key: &PrivateKey,
    ciphertext: &[u8],
    padding: Padding,
    out: &mut Writer,
) -> Result<Bytes> {
    let block = show_private_op(key, ciphertext, out)?;
    match padding {
        Padding::Oaep(oaep) => show_oaep(oaep, &block, out),
        Padding::Pkcs1 => show_pkcs1(&block, out),
    }
}

fn show_private_op(key: &PrivateKey, ciphertext: &[u8], out: &mut Writer) -> Result<Bytes> {
    heading!(out, "The RSA private operation");
    note!(
        out,
        "The sender padded the message to a block of {} bytes, and raised that to the \
                power $e$ modulo $n$. The result is the ciphertext $c$. Raising $c$ to the \
                power $d$ gives the block back. The block is called the encoded message, EM.",
        key.public_key().size()
    );
    out.bytes("n", &key.public_key().n().to_bytes_be());
    out.bytes("c", ciphertext);
    let Some(block) = encoded_message(key, ciphertext)? else {
        let size = key.public_key().size();
        let flaw = if ciphertext.len() == size {
            "the block is not below n, so it is damaged or for another key".into()
        } else {
            format!(
                "the block has {} bytes, but a signature or ciphertext of this key has {size}",
                ciphertext.len()
            )
        };
        return Err(out.wrong("c", bad(&flaw)));
    };
    note!(
        out,
        "It is faster to work modulo each prime, and then to join the two results by \
                the Chinese remainder theorem (CRT; RFC 8017, 5.1.2). These numbers come from \
                the private key:"
    );
    let Secrets { p, q, dp, dq, qinv, .. } = key.secrets_vartime();
    for (name, number) in [("p", &p), ("q", &q), ("dp", &dp), ("dq", &dq), ("qinv", &qinv)] {
        out.secret(name, &number.to_bytes_be());
    }
    let c = BigUint::from_bytes_be(ciphertext);
    let (m_p, m_q) = (c.modpow(&dp, &p), c.modpow(&dq, &q));
    let h = (&m_p + &p - &m_q % &p) * &qinv % &p;
    note!(out, "The two powers come first, and then Garner's formula joins them.");
    out.secret("mp = pow(c, dp, p)", &m_p.to_bytes_be());
    out.secret("mq = pow(c, dq, q)", &m_q.to_bytes_be());
    out.secret("h = qinv * (mp - mq) % p", &h.to_bytes_be());
    out.secret("EM = mq + h * q", &block);
    note!(
        out,
        "A real decryption also multiplies $c$ by a random number first, and removes it \
                afterwards. This is called blinding. It gives the same EM."
    );
    Ok(block)
}

fn show_oaep(oaep: Oaep, block: &[u8], out: &mut Writer) -> Result<Bytes> {
    let mut fields = Fields::default();
    let message = Padding::Oaep(oaep).decode(block, &mut fields);
    let [masked_seed, masked_db, seed, db] =
        [Field::MaskedSeed, Field::MaskedDb, Field::Seed, Field::Db].map(|field| fields.get(field));
    heading!(out, "The padding: OAEP");
    if db.is_empty() {
        return Err(out.wrong(
            "the key, which is too short for OAEP",
            bad("the key is too short for this padding"),
        ));
    }
    note!(
        out,
        "OAEP (RFC 8017, 7.1) mixes a random seed into the whole block. So one message \
                never gives the same ciphertext twice, and any change to the ciphertext is \
                noticed. Here its hash is {}.",
        oaep.hash.to_string()
    );
    out.step(layouts::oaep_block(block.len(), seed.len()));
    if block[0] != 0 {
        return Err(out.wrong(
            "the first byte of EM, which must be 00",
            bad("the padding is wrong: the data is for another key, or is damaged"),
        ));
    }
    out.secret("maskedSeed", masked_seed);
    out.secret("maskedDB", masked_db);
    show_mgf1(oaep.mgf1_hash, out);
    note!(
        out,
        "Each of the two fields hides the other. First maskedDB gives the mask of the \
                seed. Then the seed gives the mask of the data block, DB."
    );
    out.secret(format!("seedMask = MGF1(maskedDB, {})", seed.len()), &xor(masked_seed, seed));
    out.secret("seed = xor(maskedSeed, seedMask)", seed);
    out.secret(format!("dbMask = MGF1(seed, {})", db.len()), &xor(masked_db, db));
    out.secret("DB = xor(maskedDB, dbMask)", db);

    note!(
        out,
        "DB must start with lHash, the digest of a label that both sides know. Zeros \
                and one byte 01 follow, and the rest is the message."
    );
    out.listing(format!("label = b\"{}\"", oaep.label.escape_ascii()));
    let label_hash = oaep.hash.of(&[oaep.label]);
    out.bytes(format!("lHash = {}", digest_of(oaep.hash, "label")), &label_hash);
    let Some(message) = message else {
        if db.starts_with(&label_hash) {
            return Err(out.wrong(
                "the byte after the zeros in DB, which must be 01",
                bad("the OAEP padding is wrong"),
            ));
        }
        let advice = Advice::text("if the key is right, the sender used another label")
            .and(Advice::give(&[Setting::LABEL]));
        return Err(out.wrong(
            "the start of DB, which must be lHash",
            bad("the OAEP padding is wrong").with_hint(advice),
        ));
    };
    out.step(layouts::oaep_data(block.len(), seed.len(), message.len()));
    Ok(message)
}

fn show_pkcs1(block: &[u8], out: &mut Writer) -> Result<Bytes> {
    heading!(out, "The padding: PKCS#1 v1.5");
    note!(
        out,
        "In this older padding (RFC 8017, 7.2), EM starts with 00 02. At least eight \
                random bytes follow, none of them 00, so that one message never gives the same \
                ciphertext twice. The next 00 marks the start of the message."
    );
    let Some(message) = Padding::Pkcs1.decode(block, &mut Fields::default()) else {
        note!(
            out,
            "A service must never say that this padding is wrong, because that answer lets an \
             attacker decrypt. It returns meaningless bytes instead."
        );
        let value = if block.starts_with(&[0, 2]) {
            "the place of the 00 after the random bytes"
        } else {
            "the start of EM, which must be 00 02"
        };
        return Err(out.wrong(
            value,
            bad("the padding is wrong: the data is for another key, or is damaged"),
        ));
    };
    out.step(layouts::pkcs1_encryption(block.len(), message.len()));
    out.secret("the random bytes", &block[2..block.len() - message.len() - 1]);
    Ok(message)
}
