//! A CRL in words.

use crate::text;
use crate::x509::{Crl, Time, algorithm};
use num_bigint::BigUint;

/// How many entries [`CrlDescription::lines`] has at most.
const MAX_ENTRIES_SHOWN: usize = 100;

/// What a CRL says. Its issuer is untrusted text, with control characters escaped.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CrlDescription {
    /// As in RFC 4514.
    pub issuer: String,
    /// When it was made.
    pub this_update: Time,
    /// When it goes out of date.
    pub next_update: Option<Time>,
    /// Its CRL number, in decimal.
    pub number: Option<String>,
    /// The algorithm of its signature.
    pub signature: String,
    /// Each way in which it is not a plain list of all that its issuer has revoked.
    pub limits: Vec<String>,
    /// Its entries, in their order.
    pub revoked: Vec<Revocation>,
}

/// One entry of a CRL.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Revocation {
    /// In hex.
    pub serial_number: String,
    /// When the certificate was revoked.
    pub date: Time,
    /// Why, by its name in RFC 5280.
    pub reason: Option<&'static str>,
}

impl CrlDescription {
    /// How many of its entries [`Self::lines`] leaves out.
    pub fn entries_left_out(&self) -> usize {
        self.revoked.len().saturating_sub(MAX_ENTRIES_SHOWN)
    }

    /// A label and a value for each thing that it says. The end of a long list is left out.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let next_update = match self.next_update {
            Some(time) if time <= Time::now() => format!("{time} (out of date)"),
            Some(time) => time.to_string(),
            None => "not stated".into(),
        };
        let mut lines = vec![
            ("issuer", self.issuer.clone()),
            ("this update", self.this_update.to_string()),
            ("next update", next_update),
        ];
        lines.extend(self.number.clone().map(|number| ("number", number)));
        lines.push(("signature", self.signature.clone()));
        lines.extend(self.limits.iter().map(|limit| ("scope", limit.clone())));
        let count = self.revoked.len();
        lines.push((
            "entries",
            match count {
                0..=MAX_ENTRIES_SHOWN => count.to_string(),
                _ => format!("{count}, of which the first {MAX_ENTRIES_SHOWN} follow"),
            },
        ));
        for Revocation { serial_number, date, reason } in
            self.revoked.iter().take(MAX_ENTRIES_SHOWN)
        {
            let reason = reason.map_or(String::new(), |reason| format!(", {reason}"));
            lines.push(("revoked", format!("serial {serial_number}, on {date}{reason}")));
        }
        lines
    }
}

impl Crl {
    /// All that it says, ready to be shown.
    pub fn describe(&self) -> CrlDescription {
        let revoked = self.entries().map(|entry| Revocation {
            serial_number: text::to_hex(entry.serial).to_uppercase(),
            date: entry.date,
            reason: entry.reason_name(),
        });
        CrlDescription {
            issuer: self.issuer().to_string(),
            this_update: self.this_update(),
            next_update: self.next_update(),
            number: self.number().map(number_in_words),
            signature: match self.signature().identifier() {
                Ok(identifier) => algorithm::describe(&identifier),
                Err(error) => error.to_string(),
            },
            limits: self.limits(),
            revoked: revoked.collect(),
        }
    }

    /// See [`CrlDescription::limits`].
    pub(super) fn limits(&self) -> Vec<String> {
        let says = self.extensions();
        let limits = [
            (says.is_delta, "is a delta CRL, which lists only changes"),
            (says.is_indirect, "is an indirect CRL, which may cover other issuers"),
            (says.is_for_some_reasons, "covers only some reasons"),
            (says.is_only_for_leaves, "covers only leaves"),
            (says.is_only_for_cas, "covers only CAs"),
            (says.is_only_for_attributes, "covers only attribute certificates"),
            (says.distribution_point.is_some(), "covers only one distribution point"),
        ];
        let limits = limits.into_iter().filter(|(holds, _)| *holds).map(|(_, limit)| limit.into());
        limits.chain(says.unchecked.iter().map(|what| format!("has {what}"))).collect()
    }
}

/// RFC 5280 allows 20 bytes. Writing a huge number in decimal would be slow.
fn number_in_words(number: &[u8]) -> String {
    match number.len() {
        0..=64 => BigUint::from_bytes_be(number).to_string(),
        length => format!("a number of {length} bytes"),
    }
}
