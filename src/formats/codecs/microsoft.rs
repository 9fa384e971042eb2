//! The key blobs of Windows: CryptoAPI's, which are little-endian, and CNG's, whose numbers are not.

use crate::formats::item::Item;
use crate::key::{Numbers, check_modulus_size};
use crate::key_encoding::Format;
use crate::key_encoding::asn1::is_filler;
use crate::key_encoding::errors::{malformed, not_rsa};
use crate::secret::Bytes;
use crate::{Error, Result};

fn damaged() -> Error {
    malformed("the Microsoft key blob is truncated or damaged")
}

/// Takes `N` little-endian 32-bit words from the front of `bytes`.
fn header<const N: usize>(bytes: &mut &[u8]) -> Result<[usize; N]> {
    let (words, _) = bytes.split_off(..4 * N).ok_or_else(damaged)?.as_chunks();
    Ok(std::array::from_fn(|index| u32::from_le_bytes(words[index]) as usize))
}

/// Fields of these lengths, which must fill `bytes`.
fn fields<'a>(mut bytes: &'a [u8], lengths: &[usize]) -> Result<Vec<&'a [u8]>> {
    let fields: Option<Vec<_>> = lengths.iter().map(|&length| bytes.split_off(..length)).collect();
    fields.filter(|_| is_filler(bytes)).ok_or_else(damaged)
}

/// BLOBHEADER, RSAPUBKEY, n, and in a private blob p, q, dp, dq, qinv and d.
pub fn read_capi(blob: &[u8]) -> Result<Item> {
    let magic = blob.get(8..12).ok_or_else(damaged)?;
    let mut rest = &blob[12..];
    let count = match (blob[0], magic) {
        (6, b"RSA1") => 1,
        (7, b"RSA2") => 7,
        (_, b"DSS1" | b"DSS2") => return Err(not_rsa("a DSA key")),
        _ => return Err(damaged()),
    };
    let [bits, e] = header(&mut rest)?;
    let e = (e as u32).to_be_bytes();
    // The lengths in bytes of n and of a prime.
    let whole = bits.div_ceil(8);
    let half = bits.div_ceil(16);
    let fields = fields(rest, &[whole, half, half, half, half, half, whole][..count])?;
    let reversed: Vec<_> =
        fields.iter().map(|field| Bytes::new(field.iter().rev().copied().collect())).collect();
    Ok(Item::key(
        Format::Capi,
        match &reversed[..] {
            [n, p, q, dp, dq, qinv, d] => {
                Numbers::private(n, &e, d, [p, q, dp, dq, qinv].map(|number| &number[..]))
            }
            public => Numbers::public(&public[0], &e),
        },
    ))
}

/// BCRYPT_RSAKEY_BLOB, e and n; in a private blob p and q; and in a full one dp, dq, qinv and d.
pub fn read_cng(blob: &[u8]) -> Result<Item> {
    let (magic, mut rest) = blob.split_at_checked(4).ok_or_else(damaged)?;
    let [_bits, e, n, p, q] = header(&mut rest)?;
    let count = match magic {
        b"RSA1" => 2,
        b"RSA2" => 4,
        _ => 8,
    };
    let numbers = match fields(rest, &[e, n, p, q, p, q, p, n][..count])?[..] {
        [e, n, p, q, dp, dq, qinv, d] => Numbers::private(n, e, d, [p, q, dp, dq, qinv]),
        [e, n, p, q] => {
            check_modulus_size(8 * p.len().max(q.len()))?;
            Numbers::private(n, e, &[], [p, q, &[], &[], &[]]).with_derived_exponent()?
        }
        ref public => Numbers::public(public[1], public[0]),
    };
    Ok(Item::key(Format::Cng, numbers))
}
