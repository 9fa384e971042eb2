//! From the bytes of a file to numbers below n, and back.

use super::layout::widened;
use crate::diagnostic::{Advice, Code, Diagnostic, Level, Setting, Task};
use crate::math::{BigInt, Observer, brief, mistake};
use crate::padding::{oaep::Oaep, pkcs1_encryption};
use crate::text::{decode_hex_bytes, quoted, to_hex};
use crate::textbook::message::byte_length;
use crate::{Error, ErrorKind, Hash, Result};
use num_bigint::Sign;

/// If n starts with a small byte, fewer random numbers than this often start alike by chance.
const MANY_BLOCKS: usize = 8;

/// What is added to the file's bytes to make a block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framing {
    /// These bytes stand before each block, and keep its leading zeros.
    Prefix(Vec<u8>),
    /// The last block is filled up with this byte, which decryption leaves there.
    Fill(u8),
    /// Nothing. Zero bytes at the start of the last block are lost.
    Bare,
}

impl Framing {
    /// Reads a prefix: bytes in hex, or the word `none`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if it is neither.
    pub fn parse_prefix(text: &str) -> Result<Self> {
        match decode_hex_bytes(text) {
            _ if text.eq_ignore_ascii_case("none") => Ok(Self::Bare),
            Some(bytes) if !bytes.is_empty() => Ok(Self::Prefix(bytes)),
            _ => Err(mistake(
                format!("{} is not a prefix", quoted(text)),
                "give bytes in hex, such as 01 or ff, or the word none",
            )),
        }
    }

    /// Reads the byte that fills the last block, in hex.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if it is not one byte.
    pub fn parse_fill(text: &str) -> Result<Self> {
        match decode_hex_bytes(text).as_deref() {
            Some(&[byte]) => Ok(Self::Fill(byte)),
            _ => Err(mistake(
                format!("{} is not one byte", quoted(text)),
                "give one byte in hex, such as 00 or 20",
            )),
        }
    }
}

/// How a file is cut into blocks. With the default, any file comes back exactly.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Packing {
    /// The bytes of the file in each block. The default is as many as always fit.
    pub block: Option<usize>,
    /// The default is the prefix 01. Below n = 512 that does not fit, and each byte is a block.
    pub framing: Option<Framing>,
}

/// A [`Packing`] with its defaults filled in for one modulus.
pub(super) struct Packer<'a> {
    n: &'a BigInt,
    pub framing: Framing,
    pub block: usize,
    is_block_given: bool,
}

fn number(parts: &[&[u8]]) -> BigInt {
    BigInt::from_bytes_be(Sign::Plus, &parts.concat())
}

/// The most bytes after `prefix` that always make a number below n.
fn capacity(prefix: &[u8], n: &BigInt) -> usize {
    byte_length(&(n / (number(&[prefix]) + 1u8))).saturating_sub(1)
}

impl Packing {
    /// The first number that a file becomes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidInput`] if the block does not fit below n.
    pub fn first_block(&self, file: &[u8], n: &BigInt) -> Result<BigInt> {
        let packer = self.for_modulus(n)?;
        packer.pack(&file[..packer.block.min(file.len())])
    }

    pub(super) fn for_modulus<'a>(&self, n: &'a BigInt) -> Result<Packer<'a>> {
        let usual = if capacity(&[1], n) > 0 { Framing::Prefix(vec![1]) } else { Framing::Bare };
        let framing = self.framing.clone().unwrap_or(usual);
        let no_prefix = || Advice::set(Setting::PREFIX, "none");
        let most = match &framing {
            Framing::Prefix(prefix) if prefix.iter().all(|&byte| byte == 0) => {
                let reason = "a prefix of zeros does not change the number, and is lost";
                return Err(mistake(reason, no_prefix()));
            }
            Framing::Prefix(prefix) => capacity(prefix, n),
            // Below n = 256, each byte is checked as it comes.
            _ => capacity(&[], n).max(1),
        };
        if most == 0 {
            let reason = format!("n = {} has no room for a byte after the prefix", brief(n));
            return Err(mistake(reason, no_prefix().or("choose larger primes")));
        }
        let block = self.block.unwrap_or(most);
        if !(1..=most).contains(&block) {
            let after =
                if matches!(framing, Framing::Prefix(_)) { " after its prefix" } else { "" };
            let reason = format!(
                "a block must be below n, so it can have from 1 to {most} bytes{after}, and not {block}"
            );
            let mut advice = Advice::set(Setting::BLOCK_LENGTH, most.to_string());
            if (1..=capacity(&[], n)).contains(&block) {
                advice = advice.or(no_prefix());
            }
            return Err(mistake(reason, advice));
        }
        Ok(Packer { n, framing, block, is_block_given: self.block.is_some() })
    }
}

