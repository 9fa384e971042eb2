//! What each certificate of a path must satisfy. The step numbers are those of RFC 5280, section 6.1.

use crate::diagnostic::{Advice, Setting};
use crate::x509::{AltName, Certificate, Time};
use crate::{Error, ErrorKind, Hash, Result};
use der::oid::db::rfc5280::{ANY_EXTENDED_KEY_USAGE, ID_KP_EMAIL_PROTECTION, ID_KP_SERVER_AUTH};

pub fn refuse(
    certificate: &Certificate,
    what_is_wrong: impl AsRef<str>,
    advice: impl Into<Advice>,
) -> Error {
    ErrorKind::BadCertificate
        .because(format!("{} {}", certificate.brief(), what_is_wrong.as_ref()))
        .with_hint(advice)
}

/// 6.1.3 (a)(2). Like OpenSSL, this counts the last second as too late.
pub fn check_dates(certificate: &Certificate, at: Time) -> Result<()> {
    let what = if at >= certificate.not_after() {
        format!("expired on {}", certificate.not_after())
    } else if at < certificate.not_before() {
        format!("is not valid before {}", certificate.not_before())
    } else {
        return Ok(());
    };
    let start = certificate.not_before();
    let advice = if at < start && at.date() == start.date() {
        Advice::text("it can be checked as of a later time on that day")
            .and(Advice::set(Setting::AT, start.to_rfc3339()))
    } else {
        Advice::text("it counts only within its dates, but can be checked as of another day")
            .and(Advice::give(&[Setting::AT]))
    };
    Err(refuse(certificate, what, advice))
}

/// An RSA key must have 2048 bits or more.
pub fn check_size(certificate: &Certificate) -> Result<()> {
    match certificate.public_key().ok().filter(|key| key.is_short()) {
        None => Ok(()),
        Some(key) => Err(Error::insecure(
            format!(
                "{} has a {}-bit key, which is too short to be safe",
                certificate.brief(),
                key.bits()
            ),
            "ask for a certificate with a longer key",
        )),
    }
}

/// The rules of form, which hold wherever a certificate stands, the root included.
pub fn check_alone(certificate: &Certificate) -> Result<()> {
    // Only a key of another algorithm is not looked at.
    if let Err(error) = certificate.public_key()
        && error.kind() != ErrorKind::Unsupported
    {
        let what = format!("has a key that cannot be used: {error}");
        return Err(refuse(certificate, what, "ask its issuer for a new certificate"));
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
    if certificate.is_version_1() && certificate.has_extensions() {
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
    let is_signed = certificate.has_signature_of(issuer).map_err(|error| {
        let advice =
            error.advice().cloned().unwrap_or("ask its issuer for a new certificate".into());
        refuse(certificate, format!("cannot be checked: {error}"), advice)
    })?;
    if !is_signed {
        let what = format!("has a signature that {} did not make", issuer.brief());
        return Err(refuse(
            certificate,
            what,
            "it was altered, or its issuer is another CA with the same name",
        ));
    }
    if certificate.algorithm().is_ok_and(|algorithm| algorithm.hash == Hash::Sha1) {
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
    check_name_constraints(issuer, below)
}

/// 6.1.3 (b) and (c): the names in `below`, from the leaf up, are ones for which `issuer` may issue.
pub fn check_name_constraints(issuer: &Certificate, below: &[&Certificate]) -> Result<()> {
    for (index, certificate) in below.iter().enumerate() {
        let is_leaf = index == 0;
        let is_renewed_ca = !is_leaf && certificate.is_self_issued();
        if !is_renewed_ca
            && let Some(what) = certificate.breach_of_name_constraints(issuer, is_leaf)
        {
            return Err(refuse(
                certificate,
                what,
                "have it issued by a CA that may issue for that name",
            ));
        }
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

/// Whether the leaf is for `wanted`. A host must be an alternative name (RFC 9525, 2). An e-mail address
/// may stand in the subject, if no alternative name is one (RFC 8550, 3).
pub fn check_name(leaf: &Certificate, wanted: &AltName) -> Result<()> {
    let mut names = leaf.alt_names().to_vec();
    if matches!(wanted, AltName::Email(_)) && !names.iter().any(|name| name.is_same_kind(wanted)) {
        names.extend(leaf.subject().email_addresses().into_iter().map(AltName::Email));
    }
    if names.iter().any(|name| name.covers(wanted)) {
        return Ok(());
    }
    let common_name = leaf.subject().common_name().and_then(|name| name.parse::<AltName>().ok());
    let reason = if common_name.is_some_and(|name| name.covers(wanted)) {
        "it has that only in its subject, and not as an alternative name".into()
    } else if names.is_empty() {
        "it has no alternative name".into()
    } else {
        let shown: Vec<_> = names.iter().take(8).map(AltName::to_string).collect();
        format!("it is for {}", shown.join(", "))
    };
    Err(refuse(
        leaf,
        format!("is not for the name {wanted}: {reason}"),
        "check the name, or ask for a certificate that has it as an alternative name",
    ))
}

/// Whether the path allows its leaf to stand for a host, as a TLS server (RFC 5280, 4.2.1.12).
pub fn check_for_server(path: &[&Certificate]) -> Result<()> {
    const ADVICE: &str = "ask for a certificate that is meant for a server";
    let leaf = path[0];
    let usages_of_tls = ["digitalSignature", "keyEncipherment", "keyAgreement"];
    if !usages_of_tls.iter().any(|usage| leaf.extensions().allows(usage)) {
        return Err(refuse(leaf, "has a key usage that no server can use", ADVICE));
    }
    for &certificate in path {
        let extensions = certificate.extensions();
        let is_unlimited_issuer =
            certificate != leaf && extensions.allows_purpose(ANY_EXTENDED_KEY_USAGE);
        if !extensions.allows_purpose(ID_KP_SERVER_AUTH) && !is_unlimited_issuer {
            let purposes = extensions.purpose_names().join(", ");
            let what = format!("is only for {purposes}, and a host needs serverAuth");
            return Err(refuse(certificate, what, ADVICE));
        }
    }
    Ok(())
}

/// Whether the path allows its leaf to sign messages (RFC 8550, 4.4).
pub fn check_for_signing(path: &[&Certificate]) -> Result<()> {
    let advice =
        Advice::text("ask the signer to use a certificate that is meant for signing messages")
            .or(Advice::Override(Setting::INSECURE));
    let leaf = path[0];
    if !leaf.extensions().allows("digitalSignature") && !leaf.extensions().allows("nonRepudiation")
    {
        return Err(refuse(leaf, "has a key usage that does not allow signatures", advice));
    }
    let excludes_messages = |certificate: &&&Certificate| {
        let allows = |purpose| certificate.extensions().allows_purpose(purpose);
        !allows(ID_KP_EMAIL_PROTECTION) && !allows(ANY_EXTENDED_KEY_USAGE)
    };
    match path.iter().find(excludes_messages) {
        Some(limited) => Err(refuse(
            limited,
            format!("is only for {}", limited.extensions().purpose_names().join(", ")),
            advice,
        )),
        None => Ok(()),
    }
}
