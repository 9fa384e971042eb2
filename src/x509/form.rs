//! The ASN.1 of RFC 5280, where `x509-cert` is narrower than the standard: its types refuse a date before
//! 1970, an OID with a large arc, and a CRL of version 1.

use super::oid::AnyOid;
use der::asn1::{Any, AnyRef, BitStringRef, IntRef, OctetStringRef};
use der::{Decode, Reader, Sequence, SliceReader, Tag, Tagged};
use x509_cert::Version;
use x509_cert::spki::{AlgorithmIdentifierRef, SubjectPublicKeyInfoRef};

#[derive(Sequence)]
pub struct Certificate<'a> {
    pub signed: TbsCertificate<'a>,
    algorithm: AlgorithmIdentifierRef<'a>,
    signature: BitStringRef<'a>,
}

#[derive(Sequence)]
pub struct TbsCertificate<'a> {
    #[asn1(context_specific = "0", default = "Default::default")]
    version: Version,
    serial_number: IntRef<'a>,
    algorithm: AlgorithmIdentifierRef<'a>,
    pub issuer: AnyRef<'a>,
    pub validity: Vec<AnyRef<'a>>,
    pub subject: AnyRef<'a>,
    key_info: SubjectPublicKeyInfoRef<'a>,
    #[asn1(context_specific = "1", tag_mode = "IMPLICIT", optional = "true")]
    issuer_unique_id: Option<BitStringRef<'a>>,
    #[asn1(context_specific = "2", tag_mode = "IMPLICIT", optional = "true")]
    subject_unique_id: Option<BitStringRef<'a>>,
    #[asn1(context_specific = "3", optional = "true")]
    extensions: Option<Vec<Extension<'a>>>,
}

#[derive(Sequence)]
pub struct Extension<'a> {
    pub oid: AnyOid,
    #[asn1(default = "Default::default")]
    pub critical: bool,
    pub value: &'a OctetStringRef,
}

/// AttributeTypeAndValue, of which names are made.
#[derive(Clone, Debug, Sequence)]
pub struct Attribute {
    pub oid: AnyOid,
    pub value: Any,
}

/// One entry of a CRL.
#[derive(Sequence)]
pub struct Revoked<'a> {
    pub serial_number: IntRef<'a>,
    pub date: AnyRef<'a>,
    pub extensions: Option<AnyRef<'a>>,
}

/// The values that stand in a row in `content`.
pub fn members<'a, T: Decode<'a, Error = der::Error>>(content: &'a [u8]) -> der::Result<Vec<T>> {
    let mut reader = SliceReader::new(content)?;
    let mut all = Vec::new();
    while !reader.is_finished() {
        all.push(reader.decode()?);
    }
    Ok(all)
}

/// The attributes of each part of a name.
pub fn name_parts(name: AnyRef) -> der::Result<Vec<Vec<Attribute>>> {
    name.tag().assert_eq(Tag::Sequence)?;
    let attributes = |part: AnyRef| {
        part.tag().assert_eq(Tag::Set)?;
        members(part.value())
    };
    members(name.value())?.into_iter().map(attributes).collect()
}

/// For a rule of RFC 5280 that the decoder does not apply, such as that a list is not empty.
pub fn require(rule_holds: bool) -> der::Result<()> {
    if rule_holds { Ok(()) } else { Err(Tag::Sequence.value_error().into()) }
}
