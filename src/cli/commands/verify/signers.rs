//! Whose signature counts: the keys that were given, or anyone whom a root has certified.

use super::Verify;
use crate::commands::signed::SchemeName;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::keys::public_halves;
use rsakit::diagnostic::{Advice, Code};
use rsakit::internal::cms::{Roots, Trust};
use rsakit::internal::keyring::{Job, Selected};
use rsakit::internal::message::TrustRequest;
use rsakit::{ErrorKind, PublicKey};

/// There are keys, or roots, or anyone is accepted.
pub struct Signers {
    pub selected: Vec<Selected>,
    keys: Vec<PublicKey>,
    roots: Roots,
    accepts_anyone: bool,
}

impl Signers {
    pub fn trust(&self) -> Trust<'_> {
        if self.accepts_anyone {
            Trust::Anyone
        } else if self.roots.roots.is_empty() {
            Trust::Keys(&self.keys)
        } else {
            Trust::Roots(&self.roots)
        }
    }
}

impl Verify {
    /// Refuses a flag that says whose signature counts, if it cannot be applied to this kind of signature.
    pub(super) fn check_trust_flags(&self, context: &Context) -> Outcome {
        let trust = TrustRequest {
            has_keys: !self.keys.is_empty(),
            has_roots: !self.roots.is_empty(),
            has_chain: !self.chains.is_empty(),
            has_selection: context.select.if_unused().is_some(),
            has_namespace: self.namespace.is_some(),
            has_name: self.name.is_some(),
            has_crls: !self.crls.is_empty(),
            has_partial_chain: self.partial_chain,
            has_date: self.at.is_some(),
            trusts_anyone: self.accepts_anyone(),
        };
        trust.check()?;
        let has_token_flags = self.audience.is_some() || self.issuer.is_some();
        let has_signers = trust.has_keys || trust.has_roots || trust.trusts_anyone;
        let cannot_be_ssh =
            self.attached || self.scheme.is_some_and(|scheme| scheme != SchemeName::Ssh);
        let (problem, hint) = if has_token_flags && self.jws.is_none() {
            (
                "`--audience` and `--issuer` work only with a token",
                "give the token with `--jws`, or leave them out",
            )
        } else if self.signature_only && !self.attached && self.jws.is_none() {
            (
                "`--signature-only` works only with a token, or a message that carries its content",
                "add `--attached`, give the token with `--jws`, or leave it out",
            )
        } else if !has_signers && self.attached {
            (
                "nothing says whose signature counts",
                "give the signer's key with `-k`, or their authority's certificate with `--root`; \
                 `--signature-only` prints the content without checking who signed",
            )
        } else if !has_signers && self.jws.is_some() {
            (
                "nothing says whose signature counts",
                "give the signer's key with `-k`; `rsakit inspect` shows a token without checking it",
            )
        } else if !has_signers {
            (
                "nothing says whose signature counts",
                "give the signer's key with `-k` or, for CMS, their authority's certificate with `--root`",
            )
        } else if self.namespace.is_some() && cannot_be_ssh {
            ("only an SSH signature has a namespace", "leave out `--namespace`")
        } else {
            return Ok(());
        };
        Err(Failure::new(problem, hint))
    }

    pub(super) fn signers(&self, context: &Context) -> Outcome<Signers> {
        let selected = if self.keys.is_empty() { Vec::new() } else { self.select_keys(context)? };
        let mut roots = Roots::default();
        let trusted = context.bundles_with_crls(&self.roots)?;
        let chain = context.bundles_with_crls(&self.chains)?;
        roots.roots = trusted.certificates;
        roots.chain = chain.certificates;
        roots.crls = [context.crls(&self.crls)?, trusted.crls, chain.crls].concat();
        roots.partial_chain = self.partial_chain;
        roots.at = self.at;
        roots.name = self.name.clone();
        Ok(Signers {
            keys: public_halves(&selected),
            selected,
            roots,
            accepts_anyone: self.accepts_anyone(),
        })
    }

    fn accepts_anyone(&self) -> bool {
        self.signature_only && self.attached
    }

    fn select_keys(&self, context: &Context) -> Outcome<Vec<Selected>> {
        let mut keyring = context.keyring_for(&self.keys, Job::Verify)?;
        context.apply_select(&mut keyring);
        keyring.set_time(self.at);
        keyring.set_namespace(self.namespace.as_deref());
        // One principal of `allowed_signers` may have several keys.
        let has_name = context.select.mark_used().is_some() && !self.recover;
        if self.any || has_name || self.jws.is_some() {
            return context
                .unlock_and(&mut keyring, Job::Verify, |keyring| keyring.keys_for(Job::Verify));
        }
        match context.unlock_and(&mut keyring, Job::Verify, |keyring| keyring.key_for(Job::Verify))
        {
            Ok(signer) => Ok(vec![signer]),
            Err(failure)
                if failure.code() == Some(Code::Error(ErrorKind::AmbiguousKey))
                    && !self.recover =>
            {
                Err(failure.with_hint(Advice::SelectKey.or(Advice::AcceptAnySigner)))
            }
            Err(failure) => Err(failure),
        }
    }
}
