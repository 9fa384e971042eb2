//! Making a certificate revocation list (RFC 5280, 5).

use super::builder::Signer;
use super::create::{Options, certificate_of_issuer, period};
use crate::diagnostic::{Code, Diagnostic, Level, Setting};
use crate::x509::algorithm::unencodable;
use crate::x509::{Certificate, Crl, CrlEntry, Time, malformed};
use crate::{Error, ErrorKind, PrivateKey, Result};
use der::asn1::Uint;
use der::{Decode, Encode};
use num_bigint::BigUint;
use std::collections::HashSet;
use x509_cert::builder::CrlBuilder;
use x509_cert::certificate::Raw;
use x509_cert::crl::RevokedCert;
use x509_cert::ext::pkix::CrlNumber;
use x509_cert::ext::pkix::CrlReason;
use x509_cert::serial_number::SerialNumber;

const DEFAULT_DAYS: u32 = 30;

/// What a new CRL says, besides its new entries.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RevokeOptions {
    /// The issuer's last CRL. Its entries are kept, and the new one gets the next number.
    pub previous: Option<Crl>,
    /// The time until the next CRL is due. The default is 30.
    pub days: u32,
    /// The date of the CRL and of its new entries. The default is now.
    pub at: Option<Time>,
    /// Allows a key under 2048 bits, and an issuer that may not sign a CRL.
    pub insecure: bool,
}

impl Default for RevokeOptions {
    fn default() -> Self {
        Self { previous: None, days: DEFAULT_DAYS, at: None, insecure: false }
    }
}

/// A new CRL, and what its maker should be told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Revoked {
    /// The CRL.
    pub crl: Crl,
    /// Notes.
    pub diagnostics: Vec<Diagnostic>,
}

/// A CRL that lists `certificates`, signed with `issuer_key`. `issuer` holds the certificate of that key.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if the issuer did not sign one of `certificates` or the previous CRL,
/// [`ErrorKind::Unsupported`] if that is not a complete CRL, and [`ErrorKind::Insecure`] if the issuer may not sign one.
pub fn revoke(
    certificates: &[Certificate],
    issuer: &[Certificate],
    issuer_key: &PrivateKey,
    options: &RevokeOptions,
) -> Result<Revoked> {
    let issuer = issuer_of_crls(issuer, issuer_key, options)?;
    let (start, end) = period("CRL", options.at, options.days, DEFAULT_DAYS)?;
    let previous = options.previous.as_ref();
    let mut entries = previous
        .map_or(Ok(Vec::new()), |crl| entries_to_keep(crl, issuer))
        .map_err(|error| error.caused_by(Setting::CRL))?;
    let number = BigUint::from_bytes_be(previous.and_then(Crl::number).unwrap_or_default()) + 1_u8;
    let mut listed: HashSet<_> =
        entries.iter().map(|entry| entry.serial_number.as_bytes().to_vec()).collect();

    let mut diagnostics = Vec::new();
    for certificate in certificates {
        require_issued_by(certificate, issuer).map_err(|error| error.caused_by(Setting::FILE))?;
        let serial = certificate.serial_number();
        let is_on_hold = previous.is_some_and(|crl| {
            let is_hold = |entry: &CrlEntry| entry.reason == Some(CrlReason::CertificateHold);
            crl.entries_for(certificate).iter().any(is_hold)
        });
        // A hold can be lifted, so it is replaced.
        if is_on_hold {
            entries.retain(|entry| entry.serial_number.as_bytes() != serial.as_bytes());
        }
        if is_on_hold || listed.insert(serial.as_bytes().into()) {
            let serial_number = serial.to_der().and_then(|der| SerialNumber::from_der(&der));
            entries.push(RevokedCert {
                serial_number: serial_number.map_err(unencodable)?,
                revocation_date: start,
                crl_entry_extensions: None,
            });
        } else {
            let message = format!("{} is listed already, and keeps its date", certificate.brief());
            diagnostics.push(Diagnostic::new(Level::Note, Code::Named("already-revoked"), message));
        }
    }

    let number = CrlNumber(Uint::new(&number.to_bytes_be()).map_err(unencodable)?);
    let issuer = x509_cert::Certificate::from_der(issuer.as_der())
        .map_err(|cause| malformed("issuer's certificate", cause).caused_by(Setting::ISSUER))?;
    let mut builder = CrlBuilder::<Raw>::new_with_this_update(&issuer, number, start)
        .map_err(unencodable)?
        .with_next_update(Some(end));
    // An empty list must be left out (RFC 5280, 5.1.2.6).
    if !entries.is_empty() {
        builder = builder.with_certificates(entries.into_iter());
    }
    let der = Signer::new(issuer_key, options.insecure)?.sign(builder)?;
    Ok(Revoked { crl: Crl::from_der(&der)?, diagnostics })
}

