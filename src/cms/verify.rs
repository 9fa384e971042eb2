//! Checking a CMS signature (RFC 5652, 5.6), and deciding whether its signer is trusted.

use super::binding::other_certificate;
use super::held::{Held, Memory};
use super::signed_data::{CONTENT_TYPE, MESSAGE_DIGEST, Signature, SignedData};
use super::structure::DATA;
use super::tap::tap;
use super::trust::{Roots, Signer, Trust, VerifiedMessage};
use super::{certificates, container, mail};
use crate::cert::Certificate;
use crate::diagnostic::{Advice, Code, Diagnostic, Level, Setting, Task};
use crate::file_type::Kind;
use crate::signature::{self, Algorithm, HashedMessage, Scheme, Verified, VerifyOptions};
use crate::{Error, ErrorKind, Hash, PublicKey, Result};
use const_oid::db::rfc5912::RSA_ENCRYPTION;
use der::Decode;
use der::asn1::{Any, ObjectIdentifier as Oid, OctetString};
use std::io::Read;
use x509_cert::attr::Attributes;

/// Each signer may need a search for a path, so their number has a lower limit than other lists.
const MAX_SIGNERS: usize = 32;
const MAX_CERTIFICATES_PER_SIGNER: usize = 4;

/// Checks a signed message that carries its content, in DER, BER, PEM or S/MIME.
///
/// # Errors
///
/// - [`ErrorKind::BadSignature`] if no trusted signer signed this content in a way that `options` allows,
///   if any trusted signer's signature is bad, or if the content was not signed as plain data.
/// - [`ErrorKind::Insecure`] for a signer's key under 2048 bits, unless `options` allows it.
/// - [`ErrorKind::BadCertificate`] if the signer's certificate has no valid path to a root.
/// - [`ErrorKind::DamagedPayload`] if the message cannot be decoded, and [`ErrorKind::Limit`] if it is too large.
/// - [`ErrorKind::Unsupported`] for another kind of file, or a detached signature.
pub fn verify_attached(
    trust: Trust,
    message: impl Read,
    options: &VerifyOptions,
) -> Result<VerifiedMessage> {
    let mut content = Vec::new();
    let verified = verify_attached_into(
        trust,
        message,
        &mut Held::in_draft(&mut Memory(&mut content)),
        options,
    )?;
    Ok(VerifiedMessage { content, ..verified })
}

/// As [`verify_attached`], but the content goes to `held`, and not into the result.
///
/// # Errors
///
/// Those of [`verify_attached`], after which `held` must not be released.
pub fn verify_attached_into(
    trust: Trust,
    message: impl Read,
    held: &mut Held,
    options: &VerifyOptions,
) -> Result<VerifiedMessage> {
    let container = container::open(message, Kind::CmsSignature)?;
    if let Some(mut content) = container.clear_text {
        let (signed, _) = SignedData::read_without_content(container.structure)?;
        // A mail is signed with CRLF line ends, however it is stored.
        let verified = check_against(&signed, trust, &content[..], options).or_else(|_| {
            content = mail::canonical(std::mem::take(&mut content));
            check_against(&signed, trust, &content[..], options)
        })?;
        held.push_whole(content)?;
        return Ok(verified);
    }
    let (signed, content) = SignedData::read(container.structure, |content, hashes| {
        HashedMessage::read(tap(content, |piece| held.push(piece)), hashes.into_iter())
    })?;
    let content = content.ok_or_else(|| {
        ErrorKind::Unsupported
            .because("this CMS signature is detached, so it does not carry its message")
            .with_hint(Task::VERIFY)
    })?;
    check_all(&signed, trust, || Ok(content), options)
}

/// Checks a CMS signature against `content`, which is read as a stream.
///
/// # Errors
///
/// Those of [`verify_attached`], and [`ErrorKind::Unsupported`] if the signature carries its own content.
pub fn verify_detached(
    trust: Trust,
    content: impl Read,
    signature: &[u8],
    options: &VerifyOptions,
) -> Result<VerifiedMessage> {
    let container = container::open(signature, Kind::CmsSignature)?;
    let (signed, has_content) = SignedData::read_without_content(container.structure)?;
    if has_content || container.clear_text.is_some() {
        return Err(ErrorKind::Unsupported
            .because("this CMS signature carries its own message")
            .with_hint(Task::VERIFY_ATTACHED));
    }
    check_against(&signed, trust, content, options)
}

