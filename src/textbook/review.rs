//! Checking whichever numbers of a key are known, for a form that shows each error at its field.

use super::key::Key;
use super::key_numbers::KeyNumbers;
use super::operations::public_half;
use super::unchanged::warn_if_messages_are_unchanged;
use crate::diagnostic::Setting;
use crate::math::{BigInt, Deadline, Observer};
use crate::{ErrorKind, Result};
use num_integer::Integer;
use num_traits::Signed;

/// Any laptop factors a modulus of this size, so such a key is not a real one.
const MAX_CLASSROOM_BITS: u64 = 256;

impl KeyNumbers {
    /// Whether every number, and p·q, is too small to be part of a real key. They need not agree.
    #[doc(hidden)]
    pub fn is_classroom_size(&self) -> bool {
        let product = self.p.as_ref().zip(self.q.as_ref()).map(|(p, q)| p * q);
        let numbers = [&self.n, &self.e, &self.d, &self.p, &self.q, &product];
        numbers.into_iter().flatten().all(|x| x.bits() <= MAX_CLASSROOM_BITS)
    }

    /// Tests p and q, and keeps those that pass as [`Self::known_primes`]. If only one is given, the
    /// other is taken from n.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Limit`] if the deadline passes.
    #[doc(hidden)]
    pub fn test_primes(&mut self, deadline: Deadline) -> Result<()> {
        let mut candidates: Vec<_> = [&self.p, &self.q].into_iter().flatten().cloned().collect();
        if let ([only], Some(n)) = (&candidates[..], &self.n)
            && only.is_positive()
            && n.is_multiple_of(only)
        {
            candidates.push(n / only);
        }
        let mut passed = Vec::new();
        for x in candidates {
            if self.is_prime(&x, deadline)? {
                passed.push(x);
            }
        }
        self.known_primes = passed;
        Ok(())
    }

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
        let is_composite = |x: &BigInt| self.is_prime(x, deadline).is_ok_and(|is_prime| !is_prime);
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
