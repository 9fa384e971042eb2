//! Making requests and certificates.

use super::builder::{Profile, Signer};
use super::chain::with_issuers;
use super::description::extension_of;
use super::signing_request::Request;
use super::usage::Usage;
use crate::diagnostic::{Advice, Code, Diagnostic, Level, Setting, settings};
use crate::key::SAFE_BITS;
use crate::secret::Random;
use crate::x509::algorithm::unencodable;
use crate::x509::subject_key::{key_identifier, key_info};
use crate::x509::{AltName, Certificate, Name, Time};
use crate::{Error, ErrorKind, PrivateKey, PublicKey, Result};
use der::asn1::OctetString;
use x509_cert::builder::CertificateBuilder;
use x509_cert::ext::pkix::{
    AuthorityKeyIdentifier, BasicConstraints, ExtendedKeyUsage, KeyUsage, KeyUsages,
    SubjectAltName, SubjectKeyIdentifier,
};
use x509_cert::ext::{Extension, ToExtension};
use x509_cert::serial_number::SerialNumber;
use x509_cert::time::Validity;

const DEFAULT_DAYS: u32 = 365;

settings! {
    CERTIFICATES:
    /// How long a new certificate is valid.
    DAYS = "--days";
    /// Writing only the leaf of a chain.
    LEAF = "--leaf";
    /// Writing binary DER.
    DER = "--der";
    /// The alternative names of a new certificate.
    ALT_NAMES = "--san";
    /// The certificates that go with a key.
    CERTIFICATE = "--cert";
    /// The passphrase of a file that is written.
    NEW_PASSPHRASE = "--new-passphrase";
}

/// What a new certificate or request says, besides its subject and key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// A host in the subject is always added to these. In [`issue`], they replace the names of the request.
    pub alt_names: Vec<AltName>,
    /// Makes a certificate that may issue others. A request ignores this.
    pub is_ca: bool,
    /// What it may be used for. With none, a CA is not limited, and a leaf is for a TLS client, for mail,
    /// and for a TLS server if it names a host.
    pub usages: Vec<Usage>,
    /// How long a certificate is valid. The default is 365.
    pub days: u32,
    /// When its validity starts. The default is now.
    pub not_before: Option<Time>,
    /// Allows keys under 2048 bits, and an issuer that may not issue this certificate.
    pub insecure: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            alt_names: Vec::new(),
            is_ca: false,
            usages: Vec::new(),
            days: DEFAULT_DAYS,
            not_before: None,
            insecure: false,
        }
    }
}

/// A new certificate, and what its maker should be told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Issued {
    /// The certificate.
    pub certificate: Certificate,
    /// Warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
}

/// A request for a certificate, signed with `key`.
///
/// # Errors
///
/// [`ErrorKind::Insecure`] for a short key, and [`ErrorKind::InvalidInput`] for a malformed alternative name.
pub fn request(key: &PrivateKey, subject: &Name, options: &Options) -> Result<Request> {
    let names = alt_name_extension(&with_names_in(subject, &options.alt_names))?;
    signed_request(key, subject, names, Usage::extension(&options.usages), options)
}

/// A request for a certificate like `old`: with its subject, and with its alternative names and extended
/// key usage unless `options` has some. `key` may be a new one.
///
/// # Errors
///
/// As for [`request`].
pub fn renewal(key: &PrivateKey, old: &Certificate, options: &Options) -> Result<Request> {
    let names = match extension_of::<SubjectAltName>(old) {
        Some(names) if options.alt_names.is_empty() && !names.0.is_empty() => Some(names),
        _ => alt_name_extension(&with_names_in(old.subject(), &options.alt_names))?,
    };
    let usages = Usage::extension(&options.usages).or_else(|| extension_of(old));
    signed_request(key, old.subject(), names, usages, options)
}

fn signed_request(
    key: &PrivateKey,
    subject: &Name,
    names: Option<SubjectAltName>,
    usages: Option<ExtendedKeyUsage>,
    options: &Options,
) -> Result<Request> {
    let subject = &subject.encodable()?;
    let extensions = [
        names.map(|names| names.to_extension(subject, &[])),
        usages.map(|usages| (false, &usages).to_extension(subject, &[])),
    ];
    let extensions = extensions.into_iter().flatten().collect::<der::Result<_>>();
    let signer = Signer::new(key, options.insecure)?;
    Request::from_der(&signer.sign_request(subject, extensions.map_err(unencodable)?)?)
}

