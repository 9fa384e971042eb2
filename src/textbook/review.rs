//! Checking whichever numbers of a key are known, for a form that shows each error at its field.

use super::key::Key;
use super::key_numbers::KeyNumbers;
use super::operations::public_half;
use super::unchanged::warn_if_messages_are_unchanged;
use crate::diagnostic::Setting;
use crate::math::primality::seems_prime;
use crate::math::{BigInt, Deadline, Observer};
use crate::{ErrorKind, Result};

impl KeyNumbers {
    /// Checks the numbers, and returns the whole key, or None if they are only a public key.
    ///
    /// # Errors
    ///
    /// Those of [`Key::derive`], and [`ErrorKind::InvalidInput`] if n and e are not a public key.
    pub fn review(&self, deadline: Deadline, observer: &mut dyn Observer) -> Result<Option<Key>> {
        if self.p.is_some() || self.q.is_some() || self.d.is_some() {
            return Key::derive(self, deadline, observer).map(Some);
        }
        let (n, e) = public_half(self, deadline)?;
        warn_if_messages_are_unchanged(&n, &e, deadline, observer);
        Ok(None)
    }

    /// The first of p, q, n, e and d that is wrong, or that is missing for a modulus. None if they agree.
    pub fn number_at_fault(&self, deadline: Deadline) -> Option<Setting> {
        fn is_invalid<T>(outcome: Result<T>) -> bool {
            outcome.is_err_and(|error| error.kind() == ErrorKind::InvalidInput)
        }
        let is_composite =
            |x: &BigInt| *x < 2.into() || seems_prime(x, deadline).is_ok_and(|is_prime| !is_prime);
        let has_prime = self.p.is_some() || self.q.is_some();
        let without_d = Self { d: None, ..self.clone() };
        if self.p.as_ref().is_some_and(is_composite) {
            Some(Setting::FIRST_PRIME)
        } else if self.q.as_ref().is_some_and(|q| is_composite(q) || self.p == self.q) {
            Some(Setting::SECOND_PRIME)
        } else if is_invalid(self.primes(deadline)) {
            Some(match (&self.n, &self.p) {
                (Some(_), _) => Setting::MODULUS,
                (None, Some(_)) => Setting::SECOND_PRIME,
                (None, None) => Setting::FIRST_PRIME,
            })
        } else if self.e.is_some() && is_invalid(public_half(&without_d, deadline)) {
            Some(Setting::PUBLIC_EXPONENT)
        } else if !has_prime && is_invalid(self.find_primes(self.d.as_ref()?, deadline)) {
            Some(Setting::MODULUS)
        } else {
            is_invalid(Key::derive(self, deadline, &mut ())).then_some(Setting::PRIVATE_EXPONENT)
        }
    }
}
