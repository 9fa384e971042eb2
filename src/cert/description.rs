//! A certificate or request in words.

use super::signing_request::Request;
use crate::key_encoding::asn1::Node;
use crate::x509::algorithm;
use crate::x509::extensions::Extensions;
use crate::x509::subject_key;
use crate::x509::{Certificate, Name, Time};
use crate::{ErrorKind, Hash, text};
use der::DecodeOwned;
use der::oid::AssociatedOid;
use der::oid::db::rfc5280::ID_AD_CA_ISSUERS;
use x509_cert::ext::pkix::name::{DistributionPointName, GeneralName};
use x509_cert::ext::pkix::{AuthorityInfoAccessSyntax, CrlDistributionPoints};

/// What a certificate or a request says. Names are untrusted text, with their control characters escaped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// As in RFC 4514.
    pub subject: String,
    /// None for a request, as are the dates, the serial number and the fingerprint.
    pub issuer: Option<String>,
    /// The start of its validity.
    pub not_before: Option<Time>,
    /// The end of its validity.
    pub not_after: Option<Time>,
    /// Each with its kind, as in `DNS:www.example.test`.
    pub alt_names: Vec<String>,
    /// Whether it says `CA:TRUE`.
    pub is_ca: bool,
    /// How many CAs may stand between it and a leaf, if it limits that.
    pub path_length: Option<u64>,
    /// The key usages and the extended ones, by their names in RFC 5280. Empty if it states none.
    pub uses: Vec<String>,
    /// The key's algorithm, and its size or curve.
    pub key: String,
    /// For an RSA key, as [`crate::PublicKey::fingerprint`] gives it.
    pub key_fingerprint: Option<String>,
    /// The algorithm of its signature.
    pub signature: String,
    /// For a request with an RSA key, whether its own signature holds.
    pub is_signature_good: Option<bool>,
    /// In hex.
    pub serial_number: Option<String>,
    /// As [`Certificate::fingerprint`] gives it.
    pub fingerprint: Option<String>,
    /// The SHA-1 of its DER in hex, by which Windows and cloud consoles name a certificate.
    pub thumbprint: Option<String>,
    /// Where it says that its issuer's certificate can be fetched.
    pub issuer_urls: Vec<String>,
    /// Where it says that its issuer's CRL can be fetched.
    pub crl_urls: Vec<String>,
    /// What it has that verification refuses, such as policy constraints.
    pub unchecked: Vec<String>,
}

impl Description {
    /// What it describes: `certificate` or `request`.
    pub fn kind(&self) -> &'static str {
        if self.issuer.is_some() { "certificate" } else { "request" }
    }

    fn new(subject: &Name, extensions: &Extensions, key: &[u8], signature: String) -> Self {
        let key_usages = extensions.key_usage.iter().flatten().map(|usage| usage.to_string());
        Self {
            subject: subject.to_string(),
            issuer: None,
            not_before: None,
            not_after: None,
            alt_names: extensions.alt_names.iter().map(ToString::to_string).collect(),
            is_ca: extensions.is_ca,
            path_length: extensions.path_length,
            uses: key_usages.chain(extensions.purpose_names()).collect(),
            key: subject_key::describe(key),
            key_fingerprint: subject_key::rsa_key(key).ok().map(|key| key.fingerprint()),
            signature,
            is_signature_good: None,
            serial_number: None,
            fingerprint: None,
            thumbprint: None,
            issuer_urls: Vec::new(),
            crl_urls: Vec::new(),
            unchecked: extensions.unchecked.clone(),
        }
    }

    /// A label and a value for each thing that it says, in the order in which to show them.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let now = Time::now();
        let dated = |time: Time, remark: &str| format!("{time}{remark}");
        let list = |items: &[String], if_none: &str| {
            Some(if items.is_empty() { if_none.into() } else { items.join(", ") })
        };
        let if_any = |items: &[String]| (!items.is_empty()).then(|| items.join(", "));
        let ca = match (self.is_ca, self.path_length) {
            (false, _) => "no".into(),
            (true, None) => "yes".into(),
            (true, Some(length)) => format!("yes, with a path length of {length}"),
        };
        let verdict = match self.is_signature_good {
            Some(true) => ", good",
            Some(false) => ", BAD: the request was altered",
            None => "",
        };
        let lines = [
            ("subject", Some(self.subject.clone())),
            ("issuer", self.issuer.clone()),
            (
                "not before",
                self.not_before
                    .map(|start| dated(start, if now < start { " (not yet valid)" } else { "" })),
            ),
            (
                "not after",
                self.not_after.map(|end| dated(end, if now >= end { " (expired)" } else { "" })),
            ),
            ("alt names", list(&self.alt_names, "none")),
            ("CA", Some(ca)),
            ("uses", list(&self.uses, "not limited")),
            (
                "key",
                Some(
                    [Some(self.key.clone()), self.key_fingerprint.clone()]
                        .into_iter()
                        .flatten()
                        .collect::<Vec<_>>()
                        .join(", "),
                ),
            ),
            ("signature", Some(format!("{}{verdict}", self.signature))),
            ("serial", self.serial_number.clone()),
            (
                "fingerprint",
                self.fingerprint.as_ref().map(|fingerprint| format!("SHA-256 {fingerprint}")),
            ),
            (
                "thumbprint",
                self.thumbprint.as_ref().map(|thumbprint| format!("SHA-1 {thumbprint}")),
            ),
            ("issuer at", if_any(&self.issuer_urls)),
            ("CRL at", if_any(&self.crl_urls)),
            ("also has", if_any(&self.unchecked)),
        ];
        lines.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
    }
}

