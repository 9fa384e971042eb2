//! The search for the issuer of a certificate. Names say where to look, and a limit bounds the work.

use super::certificate::Certificate;
use super::name::Name;
use crate::PublicKey;
use std::cell::Cell;
use std::collections::HashMap;

/// Possible issuers by their names. Each is a `T`: a certificate, or whatever holds one.
pub struct IssuerSearch<'a, T = &'a Certificate> {
    by_subject: HashMap<&'a Name, Vec<T>>,
    checks_left: Cell<usize>,
}

impl<'a> IssuerSearch<'a> {
    /// See [`Self::new`].
    pub fn among(all: impl IntoIterator<Item = &'a Certificate>, max_checks: usize) -> Self {
        Self::new(all.into_iter().map(|certificate| (certificate, certificate)), max_checks)
    }
}

impl<'a, T> IssuerSearch<'a, T> {
    /// `max_checks` counts public operations with a 2048-bit key and the usual exponent.
    pub fn new(all: impl IntoIterator<Item = (&'a Certificate, T)>, max_checks: usize) -> Self {
        let mut by_subject = HashMap::<_, Vec<_>>::new();
        for (certificate, holder) in all {
            by_subject.entry(certificate.subject()).or_default().push(holder);
        }
        Self { by_subject, checks_left: Cell::new(max_checks) }
    }

    /// Those whose subject is the issuer that `certificate` names, in the order in which they were given.
    pub fn named_by(&self, certificate: &'a Certificate) -> &[T] {
        self.called(certificate.issuer())
    }

    /// Those with this subject.
    pub fn called(&self, subject: &Name) -> &[T] {
        self.by_subject.get(subject).map_or(&[], Vec::as_slice)
    }

    /// Counts one signature check, and says whether the limit allows it. `key` is None if it is not RSA.
    pub fn pay_for_check(&self, key: Option<&PublicKey>) -> bool {
        // A long key or exponent counts as many checks.
        let cost = key.map_or(1, |key| {
            key.bits().div_ceil(2048).pow(2) * key.exponent().bit_length().div_ceil(17)
        });
        self.pay(cost)
    }

    /// Counts work that takes as long as `cost` checks, and says whether the limit allows it.
    pub fn pay(&self, cost: usize) -> bool {
        self.checks_left.set(self.checks_left.get().saturating_sub(cost));
        !self.has_reached_limit()
    }

    /// If so, an issuer may have been missed.
    pub fn has_reached_limit(&self) -> bool {
        self.checks_left.get() == 0
    }
}
