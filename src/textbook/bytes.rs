//! Text as numbers without an alphabet: its UTF-8 bytes, or its digest.

use super::Alphabet;
use crate::diagnostic::{Advice, Setting};
use crate::math::{BigInt, Observer, brief, mistake};
use crate::text::{quoted, to_hex};
use crate::working::steps::{equation, heading, note};
use crate::{ErrorKind, Hash, Result};
use num_bigint::Sign;
use num_traits::Zero;

/// The UTF-8 bytes of `text` as one big-endian number, or as the longest blocks that are sure to be below n.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if a byte is not below n, or if a block would start with NUL.
pub fn text_to_blocks(text: &str, n: &BigInt, observer: &mut dyn Observer) -> Result<Vec<BigInt>> {
    let number = |bytes: &[u8]| BigInt::from_bytes_be(Sign::Plus, bytes);
    let length = if number(text.as_bytes()) < *n {
        text.len()
    } else {
        (n.bits().saturating_sub(1) / 8) as usize
    };
    let mut pieces: Vec<_> = text.as_bytes().chunks(length.max(1)).collect();
    if text.is_empty() {
        // An empty text is the single block 0.
        pieces.push(&[]);
    }
    heading!(observer, "The text as numbers");
    note!(observer, "The text is: {}", text);
    note!(
        observer,
        "A computer stores it as bytes (UTF-8), shown here in hex. Bytes that are written side \
         by side make one number. Each number must be less than the modulus $n$, so a long \
         text is cut into blocks."
    );
    let mut blocks = Vec::new();
    for piece in &pieces {
        if number(piece) >= *n {
            return Err(mistake(
                format!("n = {} is too small for the byte {}", brief(n), brief(&number(piece))),
                "text needs an n above 255, such as 17·19 = 323",
            ));
        } else if piece.starts_with(&[0]) {
            return Err(mistake(
                "a block of the text starts with a NUL byte, which would be lost when it becomes \
                 a number",
                "give the blocks as numbers",
            ));
        }
        blocks.push(number(piece));
        equation!(
            observer,
            "{} → {}",
            format!("0x{}", to_hex(piece).to_uppercase()),
            number(piece)
        );
    }
    Ok(blocks)
}

/// The text that [`text_to_blocks`] made these blocks from.
///
/// # Errors
///
/// [`ErrorKind::NoAnswer`] if the bytes are not UTF-8.
pub fn blocks_to_text(blocks: &[BigInt]) -> Result<String> {
    let bytes = blocks
        .iter()
        .filter(|block| !block.is_zero())
        .flat_map(|block| block.magnitude().to_bytes_be());
    String::from_utf8(bytes.collect()).map_err(|_| {
        ErrorKind::NoAnswer.because("the result is not UTF-8 text").with_hint(
            Advice::text("check the key")
                .or(Advice::LeaveOut(Setting::AS_TEXT))
                .and("the numbers are then shown"),
        )
    })
}

/// Advice on other ways to read the blocks: as bytes with PKCS#1 v1.5 padding, or in an alphabet.
pub fn other_readings(blocks: &[BigInt], n: &BigInt) -> Option<Advice> {
    let padded = blocks.iter().map(|block| without_padding(block, n)).collect::<Option<Vec<_>>>();
    let padded = padded.map(|parts| match String::from_utf8(parts.concat()) {
        Ok(text) => format!("it has PKCS#1 v1.5 padding, around {}", quoted(&text)),
        Err(_) => "it has PKCS#1 v1.5 padding, around bytes that are not text".into(),
    });
    padded.map(Advice::Text).or_else(|| Alphabet::readings(blocks, n))
}

/// The message inside PKCS#1 v1.5 padding: 00, then 01 or 02, eight or more nonzero bytes, and 00.
fn without_padding(block: &BigInt, n: &BigInt) -> Option<Vec<u8>> {
    let bytes = block.magnitude().to_bytes_be();
    let end = bytes.iter().position(|&byte| byte == 0)?;
    let has_one_leading_zero = bytes.len() as u64 + 1 == n.bits().div_ceil(8);
    let is_padded = has_one_leading_zero && matches!(bytes[0], 1 | 2) && end > 8;
    is_padded.then(|| bytes[end + 1..].to_vec())
}

/// The digest of `text` as a big-endian number, modulo n.
pub fn text_to_digest(text: &str, hash: Hash, n: &BigInt, observer: &mut dyn Observer) -> BigInt {
    let digest = hash.of(&[text.as_bytes()]);
    let h = BigInt::from_bytes_be(Sign::Plus, &digest);
    heading!(observer, "The digest of the text");
    note!(observer, "The text is: {}", text);
    note!(
        observer,
        "Its {} digest, in hex, is {}. Read that as a number $h$, and reduce it to get the \
         message $m$.",
        hash.name(),
        to_hex(&digest)
    );
    equation!(observer, "m = h mod n = {} mod {} = {}", h, n, (&h % n));
    h % n
}
