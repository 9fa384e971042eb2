//! Searching for a path from a certificate to a root. `path_rules` says what makes a path valid.

mod revocation;

use super::path_rules::{self, refuse};
use crate::diagnostic::{Advice, Diagnostic, Level, Setting};
use crate::x509::{AltName, Certificate, Crl, IssuerSearch, Time};
use crate::{Error, Result};
use revocation::Lists;
use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

/// The most certificates in a path, with its leaf and its root.
pub const MAX_PATH_LENGTH: usize = 16;

/// The most signatures that one search checks. A key over 2048 bits counts as several.
pub const MAX_SIGNATURE_CHECKS: usize = 2000;

/// What a certificate must be good for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The host or address that the certificate must be for. For a host, it must also allow a TLS server.
    pub name: Option<AltName>,
    /// The moment at which the path must be valid. The default is now.
    pub at: Option<Time>,
    /// Whether the certificate must allow signing messages, as for CMS.
    pub is_for_signing: bool,
    /// Allows keys under 2048 bits in the path. For signing, it also allows certificates that are outside
    /// their dates or state another use.
    pub insecure: bool,
    /// With any of these, the leaf needs a current, correctly signed CRL from its issuer. Each other
    /// certificate is checked if its issuer's CRL is among them.
    pub crls: Vec<Crl>,
    /// Lets a path end at one of the roots that is not self-signed.
    pub partial_chain: bool,
}

/// A valid path.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifiedPath {
    /// From the leaf up to the root.
    pub path: Vec<Certificate>,
    /// Those of them for which no CRL was applied. A self-signed root is among them only if it is the whole path.
    pub not_checked_for_revocation: Vec<Certificate>,
    /// Warnings, such as one for each thing that only [`VerifyOptions::insecure`] allowed.
    pub diagnostics: Vec<Diagnostic>,
}

impl VerifiedPath {
    /// What a path that was verified with no CRL does not show.
    pub const SCOPE: &str = "Revocation was not checked.";

    /// A sentence of untrusted text that says how far revocation was checked.
    pub fn revocation_note(&self) -> String {
        let unchecked = &self.not_checked_for_revocation;
        if unchecked.is_empty() {
            return "Revocation was checked.".into();
        } else if unchecked.first() == self.path.first() {
            return Self::SCOPE.into();
        }
        let names: Vec<_> = unchecked.iter().map(|link| link.subject().brief()).collect();
        format!("Revocation was checked, but not for {}.", names.join(" or "))
    }

    /// A line of untrusted text for each certificate of the path.
    pub fn lines(&self) -> Vec<String> {
        let line = |(index, link): (usize, &Certificate)| {
            let relation = if index == 0 { "" } else { "issued by " };
            let role = if index + 1 == self.path.len() { ", a trusted root" } else { "" };
            let subject = Some(link.subject().to_string()).filter(|subject| !subject.is_empty());
            let alt_name = link.alt_names().first().map(AltName::to_string);
            let name = subject.or(alt_name).unwrap_or_default();
            format!("{relation}{name}, until {}{role}", link.not_after().date())
        };
        self.path.iter().enumerate().map(line).collect()
    }
}

/// Checks that a path of valid certificates leads from `leaf` to a self-signed certificate in `roots`.
///
/// `intermediates` may be in any order, and are never trusted by themselves. Signatures, dates, CA flags,
/// path lengths, key usage and name constraints are checked, and revocation if [`VerifyOptions::crls`] has
/// any CRL. Whatever rsakit cannot check is refused: an unknown critical extension, policy constraints, a
/// delta or indirect CRL, and a signature that is not RSA, Ed25519, or ECDSA on P-256 or P-384.
///
/// # Errors
///
/// [`ErrorKind::BadCertificate`](crate::ErrorKind::BadCertificate), naming the certificate and the rule that
/// failed on the path that came nearest to a root. [`ErrorKind::Insecure`](crate::ErrorKind::Insecure) if that
/// path is valid, but has a key under 2048 bits.
pub fn verify(
    leaf: &Certificate,
    intermediates: &[Certificate],
    roots: &[Certificate],
    options: &VerifyOptions,
) -> Result<VerifiedPath> {
    let search = Search::new(leaf, intermediates, roots, options);
    search.check_member(leaf)?;
    let mut path = vec![leaf];
    let outcome = search.extend(&mut path).map_err(|dead_end| dead_end.error);
    // At the limit, a CRL that revokes may have been passed over, so even a complete path does not count.
    if search.issuers.has_reached_limit() {
        return Err(too_many_paths(leaf));
    }
    outcome?;
    if let Some(name) = &options.name {
        path_rules::check_name(leaf, name)?;
    }
    let as_warning =
        |risk: Error| Diagnostic::new(Level::Warning, risk.diagnostic().code, risk.to_string());
    let diagnostics = search.risks(&path).into_iter().map(as_warning).collect();
    Ok(VerifiedPath {
        path: path.into_iter().cloned().collect(),
        not_checked_for_revocation: search.not_checked.take(),
        diagnostics,
    })
}