/// Whether `new` lists every certificate that `old` does.
pub fn keeps_entries_of(new: &Crl, old: &Crl) -> bool {
    let serials = |crl: &Crl| -> HashSet<Vec<u8>> {
        let entries =
            crl.entries().filter_map(|entry| RevokedCert::<Raw>::from_der(entry.encoded).ok());
        entries.map(|entry| entry.serial_number.as_bytes().into()).collect()
    };
    serials(old).is_subset(&serials(new))
}

fn issuer_of_crls<'a>(
    given: &'a [Certificate],
    key: &PrivateKey,
    options: &RevokeOptions,
) -> Result<&'a Certificate> {
    let as_for_leaf =
        Options { not_before: options.at, insecure: options.insecure, ..Options::default() };
    let issuer = certificate_of_issuer(given, key.public_key(), &as_for_leaf)?;
    if issuer.extensions().allows("cRLSign") || options.insecure {
        return Ok(issuer);
    }
    Err(Error::insecure(
        format!("{} lacks the key usage cRLSign, so nobody would accept its CRL", issuer.brief()),
        "get a certificate for the CA that has this usage",
    )
    .caused_by(Setting::ISSUER))
}

fn require_issued_by(certificate: &Certificate, issuer: &Certificate) -> Result<()> {
    if certificate == issuer {
        return Err(ErrorKind::InvalidInput
            .because(format!(
                "{} is the issuer itself, which cannot revoke itself",
                certificate.brief()
            ))
            .with_hint(
                "revoke it with the CA above it; for a root, tell its users to stop trusting it",
            ));
    }
    if certificate.issuer() == issuer.subject() && certificate.is_signed_by(issuer) {
        return Ok(());
    }
    Err(ErrorKind::InvalidInput
        .because(format!("{} was not issued by {}", certificate.brief(), issuer.brief()))
        .with_hint("revoke it with the key and the certificate of the CA that issued it"))
}

/// The entries of `crl`, if `issuer` signed it and it covers all of that issuer's certificates.
fn entries_to_keep(crl: &Crl, issuer: &Certificate) -> Result<Vec<RevokedCert<Raw>>> {
    let has_issuers_name = crl.issuer() == issuer.subject();
    if !(has_issuers_name && crl.is_signed_by(issuer)?) {
        return Err(ErrorKind::InvalidInput
            .because(format!(
                "{} was not signed by {}, or was altered",
                crl.brief(),
                issuer.brief()
            ))
            .with_hint("give the last CRL that this CA made"));
    }
    // The new CRL claims to be complete. If this one is not, some revoked certificates would be valid again.
    if let Some(limit) = crl.limits().first() {
        return Err(ErrorKind::Unsupported
            .because(format!("{} {limit}, and rsakit writes only complete CRLs", crl.brief()))
            .with_hint("update it with the tool that made it"));
    }
    let entries = crl.entries().map(|entry| RevokedCert::from_der(entry.encoded));
    entries.collect::<der::Result<_>>().map_err(|cause| malformed("CRL", cause))
}
