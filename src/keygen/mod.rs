//! Generating key pairs, under the conditions of FIPS 186-5, A.1.3.
//!
//! ```
//! let key = rsakit::keygen::generate(2048)?;
//! assert_eq!(key.public_key().bits(), 2048);
//! # Ok::<(), rsakit::Error>(())
//! ```

mod miller_rabin;
mod search;
#[cfg(test)]
mod tests;
mod trial;

use crate::diagnostic::{Code, Diagnostic, Level, Task};
use crate::key::{Numbers, PrivateNumbers, SAFE_BITS, check_modulus_size, private_exponent};
use crate::secret::{Mask, Nat, Public, Random};
use crate::{ErrorKind, PrivateKey, Result, montgomery::Backend};

const SHORTEST: usize = 512;

/// What key to make.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The exact length of the modulus, from 512 to 16,384. The default is 3072.
    pub bits: usize,
    /// The public exponent, odd and at least 3. The default is 65537.
    pub exponent: u64,
    /// Allows a modulus under 2048 bits.
    pub insecure: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { bits: 3072, exponent: 65_537, insecure: false }
    }
}

/// A new key with a modulus of exactly `bits` bits, from 2048 to 16,384, and e = 65537.
///
/// # Errors
///
/// [`ErrorKind::Insecure`] if `bits` is from 512 to 2047, and otherwise as for
/// [`generate_with`].
pub fn generate(bits: usize) -> Result<PrivateKey> {
    generate_with(&Options { bits, ..Options::default() })
}

/// A new key as `options` describes it.
///
/// # Errors
///
/// [`ErrorKind::InvalidInput`] if the size is below 512 bits, or the exponent is even or below
/// 3. [`ErrorKind::Insecure`] if the size is below 2048 bits and `insecure` is not set.
/// [`ErrorKind::Limit`] if it is above 16,384 bits. [`ErrorKind::Platform`] if the random
/// source or the chosen back end is not available.
pub fn generate_with(options: &Options) -> Result<PrivateKey> {
    generate_from(options, Random::new)
}

/// Each worker takes a generator of its own from `new_random`.
pub(crate) fn generate_from(
    options: &Options,
    new_random: fn() -> Result<Random>,
) -> Result<PrivateKey> {
    options.check()?;
    let &Options { bits, exponent: e, .. } = options;
    let (backend, half, mut random) = (Backend::current()?, bits.div_ceil(2), new_random()?);
    loop {
        let [p, q] = search::two_primes(backend, [half, bits / 2], e, new_random)?;
        let Some(d) = private_exponent(&p, &q, &e.into(), &mut random) else { continue };
        if meets_fips_bounds(&p, &q, &d, half).reveal(Public::Rejection) {
            let n = p.mul(&q).declassified(Public::Output).trimmed();
            let (d, p, q) = (d.resized(n.len()), Some(p), Some(q));
            let private = Some(PrivateNumbers { d, p, q, dp: None, dq: None, qinv: None });
            return Numbers { n, e: e.into(), private, pss_only: None }.private_key();
        }
    }
}

/// |p − q| > 2^(h − 100) against Fermat's method, and d > 2^h against Wiener's.
fn meets_fips_bounds(p: &Nat, q: &Nat, d: &Nat, h: usize) -> Mask {
    let gap = Nat::power_of_two(h - 100);
    (p.plus(&gap).is_below(q) | q.plus(&gap).is_below(p)) & Nat::power_of_two(h).is_below(d)
}

impl Options {
    /// A warning for each of these options that rsakit allows but FIPS 186-5 does not.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let message = format!(
            "the exponent {} is below 65537, the minimum that FIPS 186-5 allows; it is safe only \
             with correct padding",
            self.exponent
        );
        let is_small = self.exponent < 65_537 && self.check().is_ok();
        is_small
            .then(|| Diagnostic::new(Level::Warning, Code::SmallExponent, message))
            .into_iter()
            .collect()
    }

    fn check(&self) -> Result<()> {
        let Self { bits, exponent, insecure } = *self;
        check_modulus_size(bits)?;
        if bits < SHORTEST {
            return Err(ErrorKind::InvalidInput
                .because(format!("{bits} bits is below the minimum key size of {SHORTEST} bits"))
                .with_hint(Task::MAKE_TEACHING_KEY));
        }
        if bits < SAFE_BITS && !insecure {
            return Err(crate::Error::insecure(
                format!("a {bits}-bit key is too short to be safe"),
                format!("choose {SAFE_BITS} bits or more"),
            ));
        }
        if exponent < 3 || exponent.is_multiple_of(2) {
            return Err(ErrorKind::InvalidInput
                .because(format!("the exponent must be odd and at least 3, and {exponent} is not"))
                .with_hint("use 65537, which is the usual exponent"));
        }
        Ok(())
    }
}
