//! Reading a file that may hold a private key.

use crate::secret::Bytes;
use std::io::{self, Read};

/// The first `limit` bytes of `input`, or all of it, in memory that is wiped.
///
/// A vector that grew by itself would leave copies of a secret behind, and one with room for `limit`
/// bytes would be slow to wipe. So each buffer that fills up is copied to a larger one, and wiped.
///
/// # Errors
///
/// Those of `input`.
pub fn read_wiped(mut input: impl Read, limit: usize) -> io::Result<Bytes> {
    let (mut bytes, mut room) = (Bytes::default(), limit.min(1 << 14));
    loop {
        // The spare byte keeps `read_to_end` from making room to look for the end.
        let mut larger = Bytes::new(Vec::with_capacity(room + 1));
        larger.extend_from_slice(&bytes);
        bytes = larger;
        (&mut input).take((room - bytes.len()) as u64).read_to_end(&mut bytes)?;
        if bytes.len() < room || room == limit {
            return Ok(bytes);
        }
        room = limit.min(room.saturating_mul(4));
    }
}

#[test]
fn reading_stops_at_the_end_or_at_the_limit() {
    let data = crate::secret::Random::seeded(1).bytes(300_000);
    let sizes = [0, 1, 16_383, 16_384, 16_385, 65_536, 65_537, 300_000];
    for length in sizes {
        for limit in sizes {
            assert_eq!(*read_wiped(&data[..length], limit).unwrap(), data[..length.min(limit)]);
        }
    }
}
