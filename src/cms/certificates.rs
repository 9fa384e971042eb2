//! Whether a signer's certificate may be used, when a message is signed and when it is verified.

use super::trust::Roots;
use crate::cert::{self, AltName, Certificate, Time, VerifiedPath};
use crate::diagnostic::{Advice, Setting};
use crate::{Error, ErrorKind, Result, text};

/// Refuses to put a certificate into a signature if readers would refuse it. `chain` starts with the
/// signer's own.
pub fn check_for_new_signature(chain: &[Certificate]) -> Result<()> {
    for certificate in chain {
        if let Some(problem) = date_problem(certificate, Time::now()) {
            return Err(Error::insecure(
                format!("{} {problem}, so nobody would accept the signature", certificate.brief()),
                "use a certificate that is valid today",
            ));
        }
    }
    match chain.first() {
        Some(own) if !allows_signing(own) => Err(Error::insecure(
            format!("{} has a key usage that does not allow signatures", own.brief()),
            "use a certificate that is meant for signing messages",
        )),
        _ => Ok(()),
    }
}

/// The path from a signer's certificate to a root. `insecure` allows short keys and other stated uses.
pub fn path_of_signer(
    signer: &Certificate,
    known: &[Certificate],
    trust: &Roots,
    insecure: bool,
) -> Result<VerifiedPath> {
    let check_dates = |whose: &str, certificate: &Certificate| {
        let Some(problem) = date_problem(certificate, trust.at.unwrap_or_else(Time::now)) else {
            return Ok(());
        };
        let advice = Advice::text("the signature can be checked as of another day")
            .and(Advice::set(Setting::AT, "DATE"));
        Err(ErrorKind::BadCertificate
            .because(format!("{whose} certificate, {}, {problem}", certificate.brief()))
            .with_hint(advice))
    };
    check_dates("the signer's", signer)?;
    let find_path = |is_for_signing, insecure| {
        let (at, crls, partial_chain) = (trust.at, trust.crls.clone(), trust.partial_chain);
        let options =
            cert::VerifyOptions { name: None, at, crls, partial_chain, insecure, is_for_signing };
        cert::verify(signer, known, &trust.roots, &options)
    };
    let mut path = match find_path(false, insecure) {
        Ok(path) => path,
        Err(error) => {
            // This search ignores the dates. Whoever reads an old message cannot renew an issuer.
            for issuer in find_path(true, true).iter().flat_map(|found| &found.path) {
                check_dates("an issuer's", issuer)?;
            }
            return Err(error);
        }
    };
    if !insecure {
        path = find_path(true, false).map_err(|error| {
            let advice =
                Advice::text("ask the signer to use a certificate that is meant for messages");
            error.with_hint(advice.or(Advice::Override(Setting::INSECURE)))
        })?;
    }
    if let Some(name) = &trust.name {
        check_name(signer, &path.path[1..], name)?;
    }
    Ok(path)
}

/// Refuses a signer who has `wanted` neither as an alternative name nor as their common name.
fn check_name(signer: &Certificate, issuers: &[Certificate], wanted: &str) -> Result<()> {
    let wanted = wanted.trim();
    let is_wanted = |own: &AltName| match (own, wanted.parse::<AltName>()) {
        (AltName::Uri(uri), _) if uri == wanted => true,
        // A wildcard is for servers, and does not name a signer.
        (AltName::Dns(_), Ok(wanted)) => own.is_same_as(&wanted),
        (_, Ok(wanted)) => own.covers(&wanted),
        (_, Err(_)) => false,
    };
    let mut names = signer.alt_names().to_vec();
    // Older certificates have the address only in their subject (RFC 8550, 3).
    if !names.iter().any(|name| matches!(name, AltName::Email(_))) {
        names.extend(signer.subject().email_addresses().into_iter().map(AltName::Email));
    }
    let has_alt_name = names.iter().any(is_wanted);
    let has_common_name =
        signer.subject().common_name().is_some_and(|name| name.eq_ignore_ascii_case(wanted));
    // Name constraints may not reach a common name, so it could hold a host or address that they forbid.
    let is_host_or_address = wanted.contains(['.', '@', ':']) && wanted.parse::<AltName>().is_ok();
    let may_evade_constraints = is_host_or_address
        && issuers.iter().any(|issuer| issuer.extensions().name_constraints.is_some());
    if has_alt_name || (has_common_name && !may_evade_constraints) {
        return Ok(());
    }
    let (found, wanted) = (all_names(signer), text::quoted(wanted));
    let reason = match has_common_name {
        true => format!(
            "the signer is {found}, but under name constraints {wanted} counts only as an alternative name"
        ),
        false => format!("the signer is {found}, and not {wanted}"),
    };
    Err(ErrorKind::BadCertificate
        .because(reason)
        .with_hint("check the name, and do not accept a message from somebody else"))
}

/// The subject and the alternative names, as untrusted text.
pub fn all_names(certificate: &Certificate) -> String {
    let description = certificate.describe();
    match &description.alt_names[..] {
        [] => format!("\"{}\"", description.subject),
        alt_names => format!("\"{}\" ({})", description.subject, alt_names.join(", ")),
    }
}

fn date_problem(certificate: &Certificate, at: Time) -> Option<String> {
    if at >= certificate.not_after() {
        Some(format!("expired on {}", certificate.not_after()))
    } else if at < certificate.not_before() {
        Some(format!("is not valid before {}", certificate.not_before()))
    } else {
        None
    }
}

/// A certificate that states no key usage allows every one.
fn allows_signing(certificate: &Certificate) -> bool {
    const FOR_SIGNING: [&str; 2] = ["digitalSignature", "nonRepudiation"];
    const FOR_OTHER_USES: [&str; 5] =
        ["keyEncipherment", "dataEncipherment", "keyAgreement", "keyCertSign", "cRLSign"];
    let stated = certificate.describe().uses;
    let states_any = |usages: &[&str]| stated.iter().any(|usage| usages.contains(&usage.as_str()));
    states_any(&FOR_SIGNING) || !states_any(&FOR_OTHER_USES)
}
