//! PKCS #12 (RFC 7292): keys and certificates in bags, under one passphrase and one MAC.

use crate::formats::item::{Content, Item};
use crate::formats::syntax::kdf::{Kdf, Purpose};
use crate::formats::syntax::pbe::{self, Scheme};
use crate::key_encoding::Format;
use crate::key_encoding::asn1::{Irregularities, Node, damaged};
use crate::key_encoding::errors::{malformed, over_limit, wrong_passphrase};
use crate::key_encoding::kdf::read_hmac;
use crate::runtime::threads;
use crate::secret::Bytes;
use crate::{ErrorKind, Hash, Result, primitives::hash::with_digest};
use const_oid::ObjectIdentifier as Oid;
use const_oid::db::rfc5911::{ID_DATA as DATA, ID_ENCRYPTED_DATA as ENCRYPTED_DATA};
use der::{Tag, asn1::BmpString};
use hmac::{KeyInit, Mac as _, SimpleHmac};
use std::collections::VecDeque;

const FRIENDLY_NAME: Oid = Oid::new_unwrap("1.2.840.113549.1.9.20");
const PBMAC1: Oid = Oid::new_unwrap("1.2.840.113549.1.5.14");

const MAX_DEPTH: usize = 4;
/// All key derivations together may cost as much as three at their own limit.
const MAX_WORK: f64 = 3.0;

pub fn read(fields: &[Node]) -> Result<Item> {
    let [_version, content, rest @ ..] = fields else { return Err(damaged()) };
    let (oid, safe) = explicit(content)?;
    if oid != DATA {
        return Err(unsupported("is signed with a key, and not protected by a passphrase"));
    }
    let safe = safe.octets()?;
    let mac = rest.first().map(Mac::read).transpose()?;
    // This walk derives no key, so damage and absurd costs are refused at once.
    let mut survey = Walk { work: mac.as_ref().map_or(0.0, |mac| mac.kdf.work), ..Walk::default() };
    survey.contents(&safe)?;
    let slow_parts = survey.slow_parts;
    let mut item = Item::locked(Format::Pkcs12, None, move |passphrase| {
        if mac.as_ref().is_some_and(|mac| !mac.verifies(passphrase, &safe)) {
            return Err(wrong_passphrase());
        }
        let plaintexts = threads::map(&slow_parts, |part| part.decrypt(passphrase));
        let decrypted = slow_parts.iter().zip(plaintexts).collect();
        let mut walk = Walk { passphrase: Some(passphrase), decrypted, ..Walk::default() };
        walk.contents(&safe)?;
        if walk.items.is_empty() {
            return Err(unsupported("holds no key and no certificate"));
        }
        Ok(walk.items)
    });
    if let Content::Locked(lock) = &mut item.content {
        lock.may_be_empty = true;
    }
    Ok(item)
}

fn unsupported(how: &str) -> crate::Error {
    ErrorKind::Unsupported
        .because(format!("this PKCS#12 file {how}"))
        .with_hint("export it again, with its key and under a passphrase")
}

/// An OID, and the value under the explicit tag after it.
fn explicit<'a>(node: &Node<'a>) -> Result<(Oid, Node<'a>)> {
    let (oid, tagged) = node.algorithm()?;
    Ok((oid, *tagged.ok_or_else(damaged)?.children()?.first().ok_or_else(damaged)?))
}

struct Mac {
    kdf: Kdf,
    key_size: usize,
    hash: Hash,
    tag: Vec<u8>,
}

impl Mac {
    fn read(node: &Node) -> Result<Self> {
        let [info, salt, ref rest @ ..] = node.children()?[..] else { return Err(damaged()) };
        let [algorithm, tag] = info.children()?[..] else { return Err(damaged()) };
        let (oid, parameters) = algorithm.algorithm()?;
        let tag = tag.content(Tag::OctetString)?.to_vec();
        if oid == PBMAC1 {
            // RFC 9579, which demands a key of 20 bytes at least.
            let [kdf, hmac] = parameters.ok_or_else(damaged)?.children()?[..] else {
                return Err(damaged());
            };
            let (kdf, key_size) = pbe::read_kdf(&kdf)?;
            let key_size =
                key_size.filter(|size| (20..=64).contains(size)).ok_or_else(damaged)? as usize;
            return Ok(Self { kdf, key_size, hash: read_hmac(&hmac)?, tag });
        }
        let hash = Hash::from_oid(oid).ok_or_else(|| {
            unsupported(&format!(
                "has a MAC that uses the hash {oid}, which rsakit does not support"
            ))
        })?;
        let iterations = rest.first().map_or(Ok(1), Node::count)?;
        let kdf = Kdf::pkcs12(hash, Purpose::Mac, salt.content(Tag::OctetString)?, iterations)?;
        Ok(Self { kdf, key_size: hash.length(), hash, tag })
    }

    fn verifies(&self, passphrase: &[u8], content: &[u8]) -> bool {
        let is_right = |spelling: &Bytes| {
            self.kdf.derive(spelling, self.key_size).is_some_and(|key| {
                with_digest!(self.hash, D => SimpleHmac::<D>::new_from_slice(&key)
                    .is_ok_and(|mac| mac.chain_update(content).verify_slice(&self.tag).is_ok()))
            })
        };
        let at_once = if self.kdf.is_worth_a_thread() { threads::count() } else { 1 };
        let spellings = self.kdf.spellings(passphrase);
        spellings.chunks(at_once).any(|some| threads::map(some, is_right).contains(&true))
    }
}