/// A depth-first search, which tries every issuer of the right name until one leads to a root.
struct Search<'a> {
    /// Roots come first, so that the shortest path is found.
    issuers: IssuerSearch<'a>,
    roots: &'a [Certificate],
    /// The certificates whose files list the uses for which they are trusted or distrusted.
    with_trust_settings: Vec<&'a Certificate>,
    options: &'a VerifyOptions,
    at: Time,
    lists: Lists<'a>,
    /// Whether a key signed a CRL, which is known here by its address. A long one takes a while to hash.
    crl_signatures: RefCell<HashMap<(*const Crl, &'a [u8]), bool>>,
    /// The signers of CRLs whose own paths are being searched for, each with the root that it must reach.
    crl_signers: RefCell<Vec<(&'a Certificate, &'a Certificate)>>,
    /// The certificates with no CRL in the last path that was completed.
    not_checked: RefCell<Vec<Certificate>>,
}

/// Why a path could not be completed.
struct DeadEnd {
    /// How many signatures held before it. The dead end with the most is the one to report.
    good_signatures: usize,
    error: Error,
}

impl<'a> Search<'a> {
    fn new(
        leaf: &'a Certificate,
        intermediates: &'a [Certificate],
        roots: &'a [Certificate],
        options: &'a VerifyOptions,
    ) -> Self {
        let mut seen = HashSet::new();
        let distinct = roots
            .iter()
            .chain(intermediates)
            .filter(|certificate| seen.insert(certificate.as_der()));
        let all = roots.iter().chain(intermediates).chain([leaf]);
        let at = options.at.unwrap_or_else(Time::now);
        Self {
            issuers: IssuerSearch::among(distinct, MAX_SIGNATURE_CHECKS),
            roots,
            with_trust_settings: all.filter(|certificate| certificate.has_trust_settings).collect(),
            options,
            at,
            lists: Lists::new(&options.crls, at),
            crl_signatures: Default::default(),
            crl_signers: Default::default(),
            not_checked: Default::default(),
        }
    }

    /// Completes `path`, all of which is valid so far, or leaves it as it was.
    fn extend(&self, path: &mut Vec<&'a Certificate>) -> std::result::Result<(), DeadEnd> {
        let top = path[path.len() - 1];
        let good_signatures = path.len() - 1;
        let dead_end = |error| DeadEnd { good_signatures, error };
        if top.looks_self_signed() {
            return self.check_root(path).map_err(dead_end);
        }
        if self.options.partial_chain && self.roots.contains(top) {
            // A leaf that is trusted as it is still needs a trusted issuer, to check a CRL.
            let needs_issuer = path.len() == 1 && !self.options.crls.is_empty();
            let is_root = |issuer: &&Certificate| self.roots.contains(issuer);
            if !needs_issuer || !self.issuers.named_by(top).iter().any(is_root) {
                return self.check_whole(path).map_err(dead_end);
            }
        }
        if path.len() == MAX_PATH_LENGTH {
            return Err(dead_end(refuse(
                path[0],
                format!(
                    "has a chain that is longer than the limit of {MAX_PATH_LENGTH} certificates"
                ),
                "use a shorter chain",
            )));
        }
        let mut issuers = self.issuers.named_by(top).to_vec();
        issuers.retain(|issuer| !path.contains(issuer));
        issuers.sort_by_key(|issuer| !top.identifiers_fit(issuer));

        let mut best: Option<DeadEnd> = None;
        for issuer in issuers {
            if !self.issuers.pay_for_check(issuer.public_key().ok().as_ref()) {
                break;
            }
            match self.try_issuer(path, issuer) {
                Ok(()) => return Ok(()),
                Err(next)
                    if best
                        .as_ref()
                        .is_none_or(|best| next.good_signatures > best.good_signatures) =>
                {
                    best = Some(next)
                }
                Err(_) => {}
            }
        }
        Err(best.unwrap_or_else(|| dead_end(self.no_issuer(path))))
    }

    fn try_issuer(
        &self,
        path: &mut Vec<&'a Certificate>,
        issuer: &'a Certificate,
    ) -> std::result::Result<(), DeadEnd> {
        let length = path.len();
        path_rules::check_signature(path[length - 1], issuer)
            .map_err(|error| DeadEnd { good_signatures: length - 1, error })?;
        let rules = self.check_member(issuer).and_then(|()| path_rules::check_issuer(issuer, path));
        rules.map_err(|error| DeadEnd { good_signatures: length, error })?;
        path.push(issuer);
        self.extend(path).inspect_err(|_| path.truncate(length))
    }

