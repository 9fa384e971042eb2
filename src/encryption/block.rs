//! Padding and the RSA operation, for one block or a batch (RFC 8017, 7.1 and 7.2).

use super::options::{Options, Scheme};
use crate::diagnostic::{Advice, Assignment, Setting};
use crate::padding::oaep::{self, Oaep};
use crate::padding::pkcs1_encryption;
use crate::secret::{Bytes, Nat, Public, Random, declassify};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result, text};

/// A key and options that have been checked against each other.
pub struct Encryptor<'a> {
    key: &'a PublicKey,
    options: &'a Options,
    /// The most bytes of plaintext in one block.
    pub capacity: usize,
}

impl<'a> Encryptor<'a> {
    pub fn new(key: &'a PublicKey, options: &'a Options) -> Result<Self> {
        key.require_safe_size(options.insecure)?;
        let capacity = options.capacity(key)?;
        if options.scheme == Scheme::None && !options.insecure {
            return Err(crate::Error::insecure(
                "RSA with no padding is not safe: anyone can test a guess at the message",
                "use OAEP",
            ));
        }
        Ok(Self { key, options, capacity })
    }

    /// Needs a message of at most `capacity` bytes, unless there is no padding.
    pub fn encrypt(&self, message: &[u8], random: &mut Random) -> Result<Vec<u8>> {
        let Self { key, options, .. } = *self;
        let padded = match options.scheme {
            Scheme::Oaep => {
                let seed = random.array::<64>();
                options.oaep().encode(message, &seed[..options.hash.length()], key.size())
            }
            Scheme::Pkcs1 => {
                pkcs1_encryption::encode(message, key.size(), || random.array::<1>()[0])
            }
            Scheme::None if key.integer_below_n(message).is_some() => Bytes::new(message.into()),
            Scheme::None => return Err(not_one_block(ErrorKind::InvalidInput, key.size())),
        };
        Ok(key.block(key.public_op(&Nat::from_be_bytes(&padded))))
    }
}

/// What bad PKCS #1 v1.5 padding gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Rejection {
    /// A pseudo-random message, so that nobody learns that the padding was bad.
    Implicit,
    /// An error. Whoever can submit many ciphertexts and see this error can decrypt.
    Explicit,
}

/// A key and options that have been checked against each other.
pub struct Decryptor<'a> {
    key: &'a PrivateKey,
    options: &'a Options,
    rejection: Rejection,
    /// For OAEP, each set of parameters to try.
    candidates: Vec<Oaep<'a>>,
    /// The private exponent, from which implicit rejection derives its messages.
    d: Bytes,
}

impl<'a> Decryptor<'a> {
    pub fn new(key: &'a PrivateKey, options: &'a Options, rejection: Rejection) -> Result<Self> {
        let public = key.public_key();
        public.require_unrestricted()?;
        let candidates = options.oaep_candidates(public);
        if options.scheme != Scheme::Oaep || candidates.is_empty() {
            options.capacity(public)?;
        }
        Ok(Self {
            key,
            options,
            rejection,
            candidates,
            d: key.secrets()[0].to_be_bytes(public.size()),
        })
    }

    /// Appends the message of each block to `plaintext`. Needs a whole number of blocks.
    pub fn decrypt(&self, blocks: &[u8], plaintext: &mut Vec<u8>) -> Result<()> {
        let (public, size) = (self.key.public_key(), self.key.public_key().size());
        let residues: Option<Vec<_>> =
            blocks.chunks(size).map(|block| public.integer_below_n(block)).collect();
        let residues = residues.ok_or_else(|| self.failure())?;
        if self.options.scheme == Scheme::None && residues.len() > 1 {
            return Err(not_one_block(ErrorKind::Decryption, size));
        }
        for (m, block) in self.key.private_ops(&residues)?.iter().zip(blocks.chunks(size)) {
            let message = self.unpad(m.to_be_bytes(size), block).ok_or_else(|| self.failure())?;
            plaintext.extend_from_slice(&message);
        }
        Ok(())
    }

    fn unpad(&self, mut padded: Bytes, ciphertext: &[u8]) -> Option<Bytes> {
        match self.options.scheme {
            Scheme::Oaep => oaep::decode_any(&self.candidates, &padded, &mut ()),
            Scheme::Pkcs1 if self.rejection == Rejection::Explicit => {
                pkcs1_encryption::decode_or_reject(&padded)
            }
            Scheme::Pkcs1 => Some(pkcs1_encryption::decode(padded, ciphertext, &self.d, &mut ())),
            Scheme::None => {
                declassify(&mut padded, Public::Plaintext);
                Some(padded)
            }
        }
    }

    /// The one error for a block that does not decrypt. It depends only on the options.
    fn failure(&self) -> Error {
        if self.options.scheme == Scheme::Pkcs1 && self.rejection == Rejection::Explicit {
            return ErrorKind::Decryption
                .because("PKCS#1 v1.5 decryption failed: the key is wrong, or the data is damaged")
                .with_hint(
                    Advice::text("check the key; the sender may also have used OAEP")
                        .and(Advice::set(Setting::SCHEME, "oaep")),
                );
        }
        if self.options.scheme != Scheme::Oaep {
            return ErrorKind::Decryption
                .because("a block is not below the modulus, so it is damaged or for another key")
                .with_hint("check the key");
        }
        let label = match &self.options.label[..] {
            [] => "no label".into(),
            label => format!("the label {}", text::to_hex(label)),
        };
        let describe =
            |oaep: &Oaep| format!("{}, MGF1 with {} and {label}", oaep.hash, oaep.mgf1_hash);
        let tried = self.candidates.iter().map(describe).collect::<Vec<_>>().join("; and with ");
        let other_hashes = if self.options.try_usual_hashes {
            Advice::text("the sender may have used another hash")
                .and(Advice::give(&[Setting::HASH]))
        } else {
            Advice::text(
                "Java's default has SHA-1 in the mask, and OpenSSL's and Node's have SHA-1 \
                 throughout",
            )
            .and(Advice::set(Setting::MASK_HASH, "sha1").or(Advice::set(Setting::HASH, "sha1")))
        };
        ErrorKind::Decryption
            .because(format!(
                "OAEP decryption failed with {tried}: the key or a parameter is wrong, or the \
                 data is damaged"
            ))
            .with_hint(
                other_hashes.and("older tools do not use OAEP").and(Advice::Set(pkcs1_settings())),
            )
    }
}

/// The settings with which plain blocks of PKCS #1 v1.5 are decrypted.
pub fn pkcs1_settings() -> Vec<Assignment> {
    vec![Setting::SCHEME.to("pkcs1"), Assignment { setting: Setting::INSECURE, value: None }]
}

fn not_one_block(kind: ErrorKind, size: usize) -> Error {
    kind.because(format!(
        "with no padding, the input must be one block: exactly {size} bytes, and a number below \
         the modulus"
    ))
    .with_hint("pad a shorter message with zero bytes on the left")
}
