//! The extensions of a certificate or request, decoded once (RFC 5280, 4.2).

use super::alt_name::AltName;
use super::form::require;
use super::general_name::GeneralName;
use super::name::Name;
use super::name_constraints::NameConstraints;
use super::oid::AnyOid;
use crate::key_encoding::asn1::Node;
use der::asn1::{Any, BitString, Int, ObjectIdentifier as Oid, OctetString};
use der::oid::AssociatedOid;
use der::oid::db::rfc5280;
use der::{Decode, Tag, Tagged};
use std::collections::HashSet;
use x509_cert::ext::pkix::certpolicy::PolicyQualifierInfo;
use x509_cert::ext::pkix::{
    AuthorityKeyIdentifier, BasicConstraints, CertificatePolicies, CrlDistributionPoints,
    ExtendedKeyUsage, KeyUsage, PolicyConstraints, SubjectAltName, SubjectKeyIdentifier,
};

const PURPOSES: [(Oid, &str); 7] = [
    (rfc5280::ID_KP_SERVER_AUTH, "serverAuth"),
    (rfc5280::ID_KP_CLIENT_AUTH, "clientAuth"),
    (rfc5280::ID_KP_CODE_SIGNING, "codeSigning"),
    (rfc5280::ID_KP_EMAIL_PROTECTION, "emailProtection"),
    (rfc5280::ID_KP_TIME_STAMPING, "timeStamping"),
    (rfc5280::ID_KP_OCSP_SIGNING, "OCSPSigning"),
    (rfc5280::ANY_EXTENDED_KEY_USAGE, "anyExtendedKeyUsage"),
];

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
const UNSUPPORTED_CONSTRAINTS: [(Oid, &str); 4] = [
    (PolicyConstraints::OID, "policy constraints"),
    (Oid::new_unwrap("1.3.6.1.5.5.7.1.7"), "limits on IP addresses"),
    (Oid::new_unwrap("1.3.6.1.5.5.7.1.8"), "limits on AS numbers"),
    (Oid::new_unwrap("1.3.6.1.5.5.7.1.14"), "the extension of a proxy certificate"),
];

const ANY_POLICY: Oid = Oid::new_unwrap("2.5.29.32.0");
const NETSCAPE_TYPE: Oid = Oid::new_unwrap("2.16.840.1.113730.1.1");

/// BasicConstraints. The type in `x509-cert` refuses a path length over 255, which Java writes.
#[derive(der::Sequence)]
struct Constraints {
    is_ca: Option<bool>,
    path_length: Option<u64>,
}

/// PolicyInformation. The type in `x509-cert` refuses the OIDs under 2.25 and 2.999, which are valid.
#[derive(der::Sequence)]
struct Policy {
    id: AnyOid,
    qualifiers: Option<Vec<PolicyQualifierInfo>>,
}

/// AuthorityKeyIdentifier.
#[derive(Clone, Debug, Default, der::Sequence)]
pub struct Authority {
    #[asn1(context_specific = "0", tag_mode = "IMPLICIT", optional = "true")]
    pub key_identifier: Option<OctetString>,
    #[asn1(context_specific = "1", tag_mode = "IMPLICIT", optional = "true")]
    issuer: Option<Vec<Any>>,
    #[asn1(context_specific = "2", tag_mode = "IMPLICIT", optional = "true")]
    pub serial_number: Option<Int>,
}

impl Authority {
    /// The names of the issuer's issuer.
    pub fn issuer_names(&self) -> der::Result<Vec<GeneralName>> {
        GeneralName::read_all(self.issuer.as_deref().unwrap_or_default())
    }
}

/// Where a CRL for a certificate is published.
#[derive(Clone, Debug, der::Sequence)]
pub struct DistributionPoint {
    #[asn1(context_specific = "0", optional = "true")]
    name: Option<Any>,
    /// If this is there, that CRL lists only the certificates revoked for these reasons.
    #[asn1(context_specific = "1", tag_mode = "IMPLICIT", optional = "true")]
    pub reasons: Option<BitString>,
    #[asn1(context_specific = "2", tag_mode = "IMPLICIT", optional = "true")]
    crl_issuer: Option<Vec<Any>>,
}

impl DistributionPoint {
    pub fn names(&self, crl_issuer: &Name) -> der::Result<Vec<GeneralName>> {
        let names = |name| GeneralName::of_distribution_point(name, crl_issuer);
        self.name.as_ref().map_or(Ok(Vec::new()), names)
    }