impl Certificate {
    /// All that it says, ready to be shown.
    pub fn describe(&self) -> Description {
        let signature = match self.algorithm_identifier() {
            Ok(identifier) => algorithm::describe(&identifier),
            Err(error) => error.to_string(),
        };
        Description {
            issuer: Some(self.issuer().to_string()),
            not_before: Some(self.not_before()),
            not_after: Some(self.not_after()),
            serial_number: Some(text::to_hex(self.serial_number().as_bytes()).to_uppercase()),
            fingerprint: Some(self.fingerprint()),
            thumbprint: Some(text::to_hex(&Hash::Sha1.of(&[self.as_der()])).to_uppercase()),
            issuer_urls: issuer_urls(self),
            crl_urls: crl_urls(self),
            ..Description::new(self.subject(), self.extensions(), self.key_info(), signature)
        }
    }
}

fn issuer_urls(certificate: &Certificate) -> Vec<String> {
    let places = extension_of::<AuthorityInfoAccessSyntax>(certificate).unwrap_or_default().0;
    let of_issuer = places.into_iter().filter(|place| place.access_method == ID_AD_CA_ISSUERS);
    of_issuer.filter_map(|place| url(place.access_location)).collect()
}

fn crl_urls(certificate: &Certificate) -> Vec<String> {
    let points = extension_of::<CrlDistributionPoints>(certificate).unwrap_or_default().0;
    let names = points.into_iter().flat_map(|point| match point.distribution_point {
        Some(DistributionPointName::FullName(names)) => names,
        _ => Vec::new(),
    });
    names.filter_map(url).collect()
}

fn url(name: GeneralName) -> Option<String> {
    let GeneralName::UniformResourceIdentifier(url) = name else { return None };
    Some(url.as_str().escape_debug().to_string())
}

/// An extension as it is written, to show or to copy. None if it is missing or malformed.
pub(super) fn extension_of<T: AssociatedOid + DecodeOwned>(certificate: &Certificate) -> Option<T> {
    let irregularities = Default::default();
    let fields = Node::root(certificate.signed_bytes(), &irregularities).ok()?.children().ok()?;
    let list = fields.last()?.children().ok()?.first()?.children().ok()?;
    let is_wanted = |extension: &&Node| extension.algorithm().is_ok_and(|(oid, _)| oid == T::OID);
    T::from_der(list.iter().find(is_wanted)?.children().ok()?.last()?.any.value()).ok()
}

impl Request {
    /// All that it asks for, ready to be shown.
    pub fn describe(&self) -> Description {
        let is_signature_good = match self.verified_key() {
            Ok(_) => Some(true),
            Err(error) => (error.kind() == ErrorKind::BadSignature).then_some(false),
        };
        Description {
            is_signature_good,
            ..Description::new(
                self.subject(),
                &self.extensions,
                &self.key_info,
                algorithm::describe(&self.structure.algorithm),
            )
        }
    }
}