/// A certificate that `key` signs for itself: a root if `options` asks for a CA, and otherwise a leaf.
///
/// # Errors
///
/// As for [`request`], and [`ErrorKind::InvalidInput`] if its validity is empty or ends after the year 9999.
pub fn self_signed(key: &PrivateKey, subject: &Name, options: &Options) -> Result<Issued> {
    let public = key.public_key();
    let draft = Draft {
        subject,
        key: public,
        alt_names: options.alt_names.clone(),
        issuer: subject,
        issuer_key_id: key_identifier(public),
    };
    draft.sign(key, options)
}

/// A certificate for the subject and key of `request`, signed with `issuer_key`.
///
/// `issuer` holds the certificate of that key, perhaps among others. Of the extensions that the request
/// asks for, only its alternative names are copied, unless `options` has some. Notes list what was
/// granted and what was not.
///
/// # Errors
///
/// [`ErrorKind::BadSignature`] if the request was altered, [`ErrorKind::InvalidInput`] if `issuer_key` does
/// not belong to `issuer`, [`ErrorKind::Insecure`] if that may not issue, or not for these names, and those of [`self_signed`].
pub fn issue(
    request: &Request,
    issuer: &[Certificate],
    issuer_key: &PrivateKey,
    options: &Options,
) -> Result<Issued> {
    let key = key_to_certify(request, options).map_err(|error| error.caused_by(Setting::FILE))?;
    let given = issuer;
    let issuer = certificate_of_issuer(given, issuer_key.public_key(), options)?;
    let mut alt_names = options.alt_names.clone();
    if alt_names.is_empty() {
        let can_be_written = |name: &&AltName| !matches!(name, AltName::Other(_));
        alt_names.extend(request.alt_names().iter().filter(can_be_written).cloned());
    }
    let issuer_key_id =
        issuer.key_id().map_or_else(|| key_identifier(issuer_key.public_key()), Vec::from);
    let draft = Draft {
        subject: request.subject(),
        key: &key,
        alt_names,
        issuer: issuer.subject(),
        issuer_key_id,
    };
    let source_of_names =
        if options.alt_names.is_empty() { Setting::FILE } else { Setting::ALT_NAMES };
    let in_names = |error: Error| error.caused_by(source_of_names);
    let mut issued = draft.sign(issuer_key, options).map_err(in_names)?;
    if !options.insecure {
        require_permitted_names(&issued.certificate, &with_issuers(vec![issuer], given))
            .map_err(in_names)?;
    }
    issued.diagnostics.extend(notes_on_grant(request, &issued.certificate));
    if issued.certificate.not_after().date() > issuer.not_after().date() {
        let message = format!(
            "the certificate outlives its issuer, and will not verify after {}",
            issuer.not_after().date()
        );
        issued.diagnostics.push(Diagnostic::new(
            Level::Warning,
            Code::Named("outlives-issuer"),
            message,
        ));
    }
    Ok(issued)
}

/// The key of `request`, if that made its signature and is long enough.
fn key_to_certify(request: &Request, options: &Options) -> Result<PublicKey> {
    let key = request.verified_key()?;
    match key.require_safe_size(options.insecure) {
        Ok(()) => Ok(key),
        Err(_) => Err(Error::insecure(
            format!("the request's {}-bit key is too short to be safe", key.bits()),
            format!("ask for a request with a key of {SAFE_BITS} bits or more"),
        )),
    }
}

