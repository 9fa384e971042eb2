//! A name of any kind, as extensions hold it (RFC 5280, 4.2.1.6).

use super::form::{self, require};
use super::name::Name;
use super::oid::AnyOid;
use der::asn1::{Any, AnyRef, Ia5StringRef};
use der::{Decode, Sequence, Tag, Tagged};
use x509_cert::ext::pkix::name::EdiPartyName;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GeneralName {
    Dns(String),
    Email(String),
    Uri(String),
    /// An address. In a name constraint, a mask follows it.
    Ip(Vec<u8>),
    Directory(Name),
    /// One that rsakit cannot interpret. Two with the same `kind` are of one type.
    Other {
        kind: String,
        value: Vec<u8>,
    },
}

#[derive(Sequence)]
struct OtherName {
    kind: AnyOid,
    #[asn1(context_specific = "0")]
    value: Any,
}

impl GeneralName {
    pub fn read(any: &Any) -> der::Result<Self> {
        let Tag::ContextSpecific { number, constructed } = any.tag() else {
            return Err(any.tag().unexpected_error(None).into());
        };
        let value = any.value();
        let text = || Ia5StringRef::new(value).map(|text| text.to_string());
        let untagged = |tag| AnyRef::new(tag, value);
        let other = |kind: String| Self::Other { kind, value: value.into() };
        Ok(match (number.value(), constructed) {
            (0, true) => other(untagged(Tag::Sequence)?.decode_as::<OtherName>()?.kind.to_string()),
            (1, false) => Self::Email(text()?),
            (2, false) => Self::Dns(text()?),
            (3, true) => other("an X.400 address".into()),
            (4, true) => Self::Directory(Name::from_any(AnyRef::from_der(value)?)?),
            (5, true) => {
                untagged(Tag::Sequence)?.decode_as::<EdiPartyName>()?;
                other("an EDI party".into())
            }
            (6, false) => Self::Uri(text()?),
            (7, false) => Self::Ip(value.into()),
            (8, false) => {
                untagged(Tag::ObjectIdentifier)?.decode_as::<AnyOid>()?;
                other("a registered ID".into())
            }
            _ => return Err(any.tag().unexpected_error(None).into()),
        })
    }

    pub fn read_all(all: &[Any]) -> der::Result<Vec<Self>> {
        all.iter().map(Self::read).collect()
    }

    /// The names in a DistributionPointName. A relative one continues the name of the CRL's issuer.
    pub fn of_distribution_point(point: &Any, crl_issuer: &Name) -> der::Result<Vec<Self>> {
        let is_tagged = |number| point.tag() == der::TagNumber(number).context_specific(true);
        if is_tagged(1) {
            return Ok(vec![Self::Directory(crl_issuer.with_part(form::members(point.value())?))]);
        }
        require(is_tagged(0))?;
        Self::read_all(&form::members(point.value())?)
    }
}
