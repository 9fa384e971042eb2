//! Watching a block being decoded, for `lab explain`.

/// A value inside the decoding, by its name in RFC 8017.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    MaskedSeed,
    Seed,
    MaskedDb,
    Db,
    /// PSS's salted hash.
    H,
    /// One byte, which is 1 if the padding of PKCS #1 v1.5 is good and 0 if not.
    IsGood,
}

/// Receives each value as it is computed. The real commands pass `()`, which compiles to nothing.
pub trait FieldObserver {
    fn field(&mut self, field: Field, bytes: &[u8]);
}

impl FieldObserver for () {
    #[inline]
    fn field(&mut self, _: Field, _: &[u8]) {}
}