/// The certificate for `key` among those `given`, if it may sign what `options` describe.
pub(super) fn certificate_of_issuer<'a>(
    given: &'a [Certificate],
    key: &PublicKey,
    options: &Options,
) -> Result<&'a Certificate> {
    let start = options.not_before.unwrap_or_else(Time::now);
    // A renewed CA has several certificates for one key.
    let own = given.iter().filter(|certificate| certificate.is_for(key));
    let issuer =
        own.max_by_key(|certificate| (certificate.not_before() <= start, certificate.not_after()))
            .ok_or_else(|| {
                ErrorKind::InvalidInput
                .because("the key does not belong to the issuer's certificate")
                .with_hint(
                    "give the CA's own private key, and the certificate that was made for that key",
                ).caused_by(Setting::KEY)
            })?;
    let objection = match issuer.why_it_may_not_issue() {
        None if options.is_ca && issuer.extensions().path_length == Some(0) => {
            Some("has a path length of 0, so it may not issue a CA")
        }
        None if issuer.not_after() <= start => Some("has expired"),
        None if start < issuer.not_before() => Some("is not valid yet"),
        objection => objection,
    };
    match objection.filter(|_| !options.insecure) {
        None => Ok(issuer),
        Some(objection) => Err(Error::insecure(
            format!("{} {objection}, so nobody would accept what it signs", issuer.brief()),
            "use another CA",
        )
        .caused_by(Setting::ISSUER)),
    }
}

/// Fails if the name constraints of one of the CAs `above` it rule out a name of `certificate`.
fn require_permitted_names(certificate: &Certificate, above: &[&Certificate]) -> Result<()> {
    // A CA that renews itself keeps its name (RFC 5280, 4.2.1.10).
    if certificate.is_ca() && certificate.is_self_issued() {
        return Ok(());
    }
    let is_leaf = !certificate.is_ca();
    match above.iter().find_map(|ca| certificate.breach_of_name_constraints(ca, is_leaf)) {
        None => Ok(()),
        Some(breach) => Err(Error::insecure(
            format!("the new certificate {breach}"),
            "ask for names that this CA may issue, or use another CA",
        )),
    }
}

