//! A certificate's signature, checked in the open.

use super::explain::{Writer, certificate};
use crate::cert;
use crate::diagnostic::{Advice, Setting};
use crate::keyring::Keyring;
use crate::math::{Observer, mistake};
use crate::signature::Verified;
use crate::working::steps::{heading, note};
use crate::{PublicKey, Result};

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
    observer: &mut impl Observer,
) -> Result<Verified> {
    let certificates = if file.has_certificate() { file.certificates()? } else { Vec::new() };
    let Ok(certificate) = cert::leaf_of(&certificates) else {
        return Err(mistake(
            "this is not one certificate or one chain",
            Advice::text("give one certificate as the file")
                .and(Advice::give(&[Setting::KEY]))
                .and("that is the key of its issuer"),
        ));
    };
    let verdict = certificate::check(certificate, issuer, &mut Writer::new(observer, false));
    heading!(observer, "Conclusion");
    match &verdict {
        Ok(_) => note!(observer, "The signature is valid."),
        Err(error) if error.is_rejection() => {
            note!(observer, "The signature is invalid under this key.")
        }
        Err(error) => note!(observer, "The signature was not checked: {}.", error.to_string()),
    }
    verdict
}
