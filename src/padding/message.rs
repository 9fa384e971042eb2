//! Finding the message in a decrypted block without branching on its bytes.

use crate::secret::{Bytes, Mask, Public, declassify};

/// The index of the first byte that is `wanted`, and that byte. Both are 0 if there is none.
pub(super) fn find_first(bytes: &[u8], wanted: impl Fn(u64) -> Mask) -> (u64, u64) {
    let (mut index, mut value, mut searching) = (0, 0, Mask::TRUE);
    for (position, &byte) in (0..).zip(bytes) {
        let found = searching & wanted(byte.into());
        index = found.select(position, index);
        value = found.select(byte.into(), value);
        searching = searching & !found;
    }
    (index, value)
}

/// Returns the last `length` bytes as the plaintext. They and their length are no longer treated as
/// secret, because the caller receives them.
pub(super) fn release_tail(block: &[u8], length: u64) -> Bytes {
    let mut length = [length];
    declassify(&mut length, Public::Plaintext);
    let mut message = Bytes::new(block[block.len() - length[0] as usize..].to_vec());
    declassify(&mut message, Public::Plaintext);
    message
}
