//! The signature on a certificate or a request.

use super::options::ExplainOptions;
use super::signature::{self, Subject};
use super::writer::Writer;
use crate::cert::{Certificate, Request, leaf_of};
use crate::diagnostic::{Advice, Setting};
use crate::formats::item::Item;
use crate::keyring::Keyring;
use crate::math::mistake;
use crate::signature::Verified;
use crate::working::Observer;
use crate::working::steps::{heading, note};
use crate::{PublicKey, Result};

/// The issuer is one of the given keys. If there are none, it is looked for among the `items` of the file.
pub fn explain(
    certificate: &Certificate,
    items: &[&Item],
    options: &ExplainOptions,
    out: &mut Writer,
) -> Result<String> {
    if let Err(error) = certificate.algorithm()
        && error.kind() == crate::ErrorKind::Unsupported
    {
        return Ok(format!(
            "The signature on the certificate of {} was not checked: {error}.",
            certificate.subject()
        ));
    }
    let all: Vec<_> = items.iter().filter_map(|item| item.certificate.as_deref()).collect();
    let in_file: Vec<_> = all
        .iter()
        .filter(|other| other.subject() == certificate.issuer())
        .filter_map(|issuer| issuer.public_key().ok())
        .collect();
    let given = options.public_keys();
    let is_signed_by_given = |certificate: &Certificate| {
        given.iter().any(|key| certificate.check_signature(key).is_ok())
    };
    // In a chain, the given key may be meant for another certificate.
    let is_for_another =
        !is_signed_by_given(certificate) && all.into_iter().any(is_signed_by_given);
    let uses_file = !in_file.is_empty() && (given.is_empty() || is_for_another);
    let keys = if uses_file { &in_file } else { &given };
    let Some(issuer) = signature::likeliest_key(keys, certificate.signature()) else {
        return Ok(format!(
            "The certificate's signature was not checked, because that needs the key \
                     of {}.",
            certificate.issuer()
        ));
    };
    check(certificate, issuer, out)?;
    let whose = if uses_file {
        "a key from the same file, which does not make it trustworthy"
    } else {
        "the given key"
    };
    Ok(format!(
        "The signature on the certificate of {} is valid under {whose}.",
        certificate.subject()
    ))
}

/// Checks that `issuer` signed the certificate in `file`, which of a chain is the leaf.
///
/// This checks the signature only: not dates, names, extensions, revocation or trust in the issuer.
///
/// # Errors
///
/// If `file` is not one certificate or chain, if its signature is not RSA, or if `issuer` did not make it.
pub fn check_certificate(
    file: &Keyring,
    issuer: &PublicKey,
    observer: &mut dyn Observer,
) -> Result<Verified> {
    let certificates = if file.has_certificate() { file.certificates()? } else { Vec::new() };
    let Ok(certificate) = leaf_of(&certificates) else {
        return Err(mistake(
            "this is not one certificate or one chain",
            Advice::text("give one certificate as the file")
                .and(Advice::give(&[Setting::KEY]))
                .and("that is the key of its issuer"),
        ));
    };
    let out = &mut Writer::new(observer, false);
    let verdict = check(certificate, issuer, out);
    out.conclude(verdict.as_ref().map(|_| "The signature is valid."));
    verdict
}

fn check(certificate: &Certificate, issuer: &PublicKey, out: &mut Writer) -> Result<Verified> {
    let algorithm = certificate.algorithm()?;
    heading!(out, "What was signed");
    note!(
        out,
        "The certificate of {} names {} as its issuer, and {} as its signature \
                algorithm. The signed message is its first part, tbsCertificate (RFC 5280, \
                4.1.1.3).",
        certificate.subject().to_string(),
        certificate.issuer().to_string(),
        algorithm.to_string()
    );
    let mut message = certificate.signed_bytes();
    out.bytes("message", message);
    let subject =
        Subject { key: issuer, signature: certificate.signature(), algorithm: Some(algorithm) };
    let shown = signature::explain(&subject, Some(&mut message), out);
    note!(
        out,
        "This checks the signature only: not dates, names, revocation or trust in the \
                issuer."
    );
    let verified = match (certificate.check_signature(issuer), shown) {
        (Err(error), Ok(_)) => Err(out.wrong("the algorithm that the certificate states", error)),
        (verified, shown) => verified.and_then(|verified| shown.map(|_| verified)),
    };
    verified.map_err(|error| {
        if !error.is_rejection() {
            return error;
        }
        error.with_hint(format!(
            "the certificate names {} as its issuer; check that the key is theirs",
            certificate.issuer()
        ))
    })
}

pub fn explain_request(der: &[u8], out: &mut Writer) -> Result<String> {
    let request = Request::from_der(der)?;
    let (key, signed) = request.own_signature()?;
    heading!(out, "What was signed");
    note!(
        out,
        "A request is signed with the key that is in it. That shows that its sender has \
                the private key. The signed message is its first part."
    );
    out.bytes("message", &signed.bytes);
    let subject =
        Subject { key: &key, signature: &signed.signature, algorithm: Some(signed.algorithm) };
    signature::explain(&subject, Some(&mut &signed.bytes[..]), out)?;
    request.verified_key()?;
    Ok("The request's signature is valid under its own key.".into())
}
