//! EMSA-PKCS1-v1_5 (9.2): EM = 00 || 01 || FF … FF || 00 || DigestInfo, with at least 8 of FF.
//!
//! A verifier encodes the block that it expects and compares it whole. Lenient parsing of this block
//! has let forgeries through many times (Bleichenbacher 2006).

use crate::Hash;
use der::asn1::{AnyRef, OctetStringRef};
use der::{Decode, Encode};
use spki::AlgorithmIdentifierRef;

pub struct DigestInfo<'a> {
    pub algorithm: AlgorithmIdentifierRef<'a>,
    pub digest: &'a OctetStringRef,
}

// `der` could derive this, but its macro would add five crates to every build.
impl<'a> Decode<'a> for DigestInfo<'a> {
    type Error = der::Error;

    fn decode<R: der::Reader<'a>>(reader: &mut R) -> der::Result<Self> {
        reader.sequence(|fields| {
            Ok(Self { algorithm: Decode::decode(fields)?, digest: Decode::decode(fields)? })
        })
    }
}

/// None if k is too small for this hash.
pub fn encode(hash: Hash, digest: &[u8], k: usize) -> Option<Vec<u8>> {
    let algorithm = AlgorithmIdentifierRef { oid: hash.oid(), parameters: Some(AnyRef::NULL) };
    let fields = [algorithm.to_der().ok()?, OctetStringRef::new(digest).ok()?.to_der().ok()?];
    let info = AnyRef::new(der::Tag::Sequence, &fields.concat()).ok()?.to_der().ok()?;
    pad(&info, k)
}

/// The fewest bytes that the padding takes.
pub const OVERHEAD: usize = 11;

/// A block of k bytes that ends with `payload`. None if that does not fit.
pub fn pad(payload: &[u8], k: usize) -> Option<Vec<u8>> {
    let filler = 8 + k.checked_sub(payload.len() + OVERHEAD)?;
    Some([&[0, 1], &vec![0xff; filler][..], &[0], payload].concat())
}

/// What follows the padding. This serves to explain a block, never to accept one.
pub fn payload(block: &[u8]) -> Option<&[u8]> {
    let rest = block.strip_prefix(&[0, 1])?;
    let filler = rest.iter().take_while(|&&byte| byte == 0xff).count();
    rest[filler..].strip_prefix(&[0]).filter(|_| filler >= 8)
}
