//! The verdict on one file, as a line or as JSON.

use super::signers::Signers;
use crate::io::batch::Tally;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use rsakit::Hash;
use rsakit::internal::cms::VerifiedMessage;
use rsakit::internal::keyring::Selected;
use rsakit::internal::signature::Verified;
use serde_json::{Value, json};

/// A good signature. A CMS message may have several signers, and the parameters are those of the first.
pub struct Verdict {
    verified: Verified,
    with_names: String,
    without_names: String,
    /// Empty unless JSON is wanted.
    signers: Vec<Value>,
}

impl Verdict {
    /// Fails if a key states another algorithm. It also prints what there is to say about the message.
    pub fn of(context: &Context, trusted: &Signers, message: &VerifiedMessage) -> Outcome<Self> {
        let keys = &trusted.selected;
        let mismatch = message.check_algorithms(keys, context.insecure())?;
        for diagnostic in mismatch.iter().chain(&message.diagnostics) {
            context.print_diagnostic(diagnostic.clone())?;
        }
        let mut signers = Vec::new();
        for signer in message.signers.iter().filter(|_| context.wants_json()) {
            signers.extend(signer.key.map(|index| signer_json(&keys[index])));
            if let Some(certificate) =
                signer.certificate.as_ref().or(signer.claimed_certificate.as_ref())
            {
                let description = certificate.describe();
                signers.push(json!({
                    "subject": description.subject,
                    "issuer": description.issuer,
                    "alt_names": description.alt_names,
                    "fingerprint": description.key_fingerprint,
                "trusted": signer.certificate.is_some(),
                "note": signer.path.as_ref().map(|path| path.revocation_note()),
                }));
            }
        }
        Ok(Self {
            verified: message.signers[0].verified.clone(),
            with_names: message.verdict(keys, true),
            without_names: message.verdict(keys, false),
            signers,
        })
    }

    pub fn line(&self, name: &str, names_signers: bool) -> String {
        format!("{name}: {}", if names_signers { &self.with_names } else { &self.without_names })
    }

    pub fn as_json(&self) -> Value {
        let verified = &self.verified;
        json!({
            "scheme": verified.scheme.name(),
            "hash": verified.hash.name(),
            "mgf1_hash": verified.mgf1_hash.map(Hash::name),
            "salt_length": verified.salt_length,
            "encoding": verified.encoding.name(),
            "namespace": verified.namespace,
            "signer": self.signers.first(),
            "other_signers": self.signers.get(1..),
        })
    }
}

/// Prints and counts a failure that the JSON report still needs.
pub fn count_failure(context: &Context, tally: &mut Tally, failure: &Failure) {
    tally.add(context, Err(Failure::already_reported(context.print_failure(failure))));
}

pub fn signer_json(signer: &Selected) -> Value {
    json!({"file": signer.source, "label": signer.label, "fingerprint": signer.public.fingerprint()})
}

/// The JSON report on one file. A good signature comes with an object of details.
pub fn report(context: &Context, name: &str, outcome: Result<Value, &Failure>) -> Value {
    let mut report = json!({"file": name, "valid": outcome.is_ok()});
    let details = outcome
        .unwrap_or_else(|failure| json!({"reason": failure.message(), "hint": failure.hint()}));
    for (name, value) in details.as_object().into_iter().flatten() {
        report[name] = value.clone();
    }
    context.with_diagnostics(report)
}