/// A key, or a list of bags, under the passphrase.
struct EncryptedPart {
    scheme: Scheme,
    /// The encoding of the scheme.
    algorithm: Vec<u8>,
    ciphertext: Bytes,
}

impl EncryptedPart {
    fn decrypt(&self, passphrase: &[u8]) -> Option<Bytes> {
        self.scheme.decrypt(passphrase, &self.ciphertext)
    }

    fn is_same_as(&self, other: &Self) -> bool {
        self.algorithm == other.algorithm && self.ciphertext == other.ciphertext
    }
}

/// A walk through the file that collects its items. With no passphrase, it skips encrypted parts.
#[derive(Default)]
struct Walk<'a> {
    passphrase: Option<&'a [u8]>,
    /// The skipped parts whose keys are slow to derive. No key depends on another.
    slow_parts: Vec<EncryptedPart>,
    /// Those parts, decrypted beforehand, in the order in which a walk meets them.
    decrypted: VecDeque<(&'a EncryptedPart, Option<Bytes>)>,
    work: f64,
    items: Vec<Item>,
}

impl Walk<'_> {
    /// The AuthenticatedSafe: lists of bags, each in the clear or encrypted.
    fn contents(&mut self, safe: &[u8]) -> Result<()> {
        let irregularities = Irregularities::default();
        for part in Node::root(safe, &irregularities)?.children()? {
            let bags = match explicit(&part)? {
                (oid, data) if oid == DATA => Some(data.octets()?),
                (oid, data) if oid == ENCRYPTED_DATA => {
                    let info = data.children()?.get(1).ok_or_else(damaged)?.children()?;
                    let [_, algorithm, ciphertext] = info[..] else { return Err(damaged()) };
                    self.decrypt(&algorithm, &ciphertext)?
                }
                _ => return Err(unsupported("is encrypted to a key, and not under a passphrase")),
            };
            bags.iter().try_for_each(|bags| {
                self.bags(&Node::root(bags, &Irregularities::default())?, 0)
            })?;
        }
        Ok(())
    }

    fn bags(&mut self, bags: &Node, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            return Err(over_limit(format!(
                "the PKCS#12 bags are nested deeper than the limit of {MAX_DEPTH}"
            )));
        }
        for bag in bags.children()? {
            let (oid, value) = explicit(&bag)?;
            let content = match oid {
                pkcs12::PKCS_12_KEY_BAG_OID => Some(Bytes::new(value.encoded.into())),
                pkcs12::PKCS_12_PKCS8_KEY_BAG_OID => match value.children()?[..] {
                    [algorithm, ciphertext] => self.decrypt(&algorithm, &ciphertext)?,
                    _ => return Err(damaged()),
                },
                pkcs12::PKCS_12_CERT_BAG_OID => match explicit(&value)? {
                    (kind, certificate) if kind == pkcs12::PKCS_12_X509_CERT_OID => {
                        Some(certificate.octets()?)
                    }
                    _ => return Err(unsupported("holds a certificate that is not X.509")),
                },
                pkcs12::PKCS_12_CRL_BAG_OID => {
                    self.items.push(Item::crl(&explicit(&value)?.1.octets()?));
                    None
                }
                // This holds a symmetric key.
                pkcs12::PKCS_12_SECRET_BAG_OID => None,
                pkcs12::PKCS_12_SAFE_CONTENTS_BAG_OID => {
                    self.bags(&value, depth + 1).map(|()| None)?
                }
                _ => {
                    return Err(malformed(format!(
                        "the PKCS#12 file has a bag of the unknown type {oid}"
                    )));
                }
            };
            let name = friendly_name(&bag).unwrap_or_default();
            self.items.extend(content.map(|bytes| Item::binary(bytes).labelled(&name)));
        }
        Ok(())
    }

    fn decrypt(&mut self, algorithm: &Node, ciphertext: &Node) -> Result<Option<Bytes>> {
        let scheme = Scheme::read(algorithm)?;
        let ciphertext = ciphertext.octets()?;
        self.work += scheme.kdf.work;
        if self.work > MAX_WORK {
            return Err(over_limit(
                "the passphrase work factors of the PKCS#12 file add up to more than the limit",
            ));
        }
        let part = EncryptedPart { scheme, algorithm: algorithm.encoded.into(), ciphertext };
        let Some(passphrase) = self.passphrase else {
            self.slow_parts.extend(part.scheme.kdf.is_worth_a_thread().then_some(part));
            return Ok(None);
        };
        let plaintext = match self.decrypted.pop_front_if(|(next, _)| next.is_same_as(&part)) {
            Some((_, plaintext)) => plaintext,
            None => part.decrypt(passphrase),
        };
        plaintext.map(Some).ok_or_else(wrong_passphrase)
    }
}

fn friendly_name(bag: &Node) -> Option<String> {
    let attributes = bag.children().ok()?.get(2)?.children().ok()?;
    let (_, name) = attributes
        .iter()
        .filter_map(|attribute| explicit(attribute).ok())
        .find(|(oid, _)| *oid == FRIENDLY_NAME)?;
    Some(name.any.decode_as::<BmpString>().ok()?.to_string())
}
