//! Whether a signer's certificate may be used, when a message is signed and when it is verified.

use crate::cert::{self, Certificate, Time, VerifiedPath};
use crate::diagnostic::{Advice, Setting};
use crate::{Error, ErrorKind, Result};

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
    roots: &[Certificate],
    at: Option<Time>,
    insecure: bool,
) -> Result<VerifiedPath> {
    if let Some(problem) = date_problem(signer, at.unwrap_or_else(Time::now)) {
        let advice = Advice::text("the signature can be checked as of another day")
            .and(Advice::set(Setting::AT, "DATE"));
        return Err(ErrorKind::BadCertificate
            .because(format!("the signer's certificate, {}, {problem}", signer.brief()))
            .with_hint(advice));
    }
    let find_path = |is_for_signing| {
        let options = cert::VerifyOptions { at, insecure, is_for_signing, ..Default::default() };
        cert::verify(signer, known, roots, &options)
    };
    let path = find_path(false)?;
    if insecure {
        return Ok(path);
    }
    find_path(true).map_err(|error| {
        let advice = Advice::text("ask the signer to use a certificate that is meant for messages");
        error.with_hint(advice.or(Advice::Override(Setting::INSECURE)))
    })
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