/// For content that comes apart from the signatures.
fn check_against(
    signed: &SignedData,
    trust: Trust,
    content: impl Read,
    options: &VerifyOptions,
) -> Result<VerifiedMessage> {
    let is_used = |hash: &Hash| {
        signed.signatures.iter().any(|signature| signature.info.digest_alg.oid == hash.oid())
    };
    let hash_content = || HashedMessage::read(content, Hash::ALL.into_iter().filter(is_used));
    check_all(signed, trust, hash_content, options)
}

fn bad(reason: impl Into<String>, advice: impl Into<Advice>) -> Error {
    ErrorKind::BadSignature.because(reason).with_hint(advice)
}

/// Why one signature does not count.
enum Refusal {
    /// Nothing links it to a trusted signer.
    Stranger(Error),
    /// It stands in a trusted signer's name, but is damaged, for other content, or not made in an allowed way.
    Invalid(Error),
}

impl Refusal {
    /// The same refusal, for a signature that is known to stand in a trusted signer's name.
    fn of_trusted_signer(self) -> Self {
        let (Self::Stranger(error) | Self::Invalid(error)) = self;
        Self::Invalid(error)
    }
}

/// The message counts if a trusted signer signed it, and no trusted signer's signature is bad. Signatures
/// by strangers are reported.
fn check_all(
    signed: &SignedData,
    trust: Trust,
    hash_content: impl FnOnce() -> Result<HashedMessage>,
    options: &VerifyOptions,
) -> Result<VerifiedMessage> {
    if signed.signatures.len() > MAX_SIGNERS {
        return Err(ErrorKind::Limit
            .because(format!("the CMS message is over the limit of {MAX_SIGNERS} signers"))
            .with_hint("check it with another tool, such as OpenSSL"));
    }
    let content = hash_content()?;
    let mut checker = Checker { signed, content, options, diagnostics: Vec::new() };
    let mut signers = Vec::new();
    let mut strangers = Vec::new();
    for signature in &signed.signatures {
        match checker.check(signature, trust) {
            Ok(signer) => signers.push(signer),
            Err(Refusal::Stranger(error)) => strangers.push(error),
            Err(Refusal::Invalid(error)) => return Err(error),
        }
    }
    if signers.is_empty() {
        let unsigned = || bad("nobody has signed this CMS message", "ask the sender to sign it");
        return Err(strangers.into_iter().next().unwrap_or_else(unsigned));
    }
    if signed.content_type != DATA {
        return Err(bad(
            format!(
                "the content was signed as the type {}, and not as plain data",
                signed.content_type
            ),
            "a signature for one purpose must not count for another; check it with the program \
             that it was made for",
        ));
    }
    let mut diagnostics = checker.diagnostics;
    for error in strangers {
        let message = format!("another signature on the message does not count: {error}");
        diagnostics.push(Diagnostic::new(Level::Warning, Code::OtherSigner, message));
    }
    Ok(VerifiedMessage { content: Vec::new(), signers, diagnostics })
}

/// The RSA certificates for the signer that `signature` names.
fn named_by<'a>(
    signature: &'a Signature,
    certificates: &'a [Certificate],
) -> impl Iterator<Item = &'a Certificate> {
    certificates
        .iter()
        .filter(|certificate| signature.names(certificate) && certificate.public_key().is_ok())
}

/// The error for a signature whose certificate is not among those that are `known`.
fn no_certificate(signature: &Signature, known: &[Certificate], how: Advice) -> Error {
    let advice = Advice::text("find the signer's certificate or key").and(how);
    let is_swapped = |certificate: &&Certificate| {
        signature.signer.names_certificate(certificate) && !signature.binding.allows(certificate)
    };
    match known.iter().find(is_swapped) {
        Some(other) => other_certificate(other, advice),
        None => bad("the message has no RSA certificate for its signer", advice).unreadable(),
    }
}

