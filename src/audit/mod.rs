//! Finding invalid and weak keys, one at a time and across a whole class.
//!
//! A pass means that none of these attacks worked. It does not prove that the primes were chosen at
//! random or that the private key was kept secret. The checks copy private numbers into values that
//! are neither constant-time nor wiped, but no finding contains one.
//!
//! ```
//! use rsakit::audit::{Audit, Verdict};
//!
//! let mut audit = Audit::new();
//! audit.add_key("alice", rsakit::keygen::generate(2048)?.public_key());
//! assert_eq!(audit.run()?[0].verdict(), Verdict::Sound);
//! # Ok::<(), rsakit::Error>(())
//! ```

mod batch_gcd;
mod finding;
mod owners;
mod relations;
pub(crate) mod repair;
mod roca;
mod subject;
#[cfg(test)]
#[cfg(not(feature = "ifma-model"))]
mod tests;
mod validity;
mod weakness;

pub use finding::{Finding, Flaw, Report, Verdict};

use crate::diagnostic::Diagnostic;
use crate::formats::item::Item;
use crate::key::{Numbers, fingerprint};
use crate::key_encoding::Format;
use crate::keyring::Keyring;
use crate::math::parse_moduli;
use crate::{PublicKey, Result};
use std::fmt;
use subject::{Role, Subject};

/// A set of keys to check together.
#[derive(Default)]
pub struct Audit {
    subjects: Vec<Subject>,
}

impl Audit {
    /// An audit with no keys yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds every RSA key of a keyring, valid or not, and issuers too. Unlock the keyring first.
    ///
    /// It returns a diagnostic for each item that will not be checked.
    /// An error among them means that a file gave no key.
    ///
    /// The sources should be named by their paths: `a.pem`, `a.pub` and `a.crt` may share a modulus
    /// without a finding, and so may a private key with its own certificates and requests.
    pub fn add_keyring(&mut self, keyring: &Keyring) -> Vec<Diagnostic> {
        let (sources, unchecked) = keyring.review();
        for source in sources {
            self.add_items(source.name.unwrap_or_default(), &source.items);
        }
        unchecked
    }

    fn add_items(&mut self, name: &str, items: &[&Item]) {
        for (index, item) in items.iter().enumerate() {
            let Some(numbers) = item.numbers() else { continue };
            let subject = self.add(name, numbers.clone());
            subject.position = (items.len() > 1).then_some(index + 1);
            subject.label = item.label.clone();
            if item.certificate.is_some() {
                subject.role = Role::Certificate;
            } else if item.format == Some(Format::Request) {
                subject.role = Role::Request;
            }
        }
    }

    /// Adds one public key.
    pub fn add_key(&mut self, name: &str, key: &PublicKey) {
        self.add(name, Numbers::public(&key.n().to_bytes_be(), &key.e().to_bytes_be()));
    }

    /// Adds the moduli of a file that has one on each line, in hex or decimal. No exponent is checked.
    ///
    /// # Errors
    ///
    /// If a line is not a number, if the bases are mixed, or if there is no modulus. Then nothing
    /// is added.
    pub fn add_moduli(&mut self, name: &str, file: &[u8]) -> Result<()> {
        for (line, n) in parse_moduli(file)? {
            // The checks take whole keys, so the usual exponent stands in. It must be below n.
            let e: &[u8] = if n > 65_537.into() { &[1, 0, 1] } else { &[3] };
            let subject = self.add(name, Numbers::public(&n.magnitude().to_bytes_be(), e));
            subject.role = Role::Modulus;
            subject.position = Some(line);
        }
        Ok(())
    }

    fn add(&mut self, name: &str, numbers: Numbers) -> &mut Subject {
        let role = if numbers.private.is_some() { Role::Private } else { Role::Public };
        let n = numbers.n.to_big_vartime();
        self.subjects.push_mut(Subject {
            name: name.into(),
            position: None,
            role,
            label: None,
            n,
            numbers,
        })
    }

    /// A report for each key, in the order in which they were added. This uses all threads.
    ///
    /// # Errors
    ///
    /// [`Platform`](crate::ErrorKind::Platform) if `RSAKIT_BACKEND` names a back end that this CPU
    /// does not have, or if the random source fails. A weak or invalid key is a finding, not an error.
    pub fn run(&self) -> Result<Vec<Report>> {
        self.run_with_progress(&|_| {})
    }

    /// `progress` is given the number of keys in each batch that has been attacked.
    pub(crate) fn run_with_progress(
        &self,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Vec<Report>> {
        let validities = validity::map_sharing_threads(&self.subjects, |subject| {
            validity::check(&subject.numbers)
        })?;
        let (mut findings, mut known_primes) = (Vec::new(), weakness::KnownPrimes::new());
        for (subject, validity) in self.subjects.iter().zip(validities) {
            findings.push(validity.findings);
            known_primes.extend(validity.primes.map(|primes| (&subject.n, primes)));
        }
        // The attacks assume an odd modulus of a sane size.
        let is_key = |&index: &usize| self.subjects[index].numbers.public_half().is_ok();
        let indices: Vec<_> = (0..self.subjects.len()).filter(is_key).collect();
        let keys: Vec<_> = indices.iter().map(|&index| &self.subjects[index]).collect();
        let weaknesses = weakness::check_all(&keys, &known_primes, progress)?;
        let shared_numbers = relations::check_all(&keys);
        for ((index, alone), together) in indices.into_iter().zip(weaknesses).zip(shared_numbers) {
            // If an attack on the public key finds a flaw, drop the same flaw from the private checks.
            findings[index].retain(|known| alone.iter().all(|attack| attack.flaw != known.flaw));
            findings[index].extend(alone.into_iter().chain(together));
            findings[index].extend(roca::check(&self.subjects[index].n));
        }
        let report = |(subject, mut findings): (&Subject, Vec<Finding>)| {
            let has_exponent = subject.role != Role::Modulus;
            findings.retain(|finding| {
                has_exponent || !matches!(finding.flaw, Flaw::SmallE | Flaw::SmallD)
            });
            findings.sort_by_key(|finding| std::cmp::Reverse(finding.flaw.verdict()));
            let Numbers { n, e, private, .. } = &subject.numbers;
            Report {
                name: subject.to_string(),
                bits: n.bit_length(),
                fingerprint: if has_exponent { fingerprint(n, e) } else { String::new() },
                is_private: private.is_some(),
                findings,
            }
        };
        Ok(self.subjects.iter().zip(findings).map(report).collect())
    }
}

impl fmt::Debug for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Audit({} keys)", self.subjects.len())
    }
}
