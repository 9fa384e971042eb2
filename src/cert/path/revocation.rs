//! Applying CRLs to the certificates of a path (RFC 5280, 6.3).
//!
//! A CRL counts for a certificate if it has the name of its issuer, covers it, is correctly signed and is
//! current. One that does not count never excuses a certificate that another one revokes.

use super::{MAX_PATH_LENGTH, MAX_SIGNATURE_CHECKS, Search, too_many_paths};
use crate::cert::path_rules::{self, refuse};
use crate::diagnostic::{Advice, Setting};
use crate::x509::extensions::DistributionPoint;
use crate::x509::general_name::GeneralName;
use crate::x509::{Certificate, Crl, CrlEntry, Name, Time};
use crate::{Error, Result};
use std::collections::HashMap;
use x509_cert::ext::pkix::CrlReason;

const USE_ANOTHER_TOOL: &str = "give only complete CRLs from its issuer, or check it with another \
                                tool, such as OpenSSL";

/// The CRLs that were given, by their issuers.
pub struct Lists<'a> {
    by_issuer: HashMap<&'a Name, Vec<&'a Crl>>,
    at: Time,
}

/// What is known of a certificate that has not been refused.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    NotRevoked,
    /// No CRL is for it.
    Unknown,
}

/// Who signed a CRL. A signer may need a path of its own, so this is a part of the search.
impl<'a> Search<'a> {
    /// Returns the certificates for which there is no CRL.
    pub(super) fn check_revocation(&self, path: &[&'a Certificate]) -> Result<Vec<Certificate>> {
        let root = path[path.len() - 1];
        let is_forged = |crl| root.looks_self_signed() && !self.has_signed(root, crl);
        self.lists.check_root(root, is_forged)?;
        let mut not_checked = Vec::new();
        // From the top down, since the CRL of a revoked CA means nothing.
        for index in (0..(path.len() - 1).max(1)).rev() {
            let issuer = path.get(index + 1).unwrap_or(&root);
            let authenticate = |crl| self.authenticate(crl, issuer, root);
            if self.lists.status_of(path[index], authenticate)? == Status::Unknown {
                not_checked.insert(0, path[index].clone());
            }
        }
        if path.len() > 1 && !root.looks_self_signed() {
            not_checked.push(root.clone());
        }
        Ok(not_checked)
    }

    /// RFC 5280, 6.3.3 (f) and (g). A CA may sign its CRLs with another key, which has its own certificate.
    fn authenticate(
        &self,
        crl: &'a Crl,
        issuer: &'a Certificate,
        root: &'a Certificate,
    ) -> std::result::Result<(), String> {
        let mut flaw = None;
        let own = Some(issuer).filter(|issuer| issuer.subject() == crl.issuer());
        let others = self.issuers.called(crl.issuer()).iter().copied();
        for signer in own.into_iter().chain(others.filter(|&other| other != issuer)) {
            if !self.has_signed(signer, crl) {
                continue;
            }
            let verdict = if !signer.extensions().allows("cRLSign") {
                Err(format!("{} has a key usage without cRLSign", signer.brief()))
            } else if signer == issuer {
                Ok(())
            } else if signer != root && signer.extensions().key_usage.is_none() {
                // Otherwise any certificate with the CA's name could sign that CA's lists.
                Err(format!("{} is not the issuer, and does not state cRLSign", signer.brief()))
            } else {
                self.verify_crl_signer(signer, root).map_err(|error| error.to_string())
            };
            match verdict {
                Ok(()) => return Ok(()),
                Err(reason) => flaw = Some(format!("has a signer that does not count: {reason}")),
            }
        }
        Err(flaw.unwrap_or_else(|| match crl.signature().check_algorithm() {
            Ok(()) if own.is_none() => "needs the certificate of its issuer among the roots".into(),
            Ok(()) => "has a signature that its issuer did not make".into(),
            Err(error) => format!("cannot be checked: {error}"),
        }))
    }

    fn has_signed(&self, signer: &'a Certificate, crl: &'a Crl) -> bool {
        /// Hashing this many bytes takes about as long as one signature check.
        const BYTES_PER_CHECK: usize = 1 << 18;
        let check = || {
            let is_signed =
                !self.issuers.has_reached_limit() && crl.is_signed_by(signer).unwrap_or(false);
            // Only the issuer can make good signatures, so only the others count towards the limit.
            if !is_signed {
                self.issuers.pay_for_check(signer.public_key().ok().as_ref());
                self.issuers.pay(crl.as_der().len() / BYTES_PER_CHECK);
            }
            is_signed
        };
        *self.crl_signatures.borrow_mut().entry((crl, signer.key_info())).or_insert_with(check)
    }

    fn verify_crl_signer(&self, signer: &'a Certificate, root: &'a Certificate) -> Result<()> {
        let depth = self.crl_signers.borrow().len();
        if self.crl_signers.borrow().iter().any(|&(pending, _)| pending == signer) {
            return Err(refuse(signer, "cannot vouch for itself", "give a CRL from its issuer"));
        }
        // Signers that are nested this deep end the whole search.
        if !self.issuers.pay(if depth < MAX_PATH_LENGTH { 1 } else { MAX_SIGNATURE_CHECKS }) {
            return Err(too_many_paths(signer));
        }
        self.check_member(signer)?;
        self.crl_signers.borrow_mut().push((signer, root));
        let outcome = self.extend(&mut vec![signer]);
        self.crl_signers.borrow_mut().pop();
        outcome.map_err(|dead_end| dead_end.error)
    }

    pub(super) fn check_path_of_crl_signer(
        &self,
        path: &[&'a Certificate],
        root: &Certificate,
    ) -> Result<()> {
        if path[path.len() - 1] != root {
            let what = format!("does not lead to the same root, {}", root.brief());
            return Err(refuse(path[0], what, "give the CRL of the certificate's own issuer"));
        }
        if !self.options.insecure {
            path.iter().try_for_each(|member| path_rules::check_size(member))?;
        }
        // A root is trusted as it is.
        if path.len() == 1 { Ok(()) } else { self.check_revocation(path).map(drop) }
    }
}

impl<'a> Lists<'a> {
    pub fn new(crls: &'a [Crl], at: Time) -> Self {
        let mut by_issuer = HashMap::<_, Vec<_>>::new();
        for crl in crls {
            by_issuer.entry(crl.issuer()).or_default().push(crl);
        }
        Self { by_issuer, at }
    }

    fn of(&self, issuer: &Name) -> &[&'a Crl] {
        self.by_issuer.get(issuer).map_or(&[], Vec::as_slice)
    }

    /// Fails if `certificate` is revoked, or if there are CRLs for it that cannot be applied.
    ///
    /// `authenticate` says what is wrong with the signature on a CRL, in words that follow its name.
    fn status_of(
        &self,
        certificate: &Certificate,
        authenticate: impl Fn(&'a Crl) -> std::result::Result<(), String>,
    ) -> Result<Status> {
        self.refuse_indirect(certificate)?;
        let unchecked = |crl: &Crl, what: &str, advice: Advice| {
            let what = format!("cannot be checked for revocation: {} {what}", crl.brief());
            refuse(certificate, what, advice)
        };
        let mut authentic = Vec::new();
        let mut first_flaw = None;
        for &crl in self.of(certificate.issuer()) {
            if !covers(crl, certificate) && crl.entries_for(certificate).is_empty() {
                continue;
            }
            match authenticate(crl) {
                Ok(()) => authentic.push(crl),
                Err(flaw) => {
                    let advice =
                        "get the CRL from its issuer again, with any certificate that signs it";
                    let error = unchecked(crl, &flaw, advice.into());
                    // It may be genuine, so another list cannot make up for it.
                    if !crl.entries_for(certificate).is_empty() {
                        return Err(error);
                    }
                    first_flaw.get_or_insert(error);
                }
            }
        }
        let complete = authentic.iter().filter(|crl| covers(crl, certificate));
        let counting = complete.clone().filter(|crl| self.date_flaw(crl).is_none());
        let newest = counting.map(|crl| crl.this_update()).max();
        // The serial numbers in an indirect CRL may be those of other issuers.
        for crl in authentic.iter().filter(|crl| !crl.extensions().is_indirect) {
            let is_replaced = newest.is_some_and(|newest| newest > crl.this_update());
            let is_in_force = |entry: &&CrlEntry| {
                let is_lifted_hold =
                    entry.reason == Some(CrlReason::CertificateHold) && is_replaced;
                let is_later = crl.this_update() > self.at && entry.date > self.at;
                !is_lifted_hold && !is_later && !crl.extensions().is_delta
            };
            if let Some(entry) = crl.entries_for(certificate).iter().find(is_in_force) {
                return Err(revoked(certificate, crl, entry));
            }
        }
        for crl in &authentic {
            if let Some(what) = unsupported(crl) {
                return Err(unchecked(crl, &what, USE_ANOTHER_TOOL.into()));
            }
        }
        if newest.is_some() {
            return Ok(Status::NotRevoked);
        }
        let latest = complete.max_by_key(|crl| crl.this_update());
        if let Some((crl, flaw)) = latest.and_then(|crl| Some((crl, self.date_flaw(crl)?))) {
            let advice = Advice::text("get a CRL that is current, or check as of another day")
                .and(Advice::give(&[Setting::AT]));
            return Err(unchecked(crl, &flaw, advice));
        }
        first_flaw.map_or(Ok(Status::Unknown), Err)
    }

    /// For the top of a path, which is trusted as it is. Nothing above it can vouch for a CRL, so one that
    /// lists it is believed unless `is_forged` says so.
    fn check_root(&self, root: &Certificate, is_forged: impl Fn(&'a Crl) -> bool) -> Result<()> {
        for &crl in self.of(root.issuer()) {
            let entries = crl.entries_for(root);
            let is_in_force =
                |entry: &&CrlEntry| entry.date <= self.at || crl.this_update() <= self.at;
            if let Some(entry) = entries.iter().find(is_in_force).filter(|_| !is_forged(crl)) {
                return Err(revoked(root, crl, entry));
            }
        }
        Ok(())
    }

    /// The error for a leaf whose status is unknown.
    pub fn missing_for(&self, leaf: &Certificate) -> Error {
        let reason = match self.of(leaf.issuer()).first() {
            None => format!("no CRL from its issuer, {}, was given", leaf.issuer().in_full()),
            Some(crl) if has_only_partial_points(leaf) => {
                format!(
                    "it points to CRLs for only some reasons, so {} may not cover it",
                    crl.brief()
                )
            }
            Some(crl) => format!("{} is only for other certificates", crl.brief()),
        };
        let advice = Advice::text("get the CRL that its issuer publishes for it")
            .and(Advice::give(&[Setting::CRL]));
        refuse(leaf, format!("cannot be checked for revocation: {reason}"), advice)
    }

    /// Fails if the certificate leaves its revocation to another issuer, and a CRL of that one was given.
    fn refuse_indirect(&self, certificate: &Certificate) -> Result<()> {
        let points = certificate.extensions().distribution_points.iter();
        for name in points.flat_map(|point| point.crl_issuers().unwrap_or_default()) {
            if let GeneralName::Directory(name) = name
                && name != *certificate.issuer()
                && let Some(crl) = self.of(&name).first()
            {
                let what = format!(
                    "cannot be checked for revocation: it uses {} as an indirect CRL, which rsakit \
                     does not apply",
                    crl.brief()
                );
                return Err(refuse(certificate, what, USE_ANOTHER_TOOL));
            }
        }
        Ok(())
    }

    /// 6.3.3 (a). As for a certificate, the last second is too late.
    fn date_flaw(&self, crl: &Crl) -> Option<String> {
        match crl.next_update() {
            _ if self.at < crl.this_update() => {
                Some(format!("is not valid before {}", crl.this_update()))
            }
            Some(end) if self.at < end => None,
            Some(end) => Some(format!("has been out of date since {end}")),
            None => Some("has no date for its next update, so it may be out of date".into()),
        }
    }
}

/// 6.3.3 (b)(2): whether the certificate is among those that the CRL is for.
fn covers(crl: &Crl, certificate: &Certificate) -> bool {
    let scope = crl.extensions();
    let is_for_other_kind = scope.is_only_for_attributes
        || if certificate.is_ca() { scope.is_only_for_leaves } else { scope.is_only_for_cas };
    // A list of such a kind is refused by name later, which it cannot be if it is passed over here.
    let is_partial = scope.is_indirect || scope.is_for_some_reasons;
    let leads_to = |names: &[GeneralName], point: &DistributionPoint| {
        let is_complete =
            point.reasons.is_none() && point.crl_issuers().is_ok_and(|other| other.is_empty());
        let own = point.names(crl.issuer()).unwrap_or_default();
        (is_complete || is_partial) && own.iter().any(|name| names.contains(name))
    };
    let points = &certificate.extensions().distribution_points;
    let is_at_its_point = match &scope.distribution_point {
        Some(names) => points.iter().any(|point| leads_to(names, point)),
        None => is_partial || !has_only_partial_points(certificate),
    };
    !is_for_other_kind && is_at_its_point
}

fn has_only_partial_points(certificate: &Certificate) -> bool {
    let points = &certificate.extensions().distribution_points;
    !points.is_empty() && points.iter().all(|point| point.reasons.is_some())
}

/// Why rsakit does not apply a CRL, in words that follow its name.
fn unsupported(crl: &Crl) -> Option<String> {
    let extensions = crl.extensions();
    let kind = if extensions.is_delta {
        "a delta CRL"
    } else if extensions.is_indirect {
        "an indirect CRL"
    } else if extensions.is_for_some_reasons {
        "a CRL for only some reasons"
    } else if crl.signature().uses_sha1() {
        return Some("is signed with SHA-1, which is broken".into());
    } else {
        return Some(format!("has {}, which rsakit cannot check", extensions.unchecked.as_ref()?));
    };
    Some(format!("is {kind}, which rsakit does not apply"))
}

fn revoked(certificate: &Certificate, crl: &Crl, entry: &CrlEntry) -> Error {
    let reason = entry.reason_name().map_or(String::new(), |reason| format!(" ({reason})"));
    let what = format!("was revoked on {}{reason}, says {}", entry.date, crl.brief());
    refuse(certificate, what, "do not trust it; its owner needs a new certificate")
}
