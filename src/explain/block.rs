//! A bare RSA block. Nothing in it says whether it is a signature or a ciphertext, so both are tried.

use super::ciphertext::{self, Padding};
use super::options::ExplainOptions;
use super::signature::{self, Subject};
use super::writer::{Fields, Writer};
use crate::padding::oaep::Oaep;
use crate::padding::observer::Field;
use crate::signature::claim::{self, Claim};
use crate::signature::decode::decode;
use crate::stream::blocks::raw_blocks;
use crate::working::Observer;
use crate::working::steps::note;
use crate::{Encoding, Error, ErrorKind, Hash, PrivateKey, PublicKey, Result};
use std::io::Read;

pub fn explain(file: &[u8], options: &mut ExplainOptions, out: &mut Writer) -> Result<String> {
    let (public_keys, private_keys) = (options.public_keys(), options.private_keys());
    let signer = public_keys.iter().find(|key| has_signature_padding(key, file));
    if signer.is_none() && options.message.is_none() && !private_keys.is_empty() {
        return as_ciphertext(file, &private_keys, &options.label, out);
    }
    let key = signer.or(signature::likeliest_key(&public_keys, file)).ok_or_else(no_key)?;
    let (signature, encoding) = decode(file, key.size())?;
    if encoding != Encoding::Raw {
        note!(out, "The file is text, which holds the bytes in {}.", encoding.name());
    }
    signature::explain(
        &Subject { key, signature: &signature, algorithm: None },
        options.message.take(),
        out,
    )
}

fn no_key() -> Error {
    ErrorKind::InvalidInput.because("a key is needed")
}

fn has_signature_padding(key: &PublicKey, file: &[u8]) -> bool {
    let block =
        decode(file, key.size()).ok().and_then(|(signature, _)| claim::open(key, &signature));
    block.is_some_and(|block| {
        crate::padding::pkcs1_signature::payload(&block).is_some()
            || !Claim::all(key, &block).is_empty()
    })
}

/// The first block of a file, and whether more follow.
fn first_block(file: &[u8], key: &PrivateKey) -> Result<(Vec<u8>, bool)> {
    let size = key.public_key().size();
    let mut block = Vec::new();
    raw_blocks(file, size, None)?
        .reader
        .take(size as u64 + 1)
        .read_to_end(&mut block)
        .map_err(Error::read)?;
    let has_more = block.len() > size;
    block.truncate(size);
    Ok((block, has_more))
}

/// The padding that `key` finds in `ciphertext`, if any.
fn padding_of<'a>(key: &PrivateKey, ciphertext: &[u8], label: &'a [u8]) -> Option<Padding<'a>> {
    let block = ciphertext::encoded_message(key, ciphertext).ok()??;
    let oaep = Hash::ALL
        .into_iter()
        .flat_map(|hash| Hash::ALL.map(|mgf1_hash| Padding::Oaep(Oaep { hash, mgf1_hash, label })));
    let opens = |padding: &Padding| padding.decode(&block, &mut Fields::default()).is_some();
    // With a wrong label, the right hashes still show in the zeros and the 01 that follow lHash.
    let lacks_only_the_label = |padding: &Padding| {
        let mut fields = Fields::default();
        padding.decode(&block, &mut fields);
        let after_hash =
            fields.get(Field::Db).get(fields.get(Field::Seed).len()..).unwrap_or_default();
        after_hash.starts_with(&[0; 4]) && after_hash.iter().find(|&&byte| byte != 0) == Some(&1)
    };
    oaep.clone()
        .chain([Padding::Pkcs1])
        .find(opens)
        .or_else(|| oaep.clone().find(lacks_only_the_label))
}

fn as_ciphertext(
    file: &[u8],
    keys: &[PrivateKey],
    label: &[u8],
    out: &mut Writer,
) -> Result<String> {
    let opened = keys
        .iter()
        .find_map(|key| Some((key, padding_of(key, &first_block(file, key).ok()?.0, label)?)));
    let usual = Padding::Oaep(Oaep { hash: Hash::Sha256, mgf1_hash: Hash::Sha256, label });
    let (key, padding) = opened.unwrap_or((&keys[0], usual));
    let (block, has_more) = first_block(file, key)?;
    if opened.is_none() {
        note!(
            out,
            "With this key, the block has none of the paddings of a signature or a \
                    ciphertext. The working shows the attempt with OAEP and SHA-256."
        );
    }
    let message = ciphertext::explain(key, &block, padding, out)?;
    out.plaintext("the message", &message);
    let which = if has_more { "The file's first block" } else { "The block" };
    let rest = if has_more { " The rest of the file was not looked at." } else { "" };
    let doubt = match padding {
        Padding::Pkcs1 => " This padding may not reveal a wrong key or a change.",
        Padding::Oaep(_) => "",
    };
    Ok(format!("{which} decrypts to a message of {} bytes.{doubt}{rest}", message.len()))
}