    /// Who signs that CRL. Empty if the certificate's issuer does.
    pub fn crl_issuers(&self) -> der::Result<Vec<GeneralName>> {
        GeneralName::read_all(self.crl_issuer.as_deref().unwrap_or_default())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Extensions {
    /// The type of each, in their order.
    present: Vec<AnyOid>,
    pub is_ca: bool,
    /// How many CAs may stand between this one and a leaf.
    pub path_length: Option<u64>,
    /// None means that any use is allowed.
    pub key_usage: Option<Vec<&'static str>>,
    /// The first byte of the key usage as it is written, even if the extension is malformed.
    pub key_usage_byte: Option<u8>,
    /// The extended key usage. None means any.
    pub purposes: Option<Vec<Oid>>,
    /// The purposes that are not in `purposes`, because their OIDs are too large for it.
    pub long_purposes: Vec<AnyOid>,
    pub alt_names: Vec<AltName>,
    /// The same names, in the form in which constraints are applied to them.
    pub general_names: Vec<GeneralName>,
    pub name_constraints: Option<NameConstraints>,
    pub distribution_points: Vec<DistributionPoint>,
    pub key_id: Option<Vec<u8>>,
    pub authority: Authority,
    /// Each says what rsakit cannot check, such as "policy constraints".
    pub unchecked: Vec<String>,
}

/// One extension, with its value not yet decoded.
struct Extension<'a> {
    oid: AnyOid,
    critical: bool,
    value: &'a [u8],
}

impl<'a> Extension<'a> {
    fn read(node: &Node<'a>) -> Option<Self> {
        let members = node.children().ok()?;
        let oid = members.first()?.any.decode_as().ok()?;
        let critical = matches!(&members[..], [_, flag, _] if flag.any.value() != [0]);
        Some(Self { oid, critical, value: members.last()?.any.value() })
    }
}

impl Extensions {
    /// Whatever is wrong with one of them is listed in `unchecked`, and the others are still read.
    pub fn read(all: &[Node]) -> Self {
        let mut decoded = Self::default();
        let mut seen = HashSet::new();
        for node in all {
            let Some(extension) = Extension::read(node) else {
                decoded.unchecked.push("an extension that cannot be read".into());
                continue;
            };
            let oid = &extension.oid;
            decoded.present.push(oid.clone());
            if !seen.insert(oid.clone()) {
                decoded.unchecked.push(format!("the extension {oid} twice"));
            } else if decoded.add(&extension).is_err() {
                let name = name_of(oid).map_or(oid.to_string(), String::from);
                decoded.unchecked.push(format!("a malformed extension, {name}"));
            }
        }
        decoded
    }

    fn add(&mut self, extension: &Extension) -> der::Result<()> {
        let value = extension.value;
        let Some(oid) = extension.oid.short() else {
            self.pass_over(extension);
            return Ok(());
        };
        match oid {
            BasicConstraints::OID => {
                let constraints = Constraints::from_der(value)?;
                self.is_ca = constraints.is_ca.unwrap_or(false);
                self.path_length = constraints.path_length;
            }
            rfc5280::ID_CE_NAME_CONSTRAINTS => {
                self.name_constraints = Some(NameConstraints::from_der(value)?)
            }
            CrlDistributionPoints::OID if !extension.critical => {
                let points = Vec::<DistributionPoint>::from_der(value)?;
                for point in &points {
                    point.names(&Name::read(&[])).and(point.crl_issuers())?;
                }
                self.distribution_points = points;
            }
            // This plays no part in a path, but other verifiers refuse it if it is malformed.
            NETSCAPE_TYPE if !extension.critical => drop(BitString::from_der(value)?),
            KeyUsage::OID => {
                self.key_usage_byte = first_byte_of_bits(value);
                self.key_usage = Some(key_usages(value)?);
            }
            ExtendedKeyUsage::OID => {
                let purposes = Vec::<AnyOid>::from_der(value)?;
                require(!purposes.is_empty())?;
                self.purposes = Some(purposes.iter().filter_map(AnyOid::short).collect());
                self.long_purposes =
                    purposes.into_iter().filter(|oid| oid.short().is_none()).collect();
            }
            SubjectAltName::OID => {
                self.general_names = GeneralName::read_all(&Vec::from_der(value)?)?;
                let names = &self.general_names;
                self.alt_names = names.iter().map(AltName::decoded).collect();
                let is_bad_address = |name: &GeneralName| match name {
                    GeneralName::Ip(address) => ![4, 16].contains(&address.len()),
                    _ => false,
                };
                let is_well_formed = !names.is_empty() && !names.iter().any(is_bad_address);
                require(is_well_formed || !extension.critical)?;
            }
            SubjectKeyIdentifier::OID if !extension.critical => {
                self.key_id = Some(SubjectKeyIdentifier::from_der(value)?.0.as_bytes().into())
            }
            AuthorityKeyIdentifier::OID if !extension.critical => {
                self.authority = Authority::from_der(value)?;
                self.authority.issuer_names()?;
            }
            // Any policy is acceptable, since the user asks for none and policy constraints are refused.
            CertificatePolicies::OID if extension.critical => check_policies(value)?,
            rfc5280::ID_CE_POLICY_MAPPINGS | rfc5280::ID_CE_INHIBIT_ANY_POLICY
                if extension.critical =>
            {
                self.unchecked.push("policy constraints".into())
            }
            // RFC 5280, 6.1.4 (a).
            rfc5280::ID_CE_POLICY_MAPPINGS => {
                let mappings = Vec::<Vec<AnyOid>>::from_der(value)?;
                require(!mappings.iter().flatten().any(|policy| policy.is(ANY_POLICY)))?;
            }
            oid => match UNSUPPORTED_CONSTRAINTS.iter().find(|(known, _)| *known == oid) {
                Some(&(_, name)) => self.unchecked.push(name.into()),
                None => self.pass_over(extension),
            },
        }
        Ok(())
    }

