//! Whose signature counts: the keys that were given, or anyone whom a root has certified.

use super::Verify;
use crate::io::context::Context;
use crate::io::failure::Outcome;
use crate::io::keys::public_halves;
use rsakit::cert::Certificate;
use rsakit::cms::Trust;
use rsakit::diagnostic::{Advice, Code};
use rsakit::keyring::{Job, Selected};
use rsakit::{ErrorKind, PublicKey};

/// There are either keys or roots, never both.
pub struct Signers {
    pub selected: Vec<Selected>,
    keys: Vec<PublicKey>,
    roots: Vec<Certificate>,
    chain: Vec<Certificate>,
}

impl Signers {
    pub fn trust(&self) -> Trust<'_> {
        if self.roots.is_empty() {
            Trust::Keys(&self.keys)
        } else {
            Trust::Roots { roots: &self.roots, chain: &self.chain }
        }
    }
}

impl Verify {
    pub(super) fn signers(&self, context: &Context) -> Outcome<Signers> {
        let selected = if self.keys.is_empty() { Vec::new() } else { self.select_keys(context)? };
        Ok(Signers {
            keys: public_halves(&selected),
            selected,
            roots: context.bundles(&self.roots)?,
            chain: context.bundles(&self.chains)?,
        })
    }

    fn select_keys(&self, context: &Context) -> Outcome<Vec<Selected>> {
        let mut keyring = context.keyring(&self.keys)?;
        context.apply_select(&mut keyring);
        keyring.set_namespace(self.namespace.as_deref());
        if self.any || self.jws.is_some() {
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