/// Every name that the certificate has, and all that its request asked for and did not get.
fn notes_on_grant(request: &Request, certificate: &Certificate) -> Vec<Diagnostic> {
    let granted = certificate.alt_names();
    let is_refused = |asked: &&AltName| !granted.iter().any(|name| name.is_same_as(asked));
    let mut refused: Vec<_> =
        request.alt_names().iter().filter(is_refused).map(AltName::to_string).collect();
    refused.extend(request.extensions.not_granted_in(certificate.extensions()));
    let note = |code, start: &str, items: Vec<String>| {
        let message = format!("{start}: {}", items.join(", "));
        (!items.is_empty()).then(|| Diagnostic::new(Level::Note, code, message))
    };
    let granted = granted.iter().map(AltName::to_string).collect();
    [
        note(Code::Named("names-copied"), "these names were granted", granted),
        note(
            Code::Named("request-not-granted"),
            "these parts of the request were not granted",
            refused,
        ),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// `alt_names`, and each host among the common names of `subject`, since clients no longer look there.
/// An e-mail address in a common name is added only if there is no other name.
fn with_names_in(subject: &Name, alt_names: &[AltName]) -> Vec<AltName> {
    // A single word such as "Alice" is a possible host name too, but is far more likely a person.
    let is_an_address =
        |name: &String| name.contains(['.', ':']) || name.eq_ignore_ascii_case("localhost");
    let addresses = subject.common_names().into_iter().filter(is_an_address);
    let mut all = alt_names.to_vec();
    for address in addresses.filter_map(|name| name.parse::<AltName>().ok()) {
        let is_wanted = address.is_host() || alt_names.is_empty();
        if is_wanted && !all.iter().any(|name| name.is_same_as(&address)) {
            all.push(address);
        }
    }
    all
}

fn alt_name_extension(names: &[AltName]) -> Result<Option<SubjectAltName>> {
    let encoded = names.iter().map(AltName::encoded).collect::<Result<Vec<_>>>()?;
    Ok((!encoded.is_empty()).then_some(SubjectAltName(encoded)))
}

/// A certificate before it is signed.
struct Draft<'a> {
    subject: &'a Name,
    key: &'a PublicKey,
    alt_names: Vec<AltName>,
    issuer: &'a Name,
    issuer_key_id: Vec<u8>,
}

impl Draft<'_> {
    fn sign(mut self, issuer_key: &PrivateKey, options: &Options) -> Result<Issued> {
        let mut diagnostics = Vec::new();
        self.alt_names = with_names_in(self.subject, &self.alt_names);
        if self.subject.is_empty() && (options.is_ca || self.alt_names.is_empty()) {
            return Err(ErrorKind::InvalidInput
                .because("the subject is empty")
                .with_hint("ask for a request with a subject")
                .caused_by(Setting::FILE));
        }
        let may_be_for_server =
            options.usages.is_empty() || options.usages.contains(&Usage::Server);
        if !options.is_ca && may_be_for_server && self.alt_names.is_empty() {
            let message = "the certificate has no alternative name, so it serves for a person \
                           but not for a server";
            diagnostics.push(Diagnostic::new(Level::Note, Code::Named("no-alt-name"), message));
        }
        let profile = Profile {
            subject: self.subject.encodable()?,
            issuer: self.issuer.encodable()?,
            extensions: self
                .extensions(options, alt_name_extension(&self.alt_names)?)
                .map_err(unencodable)?,
        };
        let (start, end) = period("certificate", options.not_before, options.days, DEFAULT_DAYS)?;
        let builder = CertificateBuilder::new(
            profile,
            random_serial_number()?,
            Validity::new(start, end),
            key_info(self.key)?,
        );
        let der = Signer::new(issuer_key, options.insecure)?.sign(builder.map_err(unencodable)?)?;
        Ok(Issued { certificate: Certificate::from_der(&der)?, diagnostics })
    }

    fn usages(&self, options: &Options) -> Vec<Usage> {
        if options.is_ca || !options.usages.is_empty() {
            return options.usages.clone();
        }
        let server = self.alt_names.iter().any(AltName::is_host).then_some(Usage::Server);
        server.into_iter().chain([Usage::Client, Usage::Email]).collect()
    }

    fn extensions(
        &self,
        options: &Options,
        alt_names: Option<SubjectAltName>,
    ) -> der::Result<Vec<Extension>> {
        let subject = &self.subject.decoded();
        let is_ca = options.is_ca;
        let purposes = self.usages(options);
        let only_signs =
            self.key.is_pss_only() || !purposes.iter().any(|usage| usage.needs_encryption());
        let usages = match (is_ca, only_signs) {
            (true, _) => KeyUsages::DigitalSignature | KeyUsages::KeyCertSign | KeyUsages::CRLSign,
            (false, true) => KeyUsages::DigitalSignature.into(),
            (false, false) => KeyUsages::DigitalSignature | KeyUsages::KeyEncipherment,
        };
        let authority = AuthorityKeyIdentifier {
            key_identifier: Some(OctetString::new(&self.issuer_key_id[..])?),
            ..Default::default()
        };
        let (critical, not_critical) = (true, false);
        let mut extensions = vec![
            (critical, &BasicConstraints { ca: is_ca, path_len_constraint: None })
                .to_extension(subject, &[])?,
            (critical, &KeyUsage(usages)).to_extension(subject, &[])?,
            (not_critical, &SubjectKeyIdentifier(OctetString::new(key_identifier(self.key))?))
                .to_extension(subject, &[])?,
            (not_critical, &authority).to_extension(subject, &[])?,
        ];
        if let Some(purposes) = Usage::extension(&purposes) {
            extensions.push((not_critical, &purposes).to_extension(subject, &[])?);
        }
        // The crate marks this one critical exactly if the subject is empty, as RFC 5280 demands.
        extensions.extend(alt_names.map(|names| names.to_extension(subject, &[])).transpose()?);
        Ok(extensions)
    }
}

/// 126 random bits, in a positive number of 16 bytes.
fn random_serial_number() -> Result<SerialNumber> {
    let mut bytes = Random::new()?.array::<16>();
    bytes[0] = bytes[0] & 0x3f | 0x40;
    SerialNumber::new(&bytes).map_err(unencodable)
}

/// The start and the end of the validity of `what`. The start is now unless it is given.
pub(super) fn period(
    what: &str,
    start: Option<Time>,
    days: u32,
    usual_days: u32,
) -> Result<(x509_cert::time::Time, x509_cert::time::Time)> {
    let start = start.unwrap_or_else(Time::now);
    let end = start.plus_days(days).filter(|&end| end > start);
    start.encoded().zip(end.and_then(Time::encoded)).ok_or_else(|| {
        ErrorKind::InvalidInput
            .because(format!("a {what} cannot be valid for {days} days from {}", start.date()))
            .with_hint(
                Advice::text("it must last at least 1 day, and end before the year 10000")
                    .and(Advice::set(Setting::DAYS, usual_days)),
            )
            .caused_by(Setting::DAYS)
    })
}