struct Checker<'a> {
    signed: &'a SignedData,
    content: HashedMessage,
    options: &'a VerifyOptions,
    diagnostics: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn check(
        &mut self,
        signature: &Signature,
        trust: Trust,
    ) -> std::result::Result<Signer, Refusal> {
        match trust {
            Trust::Keys(keys) => self.check_by_keys(keys, signature),
            Trust::Roots(roots) => self.check_by_roots(roots, signature),
            Trust::Anyone => self.check_by_own_certificate(signature),
        }
    }

    fn check_by_roots(
        &mut self,
        trust: &Roots,
        signature: &Signature,
    ) -> std::result::Result<Signer, Refusal> {
        let known = [&self.signed.certificates[..], &trust.chain, &trust.roots].concat();
        let mut first_error = None;
        // A key identifier may name several certificates, such as an expired one and its renewal.
        for certificate in named_by(signature, &known).take(MAX_CERTIFICATES_PER_SIGNER) {
            let insecure = self.options.insecure;
            let path = match certificates::path_of_signer(certificate, &known, trust, insecure) {
                Ok(path) => path,
                Err(error) => {
                    first_error.get_or_insert(error);
                    continue;
                }
            };
            let key = certificate.public_key().map_err(Refusal::Stranger)?;
            let (_, verified) =
                self.check_with(&[key], signature).map_err(Refusal::of_trusted_signer)?;
            self.diagnostics.extend(path.diagnostics.clone());
            return Ok(Signer {
                certificate: Some(certificate.clone()),
                path: Some(path),
                ..Signer::new(verified)
            });
        }
        let advice = Advice::give(&[Setting::CHAIN]).or(Advice::give(&[Setting::KEY]));
        Err(Refusal::Stranger(
            first_error.unwrap_or_else(|| no_certificate(signature, &known, advice)),
        ))
    }

    fn check_by_own_certificate(
        &mut self,
        signature: &Signature,
    ) -> std::result::Result<Signer, Refusal> {
        let known = &self.signed.certificates;
        let Some(certificate) = named_by(signature, known).next() else {
            let advice =
                Advice::LeaveOut(Setting::SIGNATURE_ONLY).and(Advice::give(&[Setting::KEY]));
            return Err(Refusal::Stranger(no_certificate(signature, known, advice)));
        };
        let key = certificate.public_key().map_err(Refusal::Stranger)?;
        let (_, verified) =
            self.check_with(&[key], signature).map_err(Refusal::of_trusted_signer)?;
        let warning = format!(
            "the message claims to be signed by {}, but anyone can make a certificate with that name, \
             and this one was not checked",
            certificates::all_names(certificate)
        );
        self.diagnostics.push(Diagnostic::new(Level::Warning, "unverified-signer".into(), warning));
        Ok(Signer { claimed_certificate: Some(certificate.clone()), ..Signer::new(verified) })
    }

    fn check_by_keys(
        &self,
        keys: &[PublicKey],
        signature: &Signature,
    ) -> std::result::Result<Signer, Refusal> {
        match self.check_with(keys, signature) {
            Ok((index, verified)) => Ok(Signer {
                key: Some(index),
                binding: signature.binding.clone(),
                ..Signer::new(verified)
            }),
            Err(refusal) if self.names_one_of(keys, signature) => Err(refusal.of_trusted_signer()),
            Err(refusal) => Err(refusal),
        }
    }

    /// Whether `signature` says that one of `keys` made it.
    fn names_one_of(&self, keys: &[PublicKey], signature: &Signature) -> bool {
        let certificates: Vec<_> = named_by(signature, &self.signed.certificates).collect();
        keys.iter().any(|key| {
            signature.signer.names_key(key)
                || certificates.iter().any(|certificate| certificate.is_for(key))
        })
    }

    /// Finds which of `keys` made the signature, and checks that it is for this content.
    fn check_with(
        &self,
        keys: &[PublicKey],
        signature: &Signature,
    ) -> std::result::Result<(usize, Verified), Refusal> {
        let algorithm = algorithm_of(signature).map_err(Refusal::Stranger)?;
        let hash = algorithm.hash;
        let Some(content_digest) = self.content.digest(hash) else {
            return Err(Refusal::Stranger(bad(
                format!("a signer uses {hash}, which the message does not list before its content"),
                "ask the signer to sign it again",
            )));
        };
        let signed_digest = signature
            .signed_bytes
            .as_ref()
            .map_or(content_digest.clone(), |attributes| hash.of(&[attributes]));
        let value = signature.info.signature.as_bytes();
        let verify = |(index, key)| {
            Some((
                index,
                signature::verify_raw_digest(key, &signed_digest, value, &algorithm.pinned())
                    .ok()?,
            ))
        };
        let Some((index, verified)) = keys.iter().enumerate().find_map(verify) else {
            return Err(self.explain_failure(keys, signature));
        };
        let binding = match &signature.info.signed_attrs {
            Some(attributes) => self.check_attributes(attributes, hash, &content_digest),
            None => self.check_without_attributes(),
        };
        binding
            .and_then(|()| verified.check_against(&keys[index], self.options))
            .map_err(Refusal::Invalid)?;
        Ok((index, verified))
    }

    /// The signature covers the attributes, and they must in turn cover the content and its type (5.3).
    fn check_attributes(
        &self,
        attributes: &Attributes,
        hash: Hash,
        content_digest: &[u8],
    ) -> Result<()> {
        let content_type =
            only_value(attributes, CONTENT_TYPE).and_then(|value| value.decode_as::<Oid>().ok());
        let digest = signed_digest(attributes);
        let (Some(content_type), Some(digest)) = (content_type, digest) else {
            return Err(bad(
                "the signed attributes must have one content type and one message \
                            digest, and they do not",
                "ask the signer to sign it again",
            ));
        };
        if content_type != self.signed.content_type {
            return Err(bad(
                "the type of the content is not the one that was signed",
                "do not trust this message",
            ));
        }
        if digest.as_bytes() != content_digest {
            return Err(self.content.explain_other_digest(hash, digest.as_bytes()));
        }
        Ok(())
    }

    /// Without attributes nothing signs the type, so it must be plain data (5.3).
    fn check_without_attributes(&self) -> Result<()> {
        // Anyone can remove the attributes from a signature, and present them as the content.
        let as_attributes =
            self.content.whole().and_then(|content| Attributes::from_ber(content).ok());
        let is_stripped = as_attributes
            .is_some_and(|attributes| only_value(&attributes, MESSAGE_DIGEST).is_some());
        if self.signed.content_type != DATA || is_stripped {
            return Err(bad(
                "the signed attributes of this signature have been removed",
                "do not trust this message",
            ));
        }
        Ok(())
    }

    /// No key verifies the signature. Its padding shows whether one of them made it all the same.
    fn explain_failure(&self, keys: &[PublicKey], signature: &Signature) -> Refusal {
        let value = signature.info.signature.as_bytes();
        if signature::peek(keys, value).is_some_and(|held| held.key.is_some()) {
            return Refusal::Invalid(bad(
                "the message has changed: this key made the signature, \
                                         but for different content",
                "do not trust it as it is",
            ));
        }
        if self.names_one_of(keys, signature) {
            return Refusal::Invalid(bad(
                "a signature on the message names this key, but is damaged or forged",
                "do not trust this message",
            ));
        }
        let claim = named_by(signature, &self.signed.certificates)
            .next()
            .map_or(String::new(), |certificate| {
                format!("; it claims to be from {}", certificate.brief())
            });
        let advice = if claim.is_empty() {
            Advice::text("use the signer's public key")
        } else {
            Advice::text(
                "a certificate inside a message is not trusted by itself, so use the \
                         signer's own key",
            )
            .or(Advice::give(&[Setting::ROOT]))
        };
        Refusal::Stranger(bad(
            format!("the CMS signature was made with another key, or is damaged{claim}"),
            advice,
        ))
    }
}