    fn pass_over(&mut self, extension: &Extension) {
        if extension.critical {
            self.unchecked.push(format!("an unknown critical extension, {}", extension.oid));
        }
    }

    /// Whether its key usage, if it states one, includes `usage`.
    pub fn allows(&self, usage: &str) -> bool {
        self.key_usage.as_ref().is_none_or(|usages| usages.contains(&usage))
    }

    /// Whether its extended key usage, if it states one, includes `purpose`.
    pub fn allows_purpose(&self, purpose: Oid) -> bool {
        self.purposes.as_ref().is_none_or(|purposes| purposes.contains(&purpose))
    }

    /// For the extensions of a request: the name of each one that `granted` does not satisfy.
    /// Alternative names are not compared here.
    pub fn not_granted_in(&self, granted: &Self) -> Vec<String> {
        let is_granted = |oid: Oid| match oid {
            BasicConstraints::OID => {
                (self.is_ca, self.path_length) == (granted.is_ca, granted.path_length)
            }
            KeyUsage::OID => self
                .key_usage
                .as_ref()
                .is_some_and(|usages| usages.iter().all(|usage| granted.allows(usage))),
            ExtendedKeyUsage::OID => self
                .purposes
                .as_ref()
                .filter(|_| self.long_purposes.is_empty())
                .is_some_and(|purposes| purposes.iter().all(|&oid| granted.allows_purpose(oid))),
            SubjectAltName::OID => !self.alt_names.is_empty(),
            SubjectKeyIdentifier::OID => true,
            _ => false,
        };
        let name = |oid: &AnyOid| match oid.short() {
            Some(BasicConstraints::OID) if self.is_ca && !granted.is_ca => {
                "basicConstraints (CA:TRUE)".into()
            }
            Some(ExtendedKeyUsage::OID) => {
                format!("extendedKeyUsage ({})", self.purpose_names().join(", "))
            }
            _ => name_of(oid).map_or(format!("the extension {oid}"), String::from),
        };
        self.present.iter().filter(|oid| !oid.short().is_some_and(is_granted)).map(name).collect()
    }

    pub fn purpose_names(&self) -> Vec<String> {
        let name = |oid: &Oid| {
            PURPOSES
                .iter()
                .find(|(known, _)| known == oid)
                .map_or(oid.to_string(), |&(_, name)| name.into())
        };
        let long_names = self.long_purposes.iter().map(AnyOid::to_string);
        self.purposes.iter().flatten().map(name).chain(long_names).collect()
    }
}

fn name_of(extension: &AnyOid) -> Option<&'static str> {
    let name = der::oid::db::DB.by_oid(&extension.short()?)?;
    Some(name.trim_start_matches("id-ce-").trim_start_matches("id-pe-"))
}

fn first_byte_of_bits(value: &[u8]) -> Option<u8> {
    let irregularities = Default::default();
    Node::root(value, &irregularities).ok()?.content(Tag::BitString).ok()?.get(1).copied()
}

/// There is at least one policy, and each is named once, by an OID (RFC 5280, 4.2.1.4).
fn check_policies(value: &[u8]) -> der::Result<()> {
    let policies = Vec::<Policy>::from_der(value)?;
    require(!policies.is_empty())?;
    let mut seen = HashSet::new();
    for Policy { id, qualifiers } in &policies {
        require(seen.insert(id))?;
        require(qualifiers.as_ref().is_none_or(|qualifiers| !qualifiers.is_empty()))?;
    }
    Ok(())
}

/// Several public roots leave trailing zero bits here, which the typed decoder refuses.
fn key_usages(value: &[u8]) -> der::Result<Vec<&'static str>> {
    let string = der::asn1::AnyRef::from_der(value)?;
    string.tag().assert_eq(Tag::BitString)?;
    let Some((&unused_bits, bytes)) = string.value().split_first() else {
        return Err(Tag::BitString.value_error().into());
    };
    require(unused_bits < 8)?;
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
