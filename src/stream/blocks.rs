//! RSA on every chunk, as the classroom and `openssl pkeyutl` have it.
//!
//! The input is cut into the largest pieces that fit, and each becomes one block as long as the
//! modulus. Nothing binds the blocks together, so they can be dropped or reordered unnoticed. For
//! anything longer than one block, prefer the age format of [the parent module](super).
//!
//! ```
//! use rsakit::{keygen, stream::blocks};
//!
//! let (key, options) = (keygen::generate(2048)?, blocks::Options::default());
//! let (mut block, mut opened) = (Vec::new(), Vec::new());
//! blocks::encrypt(key.public_key(), &b"a session key"[..], &mut block, &options)?;
//! assert_eq!(block.len(), 256);
//! blocks::decrypt(&key, &block[..], &mut opened, &options)?;
//! assert_eq!(opened, b"a session key");
//! # Ok::<(), rsakit::Error>(())
//! ```

use super::{pipeline, sniff, unframe};
use crate::foreign::Foreign;
use crate::padding::{oaep::Oaep, pkcs1_encryption, pkcs1_signature};
use crate::secret::{Bytes, Nat, Public, Random, declassify};
use crate::text::{self, Charset, Pieces};
use crate::{Encoding, Error, ErrorKind, Hash, PrivateKey, PublicKey, Result};
use std::io::{Cursor, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A multiple of 3, so that the base64 of one job joins that of the next.
const ENCRYPTIONS_PER_JOB: usize = 96;
/// A multiple of every back end's batch.
const DECRYPTIONS_PER_JOB: usize = 16;

/// The padding of each block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// RSAES-OAEP.
    #[default]
    Oaep,
    /// RSAES-PKCS1-v1_5. Decryption uses implicit rejection, so a wrong key or a damaged block
    /// yields garbage, not an error.
    Pkcs1,
    /// No padding: exactly one block, as long as the modulus and below it. Equal messages give equal
    /// ciphertexts, and worse, so encrypting needs [`Options::insecure`].
    None,
}

/// The parameters, on which both sides must agree: the ciphertext does not record them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The default is OAEP.
    pub scheme: Scheme,
    /// OAEP's hash. The default is SHA-256.
    pub hash: Hash,
    /// The hash in OAEP's mask generation function. The default is `hash`.
    pub mgf1_hash: Option<Hash>,
    /// OAEP's label. The default is empty.
    pub label: Vec<u8>,
    /// How the ciphertext is written. By default encryption writes raw bytes and decryption detects it.
    pub encoding: Option<Encoding>,
    /// Allows encrypting to a key under 2048 bits, or with no padding.
    pub insecure: bool,
}

/// What a call did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// How many blocks there were.
    pub blocks: u64,
    /// Whether a lone block had lost its leading zero, and was padded back.
    pub restored_leading_zero: bool,
}

impl Options {
    fn oaep(&self) -> Oaep<'_> {
        Oaep { hash: self.hash, mgf1_hash: self.mgf1_hash.unwrap_or(self.hash), label: &self.label }
    }

    /// The bytes of plaintext in a full block.
    fn capacity(&self, key: &PublicKey) -> Result<usize> {
        key.require_unrestricted()?;
        let overhead = match self.scheme {
            Scheme::Oaep => self.oaep().overhead(),
            Scheme::Pkcs1 => pkcs1_encryption::OVERHEAD,
            Scheme::None => 0,
        };
        key.size().checked_sub(overhead).filter(|&room| room > 0).ok_or_else(|| {
            ErrorKind::InvalidInput
                .because(format!(
                    "a {}-bit key has no room beside {overhead} bytes of padding",
                    key.bits()
                ))
                .with_hint("use a longer key or a shorter hash, or `rsakit lab` for textbook RSA")
        })
    }

    /// The one error for a block that does not decrypt.
    fn failure(&self) -> Error {
        if self.scheme != Scheme::Oaep {
            return ErrorKind::Decryption
                .because("a block is not below the modulus, so it is damaged or for another key")
                .with_hint("check the key");
        }
        let Oaep { hash, mgf1_hash, label } = self.oaep();
        let label = if label.is_empty() {
            "no label".into()
        } else {
            format!("the label {}", text::to_hex(label))
        };
        ErrorKind::Decryption
            .because(format!(
                "OAEP decryption failed with {hash}, MGF1 with {mgf1_hash} and {label}: \
                 the key or a parameter is wrong, or the data is damaged"
            ))
            .with_hint(
                "Java's default uses SHA-1 for MGF1 (`--mgf1-hash sha1`); OpenSSL and Node default \
                 to SHA-1 for both (`--hash sha1`); older tools use `--scheme pkcs1`",
            )
    }
}