/// The digest of the content, as the attributes state it.
pub(crate) fn signed_digest(attributes: &Attributes) -> Option<OctetString> {
    only_value(attributes, MESSAGE_DIGEST)?.decode_as().ok()
}

fn only_value(attributes: &Attributes, oid: Oid) -> Option<&Any> {
    let matching: Vec<_> = attributes.iter().filter(|attribute| attribute.oid == oid).collect();
    match matching[..] {
        [attribute] if attribute.values.len() == 1 => attribute.values.iter().next(),
        _ => None,
    }
}

/// A signer names its hash once or twice. If twice, the two must agree.
pub(crate) fn algorithm_of(signature: &Signature) -> Result<Algorithm> {
    let (digest, named) = (signature.info.digest_alg.oid, &signature.info.signature_algorithm);
    let Some(hash) = Hash::from_oid(digest) else {
        return Err(bad(
            format!(
                "the signature uses the hash {digest}, which is MD5 or is \
                                unknown to rsakit"
            ),
            "ask for a signature with SHA-256",
        ));
    };
    let algorithm = if named.oid == RSA_ENCRYPTION {
        Algorithm::new(Scheme::Pkcs1, hash)
    } else {
        Algorithm::decode(named)?
    };
    if algorithm.hash != hash {
        return Err(bad(
            "the signature names two different hashes",
            "ask the signer to sign it again",
        ));
    }
    Ok(algorithm)
}
