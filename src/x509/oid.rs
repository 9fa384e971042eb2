//! An object identifier of any size. The type in `der` stops at arcs of 32 bits, but a UUID under 2.25 has 128.

use der::asn1::{Any, ObjectIdentifier as Oid};
use der::{DecodeValue, EncodeValue, FixedTag, Header, Length, Reader, Tag, Writer};
use num_bigint::BigUint;
use std::fmt;

/// In bytes. Showing a longer one would only waste time.
const MAX_LENGTH: usize = 256;

/// It holds the content of the encoding, and displays with dots.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AnyOid(Vec<u8>);

impl AnyOid {
    /// None if it is too large for `der`, and so is none that rsakit knows.
    pub fn short(&self) -> Option<Oid> {
        // `der` may take a large arc for another one. Up to 2.39, and with 28 bits each, none is large.
        let is_small = self.0.first().is_some_and(|&first| first < 120)
            && self.arcs().all(|digits| digits.len() <= 4);
        Oid::from_bytes(&self.0).ok().filter(|oid| is_small || oid.to_string() == self.to_string())
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn is(&self, other: Oid) -> bool {
        self.0 == other.as_bytes()
    }

    /// An arc is written in base 128, and its last byte is the one without the top bit.
    fn arcs(&self) -> impl Iterator<Item = &[u8]> {
        self.0.split_inclusive(|byte| byte & 0x80 == 0)
    }
}

impl From<Oid> for AnyOid {
    fn from(oid: Oid) -> Self {
        Self(oid.as_bytes().into())
    }
}

impl fmt::Display for AnyOid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut numbers = self.arcs().map(|digits| {
            digits.iter().fold(BigUint::ZERO, |number, digit| number * 128u8 + (digit & 0x7f))
        });
        // The first number is 40 times the first arc, which is at most 2, plus the second.
        let both = numbers.next().unwrap_or_default();
        let first = (&both / 40u8).min(2u8.into());
        write!(f, "{first}.{}", both - &first * 40u8)?;
        numbers.try_for_each(|number| write!(f, ".{number}"))
    }
}

impl FixedTag for AnyOid {
    const TAG: Tag = Tag::ObjectIdentifier;
}

impl<'a> DecodeValue<'a> for AnyOid {
    type Error = der::Error;

    fn decode_value<R: Reader<'a>>(reader: &mut R, header: Header) -> der::Result<Self> {
        let oid = Self(Any::decode_value(reader, header)?.value().into());
        let is_complete = oid.0.last().is_some_and(|byte| byte & 0x80 == 0);
        let has_leading_zero = oid.arcs().any(|digits| digits[0] == 0x80);
        if !is_complete || has_leading_zero || oid.0.len() > MAX_LENGTH {
            return Err(Self::TAG.value_error().into());
        }
        Ok(oid)
    }
}

impl EncodeValue for AnyOid {
    fn value_len(&self) -> der::Result<Length> {
        self.0.len().try_into()
    }

    fn encode_value(&self, writer: &mut impl Writer) -> der::Result<()> {
        writer.write(&self.0)
    }
}

#[test]
fn a_short_oid_has_the_same_arcs() {
    let mut random = crate::secret::Random::seeded(1);
    let contents = (0..20_000).map(|index| random.bytes(1 + index % 9));
    let encodings = contents.map(|content| [&[6, content.len() as u8], &content[..]].concat());
    let all = encodings.filter_map(|encoded| <AnyOid as der::Decode>::from_der(&encoded).ok());
    let pairs: Vec<_> = all.filter_map(|oid| Some((oid.short()?, oid))).collect();
    assert!(pairs.len() > 1000);
    pairs.iter().for_each(|(short, oid)| assert_eq!(short.to_string(), oid.to_string()));
}
