//! The extensions of a certificate or request, decoded once (RFC 5280, 4.2).

use super::alt_name::AltName;
use der::asn1::ObjectIdentifier as Oid;
use der::oid::AssociatedOid;
use der::{Decode, Tag, Tagged};
use std::collections::HashSet;
use x509_cert::ext::Extension;
use x509_cert::ext::pkix::{
    AuthorityKeyIdentifier, BasicConstraints, CertificatePolicies, CrlDistributionPoints,
    ExtendedKeyUsage, NameConstraints, PolicyConstraints, SubjectAltName, SubjectKeyIdentifier,
};

pub const SERVER_AUTH: Oid = Oid::new_unwrap("1.3.6.1.5.5.7.3.1");
pub const CLIENT_AUTH: Oid = Oid::new_unwrap("1.3.6.1.5.5.7.3.2");
pub const EMAIL_PROTECTION: Oid = Oid::new_unwrap("1.3.6.1.5.5.7.3.4");
const PURPOSES: [(Oid, &str); 7] = [
    (SERVER_AUTH, "serverAuth"),
    (CLIENT_AUTH, "clientAuth"),
    (Oid::new_unwrap("1.3.6.1.5.5.7.3.3"), "codeSigning"),
    (EMAIL_PROTECTION, "emailProtection"),
    (Oid::new_unwrap("1.3.6.1.5.5.7.3.8"), "timeStamping"),
    (Oid::new_unwrap("1.3.6.1.5.5.7.3.9"), "OCSPSigning"),
    (Oid::new_unwrap("2.5.29.37.0"), "anyExtendedKeyUsage"),
];

const KEY_USAGE: Oid = Oid::new_unwrap("2.5.29.15");
/// In the order of their bits.
const KEY_USAGES: [&str; 9] = [
    "digitalSignature",
    "nonRepudiation",
    "keyEncipherment",
    "dataEncipherment",
    "keyAgreement",
    "keyCertSign",
    "cRLSign",
    "encipherOnly",
    "decipherOnly",
];

/// These restrict a chain whether or not they are marked critical, and rsakit does not apply them.
const UNSUPPORTED_CONSTRAINTS: [(Oid, &str); 5] = [
    (NameConstraints::OID, "name constraints"),
    (PolicyConstraints::OID, "policy constraints"),
    (Oid::new_unwrap("1.3.6.1.5.5.7.1.7"), "limits on IP addresses"),
    (Oid::new_unwrap("1.3.6.1.5.5.7.1.8"), "limits on AS numbers"),
    (Oid::new_unwrap("1.3.6.1.5.5.7.1.14"), "the extension of a proxy certificate"),
];

const NETSCAPE_TYPE: Oid = Oid::new_unwrap("2.16.840.1.113730.1.1");

/// BasicConstraints. The type in `x509-cert` refuses a path length over 255, which Java writes.
#[derive(der::Sequence)]
struct Constraints {
    is_ca: Option<bool>,
    path_length: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct Extensions {
    pub is_ca: bool,
    /// How many CAs may stand between this one and a leaf.
    pub path_length: Option<u64>,
    /// None means that any use is allowed.
    pub key_usage: Option<Vec<&'static str>>,
    /// The extended key usage. None means any.
    pub purposes: Option<Vec<Oid>>,
    pub alt_names: Vec<AltName>,
    pub key_id: Option<Vec<u8>>,
    pub authority: AuthorityKeyIdentifier,
    /// Each says what rsakit cannot check, such as "name constraints".
    pub unchecked: Vec<String>,
}

impl Extensions {
    pub fn decode(all: &[Extension]) -> Self {
        let mut decoded = Self::default();
        let mut seen = HashSet::new();
        for extension in all {
            if !seen.insert(extension.extn_id) {
                decoded.unchecked.push(format!("the extension {} twice", extension.extn_id));
            } else if decoded.add(extension).is_err() {
                decoded.unchecked.push(format!("a malformed extension, {}", extension.extn_id));
            }
        }
        decoded
    }

    fn add(&mut self, extension: &Extension) -> der::Result<()> {
        let value = extension.extn_value.as_bytes();
        match extension.extn_id {
            BasicConstraints::OID => {
                let constraints = Constraints::from_der(value)?;
                self.is_ca = constraints.is_ca.unwrap_or(false);
                self.path_length = constraints.path_length;
            }
            // These play no part in a path, but other verifiers refuse them if they are malformed.
            CrlDistributionPoints::OID if !extension.critical => {
                drop(CrlDistributionPoints::from_der(value)?)
            }
            NETSCAPE_TYPE if !extension.critical => drop(der::asn1::BitString::from_der(value)?),
            KEY_USAGE => self.key_usage = Some(key_usages(value)?),
            ExtendedKeyUsage::OID => self.purposes = Some(ExtendedKeyUsage::from_der(value)?.0),
            SubjectAltName::OID => {
                self.alt_names =
                    SubjectAltName::from_der(value)?.0.iter().map(AltName::decoded).collect()
            }
            SubjectKeyIdentifier::OID if !extension.critical => {
                self.key_id = Some(SubjectKeyIdentifier::from_der(value)?.0.as_bytes().into())
            }
            AuthorityKeyIdentifier::OID if !extension.critical => {
                self.authority = AuthorityKeyIdentifier::from_der(value)?
            }
            // Any policy is acceptable, since the user asks for none and policy constraints are refused.
            CertificatePolicies::OID => {}
            oid => match UNSUPPORTED_CONSTRAINTS.iter().find(|(known, _)| *known == oid) {
                Some(&(_, name)) => self.unchecked.push(name.into()),
                None if extension.critical => {
                    self.unchecked.push(format!("an unknown critical extension, {oid}"))
                }
                None => {}
            },
        }
        Ok(())
    }

    /// Whether its key usage, if it states one, includes `usage`.
    pub fn allows(&self, usage: &str) -> bool {
        self.key_usage.as_ref().is_none_or(|usages| usages.contains(&usage))
    }

    pub fn purpose_names(&self) -> Vec<String> {
        let name = |oid: &Oid| {
            PURPOSES
                .iter()
                .find(|(known, _)| known == oid)
                .map_or(oid.to_string(), |&(_, name)| name.into())
        };
        self.purposes.iter().flatten().map(name).collect()
    }
}

/// Several public roots leave trailing zero bits here, which the typed decoder refuses.
fn key_usages(value: &[u8]) -> der::Result<Vec<&'static str>> {
    let string = der::asn1::AnyRef::from_der(value)?;
    string.tag().assert_eq(Tag::BitString)?;
    let Some((&unused_bits, bytes)) = string.value().split_first() else {
        return Err(Tag::BitString.value_error().into());
    };
    let bit_count = (8 * bytes.len()).saturating_sub(unused_bits.into());
    let is_set = |bit: usize| bit < bit_count && bytes[bit / 8] & (0x80 >> (bit % 8)) != 0;
    let usages: Vec<_> = KEY_USAGES
        .into_iter()
        .enumerate()
        .filter(|&(bit, _)| is_set(bit))
        .map(|(_, name)| name)
        .collect();
    if usages.is_empty() { Err(Tag::BitString.value_error().into()) } else { Ok(usages) }
}
