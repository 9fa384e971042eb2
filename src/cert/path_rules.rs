//! What each certificate of a path must satisfy. The step numbers are those of RFC 5280, section 6.1.

use super::alt_name::AltName;
use super::certificate::Certificate;
use super::extensions::EMAIL_PROTECTION;
use super::time::Time;
use crate::diagnostic::{Advice, Code, Diagnostic, Level};
use crate::{Error, ErrorKind, Hash, Result};

/// An exponent this long only serves to make verification slow.
const MAX_EXPONENT_BITS: usize = 64;

pub fn refuse(
    certificate: &Certificate,
    what_is_wrong: impl AsRef<str>,
    advice: impl Into<Advice>,
) -> Error {
    ErrorKind::BadCertificate
        .because(format!("{} {}", certificate.brief(), what_is_wrong.as_ref()))
        .with_hint(advice)
}

/// The rules that hold wherever a certificate stands, the root included.
pub fn check_alone(certificate: &Certificate, at: Time) -> Result<()> {
    // 6.1.3 (a)(2). Like OpenSSL, this counts the last second as too late.
    if at >= certificate.not_after() {
        return Err(refuse(
            certificate,
            format!("expired on {}", certificate.not_after()),
            "ask its issuer for a new certificate",
        ));
    }
    if at < certificate.not_before() {
        return Err(refuse(
            certificate,
            format!("is not valid before {}", certificate.not_before()),
            "check the clock, and the date of the check",
        ));
    }
    // 6.1.4 (o) and 6.1.5 (f).
    if let Some(unchecked) = certificate.extensions().unchecked.first() {
        let what = format!("has {unchecked}, which rsakit cannot check");
        return Err(refuse(
            certificate,
            what,
            "check this chain with another tool, such as OpenSSL",
        ));
    }
    if !certificate.subject().is_well_formed() || !certificate.issuer().is_well_formed() {
        return Err(refuse(
            certificate,
            "has a name that is not well-formed text",
            "ask its issuer for a new certificate",
        ));
    }
    if certificate.is_version_1() && certificate.fields().extensions().is_some() {
        return Err(refuse(
            certificate,
            "has extensions, which version 1 does not allow",
            "ask its issuer for a new certificate",
        ));
    }
    Ok(())
}

/// 6.1.3 (a)(1): `issuer`, whose name fits, made the signature on `certificate`.
pub fn check_signature(certificate: &Certificate, issuer: &Certificate) -> Result<()> {
    let algorithm = certificate.signature_algorithm().map_err(|error| {
        let advice =
            error.advice().cloned().unwrap_or("ask its issuer for a new certificate".into());
        refuse(certificate, format!("cannot be checked: {error}"), advice)
    })?;
    let key =
        issuer.public_key().ok().filter(|key| key.exponent().bit_length() <= MAX_EXPONENT_BITS);
    if key.is_none_or(|key| certificate.check_signature(&key).is_err()) {
        let what = format!("has a signature that {} did not make", issuer.brief());
        return Err(refuse(
            certificate,
            what,
            "it was altered, or its issuer is another CA with the same name",
        ));
    }
    if algorithm.hash() == Hash::Sha1 {
        return Err(refuse(
            certificate,
            "is signed with SHA-1, which is broken",
            "ask its issuer for a certificate that is signed with SHA-256",
        ));
    }
    Ok(())
}

/// The rules for an issuer whose signature holds. `below` is the path so far, from the leaf up.
pub fn check_issuer(issuer: &Certificate, below: &[&Certificate]) -> Result<()> {
    let issued = below[below.len() - 1];
    if let Some(objection) = issuer.why_it_may_not_issue() {
        let what = format!("{objection}, but it signed {}", issued.brief());
        return Err(refuse(
            issuer,
            what,
            "only a CA may issue certificates; have this one issued by a CA",
        ));
    }
    // 6.1.4 (l) and (m). The leaf does not count, and neither does a CA that renews its own key.
    let cas_below = below[1..].iter().filter(|certificate| !certificate.is_self_issued()).count();
    if let Some(allowed) =
        issuer.extensions().path_length.filter(|&allowed| cas_below as u64 > allowed)
    {
        let what = format!(
            "has a path length of {allowed}, but the number of CAs below it is {cas_below}"
        );
        return Err(refuse(issuer, what, "have the certificate issued higher up in the chain"));
    }
    if !issued.identifiers_fit(issuer) {
        let what = format!(
            "has an authority key identifier that points to another certificate than {}",
            issuer.brief()
        );
        return Err(refuse(issued, what, "give the very certificate with which it was issued"));
    }
    Ok(())
}

impl Certificate {
    /// 6.1.4 (k) and (n). A root of version 1 has no room to say that it is a CA.
    pub(super) fn why_it_may_not_issue(&self) -> Option<&'static str> {
        let is_old_root = self.is_version_1() && self.looks_self_signed();
        if !self.is_ca() && !is_old_root {
            Some("is not a CA")
        } else if !self.extensions().allows("keyCertSign") {
            Some("has a key usage without keyCertSign")
        } else {
            None
        }
    }
}

/// Whether the leaf is for `wanted`. The subject counts only if no alternative name is of that kind.
pub fn check_name(leaf: &Certificate, wanted: &AltName) -> Result<Option<Diagnostic>> {
    let has_names_of_this_kind = leaf.alt_names().iter().any(|name| name.is_same_kind(wanted));
    let in_subject: Vec<_> = match wanted {
        _ if has_names_of_this_kind => Vec::new(),
        AltName::Dns(_) => leaf.subject().common_name().into_iter().map(AltName::Dns).collect(),
        AltName::Email(_) => {
            leaf.subject().email_addresses().into_iter().map(AltName::Email).collect()
        }
        _ => Vec::new(),
    };
    if leaf.alt_names().iter().any(|name| name.covers(wanted)) {
        return Ok(None);
    }
    if in_subject.iter().any(|name| name.covers(wanted)) {
        let message = format!(
            "{} has this name only in its subject, and browsers demand an alternative name",
            leaf.brief()
        );
        return Ok(Some(Diagnostic::new(Level::Warning, Code::NoAltName, message)));
    }
    let names: Vec<_> =
        leaf.alt_names().iter().chain(&in_subject).take(8).map(AltName::to_string).collect();
    let own_names = if names.is_empty() {
        "it has no alternative name".into()
    } else {
        format!("it is for {}", names.join(", "))
    };
    Err(refuse(
        leaf,
        format!("is not for the name {wanted}: {own_names}"),
        "check the name, or ask for a certificate that has it",
    ))
}

/// Whether the path allows its leaf to sign messages (RFC 8550, 4.4).
pub fn check_for_signing(path: &[&Certificate]) -> Result<()> {
    const ADVICE: &str = "ask the signer to use a certificate that is meant for signing messages";
    let leaf = path[0];
    if !leaf.extensions().allows("digitalSignature") && !leaf.extensions().allows("nonRepudiation")
    {
        return Err(refuse(leaf, "has a key usage that does not allow signatures", ADVICE));
    }
    let excludes_messages = |certificate: &&&Certificate| {
        certificate
            .extensions()
            .purposes
            .as_ref()
            .is_some_and(|purposes| !purposes.contains(&EMAIL_PROTECTION))
    };
    match path.iter().find(excludes_messages) {
        Some(limited) => Err(refuse(
            limited,
            format!("is only for {}", limited.extensions().purpose_names().join(", ")),
            ADVICE,
        )),
        None => Ok(()),
    }
}