/// Encrypts `input` block by block. Empty input makes one block.
pub fn encrypt(
    key: &PublicKey,
    mut input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<Summary> {
    key.require_safe_size(options.insecure)?;
    let (capacity, encoding) = (options.capacity(key)?, options.encoding.unwrap_or_default());
    if options.scheme == Scheme::None && !options.insecure {
        return Err(ErrorKind::Insecure
            .because("RSA with no padding is not safe: anyone can test a guess at the message")
            .with_hint("use OAEP"));
    }
    let count = AtomicU64::new(0);
    pipeline::run(&mut input, &mut output, ENCRYPTIONS_PER_JOB * capacity, |job, result| {
        let (mut random, mut blocks) = (Random::new()?, Vec::new());
        for piece in job.data.chunks(capacity).chain(job.data.is_empty().then_some(job.data)) {
            let padded = match options.scheme {
                Scheme::Oaep => options.oaep().encode(
                    piece,
                    &random.array::<64>()[..options.hash.length()],
                    key.size(),
                ),
                Scheme::Pkcs1 => {
                    pkcs1_encryption::encode(piece, key.size(), || random.array::<1>()[0])
                }
                Scheme::None
                    if Nat::from_be_bytes(job.data)
                        .is_below(key.modulus())
                        .reveal(Public::Output)
                        && job.data.len() == capacity =>
                {
                    Bytes::new(piece.into())
                }
                Scheme::None => return Err(no_single_block(ErrorKind::InvalidInput, capacity)),
            };
            blocks.extend(key.block(key.raise(&Nat::from_be_bytes(&padded))));
            count.fetch_add(1, Relaxed);
        }
        result.extend(encoding.encode_part(&blocks));
        Ok(())
    })?;
    output.write_all(encoding.ending()).and_then(|()| output.flush()).map_err(Error::write)?;
    Ok(Summary { blocks: count.into_inner(), restored_leading_zero: false })
}

/// Decrypts blocks in batches, on all threads and lanes.
pub fn decrypt(
    key: &PrivateKey,
    input: impl Read + Send,
    mut output: impl Write + Send,
    options: &Options,
) -> Result<Summary> {
    let (public, size) = (key.public_key(), key.public_key().size());
    options.capacity(public)?;
    let (mut input, restored_leading_zero) = raw_blocks(input, size, options.encoding)?;
    let (count, d) = (AtomicU64::new(0), key.secrets()[0].to_be_bytes(size));
    let unpad = |mut padded: Bytes, block: &[u8]| match options.scheme {
        Scheme::Oaep => options.oaep().decode(padded),
        Scheme::None => {
            declassify(&mut padded, Public::Plaintext);
            Some(padded)
        }
        Scheme::Pkcs1 => Some(pkcs1_encryption::decode(padded, block, &d)),
    };
    pipeline::run(&mut input, &mut output, DECRYPTIONS_PER_JOB * size, |job, plain| {
        if job.data.is_empty() || !job.data.len().is_multiple_of(size) {
            let length = job.index * (DECRYPTIONS_PER_JOB * size) as u64 + job.data.len() as u64;
            return Err(ErrorKind::Decryption
                .because(format!(
                    "the ciphertext has {length} bytes, but this key's blocks have {size} each"
                ))
                .with_hint("it is cut off, has trailing bytes, or is for a key of another size"));
        }
        let residues: Option<Vec<_>> =
            job.data.chunks(size).map(|block| public.residue(block)).collect();
        let residues = residues.ok_or_else(|| options.failure())?;
        if options.scheme == Scheme::None && residues.len() > 1 {
            return Err(no_single_block(ErrorKind::Decryption, size));
        } else if options.scheme != Scheme::None && job.index == 0 {
            refuse_signed(public, &residues[0])?;
        }
        let roots = key.roots(&residues)?;
        for (root, block) in roots.iter().zip(job.data.chunks(size)) {
            plain.extend_from_slice(
                &unpad(root.to_be_bytes(size), block).ok_or_else(|| options.failure())?,
            );
            count.fetch_add(1, Relaxed);
        }
        Ok(())
    })?;
    output.flush().map_err(Error::write)?;
    Ok(Summary { blocks: count.into_inner(), restored_leading_zero })
}

fn no_single_block(kind: ErrorKind, size: usize) -> Error {
    kind.because(format!("with no padding, the input must be one block: exactly {size} bytes, and a number below the modulus"))
        .with_hint("pad a shorter message with zero bytes on the left")
}

/// A block that was made with the private key. Anyone can tell that, so saying it leaks nothing.
fn refuse_signed(key: &PublicKey, block: &Nat) -> Result<()> {
    if pkcs1_signature::payload(&key.block(key.raise(block))).is_some() {
        return Err(ErrorKind::Decryption
            .because(
                "this block was made with the private key, so it is a signature and no ciphertext",
            )
            .with_hint("the public key opens it: `rsakit verify --recover -k KEY -s FILE`"));
    }
    Ok(())
}

/// The ciphertext as raw bytes, and whether a leading zero had to be restored.
fn raw_blocks<'a>(
    input: impl Read + Send + 'a,
    size: usize,
    encoding: Option<Encoding>,
) -> Result<(Box<dyn Read + Send + 'a>, bool)> {
    let (start, input) = sniff::peek(input)?;
    if sniff::is_age(&start) {
        return Err(ErrorKind::InvalidInput
            .because("this is an age file, not plain RSA blocks")
            .with_hint("leave out `--scheme`"));
    }
    // One block in 256 starts with a zero byte, and one in 65,536 with two.
    let zeros_lost = |length| size.checked_sub(length).filter(|lost| (1..=2).contains(lost));
    let may_be_raw = start.len() == sniff::PEEK
        || start.len().is_multiple_of(size)
        || zeros_lost(start.len()).is_some();
    let foreign = if may_be_raw { Foreign::of_possibly_random } else { Foreign::of };
    if let Some(foreign) = foreign(&start) {
        return Err(foreign.error(ErrorKind::Unsupported));
    }
    // One decoder reads both alphabets.
    let encoding = encoding.map(|it| if it == Encoding::Base64Url { Encoding::Base64 } else { it });
    let is_text = encoding
        .map_or(!start.is_empty() && text::looks_like_text(&start), |it| it != Encoding::Raw);
    if start.len() == sniff::PEEK {
        if !is_text {
            return Ok((Box::new(input), false));
        }
        let is_hex = text::decode_hex(&text::repair(&start[..1024])).is_some();
        let encoding = encoding.unwrap_or(if is_hex { Encoding::Hex } else { Encoding::Base64 });
        return Ok((Box::new(unframe::decoded(Pieces::new(input, &start), encoding)), false));
    }

    let mut bytes = if is_text {
        let decoded = text::decode_value(&text::repair(&start), |length| length % size == 0);
        let decoded = decoded.filter(|(_, found)| encoding.is_none_or(|wanted| wanted == *found));
        decoded
            .ok_or_else(|| unframe::not_encoded(encoding.map_or("base64 or hex", Encoding::name)))?
            .0
    } else if Charset::detect(&start).is_utf16() && !may_be_raw {
        return Err(ErrorKind::Decryption
            .because("the ciphertext was saved as UTF-16 text, as PowerShell's `>` does, and is destroyed")
            .with_hint("encrypt it again with `-o FILE` in place of `>`, or with `--encoding base64`"));
    } else {
        start
    };
    let lost = zeros_lost(bytes.len()).unwrap_or(0);
    bytes.splice(..0, vec![0; lost]);
    Ok((Box::new(Cursor::new(bytes)), lost > 0))
}
