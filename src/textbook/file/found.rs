//! The file that an attack starts from, and the bytes of the message that it finds.

use super::layout::{Layout, Reader, widened, with_likely_cause};
use super::packing::{Packing, without_padding};
use crate::math::{Answer, BigInt, Observer, mistake};
use crate::textbook::message::byte_length;
use crate::{Result, text};

/// The blocks of a ciphertext. With no `layout`, it is the first in which they are all below n.
///
/// # Errors
///
/// [`Decryption`](crate::ErrorKind::Decryption) if the file is not a list of numbers below n, and
/// [`InvalidInput`](crate::ErrorKind::InvalidInput) if it is empty.
pub fn read_ciphertext(file: &[u8], layout: Option<Layout>, n: &BigInt) -> Result<Vec<BigInt>> {
    let likely = Layout::likely(file, true, n);
    let is_whole_blocks = file.len().is_multiple_of(byte_length(n));
    let fallback = if is_whole_blocks || !file.is_ascii() { Layout::Raw } else { Layout::Decimal };
    let layout = layout.or(likely).unwrap_or(fallback);
    let blocks: Result<Vec<_>> = Reader::new(file, layout, n).collect();
    let blocks = blocks.map_err(|error| with_likely_cause(error, layout, likely))?;
    if blocks.is_empty() {
        return Err(mistake("the file has no blocks", "give the file that holds the ciphertext"));
    }
    Ok(blocks)
}

/// The bytes of a message. If `packing` names no framing, this also recognises v1.5 and OAEP padding,
/// and text with no prefix.
///
/// # Errors
///
/// As for [`decrypt`](super::decrypt), if the blocks were not made with this packing.
pub fn unpack_found(
    blocks: &[BigInt],
    packing: &Packing,
    n: &BigInt,
    observer: &mut dyn Observer,
) -> Result<Vec<u8>> {
    if packing.framing.is_none() {
        let unpadded: Option<Vec<_>> = blocks.iter().map(|m| without_padding(m, n)).collect();
        if let Some(pieces) = unpadded
            && let Some((_, name)) = pieces.first()
        {
            observer.remark(&format!("the message had {name} padding, which was removed"));
            return Ok(pieces.into_iter().flat_map(|(bytes, _)| bytes).collect());
        }
        let bare: Vec<u8> = blocks.iter().flat_map(|m| widened(m, 0)).collect();
        let is_readable = |text: &str| text.chars().all(|c| c.is_whitespace() || !c.is_control());
        if packing.block.is_none()
            && !blocks.contains(&BigInt::ZERO)
            && str::from_utf8(&bare).is_ok_and(is_readable)
        {
            observer.remark("the blocks have no prefix, and were read as text");
            return Ok(bare);
        }
    }
    Ok(packing.for_modulus(n)?.unpack(blocks, 0, true, observer)?.concat())
}

/// `bytes` as text, or in hex if they are not UTF-8. `blocks` are the numbers that they came from.
pub fn as_answer(bytes: Vec<u8>, blocks: Vec<BigInt>, observer: &mut dyn Observer) -> Answer {
    let shown = String::from_utf8(bytes).unwrap_or_else(|error| {
        observer.remark("the result is not text, so its bytes are shown in hex");
        text::to_hex(error.as_bytes())
    });
    Answer::Text(shown, blocks)
}