    /// The rules that hold wherever a certificate stands, the root included.
    fn check_member(&self, certificate: &Certificate) -> Result<()> {
        // The settings hold for the key, so a plain copy or a renewal does not get round them.
        let has_same_key = |other: &&&Certificate| other.key_bits() == certificate.key_bits();
        if let Some(limited) = self.with_trust_settings.iter().find(has_same_key) {
            return Err(refuse(
                limited,
                "has trust settings that distrust it or limit its uses, which rsakit cannot check",
                "if you trust it for everything, give it only as a plain certificate",
            ));
        }
        // An old signature may be checked in spite of the dates. They are then among the risks.
        if !(self.options.is_for_signing && self.options.insecure) {
            path_rules::check_dates(certificate, self.at)?;
        }
        path_rules::check_alone(certificate)
    }

    /// The rules for a path that has reached a root.
    fn check_whole(&self, path: &[&'a Certificate]) -> Result<()> {
        let root_of_crl_signer = self.crl_signers.borrow().last().map(|&(_, root)| root);
        if let Some(root) = root_of_crl_signer {
            return self.check_path_of_crl_signer(path, root);
        }
        let not_checked = self.check_revocation(path)?;
        if !self.options.crls.is_empty() && not_checked.first() == Some(path[0]) {
            return Err(self.lists.missing_for(path[0]));
        }
        self.not_checked.replace(not_checked);
        let is_for_host = self.options.name.as_ref().is_some_and(AltName::is_host);
        if is_for_host && !self.options.is_for_signing {
            path_rules::check_for_server(path)?;
        }
        match self.risks(path).into_iter().next() {
            Some(risk) if !self.options.insecure => Err(risk),
            _ => Ok(()),
        }
    }

    /// What is wrong with a whole path that [`VerifyOptions::insecure`] allows.
    fn risks(&self, path: &[&Certificate]) -> Vec<Error> {
        let mut checks = Vec::new();
        if self.options.is_for_signing {
            checks.push(path_rules::check_for_signing(path));
            checks.extend(path.iter().map(|member| path_rules::check_dates(member, self.at)));
        }
        for (index, &member) in path.iter().enumerate() {
            let input = match index {
                0 => Setting::FILE,
                _ if self.roots.contains(member) => Setting::ROOT,
                _ => Setting::CHAIN,
            };
            checks.push(path_rules::check_size(member).map_err(|error| error.caused_by(input)));
        }
        checks.into_iter().filter_map(Result::err).collect()
    }

    /// `path` ends with a certificate that looks self-signed. It is trusted only if it is one of the roots.
    fn check_root(&self, path: &[&'a Certificate]) -> Result<()> {
        let top = path[path.len() - 1];
        if self.roots.contains(top) {
            return self.check_whole(path);
        }
        let is_signed_by_another_key = top.has_signature_of(top).is_ok_and(|is_own| !is_own);
        if let Some(lower) = path.iter().find(|member| self.roots.contains(member)) {
            return Err(not_self_signed(lower));
        }
        if !is_signed_by_another_key && !self.roots.iter().any(Certificate::looks_self_signed) {
            let what = "is self-signed, and none of the certificates given as roots is";
            return Err(refuse(top, what, "the certificate and the root may have been swapped"));
        }
        Err(match is_signed_by_another_key {
            true => refuse(
                top,
                "has the same name as its issuer, so it looks self-signed, but its own key did \
                 not make its signature",
                "give a CA and the certificates that it issues different names",
            ),
            false => refuse(
                top,
                "is self-signed, and is not one of the roots",
                Advice::text("if you trust it, it can be a root")
                    .and(Advice::give(&[Setting::ROOT])),
            ),
        })
    }

    fn no_issuer(&self, path: &[&Certificate]) -> Error {
        let top = path[path.len() - 1];
        let issuer = top.issuer().in_full();
        if path
            .iter()
            .any(|certificate| certificate.subject() == top.issuer() && *certificate != top)
        {
            refuse(
                top,
                format!(
                    "was issued by {issuer}, so the chain goes round in a loop and reaches no root"
                ),
                "give the chain that leads to a root",
            )
        } else if let Some(lower) = path.iter().find(|member| self.roots.contains(member)) {
            not_self_signed(lower)
        } else {
            let advice = Advice::text("find the certificate of that issuer")
                .and(Advice::give(&[Setting::CHAIN]).or(Advice::give(&[Setting::ROOT])));
            refuse(
                top,
                format!(
                    "was issued by {issuer}, which is neither in the chain nor among the roots"
                ),
                advice,
            )
        }
    }
}

fn not_self_signed(root: &Certificate) -> Error {
    let issuer = root.issuer().in_full();
    let advice = Advice::text("give the root at the top of its chain too, or trust it as it is")
        .and(Advice::give(&[Setting::PARTIAL_CHAIN]));
    refuse(
        root,
        format!("was given as a root, but is not self-signed: its issuer is {issuer}"),
        advice,
    )
}

fn too_many_paths(leaf: &Certificate) -> Error {
    let what = format!(
        "has no path to a root within the limit of {MAX_SIGNATURE_CHECKS} signature checks"
    );
    refuse(
        leaf,
        what,
        "many of the certificates have the same name; give only the chain that you mean",
    )
}