impl Packer<'_> {
    /// Needs at most a block of bytes.
    pub fn pack(&self, bytes: &[u8]) -> Result<BigInt> {
        let m = match &self.framing {
            Framing::Prefix(prefix) => number(&[prefix, bytes]),
            Framing::Fill(fill) => number(&[bytes, &vec![*fill; self.block - bytes.len()]]),
            Framing::Bare => number(&[bytes]),
        };
        if m >= *self.n {
            let reason = format!("n = {} is too small for the byte {m}", brief(self.n));
            return Err(mistake(reason, "every byte fits if n is above 255, such as 17·19 = 323"));
        }
        Ok(m)
    }

    /// Whether the number of the last block does not tell how many bytes it had.
    fn loses_zeros(&self) -> bool {
        self.framing == Framing::Bare && self.block > 1
    }

    pub fn warn_of_lost_zeros(&self, last_block: &[u8], observer: &mut dyn Observer) {
        let zeros = last_block.iter().take_while(|&&byte| byte == 0).count();
        if self.loses_zeros() && zeros > 0 {
            let message = format!(
                "decryption will not give back the zero bytes at the start of the last block, of \
                 which there are {zeros}"
            );
            let warning = Diagnostic::new(Level::Warning, Code::Named("zeros-lost"), message);
            observer.diagnostic(&warning.with_advice(Advice::set(Setting::PREFIX, "01")));
        }
    }

    /// The bytes of each of `blocks`, which follow `done` others, and with `is_end` are the last.
    pub fn unpack(
        &self,
        blocks: &[BigInt],
        done: u64,
        is_end: bool,
        observer: &mut dyn Observer,
    ) -> Result<Vec<Vec<u8>>> {
        let mut pieces = Vec::new();
        for (position, m) in (done + 1..).zip(blocks) {
            pieces.push(self.bytes_of(m).ok_or_else(|| self.misfit(position, blocks, done == 0))?);
        }
        let is_last_open = is_end && self.loses_zeros();
        if done == 0 {
            self.refuse_doubtful_length(
                &blocks[..blocks.len().saturating_sub(is_last_open.into())],
            )?;
        }
        if let (true, Some(m), Some(piece)) = (is_last_open, blocks.last(), pieces.last_mut())
            && byte_length(m) < self.block
        {
            *piece = widened(m, 0);
            observer.remark(&format!(
                "the last block gave {} bytes; with no prefix, any zero bytes at its start are lost",
                piece.len()
            ));
        }
        Ok(pieces)
    }

    fn bytes_of(&self, m: &BigInt) -> Option<Vec<u8>> {
        let bytes = match &self.framing {
            Framing::Prefix(prefix) => {
                widened(m, 0).strip_prefix(&widened(&number(&[prefix]), 0)[..])?.to_vec()
            }
            _ => widened(m, self.block),
        };
        (bytes.len() <= self.block).then_some(bytes)
    }

    /// With no prefix, too long a block length would put zeros into the file.
    fn refuse_doubtful_length(&self, full_blocks: &[BigInt]) -> Result<()> {
        let longest = full_blocks.iter().map(byte_length).max().unwrap_or(0);
        let is_known = self.is_block_given || matches!(self.framing, Framing::Prefix(_));
        if is_known || longest == 0 || longest == self.block {
            return Ok(());
        }
        let reason = format!(
            "the block length is not clear: it may be from {longest} to {}, since a block may \
             start with zeros",
            self.block
        );
        let has_usual_prefix = |m: &BigInt| widened(m, 0).starts_with(&[1]);
        let advice = if longest > 1 && full_blocks.iter().all(has_usual_prefix) {
            Advice::text("each block starts with 01").and(Advice::set(Setting::PREFIX, "01"))
        } else {
            Advice::text("give the length that was used to encrypt, which is likely the shortest")
                .and(Advice::set(Setting::BLOCK_LENGTH, longest.to_string()))
        };
        Err(ErrorKind::Ambiguous.because(reason).with_hint(advice))
    }

    /// The error for a block that this packing cannot have made. `nearby` has it and its neighbours.
    fn misfit(&self, position: u64, nearby: &[BigInt], are_first: bool) -> Error {
        let expected = match &self.framing {
            Framing::Prefix(prefix) => format!("the prefix {} and ", to_hex(prefix)),
            _ => String::new(),
        };
        let error = ErrorKind::Decryption.because(format!(
            "block {position} does not decrypt to {expected}at most {} bytes",
            self.block
        ));
        let fitting = nearby.iter().filter(|m| self.bytes_of(m).is_some()).count();
        let do_most_fit = fitting >= MANY_BLOCKS && 10 * fitting >= 9 * nearby.len();
        if !are_first || do_most_fit {
            return error
                .with_hint("most other blocks do, so this one is damaged or was made wrongly");
        }
        error.with_hint(self.likely_cause(nearby))
    }

    fn likely_cause(&self, blocks: &[BigInt]) -> Advice {
        let pieces: Vec<_> = blocks.iter().map(|m| widened(m, 0)).collect();
        let longest = pieces.iter().map(Vec::len).max().unwrap_or(0);
        let is_printable = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let is_text =
            |skipped| pieces.iter().all(|piece| piece.iter().skip(skipped).all(is_printable));
        let shared = pieces[0]
            .first()
            .filter(|&first| pieces.iter().all(|piece| piece.first() == Some(first)));
        let with_length = |advice: Advice, bytes: usize| {
            advice.and(Advice::set(Setting::BLOCK_LENGTH, bytes.to_string()))
        };
        let check_key = Advice::text("the key is probably wrong, since the blocks look random");
        if blocks.iter().all(|m| without_padding(m, self.n).is_some()) {
            return Advice::text("the blocks have the padding of real RSA").and(Task::DECRYPT);
        }
        // A wrong key gives numbers that are about as long as n, and have nothing in common.
        let is_short = longest + 1 < byte_length(self.n);
        let is_prefix = |first: u8| {
            let is_no_chance = is_short || is_text(1) || pieces.len() >= MANY_BLOCKS;
            let is_usual =
                matches!(first, 1 | 0xff) && self.framing != Framing::Prefix(vec![first]);
            longest > 1
                && !is_text(0)
                && (is_usual || (is_no_chance && (pieces.len() > 1 || is_text(1))))
        };
        match shared {
            Some(&first) if is_prefix(first) => {
                let found = Advice::text(format!("each block starts with {first:02x}"));
                let advice = found.and(Advice::set(Setting::PREFIX, format!("{first:02x}")));
                if self.is_block_given { with_length(advice, longest - 1) } else { advice }
            }
            _ if longest > 0
                && longest <= capacity(&[], self.n)
                && (is_short || is_text(0) || pieces.len() >= MANY_BLOCKS) =>
            {
                let found = Advice::text("the blocks seem to have no prefix");
                with_length(found.and(Advice::set(Setting::PREFIX, "none")), longest)
            }
            _ => check_key,
        }
    }
}

/// The message inside v1.5 or OAEP padding, and the name of that padding. OAEP must have no label.
pub(super) fn without_padding(m: &BigInt, n: &BigInt) -> Option<(Vec<u8>, String)> {
    let block = widened(m, byte_length(n));
    if block.len() >= pkcs1_encryption::OVERHEAD
        && let Some(message) = pkcs1_encryption::decode_or_reject(&block)
    {
        return Some((message.to_vec(), "PKCS#1 v1.5".into()));
    }
    // Java uses SHA-1 for the mask, whichever hash it is given.
    let hashes = Hash::ALL.into_iter().flat_map(|hash| [(hash, hash), (hash, Hash::Sha1)]);
    let paddings = hashes.map(|(hash, mgf1_hash)| Oaep { hash, mgf1_hash, label: &[] });
    paddings.filter(|oaep| oaep.overhead() <= block.len()).find_map(|oaep| {
        let message = oaep.decode(block.clone().into())?;
        Some((message.to_vec(), format!("OAEP ({})", oaep.hash.name())))
    })
}
