//! The binary age format: a header that holds the file key once for each recipient, and then the
//! payload, which is sealed in chunks under a key derived from the file key.

pub mod envelope;
pub mod header;
pub mod payload;
pub mod recipient;
