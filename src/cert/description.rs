//! A certificate or request in words.

use super::signing_request::Request;
use crate::x509::algorithm;
use crate::x509::extensions::Extensions;
use crate::x509::subject_key;
use crate::x509::{Certificate, Name, Time};
use crate::{ErrorKind, text};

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
    /// What it has that verification refuses, such as name constraints.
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
            ("also has", list(&self.unchecked, "").filter(|text| !text.is_empty())),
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
            ..Description::new(self.subject(), self.extensions(), self.key_info(), signature)
        }
    }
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
