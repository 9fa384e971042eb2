//! Whose signature counts: the keys that were given, or anyone whom a root has certified.

use super::Verify;
use crate::commands::signed::SchemeName;
use crate::io::context::Context;
use crate::io::failure::{Failure, Outcome};
use crate::io::keys::public_halves;
use rsakit::diagnostic::{Advice, Code};
use rsakit::internal::cert::{Certificate, Time};
use rsakit::internal::cms::Trust;
use rsakit::internal::keyring::{Job, Selected};
use rsakit::internal::message::TrustRequest;
use rsakit::{ErrorKind, PublicKey};

/// There are either keys or roots, never both.
pub struct Signers {
    pub selected: Vec<Selected>,
    keys: Vec<PublicKey>,
    roots: Vec<Certificate>,
    chain: Vec<Certificate>,
    at: Option<Time>,
}

impl Signers {
    pub fn trust(&self) -> Trust<'_> {
        if self.roots.is_empty() {
            Trust::Keys(&self.keys)
        } else {
            Trust::Roots { roots: &self.roots, chain: &self.chain, at: self.at }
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
        };
        trust.check()?;
        let has_token_flags =
            self.audience.is_some() || self.issuer.is_some() || self.signature_only;
        let cannot_be_ssh =
            self.attached || self.scheme.is_some_and(|scheme| scheme != SchemeName::Ssh);
        let (problem, hint) = if has_token_flags && self.jws.is_none() {
            (
                "`--audience`, `--issuer` and `--signature-only` work only with a token",
                "give the token with `--jws`, or leave them out",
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
        Ok(Signers {
            keys: public_halves(&selected),
            selected,
            roots: context.bundles(&self.roots)?,
            chain: context.bundles(&self.chains)?,
            at: self.at,
        })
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
